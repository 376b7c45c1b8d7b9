package ordinate.spark;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.spark.cluster.Meters;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StrategiesTest {
    private final Dataset<Row> data = sample(200, 12).repartition(3).withColumn("fold", functions.expr("id % 3"));

    private static OrdinateEstimator<?> estimator(String loss, String label) {
        OrdinateEstimator<?> estimator = List.of("binary", "kind").contains(label)
                ? new OrdinateClassifier().setLabelCol(label)
                : new OrdinateRegressor().setLabelCol(label);
        estimator
                .setLoss(loss)
                .setWeightCol("weight")
                .setElasticNetParam(0.8)
                .setNumRegParams(6)
                .setRegParamMinRatio(0.01)
                .setTol(1e-9);
        return estimator;
    }

    @ParameterizedTest
    @CsvSource({
        "squared,label",
        "huber,label",
        "poisson,count",
        "logistic,binary",
        "squaredHinge,binary",
        "multinomial,kind"
    })
    void allStrategiesGiveTheSamePath(String loss, String label) {
        double[] expected = doubles(estimator(loss, label).path(data), "objective");
        for (String strategy : List.of("rows", "columns")) {
            Dataset<Row> path = estimator(loss, label).setStrategy(strategy).path(data);
            assertThat(values(path, "status")).as(strategy).containsOnly("OPTIMAL");
            assertThat(doubles(path, "objective")).as(strategy).containsExactly(expected, within(1e-7));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"rows", "columns"})
    void allStrategiesGiveTheSameScores(String strategy) {
        OrdinateRegressor regressor = ((OrdinateRegressor) estimator("squared", "label")).setFoldCol("fold");
        double[] expected = doubles(regressor.fit(data).scores(), "mean");
        assertThat(doubles(regressor.setStrategy(strategy).fit(data).scores(), "mean"))
                .containsExactly(expected, within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aFeatureShiftedBy1e8KeepsItsSlope(String strategy) {
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("kind", "count")
                .setRegParam(0.05)
                .setTol(1e-10)
                .setStrategy(strategy);
        OrdinateRegressionModel shifted = regressor.fit(data.withColumn("kind", functions.expr("kind + 1e8")));
        assertThat(shifted.coefficients().toArray())
                .containsExactly(regressor.fit(data).coefficients().toArray(), within(1e-4));
    }

    @ParameterizedTest
    @ValueSource(strings = {"rows", "columns"})
    void hardNumbersComeOutAsUnderBroadcast(String strategy) {
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("kind", "count")
                .setNumRegParams(3)
                .setTol(1e-10);
        for (String label : List.of("label * 1e8", "label * 1e-8", "7.0d")) {
            Dataset<Row> changed = data.withColumn("label", functions.expr(label));
            double[] expected = doubles(regressor.setStrategy("broadcast").path(changed), "objective");
            Dataset<Row> path = regressor.setStrategy(strategy).path(changed);
            assertThat(values(path, "status")).as(label).containsOnly("OPTIMAL");
            assertThat(doubles(path, "objective"))
                    .as(label)
                    .containsExactly(expected, within(1e-8 * expected[0] + 1e-28));
        }
        assertThat(values(regressor.path(data.withColumn("kind", functions.expr("kind * 1e160"))), "status"))
                .containsOnly("NUMERICAL_ERROR");
        regressor
                .setOffsetCol("binary")
                .setWeightCol("weight")
                .setPenaltyFactors(0, 1)
                .setLowerBounds(0, 0);
        assertThat(values(regressor.path(data), "nonzeros")).containsExactly(1, 2, 2);
    }

    @Test
    void aStrategyThatCannotServeSaysWhy() {
        assertThatThrownBy(() -> new OrdinateRegressor()
                        .setLoss("quantile")
                        .setStrategy("rows")
                        .path(data))
                .hasMessageContainingAll("rows", "smooth loss");
    }

    /** What fits hold: cached blocks, and broadcasts of our own parcels rather than of Spark's task binaries. */
    private static long held() {
        var manager = SparkEnv.get().blockManager();
        long[] count = {session().sparkContext().getPersistentRDDs().size()};
        var blocks = manager.blockInfoManager().entries();
        while (blocks.hasNext()) {
            var id = blocks.next()._1();
            if (id.isBroadcast() && !id.name().contains("piece")) {
                var values = manager.getLocalValues(id);
                for (var each = values.isEmpty() ? null : values.get().data(); each != null && each.hasNext(); ) {
                    count[0] += each.next().getClass().getName().matches("ordinate.*|.*SerializableWritable") ? 1 : 0;
                }
            }
        }
        return count[0];
    }

    @Test
    void nothingStaysBehindAfterGoodFailedAndCancelledFits() throws Exception {
        long before = held();
        for (int k = 0; k < 48; k++) {
            OrdinateRegressor regressor = new OrdinateRegressor()
                    .setRegParam(0.1)
                    .setStrategy(List.of("broadcast", "rows", "columns").get(k % 3));
            if (k % 4 == 0) {
                assertThatThrownBy(() -> regressor.setPenaltyFactors(1, 1).fit(data))
                        .hasMessageContaining("penaltyFactors");
            } else {
                regressor.fit(data);
            }
        }
        var context = session().sparkContext();
        CompletableFuture<?> endless = CompletableFuture.runAsync(() -> {
            context.setJobGroup("endless", "a solve that cannot finish", false);
            new OrdinateRegressor()
                    .setLoss("quantile")
                    .setAlgorithm("smart-cd")
                    .setTol(1e-15)
                    .setMaxSeconds(600)
                    .setNumRegParams(1000)
                    .path(data);
        });
        while (!isSolving() && !endless.isDone()) {
            Thread.sleep(20);
        }
        assertThat(held()).isGreaterThan(before);
        // One copy of the 200 x 12 cells serves both tasks.
        assertThat(Meters.MATRIX_BYTES.get()).isBetween(6L * 2400, 9L * 2400);
        context.cancelJobGroup("endless");
        assertThatThrownBy(endless::join).hasMessageContaining("cancelled");
        for (int wait = 0; wait < 500 && (isSolving() || held() > before); wait++) {
            Thread.sleep(20);
        }
        assertThat(isSolving()).isFalse();
        assertThat(held()).isEqualTo(before);
    }

    private static boolean isSolving() {
        return Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(frame -> frame.getClassName().endsWith("SmartCd"));
    }
}
