package ordinate.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.Sparks;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The effects table is read here as its user would, and must give the model's own predictions. */
class EffectsTest {
    private static final List<String> NUMBERS = List.of("age", "power", "year");

    private static Dataset<Row> policies() {
        SplittableRandom random = new SplittableRandom(5);
        return Sparks.frame(
                "area string, age double, power double, year double, years double, claims double, kind string",
                IntStream.range(0, 600)
                        .mapToObj(i -> {
                            double age = 18 + random.nextInt(60);
                            double power = 100 * random.nextDouble();
                            double year = 2000 + random.nextInt(20);
                            double years = 0.2 + random.nextDouble();
                            double rate = Math.exp(
                                    i % 3 * 0.3 + (age < 30 ? 1 : 0) + Math.sin(power / 30) + (year - 2010) / 20);
                            return Sparks.row(
                                    "abc".substring(i % 3, i % 3 + 1),
                                    i % 11 == 0 ? null : age,
                                    i % 13 == 0 ? null : power,
                                    i % 17 == 0 ? null : year,
                                    years,
                                    Math.floor(rate * years + random.nextDouble()),
                                    rate > 4 ? "high" : rate > 2 ? "middle" : "low");
                        })
                        .toArray(Object[][]::new));
    }

    private static OrdinateRegressor frequency() {
        return new OrdinateRegressor()
                .setLoss("poisson")
                .setLabelCol("claims")
                .setExposureCol("years")
                .setFeatureCols("area", "age", "power", "year")
                .setStepCols("age")
                .setSmoothCols("power")
                .setMaxKnots(8)
                .setMissing("impute")
                .setRegParam(0.005);
    }

    private static double number(Row row, String column) {
        return row.<Double>getAs(column);
    }

    private static List<Row> of(List<Row> effects, String term) {
        return effects.stream().filter(row -> row.getAs("term").equals(term)).toList();
    }

    private static Row at(List<Row> effects, String term, String level) {
        return of(effects, term).stream()
                .filter(row -> level.equals(row.getAs("level")))
                .findAny()
                .orElseThrow();
    }

    private static double lookUp(List<Row> effects, String term, Object cell) {
        if (!(cell instanceof Double value)) {
            return number(at(effects, term, cell == null ? "(missing)" : (String) cell), "effect");
        }
        List<Row> rows = of(effects, term).stream()
                .filter(row -> row.getAs("from") != null)
                .toList();
        int k = (int) rows.stream().filter(row -> number(row, "from") <= value).count() - 1;
        Row below = rows.get(k);
        if (value < number(below, "to") || k == rows.size() - 1) {
            return number(below, "effect");
        }
        Row above = rows.get(k + 1);
        double share = (value - number(below, "from")) / (number(above, "from") - number(below, "from"));
        return (1 - share) * number(below, "effect") + share * number(above, "effect");
    }

    private static void assertPrices(List<Row> effects, List<Row> scored) {
        for (Row row : scored) {
            double score = number(effects.get(0), "effect") + lookUp(effects, "area", row.getAs("area"));
            score += sum(NUMBERS, term -> lookUp(effects, term, row.getAs(term)));
            assertThat(Math.exp(score) * number(row, "years")).isCloseTo(number(row, "prediction"), within(1e-9));
        }
    }

    private static <T> double sum(List<T> items, ToDoubleFunction<T> value) {
        return items.stream().mapToDouble(value).sum();
    }

    @Test
    void theTablePricesEveryRowAndAccountsForAllTheExposure(@TempDir Path folder) throws IOException {
        OrdinateRegressionModel model =
                frequency().setContributionsCol("shares").fit(policies());
        List<Row> scored = model.transform(policies()).collectAsList();
        List<Row> effects = model.effects().collectAsList();
        assertPrices(effects, scored);
        for (String term : List.of("(intercept)", "area", "age", "power", "year")) {
            List<Row> rows = of(effects, term).stream()
                    .filter(row -> number(row, "weight") > 0)
                    .toList();
            Map.of("observed", "claims", "predicted", "prediction")
                    .forEach((mean, column) -> assertThat(sum(rows, row -> number(row, "weight") * number(row, mean)))
                            .as(term + " " + mean)
                            .isCloseTo(sum(scored, row -> number(row, column)), within(1e-7)));
        }
        Row band = of(effects, "age").get(3);
        List<Row> inBand = scored.stream()
                .filter(row -> row.getAs("age") != null)
                .filter(row -> number(band, "from") <= number(row, "age") && number(row, "age") < number(band, "to"))
                .toList();
        assertThat(number(band, "weight")).isCloseTo(sum(inBand, row -> number(row, "years")), within(1e-9));
        assertThat(number(band, "relativity")).isEqualTo(Math.exp(number(band, "effect")));
        for (Row row : scored) {
            Map<String, Double> shares = row.getJavaMap(row.fieldIndex("shares"));
            assertThat(shares).containsOnlyKeys("area", "age", "power", "year");
            assertThat(Math.exp(model.intercept() + sum(List.copyOf(shares.values()), share -> share))
                            * number(row, "years"))
                    .isCloseTo(number(row, "prediction"), within(1e-9));
        }

        model.save(folder.resolve("model").toString());
        OrdinateRegressionModel loaded =
                OrdinateRegressionModel.load(folder.resolve("model").toString());
        assertThat(loaded.effects().collectAsList()).isEqualTo(effects);
        loaded.set(loaded.referenceLevels(), "{\"area\": \"c\"}");
        List<Row> rebased = loaded.effects().collectAsList();
        assertThat(number(at(rebased, "area", "c"), "relativity")).isEqualTo(1);
        assertThat(number(at(effects, "area", "c"), "relativity")).isGreaterThan(1.1);
        assertPrices(rebased, scored);
        assertThat(loaded.reportHtml())
                .containsSubsequence("<h2>power</h2>", "<h2>Largest")
                .contains("<h2>age</h2>");
    }

