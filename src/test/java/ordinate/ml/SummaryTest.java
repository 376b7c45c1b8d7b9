package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.apache.spark.sql.functions.expr;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.Sparks;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Coefficient tables and metrics, against R's and MLlib's. */
class SummaryTest {
    private final Dataset<Row> policies = Policies.table().repartition(3);

    @TempDir
    Path folder;

    private static <T extends OrdinateEstimator<T>> T unpenalised(T estimator) {
        return estimator
                .setFeatureCols("age", "load", "region", "sex")
                .setWeightCol("weight")
                .setRegParam(0)
                .setTol(1e-14);
    }

    /** Every level that R leaves out is a reference at 0. */
    private static void assertAsR(String name, OrdinateModel model) {
        Map<String, double[]> expected = Policies.expected(name);
        List<Row> rows = model.coefficientTable()
                .select("feature", "coefficient", "standardError", "statistic", "pValue")
                .collectAsList();
        assertThat(rows.stream().map(row -> row.getString(0)))
                .containsAll(expected.keySet().stream()
                        .filter(key -> !key.matches("deviances|concordance"))
                        .toList());
        for (Row row : rows) {
            double[] numbers = expected.get(row.getString(0));
            if (numbers == null) {
                assertThat(row.getDouble(1)).as("%s", row).isZero();
                assertThat(row.isNullAt(2)).isTrue();
            }
            for (int k = 0; numbers != null && k < numbers.length; k++) {
                assertThat(row.getDouble(1 + k)).as("%s", row).isCloseTo(numbers[k], withinPercentage(0.01));
            }
        }
        assertThat(new double[] {model.summary().deviance(), model.summary().nullDeviance()})
                .containsExactly(expected.get("deviances"), within(1e-7));
    }

    @ParameterizedTest
    @CsvSource({
        "squared,value,",
        "poisson,claims,exposure",
        "gamma,amount,",
        "tweedie,premium,",
        "negativeBinomial,claims,exposure"
    })
    void aRegressionIsTestedAsByGlm(String loss, String label, String exposure) {
        OrdinateRegressor regressor = unpenalised(new OrdinateRegressor())
                .setLoss(loss)
                .setLabelCol(label)
                .setExposureCol(exposure == null ? "" : exposure);
        assertAsR(
                loss,
                switch (loss) {
                    case "squared" ->
                        regressor.setInteractions("region:sex", "age:sex").fit(policies.repartition(12));
                    case "tweedie" -> regressor.setVariancePower(1.3).fit(policies);
                    case "negativeBinomial" -> regressor.setOverdispersion(0.5).fit(policies);
                    default -> regressor.fit(policies);
                });
    }

    @Test
    void aClassifierIsTestedAsByGlm() {
        assertAsR(
                "logistic",
                unpenalised(new OrdinateClassifier()).setLabelCol("flag").fit(policies));
    }

    @ParameterizedTest
    @ValueSource(strings = {"efron", "breslow"})
    void aCoxModelIsTestedAsByCoxph(String ties) {
        OrdinateRegressionModel model = unpenalised(new OrdinateRegressor())
                .setFeatureCols("age", "load", "region")
                .setLoss("cox")
                .setTies(ties)
                .setLabelCol("time")
                .setCensorCol("event")
                .setStrataCol("sex")
                .fit(policies);
        assertAsR(ties, model);
        assertThat(model.summary().concordance())
                .isCloseTo(Policies.expected(ties).get("concordance")[0], within(1e-9));
    }

    @Test
    void aCoxSweepIsTheSameUnderEveryStrategy() {
        OrdinateRegressor cox = new OrdinateRegressor()
                .setFeatureCols("age", "load", "noise", "region")
                .setLoss("cox")
                .setLabelCol("time")
                .setCensorCol("event")
                .setStrataCol("sex")
                .setNumRegParams(4)
                .setMetric("concordance")
                .setTol(1e-10);
        double[] expected = doubles(cox.fit(policies).scores(), "mean");
        assertThat(doubles(cox.setStrategy("columns").fit(policies).scores(), "mean"))
                .containsExactly(expected, within(1e-6));
        assertThat(doubles(cox.setStrategy("rows").fit(policies).scores(), "mean"))
                .containsExactly(expected, within(1e-6));
    }

