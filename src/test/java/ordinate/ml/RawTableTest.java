package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static ordinate.ml.Policies.coefficients;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.ml.param.Settings;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Text, dates, gaps and interactions, against the same columns made by hand in SQL. */
class RawTableTest {
    private final Dataset<Row> policies = Policies.table();

    private static OrdinateRegressor regressor(String... columns) {
        return new OrdinateRegressor()
                .setFeatureCols(columns)
                .setLabelCol("value")
                .setRegParam(0.02)
                .setElasticNetParam(0.5)
                .setTol(1e-13);
    }

    private static double[] predictions(Model<?> model, Dataset<Row> data) {
        return doubles(model.transform(data), "prediction");
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aRawTableFitsAsItsHandMadeDesignDoes(String strategy) {
        Dataset<Row> raw = policies.selectExpr(
                        "if(noise > 1, null, load) AS load",
                        "if(noise < -1, 'NA', sex) AS sex",
                        "double(flag) AS flag",
                        "date_add(date'2020-01-01', age) AS day",
                        "claims",
                        "weight",
                        "exposure")
                .repartition(3)
                .localCheckpoint();
        double mean = raw.where("load IS NOT NULL")
                .selectExpr("sum(load * weight) / sum(weight)")
                .head()
                .getDouble(0);
        Map<String, String> byHand = new LinkedHashMap<>();
        byHand.put("load", "nvl(load, " + mean + "d)");
        byHand.put("load=(missing)", "int(load IS NULL)");
        Map<String, String> loads = new LinkedHashMap<>(byHand);
        List<String> sexes = List.of("(missing)", "F", "M");
        sexes.forEach(sex -> byHand.put("sex=" + sex, "int(sex = '" + sex.replace("(missing)", "NA") + "')"));
        List.of(0, 1).forEach(flag -> byHand.put("flag=" + flag, "int(flag = " + flag + ")"));
        byHand.put("day", "datediff(day, date'1970-01-01')");
        sexes.forEach(sex -> loads.forEach(
                (name, load) -> byHand.put("sex=" + sex + ":" + name, byHand.get("sex=" + sex) + " * " + load)));
        // No row has both gaps.
        byHand.remove("sex=(missing):load=(missing)");
        Dataset<Row> design = raw.selectExpr(
                "array(" + String.join(", ", byHand.values()) + ") AS features",
                "ln(exposure) AS offset",
                "claims",
                "weight");

        OrdinateRegressionModel model = regressor("load", "sex", "flag", "day")
                .setCategoricalCols("flag")
                .setInteractions("sex:load")
                .setMissing("impute")
                .setExposureCol("exposure")
                .setLoss("poisson")
                .setLabelCol("claims")
                .setWeightCol("weight")
                .setStrategy(strategy)
                .setTol(1e-11)
                .fit(raw);
        OrdinateRegressionModel expected = regressor()
                .setOffsetCol("offset")
                .setLoss("poisson")
                .setLabelCol("claims")
                .setWeightCol("weight")
                .fit(design);

        assertThat(model.featureNames()).containsExactlyElementsOf(byHand.keySet());
        assertThat(model.certificate().objective())
                .isCloseTo(expected.certificate().objective(), within(1e-10));
        assertThat(predictions(model, raw)).containsExactly(predictions(expected, design), within(1e-3));
    }

    @Test
    void skipDropsRowsWithGapsAndPredictsNullForThem() {
        Dataset<Row> holed = policies.selectExpr(
                "if(noise > 1, double('nan'), load) AS load",
                "if(noise < -1, null, sex) AS sex",
                "if(age = 45, null, value) AS value");
        OrdinateRegressionModel model =
                regressor("load", "sex").setMissing("skip").fit(holed);
        assertThat(model.coefficients().toArray())
                .containsExactly(
                        regressor("load", "sex")
                                .fit(holed.na().drop())
                                .coefficients()
                                .toArray(),
                        within(1e-6));
        assertThat(model.transform(holed).where("prediction IS NULL").count())
                .isEqualTo(policies.where("abs(noise) > 1").count());
    }

    @Test
    void anUnseenLevelAddsNothingAndALevelMayComeInAnotherType() {
        OrdinateRegressionModel model = regressor("weight")
                .setCategoricalCols("weight")
                .setElasticNetParam(0)
                .fit(policies);
        assertThat(predictions(model, frame("weight string", row("2.0"), row("new"), row((Object) null))))
                .containsExactly(
                        model.intercept() + coefficients(model).get("weight=2"), model.intercept(), model.intercept());
        OrdinateRegressionModel padded = regressor("code")
                .setCategoricalCols("code")
                .setElasticNetParam(0)
                .fit(policies.selectExpr("concat('00', weight) AS code", "value"));
        assertThat(predictions(padded, frame("code int", row(2))))
                .containsExactly(padded.intercept() + coefficients(padded).get("code=002"));
    }

    @Test
    void twoFeaturesNeverShareAName() {
        Dataset<Row> data = frame(
                "a string, `a=b` string, value double", row("b=c", "c", 1.0), row("d", "e", 2.0), row("d", "c", 4.0));
        assertThat(regressor("a", "a=b").fit(data).featureNames()).containsExactly("a=b=c", "a=d", "a=b=c #2", "a=b=e");
    }

    @Test
    void levelsBeyondASurveysListAreMergedOnTheCluster() {
        Dataset<Row> data = session()
                .range(0, 60_000, 1, 2)
                .selectExpr("concat('u', id % 25000) AS user", "if(id % 25000 = 7, 9d, 0d) AS value");
        OrdinateRegressionModel model = regressor("user")
                .setInteractions("user:user")
                .setElasticNetParam(1)
                .setTol(1e-6)
                .fit(data);
        assertThat(model.numFeatures()).isEqualTo(50_000);
        assertThat(values(model.transform(data).where("prediction > 1").distinct(), "user"))
                .containsExactly("u7");
    }

    @Test
    void parametersGoByTheNameOfAColumnOrAFeature() {
        Map<String, Double> beta = coefficients(regressor("age", "load", "region")
                .setRegParam(10)
                .setPenaltyFactors(Map.of("region", 0, "load", 0, "region=south", 1))
                .setLowerBounds(Map.of("load", -0.01))
                .fit(policies));
        assertThat(beta).containsEntry("age", 0.0).containsEntry("load", -0.01).containsEntry("region=south", 0.0);
        assertThat(beta.get("region=north")).isPositive();
        assertThatThrownBy(() -> regressor("age", "region")
                        .setUpperBounds(Map.of("regoin", 1))
                        .fit(policies))
                .hasMessageContaining("did you mean 'region'");

        double[] byPosition = regressor("age", "load", "region")
                .setFeatureGroups(5, 5, 2, 2, 2)
                .fit(policies)
                .coefficients()
                .toArray();
        assertThat(regressor("age", "load", "region")
                        .setGroupLevels(true)
                        .setFeatureGroups(Map.of("age", "a", "load", "a"))
                        .fit(policies)
                        .coefficients()
                        .toArray())
                .containsExactly(byPosition, within(1e-6));
    }

    @Test
    void levelsThatAreNumbersAreInTheOrderOfTheirValues() {
        Dataset<Row> table = frame(
                "power int, `(intercept)` double, label double",
                row(10, 1.0, 1.0),
                row(9, 2.0, 2.0),
                row(null, 4.0, 3.0),
                row(-1, 3.0, 5.0));
        assertThat(new OrdinateRegressor()
                        .setFeatureCols("power", "(intercept)")
                        .setCategoricalCols("power")
                        .setRegParam(1)
                        .fit(table)
                        .featureNames())
                .containsExactly("power=(missing)", "power=-1", "power=9", "power=10", "(intercept) #2");
    }

    @Test
    void theFirstUnpenalisedLevelIsTheReference() {
        OrdinateRegressionModel model = regressor("age", "load", "region", "sex")
                .setInteractions("region:sex", "age:sex")
                .setWeightCol("weight")
                .setRegParam(0)
                .fit(policies);
        Map<String, double[]> expected = Policies.expected("squared");
        coefficients(model)
                .forEach((name, value) -> assertThat(value)
                        .as(name)
                        .isCloseTo(expected.getOrDefault(name, new double[1])[0], within(1e-5)));
        assertThat(model.intercept()).isCloseTo(expected.get("(intercept)")[0], within(1e-5));
    }

    @Test
    void eachKeyFitsAsItsOwnRowsDoAndABadKeySpoilsNoOther() {
        Dataset<Row> data = policies.withColumn("exposure", expr("if(weight = 3, 0, exposure)"));
        OrdinateRegressor regressor = regressor("age", "region")
                .setLoss("tweedie")
                .setLabelCol("premium")
                .setExposureCol("exposure");
        KeyedModel keyed = new KeyedEstimator(regressor).setKeyCols("weight").fit(data);
        Dataset<Row> own = data.where("weight = 2");
        assertThat(doubles(keyed.transform(own).sort("noise", "age"), "prediction"))
                .containsExactly(predictions(regressor.fit(own), own.sort("noise", "age")), within(1e-4));
        assertThat(keyed.models().where("weight = 3").head().<String>getAs("message"))
                .contains("'exposure' is 0.0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void groupsStayTogetherAndFoldsMayBeNames(String strategy) {
        OrdinateRegressor regressor = regressor("age").setStrategy(strategy);
        regressor.clear(regressor.regParam());
        regressor.setRegParams(0.1, 0.01);
        double[] byNumber = doubles(
                regressor
                        .copy(ParamMap.empty())
                        .setFoldCol("fold")
                        .fit(policies.withColumn("fold", expr("ascii(region)")))
                        .scores(),
                "mean");
        assertThat(doubles(
                        regressor
                                .copy(ParamMap.empty())
                                .setFoldCol("region")
                                .fit(policies)
                                .scores(),
                        "mean"))
                .containsExactly(byNumber, within(1e-7));
        assertThat(doubles(
                        regressor
                                .setGroupCol("region")
                                .setNumFolds(3)
                                .fit(policies)
                                .scores(),
                        "mean"))
                .containsExactly(byNumber, within(1e-7));
    }

    @ParameterizedTest
    @ValueSource(strings = {"if(id < 80, -1, 0)", "id >= 80"})
    void aHoldoutMeansTheSameAsText(String fold) {
        Dataset<Row> table = session()
                .range(100)
                .selectExpr(
                        "sin(id) AS x",
                        "sin(id) + cos(7 * id) AS label",
                        fold + " AS typed",
                        "string(" + fold + ") AS text");
        OrdinateRegressor regressor =
                new OrdinateRegressor().setFeatureCols("x").setRegParams(0.1, 0.01);
        assertThat(doubles(regressor.setFoldCol("text").fit(table).scores(), "mean"))
                .containsExactly(
                        doubles(regressor.setFoldCol("typed").fit(table).scores(), "mean"), within(1e-9));
    }

    @Test
    void boundsAndConstraintsOnANumberLeaveItsGapsFree() {
        Dataset<Row> table = session()
                .range(60)
                .selectExpr("if(id % 6 = 0, null, sin(id)) AS a", "cos(3 * id) AS b")
                .selectExpr("*", "coalesce(2 * a, -9) + b AS label");
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("a", "b")
                .setMissing("impute")
                .setRegParam(0);
        Settings.LOWER_BOUNDS_BY_NAME.setIn(regressor, Map.of("a", 0.0));
        Settings.CONSTRAINT_MATRIX_BY_NAME.setIn(regressor, List.of(Map.of("a", 1.0, "b", -1.0)));
        Map<String, Double> beta = coefficients(
                regressor.setConstraintLower(0).setConstraintUpper(0).fit(table));
        assertThat(beta.get("a")).isCloseTo(beta.get("b"), within(1e-9));
        assertThat(beta.get("a=(missing)")).isLessThan(-8);
    }

    @Test
    void aGroupOfOneJumpIsNoGroup() {
        Dataset<Row> table = session().range(40).selectExpr("id % 2 AS x", "3 * (id % 2) + sin(id) AS label");
        OrdinateRegressor steps =
                new OrdinateRegressor().setFeatureCols("x").setStepCols("x").setNumRegParams(2);
        double[] plain = doubles(steps.path(table), "regParam");
        Settings.FEATURE_GROUPS_BY_NAME.setIn(steps, Map.of("x", "g"));
        assertThat(doubles(steps.path(table), "regParam")).containsExactly(plain, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(strings = {"if(id < 10, 5e7 + id, id % 2 * 1e8)", "if(id < 10, id, id % 2 * 1e20)"})
    void aKeyWithinATinyPartOfACurveStillHasItsSlope(String x) {
        Dataset<Row> table = session().range(14).selectExpr("id < 10 AS narrow", x + " AS x", "id AS label");
        OrdinateRegressor line = new OrdinateRegressor()
                .setFeatureCols("x")
                .setSmoothCols("x")
                .setMaxKnots(2)
                .setRegParam(0);
        KeyedModel model = new KeyedEstimator(line).setKeyCols("narrow").fit(table);
        Dataset<Row> scored = model.transform(table).where("narrow");
        assertThat(doubles(scored, "prediction")).containsExactly(doubles(scored, "label"), within(0.01));
        assertThat(values(model.models(), "status")).containsOnly("OPTIMAL");
    }

    @Test
    void theOutlierOfOneKeyLeavesTheCurveOfAnother() {
        KeyedEstimator keyed = new KeyedEstimator(new OrdinateRegressor()
                        .setFeatureCols("x")
                        .setSmoothCols("x")
                        .setMaxKnots(8)
                        .setRegParam(0.1)
                        .setTol(1e-10))
                .setKeyCols("main");
        double[] objectives = Stream.of("1e4", "1e12")
                .map(largest -> session()
                        .range(1002)
                        .selectExpr("id < 1000 AS main", "if(id < 1000, id, id % 2 * " + largest + ") AS x")
                        .selectExpr("*", "if(main, greatest(0, x - 860), 0) AS label"))
                .mapToDouble(table -> doubles(keyed.fit(table).models().where("main"), "objective")[0])
                .toArray();
        assertThat(objectives[1]).isCloseTo(objectives[0], within(1e-4 * objectives[0]));
    }

    @Test
    void anInfiniteWeightSpoilsOnlyItsOwnKey() {
        Dataset<Row> table = session()
                .range(20)
                .selectExpr(
                        "id % 2 AS key",
                        "if(id = 1, null, id) AS x", "id AS label", "if(id = 2, double('inf'), 1) AS w");
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("x")
                .setWeightCol("w")
                .setMissing("impute")
                .setRegParam(0.1);
        Dataset<Row> models =
                new KeyedEstimator(regressor).setKeyCols("key").fit(table).models();
        assertThat(values(models.orderBy("key"), "status")).containsExactly("INVALID_INPUT", "OPTIMAL");
    }

    @Test
    void aKeyWhoseLevelsChangeBetweenReadingsIsRefused() {
        var changing = functions
                .udf(() -> "at " + System.nanoTime(), DataTypes.StringType)
                .asNondeterministic();
        Dataset<Row> table =
                session().range(6).selectExpr("0 AS key", "id AS label").withColumn("g", changing.apply());
        Dataset<Row> path = new KeyedEstimator(
                        new OrdinateRegressor().setFeatureCols("g").setRegParam(0.1))
                .setKeyCols("key")
                .path(table);
        assertThat(values(path, "message")).singleElement().asString().contains("'g'", "cache");
    }

    @Test
    void aTableIsReadOnceAndNothingStaysCached() {
        int before = session().sparkContext().getPersistentRDDs().size();
        var evaluations = session().sparkContext().longAccumulator();
        UDF1<String, String> counted = text -> {
            evaluations.add(1);
            return text;
        };
        regressor("sex")
                .fit(policies.withColumn(
                        "sex", functions.udf(counted, DataTypes.StringType).apply(col("sex"))));
        assertThat(evaluations.value()).isEqualTo(policies.count());
        assertThatThrownBy(() -> regressor("sex").setExposureCol("noise").fit(policies))
                .isInstanceOf(InputException.class);
        assertThat(session().sparkContext().getPersistentRDDs().size()).isLessThanOrEqualTo(before);
    }

    @Test
    void badCellsAreNamed() {
        Dataset<Row> data = frame(
                "x double, text string, level string, value double, e double",
                row(1.0, "1", "a", 1.0, 1.0),
                row(null, "2.5", "b", 2.0, 1.0),
                row(3.0, "tree", "a", 0.0, 0.0));
        assertThatThrownBy(() -> regressor("x", "level").fit(data))
                .hasMessageContainingAll("row 2", "'x'", "impute", "skip");
        assertThatThrownBy(() -> regressor("x").fit(data)).hasMessageContainingAll("row 2", "'x'", "impute", "skip");
        assertThatThrownBy(() -> regressor("text").fit(data))
                .hasMessageContainingAll("row 3", "'text'", "'tree'", "categoricalCols");
        assertThatThrownBy(() -> regressor("level").setExposureCol("e").fit(data))
                .hasMessageContainingAll("row 3", "'e'", "positive");
        assertThatThrownBy(
                        () -> regressor("x").setMissing("skip").setLoss("gamma").fit(data))
                .hasMessageContainingAll("row 3", "'value'", "gamma");
        assertThatThrownBy(
                        () -> regressor("level").setInteractions("level:txet").fit(data))
                .hasMessageContainingAll("interactions", "'text'");
        assertThatThrownBy(() -> regressor("level").setStrataCol("text").fit(data))
                .hasMessageContainingAll("strataCol", "squared");
    }
}