    @Test
    void aGapInAProductHasAllThatItAdds() {
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setLabelCol("claims")
                .setFeatureCols("area", "age", "power")
                .setInteractions("area:age", "age:power", "age:age")
                .setMissing("impute")
                .setElasticNetParam(0)
                .setRegParam(0.1)
                .setContributionsCol("shares")
                .fit(policies());
        List<Row> effects = model.effects().collectAsList();
        for (Row row : model.transform(policies()).where("age IS NULL").collectAsList()) {
            Map<String, Double> shares = row.getJavaMap(row.fieldIndex("shares"));
            double both = row.getAs("power") == null
                    ? lookUp(effects, "age:power", "(missing):(missing)")
                    : lookUp(effects, "age:power", "(missing):(per unit)") * number(row, "power");
            assertThat(both).isCloseTo(shares.get("age:power"), within(1e-9));
            assertThat(lookUp(effects, "area:age", row.getAs("area") + ":(missing)"))
                    .isCloseTo(shares.get("area:age"), within(1e-9));
            assertThat(lookUp(effects, "age:age", "(missing):(missing)"))
                    .isCloseTo(shares.get("age:age"), within(1e-9));
        }
        assertThat(of(effects, "age:age")).hasSize(2);
    }

    @Test
    void theLevelsThatAWideModelLeavesOutMoveWithTheReference() {
        Dataset<Row> table = Sparks.session()
                .range(10_200)
                .selectExpr(
                        "concat('f', id % 10100) AS firm",
                        "substr('abc', int(id % 3) + 1, 1) AS area", "if(id % 3 = 1, 5, 0) AS label");
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setFeatureCols("area", "firm")
                .setRegParam(0.5)
                .fit(table);
        model.set(model.referenceLevels(), "{\"area\": \"b\"}");
        List<Row> effects = model.effects().collectAsList();
        Row others = at(effects, "area", "(other levels)");
        assertThat(number(others, "weight")).isEqualTo(6800);
        assertThat(number(effects.get(0), "effect") + number(others, "effect"))
                .isCloseTo(number(model.transform(table).where("area = 'a'").head(), "prediction"), within(1e-9));
    }

    @Test
    void anUnpenalisedFitTakesItsContrastsFromTheReferenceLevel() {
        OrdinateRegressor means = new OrdinateRegressor()
                .setLabelCol("claims")
                .setFeatureCols("area")
                .setRegParam(0);
        OrdinateRegressionModel model =
                means.setReferenceLevels(Map.of("area", "b")).fit(policies());
        assertThat(model.coefficients().apply(1)).isZero();
        assertThat(model.intercept())
                .isCloseTo(
                        policies()
                                .where("area = 'b'")
                                .selectExpr("avg(claims)")
                                .head()
                                .getDouble(0),
                        within(1e-5));
        assertThatThrownBy(() -> means.setReferenceLevels(Map.of("area", "d")).fit(policies()))
                .hasMessageContainingAll("referenceLevels", "'area'", "'d'");
        assertThatThrownBy(() -> means.setReferenceLevels(Map.of("claims", "1")).fit(policies()))
                .hasMessageContainingAll("referenceLevels", "'claims'");
    }

    @Test
    void aMixedClassifierHasPanelsAndARocCurve() {
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setFeatureCols("age")
                .setStepCols("age")
                .setRandomEffects("area")
                .setMissing("impute")
                .setRegParam(0.01)
                .fit(policies().selectExpr("*", "kind = 'high' AS label"));
        assertThat(model.reportHtml())
                .containsSubsequence(
                        "<h2>age</h2>", "<h2>Calibration", "<h2>ROC", "The area under the curve is 0.", "<h2>Each fit")
                .contains("<h2>area</h2>");
    }

    @Test
    void eachKeyAndClassHasItsOwnRows() {
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setLabelCol("kind")
                .setFeatureCols("age", "power")
                .setMissing("skip")
                .setKeyCols("area")
                .setContributionsCol("shares")
                .setRegParam(0.01);
        KeyedModel model = new KeyedEstimator(classifier).fit(policies());
        Dataset<Row> scored = model.transform(policies()).where("area = 'c' AND prediction IS NOT NULL");
        List<Row> rows = scored.collectAsList();
        Row all = model.effects()
                .where("area = 'c' AND class = 'low' AND term = '(intercept)'")
                .head();
        assertThat(number(all, "weight")).isEqualTo(rows.size());
        assertThat(number(all, "observed") * rows.size())
                .isCloseTo(sum(rows, row -> row.getAs("kind").equals("low") ? 1 : 0), within(1e-9));
        assertThat(number(all, "predicted") * rows.size())
                .isCloseTo(sum(rows, row -> row.<Vector>getAs("probability").apply(1)), within(1e-9));
        List<Double> intercepts =
                model.models().where("area = 'c'").select("intercepts").head().getList(0);
        for (Row row : rows) {
            Vector raw = row.getAs("rawPrediction");
            Map<String, Double> shares = row.getJavaMap(row.fieldIndex("shares"));
            assertThat(intercepts.get(raw.argmax()) + shares.get("age") + shares.get("power"))
                    .isCloseTo(raw.apply(raw.argmax()), within(1e-9));
        }
    }
}
