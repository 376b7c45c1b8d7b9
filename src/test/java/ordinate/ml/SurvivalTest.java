package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.values;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import ordinate.Sparks;
import ordinate.scoring.Scorer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cox models of start-stop times, against what {@code spells.R} has recorded of R's survival and glmnet. */
class SurvivalTest {
    private final Dataset<Row> spells = Sparks.session()
            .read()
            .option("header", true)
            .schema(
                    "id int, age int, site string, weight int, dose double, noise double, start int, stop int, status string")
            .csv("src/test/resources/r/spells.csv");

    @TempDir
    Path folder;

    private static Map<String, double[]> expected(String ties) {
        return Policies.expected("spells-expected.csv", ties);
    }

    private static OrdinateRegressor cox() {
        return new OrdinateRegressor()
                .setLoss("cox")
                .setStartCol("start")
                .setLabelCol("stop")
                .setCensorCol("status")
                .setEventValue("Dead")
                .setTol(1e-13);
    }

    private static OrdinateRegressor asCoxph() {
        return cox().setFeatureCols("age", "dose")
                .setStrataCol("site")
                .setWeightCol("weight")
                .setRegParam(0)
                .setSurvivalTimes(0.5, 7, 12.5, 99);
    }

    private static void assertAsSurvfit(Dataset<Row> scored, String ties) {
        List<Row> rows = scored.select("survival").collectAsList();
        assertThat(rows).hasSize(6);
        for (int i = 0; i < rows.size(); i++) {
            assertThat(rows.get(i).<Double>getList(0).stream()
                            .mapToDouble(chance -> chance)
                            .toArray())
                    .containsExactly(expected(ties).get("survival " + (i + 1)), within(1e-6));
        }
    }

    private Dataset<Row> firstRows() {
        return Sparks.session().createDataFrame(spells.takeAsList(6), spells.schema());
    }

    private static double[] errors(OrdinateRegressionModel model) {
        return doubles(model.coefficientTable().where("feature != '(intercept)'"), "standardError");
    }

    @ParameterizedTest
    @CsvSource({"efron,rows", "breslow,broadcast"})
    void aFitIsThatOfCoxph(String ties, String strategy) {
        OrdinateRegressionModel model =
                asCoxph().setTies(ties).setStrategy(strategy).fit(spells.repartition(3));
        Map<String, double[]> expected = expected(ties);
        assertThat(model.coefficients().toArray()).containsExactly(expected.get("coefficients"), within(1e-6));
        assertThat(errors(model)).containsExactly(expected.get("classical"), within(1e-7));
        assertThat(errors(asCoxph().setTies(ties).setCovariance("robust").fit(spells)))
                .containsExactly(expected.get("robust"), within(1e-7));
        assertThat(errors(asCoxph().setTies(ties).setClusterCol("id").fit(spells)))
                .containsExactly(expected.get("clustered"), within(1e-7));
        assertThat(model.summary().concordance()).isCloseTo(expected.get("concordance")[0], within(1e-9));
        assertAsSurvfit(model.transform(firstRows()), ties);

        Dataset<Row> west = model.baselineHazard().where("site = 'west'");
        assertThat(west.columns()).containsExactly("site", "time", "cumulativeHazard");
        assertThat(doubles(west, "time")).containsExactly(expected.get("west times"));
        assertThat(doubles(west, "cumulativeHazard")).containsExactly(expected.get("west hazards"), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"efron", "breslow"})
    void theLassoReachesTheObjectiveOfGlmnet(String ties) {
        Dataset<Row> path = cox().setFeatureCols("age", "dose", "noise")
                .setTies(ties)
                .setRegParams(0.1, 0.03, 0.003)
                .path(spells);
        assertThat(values(path, "status")).containsOnly("OPTIMAL");
        assertThat(doubles(path, "objective")).containsExactly(expected(ties).get("lasso"), within(1e-10));
    }

