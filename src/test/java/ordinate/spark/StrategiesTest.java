package ordinate.spark;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.Sparks;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Values;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.Meters;
import ordinate.spark.read.FrameSource;
import ordinate.spark.result.Result;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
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
        Dataset<Row> reference = estimator(loss, label).path(data);
        double[] expected = doubles(reference, "objective");
        for (String strategy : List.of("rows", "columns")) {
            Dataset<Row> path = estimator(loss, label).setStrategy(strategy).path(data);
            assertThat(doubles(path, "regParam"))
                    .as(strategy)
                    .containsExactly(doubles(reference, "regParam"), within(1e-7));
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

    /** The bound keeps the group's norm away from its kink, so the weak first feature enters too. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aBoundOnAnEmptyFeatureOpensItsGroup(String strategy) {
        int width = 6000;
        List<Row> rows = IntStream.range(0, 3000)
                .mapToObj(i -> RowFactory.create(
                        i % 2 - 0.5, Vectors.sparse(width, new int[] {0, 1 + i / 2}, new double[] {2 * (i % 2) - 1, 1
                        })))
                .toList();
        double[] lower = new double[width];
        lower[width - 1] = 1;
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setStrategy(strategy)
                .setStandardization(false)
                .setFeatureGroups(
                        IntStream.range(0, width).map(j -> j % (width - 1)).toArray())
                .setLowerBounds(lower)
                .setRegParam(1)
                .setTol(1e-12)
                .fit(session()
                        .createDataFrame(
                                rows,
                                new StructType().add("label", "double").add("features", SQLDataTypes.VectorType())));
        // The objective is (0.5 − β)² / 2 + √2 · √(1 + β²).
        double beta = model.coefficients().apply(0);
        assertThat(beta - 0.5 + Math.sqrt(2) * beta / Math.hypot(1, beta)).isCloseTo(0, within(1e-5));
    }

    /** The table is too wide for a whole Hessian, and both labels depend on its last features. */
    @ParameterizedTest
    @CsvSource({"rows, four, three", "rows, three, four", "columns, four, three"})
    void labelsWithDifferentNumbersOfClassesShareAJob(String strategy, String first, String second) {
        Dataset<Row> wide = session()
                .range(0, 900, 1, 2)
                .selectExpr("transform(sequence(0, 399), j -> pmod(hash(id, j), 1000) / 1000d) AS x", "id")
                .selectExpr("x", "int(4 * x[398]) AS four", "int(3 * x[399]) AS three")
                .withColumn("features", org.apache.spark.ml.functions.array_to_vector(functions.col("x")));
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setLoss("multinomial")
                .setLabelCols(first, second)
                .setNumRegParams(3)
                .setRegParamMinRatio(0.3);
        Dataset<Row> expected = classifier.setStrategy("broadcast").path(wide).orderBy("label", "regParam");
        Dataset<Row> found = classifier.setStrategy(strategy).path(wide).orderBy("label", "regParam");
        assertThat(doubles(found, "regParam")).containsExactly(doubles(expected, "regParam"), within(1e-7));
        assertThat(doubles(found, "objective")).containsExactly(doubles(expected, "objective"), within(1e-5));
        assertThat(values(found, "status")).containsOnly("OPTIMAL");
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
    void theAucFromAHistogramIsTheExactOne() {
        OrdinateClassifier classifier = ((OrdinateClassifier) estimator("logistic", "binary"))
                .setFoldCol("fold")
                .setMetric("auc");
        double[] exact = doubles(classifier.fit(data).scores(), "mean");
        assertThat(exact[5]).isGreaterThan(0.75);
        assertThat(doubles(classifier.setStrategy("rows").fit(data).scores(), "mean"))
                .containsExactly(exact, within(2e-3));
    }

    /** All 700 features matter, so {@code columns} has to gather violators in several scans. */
    @ParameterizedTest
    @CsvSource({"squared,false", "squared,true", "huber,true", "logistic,false"})
    void columnsFindsEveryViolatorAlsoUnderAConstraint(String loss, boolean constrained) {
        SplittableRandom random = new SplittableRandom(2);
        double[][] x = Randoms.rows(random, 800, 700, 0.1);
        Dataset<Row> wide = Sparks.frame(
                "features array<double>, label double, binary double, weight double",
                Arrays.stream(x)
                        .map(row -> Sparks.row(
                                row,
                                Arrays.stream(row).sum(),
                                Arrays.stream(row).sum() > 0 ? 1.0 : 0.0,
                                1.0))
                        .toArray(Object[][]::new));
        OrdinateEstimator<?> estimator = estimator(loss, loss.equals("logistic") ? "binary" : "label");
        estimator.setNumRegParams(3).setTol(1e-6);
        if (constrained) {
            double[] pair = new double[700];
            Arrays.fill(pair, 0, 2, 1);
            estimator.setConstraintMatrix(pair).setConstraintLower(0).setConstraintUpper(0);
        }
        double[] regParams = doubles(estimator.setStrategy("broadcast").path(wide), "regParam");
        estimator.clear(estimator.numRegParams()).clear(estimator.regParamMinRatio());
        estimator.setRegParams(regParams[2]);
        double expected = doubles(estimator.path(wide), "objective")[0];
        Row fit = estimator.setStrategy("columns").path(wide).head();
        assertThat(fit.<String>getAs("status")).isEqualTo("OPTIMAL");
        assertThat(fit.<Integer>getAs("nonzeros")).isGreaterThan(256 + 128);
        assertThat(fit.<Double>getAs("objective")).isCloseTo(expected, within(1e-4 * expected));
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aClassOfOneRowAlwaysTrainsAndIsNamed(String strategy) {
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setLabelCol("kind")
                .setNumRegParams(4)
                .setRegParamMinRatio(0.05)
                .setNumFolds(3)
                .setStrategy(strategy);
        Result result = Fitting.run(
                classifier,
                Planner.Goal.SWEEP,
                new Cluster(session()),
                new FrameSource(
                        data.withColumn("kind", functions.expr("if(id = 7, 'rare', string(kind))")),
                        Values.of(classifier).roles()));
        assertThat(values(result.scores().frame(), "status")).containsOnly("OPTIMAL");
        assertThat(result.models().head(1).get(0).<Integer>getAs("nonzeros")).isPositive();
        assertThat(result.summary().warnings()).singleElement().asString().contains("'rare'", "always train");
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void maxNonzerosEndsThePathAndItsScores(String strategy) {
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setNumRegParams(20)
                .setStrategy(strategy)
                .setMaxNonzeros(3);
        for (Dataset<Row> table :
                List.of(regressor.path(data), regressor.fit(data).scores())) {
            double[] nonzeros = doubles(table, "nonzeros");
            assertThat(nonzeros[nonzeros.length - 1]).isGreaterThan(3);
            assertThat(nonzeros[nonzeros.length - 2]).isLessThanOrEqualTo(3);
        }
    }

    /** The cache is dropped once it has been surveyed, and the labels differ a little whenever they are computed. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void aLostInputThatComesBackDifferentStartsTheWorkOver(String strategy) {
        Dataset<Row> noisy = data.withColumn(
                "label",
                functions
                        .col("label")
                        .plus(functions
                                .udf((UDF0<Double>) () -> 1e-9 * Math.random(), DataTypes.DoubleType)
                                .asNondeterministic()
                                .apply()));
        OrdinateRegressor regressor = new OrdinateRegressor().setRegParam(0.1).setStrategy(strategy);
        List<String> notes = new ArrayList<>();
        Listener dropsTheCacheOnce = new Listener() {
            @Override
            public void note(String message) {
                if (notes.isEmpty()) {
                    JavaSparkContext.fromSparkContext(session().sparkContext())
                            .getPersistentRDDs()
                            .values()
                            .forEach(rdd -> rdd.unpersist(true));
                }
                notes.add(message);
            }
        };
        Result result = Fitting.run(
                regressor,
                Planner.Goal.PATH,
                new Cluster(session(), dropsTheCacheOnce, null),
                new FrameSource(noisy, Values.of(regressor).roles()));
        assertThat(notes).filteredOn(note -> note.contains("starts over")).hasSize(1);
        assertThat(doubles(result.path().frame(), "objective"))
                .containsExactly(doubles(regressor.path(data), "objective"), within(1e-5));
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
