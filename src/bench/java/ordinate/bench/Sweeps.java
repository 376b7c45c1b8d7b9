package ordinate.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeoutException;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.Estimator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Default sweeps from a cached raw table, with a {@link Replay} of their jobs. It uses only the public API, so it also runs on an earlier
 * release. Arguments: the table ({@code dense}, {@code clicks}, or {@code policies} with the motor file), its size as a multiple of the
 * usual one, and the strategies to run.
 */
public final class Sweeps {
    private static final int PARTITIONS = 32;
    private static final long ROWS = 1_000_000;
    private static final int FACTORS = 5;

    private final SparkSession spark = Figures.session();
    private final String[] features;
    private final Dataset<Row> table;
    private final boolean counts;
    private final String[] categorical;

    private Sweeps(String name, double size) {
        counts = !name.equals("dense") && !name.equals("clicks");
        table = (counts ? policies(name, size) : name.equals("dense") ? dense(size) : clicks(size)).cache();
        features = Stream.of(table.columns())
                .filter(column -> !List.of("label", "Exposure").contains(column))
                .toArray(String[]::new);
        categorical = counts ? new String[] {"VehPower", "DrivAge"} : name.equals("clicks") ? features : new String[0];
        table.count();
    }

    public static void main(String[] args) throws Exception {
        Sweeps bench = new Sweeps(args[0], Double.parseDouble(args[1]));
        Figures figures = new Figures();
        for (String strategy : Arrays.copyOfRange(args, 2, args.length)) {
            figures.put(strategy, bench.run(strategy));
        }
        figures.print();
        bench.spark.stop();
    }

    /** The motor table several times over, each copy with a risk of its own, so that no two rows are alike. */
    private Dataset<Row> policies(String file, double size) {
        return RawTables.read(spark, file)
                .sample(Math.min(1, 4 * size), 1)
                .repartition(PARTITIONS)
                .selectExpr("*", "explode(sequence(1, " + Math.max(1, Math.round(4 * size)) + "))")
                .selectExpr(
                        "Area",
                        "VehPower",
                        "VehAge",
                        "DrivAge",
                        "BonusMalus",
                        "VehBrand",
                        "VehGas",
                        "Density",
                        "Region",
                        "randn(1) AS noise",
                        "Exposure",
                        "ClaimNb AS label");
    }

    private Dataset<Row> range(double size) {
        return spark.range(0, (long) (size * ROWS), 1, PARTITIONS).toDF();
    }

    private static String[] each(int count, IntFunction<String> expression) {
        return IntStream.range(0, count).mapToObj(expression).toArray(String[]::new);
    }

    private static Dataset<Row> withCoin(Dataset<Row> table, String intercept, String[] terms) {
        return table.selectExpr(
                "*",
                "int(rand(77) < 1 / (1 + exp(-(" + intercept + " + " + String.join(" + ", terms) + ")))) AS label");
    }

    /** Fifty Gaussian features that share five factors; twenty matter. */
    private Dataset<Row> dense(double size) {
        Dataset<Row> x = range(size)
                .selectExpr(each(FACTORS, k -> "randn(" + 100 * k + ") AS z" + k))
                .selectExpr(each(
                        50,
                        j -> "randn(" + (1000 + 100 * j) + ") + 0.6 * z" + j % FACTORS + " - 0.4 * z" + j / 10 + " AS x"
                                + j));
        return withCoin(x, "0", each(20, j -> (j % 2 == 0 ? 1 : -1) * (j + 1) / 30.0 + " * x" + 2 * j));
    }

    /** Twenty fields of 3 to 100,000 levels that follow Zipf's law; a quarter of the levels matter. */
    private Dataset<Row> clicks(double size) {
        Dataset<Row> fields = range(size)
                .selectExpr(each(
                        20,
                        k -> "int(pow(" + Math.round(1 + 3 * Math.pow(100_000 / 3.0, k / 19.0)) + ", rand("
                                + 100 * (k + 1) + "))) AS f" + k));
        return withCoin(
                fields,
                "-2",
                each(
                        20,
                        k -> "if(pmod(hash(f%d, %<d), 4) = 0, pmod(hash(%<d, f%<d), 2001) / 1000 - 1, 0)"
                                .formatted(k)));
    }

    private OrdinateEstimator<?> estimator(String strategy) {
        OrdinateEstimator<?> estimator = counts
                ? new OrdinateRegressor().setLoss("poisson").setExposureCol("Exposure")
                : new OrdinateClassifier();
        if (categorical.length > 0) {
            estimator.setCategoricalCols(categorical);
        }
        return estimator.setFeatureCols(features).setStrategy(strategy);
    }

    private static OrdinateModel fit(OrdinateEstimator<?> estimator, Dataset<Row> data) {
        return (OrdinateModel) ((Estimator<?>) estimator).fit(data);
    }

    private Map<String, Object> run(String strategy) throws TimeoutException {
        fit(estimator(strategy).setNumRegParams(10).setRegParamMinRatio(0.03), table.sample(0.05, 1));
        SparkContext context = spark.sparkContext();
        context.listenerBus().waitUntilEmpty();
        Replay replay = new Replay();
        context.addSparkListener(replay);
        long start = System.currentTimeMillis();
        OrdinateModel model = fit(estimator(strategy), table);
        long end = System.currentTimeMillis();
        context.listenerBus().waitUntilEmpty();
        context.removeSparkListener(replay);
        Figures.requireOptimal(model.scores());
        List<Row> scores = model.scores().collectAsList();
        Map<String, Object> found = new TreeMap<>(replay.figures(start, end, context.defaultParallelism()));
        found.putAll(Map.of(
                "seconds", 1e-3 * (end - start),
                "rows", table.count(),
                "points", scores.size(),
                "score",
                        scores.stream()
                                .mapToDouble(row -> row.getAs("mean"))
                                .min()
                                .orElseThrow()));
        return found;
    }
}
