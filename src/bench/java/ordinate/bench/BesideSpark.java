package ordinate.bench;

import static ordinate.bench.Figures.requireOptimal;
import static ordinate.bench.Figures.seconds;
import static ordinate.bench.Figures.session;
import static ordinate.bench.Figures.warmSeconds;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.KeyedModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Data;
import ordinate.spark.read.InputFiles;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.LibsvmSource;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Ordinate beside MLlib, Spark's LIBSVM source and a shuffle. Arguments: the case, and a LIBSVM file if it reads one. */
public final class BesideSpark {
    private static final int KEYS = 10_000;

    private final SparkSession spark = session();
    private final Figures figures = new Figures();

    private BesideSpark() {}

    public static void main(String[] args) throws Exception {
        BesideSpark bench = new BesideSpark();
        switch (args[0]) {
            case "mllib" -> bench.mllib(args[1]);
            case "reader" -> bench.reader(args[1]);
            case "keys" -> bench.keys();
            case "empty" ->
                bench.figures.put("rows", bench.spark.sql("SELECT 1").count());
            default -> throw new IllegalArgumentException(args[0]);
        }
        bench.figures.print();
        bench.spark.stop();
    }

    private static void drain(Dataset<?> table) {
        table.write().format("noop").mode("overwrite").save();
    }

    /** MLlib, at its default tolerance, is timed on a sample of the grid, and the time is scaled to all of it. */
    private void mllib(String file) {
        Dataset<Row> data =
                spark.read().format("libsvm").load(file).repartition(2).cache();
        OrdinateRegressor ours = new OrdinateRegressor().setStandardization(false);
        double[] grid = ours.path(data).collectAsList().stream()
                .mapToDouble(row -> row.getAs("regParam"))
                .toArray();
        figures.put("path", warmSeconds(() -> requireOptimal(ours.path(data))));
        LinearRegression theirs = new LinearRegression().setElasticNetParam(1).setStandardization(false);
        theirs.setRegParam(grid[50]).fit(data);
        double[] sample =
                IntStream.of(10, 30, 50, 70, 90).mapToDouble(k -> grid[k]).toArray();
        figures.put(
                "fit",
                warmSeconds(() -> Arrays.stream(sample)
                                .forEach(value -> ours.setRegParam(value).fit(data)))
                        / sample.length);
        double fit = seconds(() -> Arrays.stream(sample)
                        .forEach(value -> theirs.setRegParam(value).fit(data)))
                / sample.length;
        figures.put("mllibFit", fit);
        figures.put("mllibPath", grid.length * fit);
    }

    private void reader(String file) {
        LibsvmSource source = new LibsvmSource(InputFiles.list(spark, List.of(file)), StandardCharsets.UTF_8, -1);
        int[] width = new int[1];
        figures.put("ours", warmSeconds(() -> {
            try (Cluster cluster = new Cluster(spark)) {
                width[0] = Data.read(cluster, source, LabelRule.NUMBER)
                        .description()
                        .features();
            }
        }));
        figures.put(
                "spark", warmSeconds(() -> drain(spark.read().format("libsvm").load(file))));
        figures.put(
                "sparkWithWidth",
                warmSeconds(() -> drain(spark.read()
                        .format("libsvm")
                        .option("numFeatures", width[0])
                        .load(file))));
    }

    private void keys() {
        Dataset<Row> data = Generated.rows(spark, 200L * KEYS, 20, 20)
                .selectExpr("id % " + KEYS + " AS key", "label", "features")
                .cache();
        figures.put(
                "shuffle",
                warmSeconds(
                        () -> drain(data.repartition(4, functions.col("key")).sortWithinPartitions("key"))));
        KeyedEstimator keyed = new KeyedEstimator(new OrdinateRegressor().setRegParam(0.05)).setKeyCols("key");
        KeyedModel[] model = new KeyedModel[1];
        figures.put("ours", warmSeconds(() -> model[0] = keyed.fit(data)));
        requireOptimal(model[0].models());
        figures.put(
                "kernel",
                model[0].models().selectExpr("sum(solveSeconds)").head().getDouble(0)
                        / spark.sparkContext().defaultParallelism());
    }
}
