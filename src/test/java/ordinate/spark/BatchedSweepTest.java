package ordinate.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.Sparks;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Values;
import ordinate.model.path.FittedPath;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.FoldScores;
import ordinate.model.path.PathDriver;
import ordinate.model.path.PathEngine;
import ordinate.model.path.PathSummary;
import ordinate.model.path.Progress;
import ordinate.model.path.RegGrid;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.engine.BroadcastEngine;
import ordinate.spark.engine.Engine;
import ordinate.spark.engine.RowsEngine;
import ordinate.spark.engine.TaskResult;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.plan.Sizing;
import ordinate.spark.read.Data;
import ordinate.spark.read.FrameSource;
import ordinate.spark.result.Result;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole sweeps on the real engines: where they stop, and the jobs that they take. */
class BatchedSweepTest {
    private static final String KEPT = "broadcast, where paused paths keep their solvers";

    private record Run(Result result, long jobs) {
        double[] scores() {
            return Sparks.doubles(result.scores().frame(), "mean");
        }
    }

    private static Run sweep(OrdinateEstimator<?> estimator, Dataset<Row> data) {
        long before = Sparks.session().sparkContext().dagScheduler().numTotalJobs();
        Result result = Fitting.run(
                estimator,
                Planner.Goal.SWEEP,
                new Cluster(Sparks.session()),
                new FrameSource(data, Values.of(estimator).roles()));
        long jobs = Sparks.session().sparkContext().dagScheduler().numTotalJobs() - before;
        assertThat(result.summary().uncertified() + result.summary().uncertifiedScores())
                .isZero();
        return new Run(result, jobs);
    }

    /** Gaussian features in an array, of which so many have these coefficients in turn. */
    private static Dataset<Row> table(int rows, int features, double... coefficients) {
        String x = IntStream.range(0, features)
                .mapToObj(j -> "randn(" + 10 * j + ")")
                .collect(Collectors.joining(", "));
        String score = IntStream.range(0, coefficients.length)
                .mapToObj(j -> coefficients[j] + " * features[" + j + "]")
                .collect(Collectors.joining(" + "));
        return Sparks.session()
                .range(0, rows, 1, 2)
                .selectExpr("array(" + x + ") AS features")
                .selectExpr("*", "int(rand(999) < 1 / (1 + exp(-(" + score + ")))) AS label");
    }

    @Test
    void aDefaultSweepOfATallTableByRowsTakesAFewJobs() {
        Dataset<Row> data = table(20_000, 6, 1, -0.5, 0.3, 0.1);
        Run byRows = sweep(new OrdinateClassifier().setStrategy("rows"), data);
        assertThat(byRows.jobs).isLessThanOrEqualTo(25);
        assertThat(byRows.scores())
                .containsExactly(
                        sweep(new OrdinateClassifier().setStrategy("broadcast"), data)
                                .scores(),
                        within(1e-4));
    }

    /** The first feature is alone in the model for many points, over which the AUC is level. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void aLevelAucDoesNotEndAPath(String strategy) {
        double[] coefficients = DoubleStream.concat(
                        DoubleStream.of(3), DoubleStream.generate(() -> 0.25).limit(19))
                .toArray();
        PathSummary path = costly(
                new OrdinateClassifier().setMetric("auc").setNumRegParams(50), table(6000, 20, coefficients), strategy);
        double level = path.scores().get(1).mean();
        assertThat(path.scores().subList(1, 9)).allMatch(score -> Math.abs(score.mean() - level) < 1e-12);
        assertThat(path.scores().get(path.representative()).mean()).isGreaterThan(level + 0.01);
    }

    /** With more features than matter, the held-out loss turns. Twelve solves at a time cut each fold's next points in three. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", KEPT, "rows"})
    void anOverfittingPathEndsPastItsBest(String strategy) {
        Dataset<Row> data = table(300, 40, 1, -1);
        OrdinateClassifier classifier =
                new OrdinateClassifier().setRegParamMinRatio(0.01).setNumRegParams(60);
        PathSummary path = costly(classifier, data, strategy);
        double[] all = sweep(classifier.setEarlyStopping(false), data).scores();
        assertThat(path.ending()).contains("held-out score");
        assertThat(path.scores().stream().mapToDouble(PathSummary.Score::mean).toArray())
                .containsExactly(Arrays.copyOf(all, path.points().size()), within(1e-4));
        assertThat(all[path.representative()])
                .isEqualTo(Arrays.stream(all).min().orElseThrow());
    }

    /** A sweep on a real engine, which the path driver takes to be costly from its first point. */
    private static PathSummary costly(OrdinateClassifier classifier, Dataset<Row> table, String strategy) {
        Values values = Values.of(classifier.setNumFolds(3));
        Plan plan = new Planner(values).plan(Planner.Goal.SWEEP, warning -> {});
        try (Cluster cluster = new Cluster(Sparks.session())) {
            Data data = Data.read(cluster, new FrameSource(table, values.roles()), Plan.labelRule(List.of(plan)));
            List<PathSpec> paths = PathSpec.of(0, plan, data.description(), values.roles());
            List<RegGrid> grids = List.of(paths.get(0).regGrid());
            Progress progress = new Progress(grids, 3);
            Engine engine = strategy.equals("rows")
                    ? new RowsEngine(cluster, data, new Sizing(cluster, data, paths, 3), 1)
                    : new BroadcastEngine(cluster, data, true, strategy.equals(KEPT) ? 2 : 12, strategy.equals(KEPT));
            Engine.Job job = engine.open(paths, Folds.of(plan.tuning(), data.survey(), false), progress);
            PathEngine collecting = new PathEngine() {
                @Override
                public List<Double> largestRegParams(List<Integer> numbers) {
                    return job.largestRegParams(numbers);
                }

                @Override
                public List<FittedStretch> fit(List<Stretch> stretches) {
                    return job.fit(stretches).collect().stream()
                            .map(TaskResult::fittedStretch)
                            .toList();
                }
            };
            List<FittedPath> fitted = new PathDriver(collecting, 3, paths.get(0).metric(), 0, progress)
                    .run(grids, data.survey().weightedRows, data.description().features());
            return FoldScores.summarise(fitted, List.of(List.of()), plan.tuning())
                    .get(0);
        }
    }