    @Test
    void theCurvesSurviveSavingAndAreTheSameInSqlAndInTheScorer() throws IOException {
        asCoxph().fit(spells).save(folder + "/model");
        OrdinateRegressionModel model = OrdinateRegressionModel.load(folder + "/model");
        assertAsSurvfit(model.transform(firstRows()), "efron");
        assertAsSurvfit(firstRows().withColumn("survival", expr(model.toSql("survival"))), "efron");

        model.export(folder + "/model.json");
        Scorer scorer = Scorer.load(folder.resolve("model.json"));
        Map<String, Object> row = Map.of("age", 70, "dose", 1.62, "site", " east");
        double[] expected = expected("efron").get("survival 3");
        assertThat(scorer.columns()).containsExactly("age", "dose", "site");
        assertThat(scorer.survival(row)).containsExactly(expected, within(1e-6));
        assertThat(scorer.survival(row, 12.9)).containsExactly(new double[] {expected[2]}, within(1e-6));

        Dataset<Row> north = firstRows().limit(1).withColumn("site", lit("north"));
        assertThat(scorer.survival(Map.of("age", 70, "dose", 1.62, "site", "north")))
                .isNull();
        assertThat(values(model.transform(north).where("prediction > 0"), "survival"))
                .containsOnlyNulls()
                .hasSize(1);
        assertThat(north.selectExpr(model.toSql("survival")).head().isNullAt(0)).isTrue();
    }

    /** The second key has twice the doses, and only one of the sites. */
    @Test
    void eachKeyHasItsOwnBaseline() throws IOException {
        Dataset<Row> other =
                spells.where("site = 'west'").withColumn("dose", col("dose").multiply(2));
        new KeyedEstimator(asCoxph())
                .setKeyCols("study")
                .fit(spells.withColumn("study", lit("a")).union(other.withColumn("study", lit("b"))))
                .save(folder + "/model");
        KeyedModel model = KeyedModel.load(folder + "/model");
        Dataset<Row> first = firstRows().withColumn("study", lit("a"));
        assertAsSurvfit(model.transform(first), "efron");
        assertAsSurvfit(first.withColumn("survival", expr(model.toSql("survival"))), "efron");
        assertThat(values(
                        model.transform(firstRows().withColumn("study", lit("b")))
                                .where("survival IS NULL"),
                        "site"))
                .containsExactly("east", "east", "east");
        assertThat(doubles(model.baselineHazard().where("study = 'b' AND site = 'west'"), "time"))
                .containsExactly(expected("efron").get("west times"));
    }

    @Test
    void risksAreCentredOnlyWhereTheyWouldOverflow() {
        for (double shift : new double[] {15_000, 30_000, -30_000}) {
            OrdinateRegressionModel model =
                    asCoxph().fit(spells.withColumn("age", col("age").plus(shift)));
            Dataset<Row> scored =
                    model.transform(firstRows().withColumn("age", col("age").plus(shift)));
            assertThat(model.intercept() == 0).isEqualTo(shift == 15_000);
            assertThat(Arrays.stream(doubles(scored, "prediction")))
                    .allMatch(risk -> risk > 0 && Double.isFinite(risk));
            assertAsSurvfit(scored, "efron");
        }
    }

    @Test
    void anEventIsFoundInAColumnOfAnyType() {
        for (List<String> coding :
                List.of(List.of("IF(status = 'Dead', 2D, id % 2)", "2"), List.of("status != 'Dead'", "FALSE"))) {
            assertThat(asCoxph()
                            .setEventValue(coding.get(1))
                            .fit(spells.withColumn("status", expr(coding.get(0))))
                            .coefficients()
                            .toArray())
                    .containsExactly(expected("efron").get("coefficients"), within(1e-6));
        }
    }

    @Test
    void badInputIsRefusedWithItsPlace() {
        assertThatThrownBy(() -> asCoxph().fit(spells.withColumn("start", expr("IF(id = 2, stop, start)"))))
                .hasMessageContainingAll("row 3", "'start' is 6.0", "before its end", "'stop'");
        assertThatThrownBy(() -> asCoxph().setEventValue("dead").fit(spells))
                .hasMessageContainingAll("'status' is never 'dead'", "'Alive', 'Dead'");
        assertThatThrownBy(() -> new OrdinateRegressor().setSurvivalTimes(1).fit(spells))
                .hasMessageContainingAll("survivalTimes", "squared", "cox");
        OrdinateRegressionModel ofPath = asCoxph().model(asCoxph().path(spells).head());
        assertThatThrownBy(() -> ofPath.transform(spells))
                .hasMessageContainingAll("survivalTimes", "no baseline hazard");
    }
}
