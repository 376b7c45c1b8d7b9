package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.Sparks;
import ordinate.spark.cluster.LogListener;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Sandwiches, intervals and aliasing on DataFrames, against R's {@code sandwich}; {@code errors.R} wrote the numbers. */
class StandardErrorsTest {
    private final Dataset<Row> policies = Policies.table()
            .selectExpr(
                    "*",
                    "age % 11 AS firm",
                    "time % 4 AS year",
                    "claims * (1 + time % 3) AS spread",
                    "(time + 3) % 4 AS level",
                    "age % 11 % 3 AS industry",
                    "2 * load + 1 AS twice")
            .repartition(3);
    private final LogListener listener = new LogListener(Sparks.session());

    @TempDir
    Path folder;

    private static <T extends OrdinateEstimator<T>> T unpenalised(T estimator) {
        return estimator
                .setFeatureCols("age", "load", "region")
                .setWeightCol("weight")
                .setRegParam(0)
                .setTol(1e-14);
    }

    private static OrdinateRegressor regressor() {
        return unpenalised(new OrdinateRegressor()).setLabelCol("value");
    }

    private OrdinateRegressionModel fit(OrdinateRegressor regressor) {
        return (OrdinateRegressionModel)
                Fitting.fit(List.of(regressor), policies, listener).get(0);
    }

    /** With two rows for each firm, many firms have both beyond the bend. */
    @Test
    void aHuberFitsErrorsIgnoreWhatTheFixedEffectsAbsorb() {
        Dataset<Row> panel = Sparks.session()
                .range(0, 400, 1, 2)
                .selectExpr("id div 2 AS firm", "randn(1) AS x")
                .selectExpr("*", "x + 5 * randn(20) AS label");
        OrdinateRegressor huber = new OrdinateRegressor()
                .setLoss("huber")
                .setFeatureCols("x")
                .setFixedEffects("firm")
                .setRegParam(0)
                .setTol(1e-10);
        double error = errorOfX(huber.fit(panel));
        Dataset<Row> shifted = panel.selectExpr("firm", "x + 100 * sin(firm) AS x", "label");
        assertThat(errorOfX(huber.fit(shifted))).isBetween(error / 2, 2 * error);
    }

    private static double errorOfX(OrdinateModel model) {
        return model.coefficientTable().where("feature = 'x'").head().getAs("standardError");
    }

    @Test
    void errorsLeaveAKeysCurveAsItWasBeyondItsRows() {
        Dataset<Row> ages = Sparks.session()
                .range(0, 600, 1, 2)
                .selectExpr("if(id < 500, 'all', 'old') AS site", "if(id < 500, id / 5, 60 + (id - 500) / 5) AS age")
                .selectExpr("*", "2 * age + randn(1) AS label");
        OrdinateRegressor curve = new OrdinateRegressor()
                .setFeatureCols("age")
                .setSmoothCols("age")
                .setMaxKnots(9)
                .setRegParam(0)
                .setTol(1e-12);
        Dataset<Row> fresh = Sparks.session().sql("SELECT 'old' AS site, explode(array(10d, 55d, 70d, 90d)) AS age");
        double[] expected = Sparks.doubles(
                new KeyedEstimator(curve).setKeyCols("site").fit(ages).transform(fresh), "prediction");
        KeyedModel measured = new KeyedEstimator(curve.setCovariance("robust"))
                .setKeyCols("site")
                .fit(ages);
        assertThat(Sparks.doubles(measured.transform(fresh), "prediction")).containsExactly(expected, within(1e-4));
    }

    @Test
    void theSummaryLeavesOutTheRowsThatHadNoCluster() {
        Dataset<Row> gaps = policies.selectExpr("age", "load", "region", "weight", "value", "nullif(firm, 3) AS firm");
        OrdinateRegressionModel model =
                regressor().setClusterCol("firm").setMissing("skip").fit(gaps);
        assertThat(model.summary().numInstances())
                .isEqualTo(model.evaluate(gaps.where("firm IS NOT NULL")).numInstances())
                .isLessThan(model.evaluate(gaps).numInstances());
    }