    /** With a wide enough parabola, Huber's sandwich is White's, which for a mean alone has a closed form. */
    @Test
    void aLossWithoutALikelihoodGetsTheSandwich() {
        Dataset<Row> data = policies.withColumn("one", lit(1));
        Row row = new OrdinateRegressor()
                .setFeatureCols("one")
                .setLabelCol("value")
                .setFitIntercept(false)
                .setLoss("huber")
                .setHuberDelta(100)
                .setRegParam(0)
                .setTol(1e-12)
                .fit(data)
                .coefficientTable()
                .where("feature = 'one'")
                .head();
        assertThat(row.<Double>getAs("standardError"))
                .isCloseTo(
                        data.selectExpr("stddev_pop(value) / sqrt(count(*))")
                                .head()
                                .getDouble(0),
                        within(1e-8));
    }

    @Test
    void aPenalisedFitHasNoPValuesAndItsTableIsSaved() throws IOException {
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("age", "load", "twice")
                .setLabelCol("value")
                .setRegParam(0.01)
                .setElasticNetParam(0);
        Dataset<Row> data = policies.withColumn("twice", expr("2 * load"));
        OrdinateRegressionModel ridge = regressor.fit(data);
        Row age = ridge.coefficientTable().where("feature = 'age'").head();
        assertThat(age.<Double>getAs("standardizedCoefficient"))
                .isCloseTo(
                        ridge.coefficients().apply(0)
                                * data.selectExpr("stddev_pop(age)").head().getDouble(0),
                        within(1e-12));
        assertThat(values(ridge.coefficientTable(), "pValue")).containsOnlyNulls();
        ridge.save(folder + "/model");
        OrdinateRegressionModel loaded = OrdinateRegressionModel.load(folder + "/model");
        assertThat(loaded.coefficientTable().collectAsList())
                .isEqualTo(ridge.coefficientTable().collectAsList());
        assertThatThrownBy(loaded::summary).hasMessageContaining("evaluate");

        Row path = regressor.copy(ParamMap.empty()).setRegParam(0).path(data).head();
        assertThat(values(
                        regressor.model(path).coefficientTable().where("coefficient != 0"), "standardizedCoefficient"))
                .containsOnlyNulls();
    }

    @Test
    void eachKeyHasTheTableOfItsOwnRows() {
        OrdinateRegressor regressor = unpenalised(new OrdinateRegressor())
                .setFeatureCols("age", "region")
                .setLabelCol("value");
        Dataset<Row> keyed = new KeyedEstimator(regressor)
                .setKeyCols("sex")
                .fit(policies)
                .coefficientTable()
                .where("sex = 'F' AND pValue IS NOT NULL");
        Dataset<Row> own =
                regressor.fit(policies.where("sex = 'F'")).coefficientTable().where("pValue IS NOT NULL");
        assertThat(doubles(keyed, "pValue")).hasSize(4).containsExactly(doubles(own, "pValue"), within(1e-6));
    }

