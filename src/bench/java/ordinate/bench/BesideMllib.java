package ordinate.bench;

import java.util.Arrays;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Values;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Listener;
import ordinate.spark.read.FrameSource;
import ordinate.spark.result.Result;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * One fit of a tall table beside MLlib's, from a cached DataFrame. Arguments: the shape, the rows, and the fits by name. A name
 * that ends in "!" is run by Ordinate alone.
 */
public final class BesideMllib {
    /** The rows on which each side warms the JVM up. */
    private static final int WARM_UP_ROWS = 100_000;

    private final SparkSession spark = Figures.session();
    private final Figures figures = new Figures();

    private record Race(Estimator<?> ours, Estimator<?> theirs) {}

    private BesideMllib() {}

    public static void main(String[] args) throws Exception {
        BesideMllib bench = new BesideMllib();
        Dataset<Row> small = TallTables.of(bench.spark, args[0], WARM_UP_ROWS).cache();
        Dataset<Row> data =
                TallTables.of(bench.spark, args[0], Long.parseLong(args[1])).cache();
        data.count();
        for (String name : Arrays.asList(args).subList(2, args.length)) {
            bench.run(name.replace("!", ""), args[0].equals("dense"), !name.endsWith("!"), small, data);
        }
        bench.figures.print();
        bench.spark.stop();
    }

    /** Dense features are standardized, and clicks are not. MLlib's regParam means the same but for a factor near 1. */
    private static Race race(String name, boolean dense) {
        double regParam = dense ? 1e-3 : 1e-5;
        double mix = name.equals("l1") || name.equals("lasso") ? 1 : 0;
        String label = name.equals("classes") ? "kind" : "binary";
        OrdinateClassifier ours = new OrdinateClassifier()
                .setLabelCol(label)
                .setRegParam(regParam)
                .setElasticNetParam(mix)
                .setStandardization(dense);
        return switch (name) {
            case "lasso" ->
                new Race(
                        new OrdinateRegressor().setRegParam(regParam).setStandardization(dense),
                        new LinearRegression()
                                .setRegParam(regParam)
                                .setElasticNetParam(1)
                                .setStandardization(dense));
            case "l1", "l2", "classes" ->
                new Race(
                        ours,
                        new LogisticRegression()
                                .setLabelCol(label)
                                .setRegParam(regParam)
                                .setElasticNetParam(mix)
                                .setStandardization(dense));
            case "svc" ->
                new Race(
                        ours.setLoss("hinge"),
                        new LinearSVC().setLabelCol(label).setRegParam(regParam).setStandardization(dense));
            default -> throw new IllegalArgumentException(name);
        };
    }

    private void run(String name, boolean dense, boolean withMllib, Dataset<Row> small, Dataset<Row> data) {
        if (name.equals("sweep")) {
            OrdinateClassifier sweep = new OrdinateClassifier().setLabelCol("binary");
            figures.put(name, fit(name, sweep, data));
            return;
        }
        Race race = race(name, dense);
        ((OrdinateEstimator<?>) race.ours().copy(ParamMap.empty()))
                .setStrategy("rows")
                .setMaxIter(WARM_UP_EPOCHS)
                .path(small);
        figures.put(name, fit(name, (OrdinateEstimator<?>) race.ours(), data));
        if (withMllib) {
            Estimator<?> brief = race.theirs().copy(ParamMap.empty());
            brief.set(brief.getParam("maxIter"), (Object) WARM_UP_ITERATIONS);
            brief.fit(small);
            figures.put(name + " mllib", Figures.seconds(() -> race.theirs().fit(data)));
        }
    }

    private static final int WARM_UP_EPOCHS = 300;
    private static final int WARM_UP_ITERATIONS = 20;

    /** The seconds of a fit that must be certified. */
    private double fit(String name, OrdinateEstimator<?> estimator, Dataset<Row> data) {
        long jobs = spark.sparkContext().dagScheduler().numTotalJobs();
        Cluster cluster = new Cluster(
                spark,
                new Listener() {
                    @Override
                    public void note(String message) {
                        System.err.println(message);
                    }
                },
                null);
        return Figures.seconds(() -> {
            Result result = Fitting.run(
                    estimator,
                    Planner.Goal.MODEL,
                    cluster,
                    new FrameSource(data, Values.of(estimator).roles()));
            if (result.summary().uncertified() + result.summary().uncertifiedScores() > 0) {
                throw new IllegalStateException(
                        "a fit is not OPTIMAL: " + result.summary().warnings());
            }
            figures.put(name + " strategy", result.strategy());
            figures.put(name + " jobs", spark.sparkContext().dagScheduler().numTotalJobs() - jobs);
            System.err.println(cluster.seconds());
        });
    }
}