    private static void assertAsR(String name, OrdinateModel model) {
        Matrix covariance = model.covarianceMatrix();
        assertAsR(name, model.coefficientTable(), covariance.toArray());
    }

    private static void assertAsR(String name, Dataset<Row> table, double[] covariance) {
        Map<String, double[]> expected = Policies.expected("errors-expected.csv", name);
        List<Row> rows = table.where("note IS NULL")
                .select("feature", "coefficient", "standardError", "pValue", "lower", "upper")
                .collectAsList();
        assertThat(rows.stream().map(row -> row.getString(0))).containsExactlyInAnyOrderElementsOf(expected.keySet());
        for (int j = 0; j < rows.size(); j++) {
            double[] numbers = expected.get(rows.get(j).getString(0));
            for (int k = 0; k < numbers.length; k++) {
                assertThat(k < 5 ? rows.get(j).getDouble(1 + k) : covariance[j * rows.size() + k - 5])
                        .as("number %d of %s", k, rows.get(j))
                        .isCloseTo(numbers[k], withinPercentage(0.05));
            }
        }
    }

    private static String note(OrdinateModel model, String feature) {
        return model.coefficientTable()
                .where("feature = '" + feature + "'")
                .head()
                .getAs("note");
    }

    @Test
    void robustErrorsAreHc1() {
        assertAsR("robust", fit(regressor().setCovariance("robust")));
        assertAsR(
                "robust logistic",
                unpenalised(new OrdinateClassifier())
                        .setLabelCol("flag")
                        .setCovariance("robust")
                        .fit(policies));
        assertThat(listener.warnings()).isEmpty();
    }

    @Test
    void clusteredErrorsAreSavedWithoutBeingAskedForAgain() throws IOException {
        fit(regressor().setClusterCol("firm")).save(folder + "/model");
        OrdinateRegressionModel loaded = OrdinateRegressionModel.load(folder + "/model");
        assertAsR("clustered", loaded);
        assertThat(note(loaded, "region=east")).contains("reference");
        assertThat(listener.warnings()).singleElement().asString().contains("only 11 clusters");
        assertAsR(
                "clustered gamma",
                fit(regressor()
                        .setLoss("gamma")
                        .setLabelCol("amount")
                        .setClusterCol("firm")
                        .setStrategy("rows")));
    }

    @Test
    void fixedEffectsAreAbsorbed() {
        OrdinateRegressionModel model = fit(regressor()
                .setLoss("poisson")
                .setLabelCol("claims")
                .setFixedEffects("firm", "year")
                .setClusterCol("firm"));
        assertAsR("absorbed poisson", model);
        assertThat(note(model, "year=1")).contains("fixed effect");
        assertAsR("nested", fit(regressor().setFixedEffects("firm", "industry")));
    }

    @Test
    void eachKeyHasItsOwnClustersAndMatrix() {
        KeyedModel model = new KeyedEstimator(
                        regressor().setFixedEffects("year").setClusterCol("firm"))
                .setKeyCols("sex")
                .fit(policies);
        assertThat(model.covarianceMatrix().columns()).containsExactly("sex", "feature", "covariances");
        assertAsR(
                "women",
                model.coefficientTable().where("sex = 'F'"),
                values(model.covarianceMatrix().where("sex = 'F'"), "covariances").stream()
                        .flatMapToDouble(row -> Arrays.stream(((Vector) row).toArray()))
                        .toArray());
    }

    /** Ridge leaves both copies nonzero, and the point after it starts there. */
    @Test
    void theLastAliasedColumnIsFixedAtZero() {
        OrdinateRegressor regressor = regressor().setFeatureCols("age", "load", "twice", "region");
        regressor
                .setInitialModel(regressor.setRegParam(1).setElasticNetParam(0).fit(policies))
                .setRegParam(0);
        OrdinateRegressionModel untouched = fit(regressor);
        assertThat(untouched.coefficients().apply(2)).isNotZero();
        assertAsR("classical", untouched);
        OrdinateRegressionModel model = fit(regressor.setCovariance("classical"));
        assertAsR("classical", model);
        assertThat(model.coefficients().apply(2)).isZero();
        assertThat(note(model, "twice")).contains("aliased");
        assertThat(listener.warnings()).singleElement().asString().contains("'twice'", "aliased");
        assertThat(doubles(model.transform(policies).orderBy("noise", "value"), "prediction"))
                .containsExactly(
                        doubles(untouched.transform(policies).orderBy("noise", "value"), "prediction"), within(1e-10));
    }

