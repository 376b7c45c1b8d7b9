package ordinate.bench;

import static ordinate.bench.Figures.session;

import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The strategies on generated data, on the cluster and with the heaps that the harness sets. Argument: the case. */
public final class AtScale {
    private static final int SPARSE_FEATURES = 100_000;
    private static final int SPARSE_ROW = 200;

    private final SparkSession spark = session();
    private final Figures figures = new Figures();

    private AtScale() {}

    public static void main(String[] args) throws Exception {
        AtScale bench = new AtScale();
        switch (args[0]) {
            case "wide" ->
                bench.certify(
                        new OrdinateRegressor().setRegParamMinRatio(0.1),
                        Generated.rows(bench.spark, 2000, 105_000, 105_000));
            case "billions" ->
                bench.certify(
                        new OrdinateRegressor().setNumRegParams(10).setRegParamMinRatio(0.1),
                        Generated.ones(bench.spark, 2_200_000_000L));
            case "broadcast" -> bench.broadcast();
            default -> throw new IllegalArgumentException(args[0]);
        }
        bench.figures.print();
        bench.spark.stop();
    }

    private TimedFit certify(OrdinateEstimator<?> estimator, Dataset<Row> data) {
        TimedFit fit = TimedFit.of(estimator, Planner.Goal.PATH, data, false);
        Generated.requireTruth(fit.result().path().frame());
        figures.put("path", fit.seconds());
        figures.put("strategy", fit.result().strategy());
        return fit;
    }

    private void broadcast() {
        OrdinateRegressor regressor =
                new OrdinateRegressor().setRegParamMinRatio(0.05).setStrategy("broadcast");
        regressor.path(Generated.rows(spark, 25_000, SPARSE_FEATURES, SPARSE_ROW));
        Dataset<Row> data = Generated.rows(spark, 100_000_000L / SPARSE_ROW, SPARSE_FEATURES, SPARSE_ROW);
        figures.put("assembly", certify(regressor, data).reading());
        figures.put(
                "heap",
                TimedFit.of(regressor.setNumRegParams(10), Planner.Goal.PATH, data, true)
                        .heap());
    }
}