    @Test
    void theMetricsAreMllibs() {
        Dataset<Row> training = policies.where("noise < 0.3");
        Dataset<Row> test = policies.where("noise >= 0.3");
        int cached = session().sparkContext().getPersistentRDDs().size();
        OrdinateRegressionModel regression = unpenalised(new OrdinateRegressor())
                .setRegParam(0.05)
                .setLabelCol("value")
                .fit(training);
        OrdinateSummary errors = regression.evaluate(test);
        RegressionEvaluator evaluator =
                new RegressionEvaluator().setLabelCol("value").setWeightCol("weight");
        assertThat(new double[] {errors.rootMeanSquaredError(), errors.meanAbsoluteError()})
                .containsExactly(
                        Stream.of("rmse", "mae")
                                .mapToDouble(metric ->
                                        evaluator.setMetricName(metric).evaluate(regression.transform(test)))
                                .toArray(),
                        within(1e-10));
        // MLlib's own r2 takes a sample variance that is not that of repeated rows.
        double variance = test.selectExpr("value", "explode(sequence(1, weight))")
                .selectExpr("var_pop(value)")
                .head()
                .getDouble(0);
        assertThat(errors.r2()).isCloseTo(1 - Math.pow(errors.rootMeanSquaredError(), 2) / variance, within(1e-12));
        assertThat(errors.numInstances()).isEqualTo(test.count());
        assertThatThrownBy(errors::accuracy).hasMessageContainingAll("accuracy", "squared");

        OrdinateClassificationModel classifier = unpenalised(new OrdinateClassifier())
                .setRegParam(0.01)
                .setLabelCol("flag")
                .fit(training);
        OrdinateSummary ranks = classifier.evaluate(test);
        assertThat(ranks.accuracy())
                .isCloseTo(
                        classifier
                                .transform(test)
                                .selectExpr("sum(int(prediction = flag) * weight) / sum(weight)")
                                .head()
                                .getDouble(0),
                        within(1e-12));
        assertThat(ranks.roc().tail(1)).isEqualTo(new Row[] {RowFactory.create(1.0, 1.0)});
        assertThat(ranks.pr().columns()).containsExactly("recall", "precision");
        double area = ranks.areaUnderROC();
        assertThat(session().sparkContext().getPersistentRDDs().size()).isLessThanOrEqualTo(cached);
        assertThat(area)
                .isCloseTo(
                        new BinaryClassificationEvaluator()
                                .setLabelCol("flag")
                                .setWeightCol("weight")
                                .evaluate(classifier.transform(test)),
                        within(1e-12));
        assertThatThrownBy(() ->
                        classifier.evaluate(test.withColumn("flag", lit(7))).accuracy())
                .hasMessageContainingAll("'7'", "'0', '1'");
    }

    @Test
    void eachClassHasItsOwnRows() {
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setFeatureCols("value", "sex")
                .setLabelCol("region")
                .setRegParam(0.01)
                .fit(policies);
        assertThat(model.coefficientTable()
                        .where("class = 'north' AND feature = 'value'")
                        .head()
                        .<Double>getAs("coefficient"))
                .isEqualTo(model.coefficientMatrix().apply(1, 0));
        assertThat(model.summary().nullDeviance())
                .isCloseTo(
                        policies.groupBy("region")
                                .count()
                                .selectExpr("2 * sum(count * ln(150 / count))")
                                .head()
                                .getDouble(0),
                        within(1e-9));
    }

    /** Label k is (k + 1) x plus a residual that is orthogonal to x, so its slope and that slope's error are known. */
    @Test
    void theTableOfManyLabelsTakesAFewJobs() {
        String[] labels = IntStream.range(0, 60).mapToObj(k -> "y" + k).toArray(String[]::new);
        Dataset<Row> rows = Sparks.session()
                .range(0, 40, 1, 3)
                .selectExpr(Stream.concat(
                                Stream.of("2.0d * (id % 2) AS x"),
                                IntStream.range(0, labels.length)
                                        .mapToObj(k -> "%d * (2.0d * (id %% 2) + if(id %% 4 < 2, 1, -1)) AS y%d"
                                                .formatted(k + 1, k)))
                        .toArray(String[]::new));
        KeyedModel model = new KeyedEstimator(new OrdinateRegressor()
                        .setFeatureCols("x")
                        .setLabelCols(labels)
                        .setRegParam(0)
                        .setTol(1e-12))
                .fit(rows);
        assertThat(Sparks.jobsOf(() -> model.coefficientTable().collectAsList()))
                .hasSizeLessThan(7);
        assertThat(model.coefficientTable().where("feature = 'x'").collectAsList())
                .hasSize(labels.length)
                .allSatisfy(row -> {
                    double slope =
                            1 + Integer.parseInt(row.<String>getAs("label").substring(1));
                    assertThat(row.<Double>getAs("standardizedCoefficient")).isCloseTo(slope, within(1e-3));
                    assertThat(row.<Double>getAs("standardError")).isCloseTo(slope / Math.sqrt(38), within(1e-3));
                });
    }
}