    @Test
    void anAliasedColumnLeavesTheSurvivalAsItWas() {
        OrdinateRegressor cox = regressor()
                .setLoss("cox")
                .setLabelCol("time")
                .setCensorCol("event")
                .setSurvivalTimes(5)
                .setCovariance("classical");
        OrdinateRegressionModel expected = cox.fit(policies);
        cox.setFeatureCols("age", "load", "region", "twice");
        cox.setInitialModel(cox.setRegParam(1).setElasticNetParam(0).fit(policies))
                .setRegParam(0);
        OrdinateRegressionModel model = cox.fit(policies);
        assertThat(note(model, "twice")).contains("aliased");
        assertThat(survival(model)).containsExactly(survival(expected), within(1e-6));
    }

    private double[] survival(OrdinateRegressionModel model) {
        return doubles(model.transform(policies).orderBy("noise", "value").selectExpr("survival[0] AS s"), "s");
    }

    /** Without a penalty, a curve with a knot at each value is a column of levels, whose reference is the middle one: year 1. */
    @Test
    void aCurveHasTheErrorsOfItsLevels() {
        OrdinateRegressor regressor = regressor().setCovariance("robust");
        double[] expected = errors(regressor.setFeatureCols("load", "level").setCategoricalCols("level"));
        regressor.setFeatureCols("load", "year").setCategoricalCols();
        assertThat(errors(regressor.setStepCols("year"))).hasSize(5).containsExactly(expected, within(1e-7));
        assertThat(errors(regressor.setStepCols().setSmoothCols("year"))).containsExactly(expected, within(1e-7));
        assertThat(listener.warnings()).isEmpty();
    }

    private double[] errors(OrdinateRegressor regressor) {
        return doubles(
                fit(regressor).coefficientTable().where("note IS NULL").orderBy("standardError"), "standardError");
    }

    @Test
    void aModelWithoutErrorsSaysWhy() {
        OrdinateRegressionModel model = fit(regressor().setRegParam(0.1).setCovariance("robust"));
        assertThat(values(model.coefficientTable(), "note")).containsOnly("the fit is penalised");
        assertThat(listener.warnings()).containsExactly("no standard errors: the fit is penalised");
        assertThatThrownBy(model::covarianceMatrix).hasMessageContaining("penalised");
    }

    private static OrdinateRegressor counts() {
        return regressor().setLoss("negativeBinomial").setLabelCol("spread").setEstimateDispersion(true);
    }

    private static double overdispersion(String rows) {
        return Policies.expected("errors-expected.csv", "overdispersion " + rows)
                .get("overdispersion")[0];
    }

    @Test
    void theOverdispersionIsThatOfGlmNb() {
        OrdinateRegressionModel model = fit(counts());
        assertThat(model.getOverdispersion()).isCloseTo(overdispersion("all"), withinPercentage(1e-3));
        assertAsR("dispersion all", model);
        assertThat(doubles(
                        new KeyedEstimator(counts())
                                .setKeyCols("sex")
                                .fit(policies)
                                .models()
                                .orderBy("sex"),
                        "overdispersion"))
                .containsExactly(new double[] {overdispersion("F"), overdispersion("M")}, within(1e-5));
        assertThat(listener.warnings()).isEmpty();
        assertThatThrownBy(() -> counts().setLoss("poisson").fit(policies))
                .hasMessageContainingAll("estimateDispersion", "poisson");
    }

    @Test
    void aPathAndItsFoldsShareOneOverdispersion() {
        OrdinateRegressor regressor =
                counts().setRegParams(1, 1e-3).setNumFolds(2).setTol(1e-6).setStrategy("rows");
        regressor.clear(regressor.getParam("regParam"));
        assertThat(doubles(regressor.fit(policies).scores(), "overdispersion"))
                .containsExactly(new double[] {overdispersion("all"), overdispersion("all")}, within(0.01));
    }

