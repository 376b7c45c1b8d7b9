package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.values;
import static ordinate.ml.Policies.coefficients;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import ordinate.Sparks;
import ordinate.ml.param.Settings;
import ordinate.solver.Status;
import ordinate.spark.cluster.LogListener;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Relaxed fits, against glmnet's, and warm starts. */
class RefitTest {
    private static final String[] NUMBERS = {"age", "load", "noise", "exposure"};
    private final Dataset<Row> policies = Policies.table();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"gaussian,broadcast", "binomial,broadcast", "gaussian,rows", "binomial,rows", "binomial,columns"})
    void theRelaxedPathIsGlmnets(String family, String strategy) {
        OrdinateEstimator<?> estimator = family.equals("gaussian")
                ? new OrdinateRegressor().setLabelCol("value")
                : new OrdinateClassifier().setLabelCol("flag");
        Dataset<Row> path = estimator
                .setFeatureCols(NUMBERS)
                .setRegParams(1, 0.061, 0.06)
                .setRelax(true)
                .setTol(1e-12)
                .setStrategy(strategy)
                .path(policies);
        assertThat(values(path, "status")).hasSize(15).containsOnly("OPTIMAL");
        for (String blend : List.of("0", "0.5", "1")) {
            Map<String, double[]> expected = Policies.expected(family + " " + blend);
            Row row = path.where("regParam = 0.06 AND relaxBlend = " + blend).head();
            assertThat(row.<Vector>getAs("coefficients").toArray())
                    .containsExactly(
                            Stream.of(NUMBERS)
                                    .mapToDouble(name -> expected.get(name)[0])
                                    .toArray(),
                            within(1e-5));
            assertThat(row.<Double>getList(row.fieldIndex("intercepts")).get(0))
                    .isCloseTo(expected.get("(intercept)")[0], within(1e-4));
        }
    }

    @Test
    void labelsWithClassesOfTheirOwnStartFromTheirOwnFits() {
        Dataset<Row> data = Sparks.sample(60, 3).drop("label");
        OrdinateClassifier classifier =
                new OrdinateClassifier().setLabelCols("binary", "kind").setRegParam(0.02);
        KeyedModel first = new KeyedEstimator(classifier).fit(data);
        KeyedModel second = new KeyedEstimator(classifier.setInitialModel(first)).fit(data);
        assertThat(Sparks.doubles(second.models().orderBy("label"), "objective"))
                .containsExactly(Sparks.doubles(first.models().orderBy("label"), "objective"), within(1e-6));
        assertThatThrownBy(() -> new KeyedEstimator(classifier).fit(data.withColumn("kind", expr("binary"))))
                .hasMessageContaining("initialModel has the classes");
    }

    @Test
    void crossValidationChoosesTheBlend() {
        // A penalty that keeps the noise out shrinks the truth far too much, and the refit undoes that.
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setFeatureCols(NUMBERS)
                .setLabelCol("label")
                .setRegParam(3)
                .setRelax(true)
                .fit(policies.withColumn("label", expr("age + value / 10")));
        assertThat(model.getRelaxBlend()).isZero();
        assertThat(model.coefficients().toArray()).containsExactly(new double[] {1, 0, 0, 0}, within(0.01));
    }

    @Test
    void aRefitKeepsTheRidgeTermAndTheConstraints() {
        OrdinateRegressor regressor =
                new OrdinateRegressor().setLabelCol("value").setTol(1e-10).setUpperBounds(Map.of("age", 0.02));
        Map<String, Double> relaxed = coefficients(regressor
                .copy(ParamMap.empty())
                .setFeatureCols(NUMBERS)
                .setRegParam(0.4)
                .setElasticNetParam(0.4)
                .setRelaxBlend(0)
                .setConstraintMatrix(new double[] {1, 1, 1, 1})
                .setConstraintUpper(5)
                .fit(policies));
        String[] support =
                Stream.of(NUMBERS).filter(name -> relaxed.get(name) != 0).toArray(String[]::new);
        assertThat(support).containsExactly("age", "load");
        assertThat(new double[] {relaxed.get("age"), relaxed.get("load")})
                .containsExactly(
                        regressor
                                .setFeatureCols(support)
                                .setRegParam(0.24)
                                .setElasticNetParam(0)
                                .fit(policies)
                                .coefficients()
                                .toArray(),
                        within(1e-4));
    }

    private static OrdinateRegressor poisson(String... columns) {
        return new OrdinateRegressor()
                .setFeatureCols(columns)
                .setLoss("poisson")
                .setLabelCol("claims")
                .setRegParam(0.01);
    }

    /** With no epochs to take, only a start at the optimum can be certified. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aFitStartsFromAnEarlierModelByName(String strategy) throws IOException {
        OrdinateRegressionModel earlier =
                poisson("age", "region", "load").setTol(1e-14).fit(policies);
        OrdinateRegressor again =
                poisson("load", "region", "age").setMaxIter(0).setTol(1e-4).setStrategy(strategy);
        assertThat(again.fit(policies).certificate().status()).isNotEqualTo(Status.OPTIMAL);
        OrdinateRegressionModel warm = again.setInitialModel(earlier).fit(policies);
        assertThat(warm.certificate().status()).isEqualTo(Status.OPTIMAL);
        assertThat(warm.isSet(warm.initialModel())).isFalse();
        earlier.save(folder + "/earlier");
        assertThat(again.setInitialModel(folder + "/earlier")
                        .fit(policies)
                        .certificate()
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aStartWhoseScoresOverflowDoesNoHarm(String strategy) {
        OrdinateRegressionModel earlier = poisson("age", "region").fit(policies);
        Dataset<Row> inDays = policies.withColumn("age", expr("age * 36500"));
        assertThat(poisson("age", "region")
                        .setStrategy(strategy)
                        .setInitialModel(earlier)
                        .fit(inDays)
                        .certificate()
                        .objective())
                .isCloseTo(earlier.certificate().objective(), within(1e-5));
    }

    @Test
    void eachKeyStartsFromItsOwnModel() {
        KeyedModel earlier = new KeyedEstimator(poisson("age", "region").setTol(1e-14))
                .setKeyCols("sex")
                .fit(policies);
        KeyedModel warm = new KeyedEstimator(
                        poisson("region", "age").setMaxIter(0).setTol(1e-4).setInitialModel(earlier))
                .setKeyCols("sex")
                .fit(policies);
        assertThat(values(warm.models(), "status")).containsExactly("OPTIMAL", "OPTIMAL");
    }

    @Test
    void aStartChangesNoOptimumAndMustBeOfTheSameLabels() {
        OrdinateRegressionModel earlier = poisson("age", "region", "noise").fit(policies);
        Dataset<Row> later = policies.where("region != 'north'");
        assertThat(doubles(
                        poisson("sex", "region", "age")
                                .setTol(1e-12)
                                .setInitialModel(earlier)
                                .fit(later)
                                .table(),
                        "objective"))
                .containsExactly(
                        doubles(
                                poisson("sex", "region", "age")
                                        .setTol(1e-12)
                                        .fit(later)
                                        .table(),
                                "objective"),
                        within(1e-11));
        assertThatThrownBy(() -> new OrdinateClassifier()
                        .setFeatureCols("age")
                        .setLabelCol("sex")
                        .setRegParam(0.1)
                        .setInitialModel(earlier)
                        .fit(policies))
                .hasMessageContainingAll("initialModel", "regression", "'F', 'M'");
    }

    @Test
    void aBoundOnALevelThatHasGoneWarnsAndAMisspeltColumnIsRefused() {
        OrdinateRegressor bounded = poisson("age", "region").setInteractions("region:sex");
        Settings.UPPER_BOUNDS_BY_NAME.setIn(
                bounded,
                Map.of("region=atlantis:east", 0.0, "region=atlantis:sex=f", 0.0, "age=(missing)", 0.0, "age", -0.5));
        LogListener log = new LogListener(policies.sparkSession());
        var model = (OrdinateRegressionModel)
                Fitting.fit(List.of(bounded), policies, log).get(0);
        assertThat(Policies.coefficients(model).get("age")).isCloseTo(-0.5, within(1e-9));
        assertThat(log.warnings())
                .anyMatch(warning -> warning.contains("upperBoundsByName names 3 levels that the data lacks"));
        for (String name : List.of("regoin=north", "age=40", "sex=f:region=north", "region=north:age")) {
            Settings.UPPER_BOUNDS_BY_NAME.setIn(bounded, Map.of(name, 0.0));
            assertThatThrownBy(() -> bounded.fit(policies)).hasMessageContaining(name);
        }
    }
}