    /** The best ridge penalty for these levels lies below the automatic grid. */
    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void anOpenGridGoesOnToItsBestAndAFixedOneWarns(String strategy) {
        Dataset<Row> data = Sparks.session()
                .range(0, 6000, 1, 2)
                .selectExpr("id % 300 AS level", "pmod(hash(id % 300), 100) / 30 + 0.1 * randn(1) AS label")
                .selectExpr("transform(sequence(0, 299), k -> double(k = level)) AS features", "label");
        OrdinateRegressor ridge = new OrdinateRegressor()
                .setElasticNetParam(0)
                .setStandardization(false)
                .setNumRegParams(9)
                .setStrategy(strategy);
        Run open = sweep(ridge, data);
        assertThat(open.result.summary().warnings()).isEmpty();
        // Half the noise's variance is 0.005, and the error of each level's mean adds a sixteenth.
        assertThat(Arrays.stream(open.scores()).min().orElseThrow()).isLessThan(0.0057);
        Run fixed = sweep(ridge.setRegParamMinRatio(1e-4), data);
        assertThat(fixed.scores()).hasSize(9);
        assertThat(fixed.result.summary().warnings())
                .singleElement()
                .asString()
                .contains("still improves", "regParamMinRatio");
    }

    /** 2,000 levels: anchors while few are in play, and then fits of their own on screened columns. */
    @Test
    void aWideSweepByRowsAgreesWithBroadcast() {
        Dataset<Row> clicks = Sparks.session()
                .range(0, 8000, 1, 2)
                .selectExpr("int(pow(30, rand(1))) AS site", "int(pow(6000, rand(2))) AS ad")
                .selectExpr("*", "int(rand(3) < 1 / (1 + exp(1 - hash(site) % 2 - hash(ad) % 2))) AS label");
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setFeatureCols("site", "ad")
                .setCategoricalCols("site", "ad")
                .setNumFolds(2)
                .setNumRegParams(12)
                .setRegParamMinRatio(0.12);
        Dataset<Row> byRows = classifier.setStrategy("rows").fit(clicks).scores();
        assertThat(Sparks.values(byRows, "status")).containsOnly("OPTIMAL");
        assertThat(Sparks.doubles(byRows, "mean"))
                .containsExactly(
                        Sparks.doubles(
                                classifier.setStrategy("broadcast").fit(clicks).scores(), "mean"),
                        within(3e-4));
    }

    /** The executors forget their fits after every job, as if no task ever ran where the last one did. */
    @Test
    void fitsThatAreLostAgainAndAgainEndOnTheDriver() throws ReflectiveOperationException {
        Field field = Class.forName("ordinate.spark.engine.RunningWork").getDeclaredField("WAITING");
        field.setAccessible(true);
        Map<?, ?> waiting = (Map<?, ?>) field.get(null);
        AtomicInteger lost = new AtomicInteger();
        SparkListener forgetful = new SparkListener() {
            @Override
            public void onJobStart(SparkListenerJobStart start) {
                lost.addAndGet(waiting.size());
                waiting.clear();
            }
        };
        Dataset<Row> data = table(500, 4, 1, -0.5);
        OrdinateClassifier classifier =
                new OrdinateClassifier().setRegParams(0.05, 0.01).setNumFolds(2).setStrategy("rows");
        double[] expected = sweep(classifier, data).scores();
        Sparks.session().sparkContext().addSparkListener(forgetful);
        try {
            assertThat(sweep(classifier, data).scores()).containsExactly(expected, within(1e-4));
        } finally {
            Sparks.session().sparkContext().removeSparkListener(forgetful);
        }
        assertThat(lost).hasPositiveValue();
    }
}