    /** At its own overdispersion, near 3, the empty model has the smaller deviance. */
    @Test
    void rivalPathsAreScoredAtOneOverdispersion() {
        Dataset<Row> table = Sparks.session()
                .range(1000)
                .selectExpr(
                        "'all' AS key",
                        "if(id < 20, 1, 0) AS x",
                        "if(id < 20, 90 + id, element_at(array(0, 0, 0, 1, 1, 1, 2, 3), int(id % 8) + 1)) AS label");
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("x")
                .setLoss("negativeBinomial")
                .setEstimateDispersion(true)
                .setNumFolds(3)
                .setParamGrid("""
                        [{"regParam": 1000, "elasticNetParam": 0.5}, {"regParam": 1e-4, "elasticNetParam": 1}]""");
        for (Dataset<Row> scores : List.of(
                regressor.fit(table).scores(),
                new KeyedEstimator(regressor).setKeyCols("key").fit(table).scores(),
                regressor.setStrategy("columns").fit(table).scores(),
                regressor.setStrategy("rows").fit(table).scores())) {
            assertThat(doubles(scores.where("best"), "regParam")).containsExactly(1e-4);
            assertThat(values(scores.select("overdispersion").distinct(), "overdispersion"))
                    .hasSize(1);
        }
        OrdinateRegressor withShares = regressor.copy(ParamMap.empty()).setWeightCol("share");
        assertThat(withShares.fit(table.selectExpr("*", "0.001D AS share")).getOverdispersion())
                .as("with too little weight for an AIC")
                .isLessThan(0.1);
        double[] unscored = doubles(regressor.path(table), "overdispersion");
        assertThat(unscored[0]).isGreaterThan(1);
        assertThat(unscored[1]).isLessThan(0.1);
    }

    @Test
    void anOverfittedRivalDoesNotSetTheOverdispersion() {
        String[] noise = IntStream.range(0, 36).mapToObj(j -> "x" + j).toArray(String[]::new);
        Dataset<Row> table = Sparks.session().range(0, 40, 1, 1).selectExpr("floor(-10 * log(rand(100))) AS label");
        for (int j = 0; j < noise.length; j++) {
            table = table.withColumn(noise[j], functions.randn(j));
        }
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setFeatureCols(noise)
                .setLoss("negativeBinomial")
                .setEstimateDispersion(true)
                .setNumFolds(2)
                .setParamGrid("""
                        [{"regParam": 1e-3, "elasticNetParam": 0}, {"regParam": 10, "elasticNetParam": 1}]""")
                .fit(table);
        // Geometric counts have an overdispersion of 1.
        assertThat(model.getOverdispersion()).isBetween(0.5, 2.0);
    }

    @Test
    void aLevelAtZeroIsNoReferenceWithoutAnIntercept() {
        Dataset<Row> table = frame("kind string, label int, tries int", row("a", 50, 100), row("b", 20, 100));
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setFeatureCols("kind")
                .setTrialsCol("tries")
                .setFitIntercept(false)
                .setRegParam(0)
                .setTol(1e-14)
                .fit(table);
        assertThat(doubles(
                        model.coefficientTable().where("feature LIKE 'kind%'").orderBy("feature"), "standardError"))
                .containsExactly(new double[] {0.2, 0.25}, within(1e-6));
    }

    @Test
    void badClustersAreRefused() {
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("x")
                .setClusterCol("firm")
                .setRegParam(0);
        String schema = "x int, label int, firm string";
        assertThatThrownBy(() -> regressor.fit(frame(schema, row(0, 1, "a"), row(1, 3, "a"), row(2, 4, " a"))))
                .hasMessageContainingAll("'firm'", "every row", "two clusters");
        assertThatThrownBy(() -> regressor.fit(frame(schema, row(0, 1, "a"), row(1, 3, null), row(2, 4, "b"))))
                .hasMessageContainingAll("row 2", "'firm'", "null");
    }
}
