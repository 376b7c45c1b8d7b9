package ordinate.bench;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.ml.Transformer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** {@code transform} by a ridge fit of 20,000 levels for each of 4 keys, beside that by one fit for all. */
public final class KeyedTransform {
    private static final int RUNS = 3;

    private KeyedTransform() {}

    public static void main(String[] args) throws Exception {
        SparkSession spark = Figures.session();
        OrdinateRegressor ridge = new OrdinateRegressor()
                .setFeatureCols("item", "price")
                .setRegParam(1)
                .setElasticNetParam(0);
        Dataset<Row> training = rows(spark, 160_000);
        List<Transformer> models = List.of(
                ridge.fit(training),
                new KeyedEstimator(ridge).setKeyCols("store").fit(training));
        Dataset<Row> data = rows(spark, 2_000_000).cache();
        data.count();
        double[][] seconds = new double[2][RUNS];
        for (int run = 0; run < 2 * RUNS; run++) {
            seconds[run % 2][run / 2] = cpuSeconds(models.get(run % 2).transform(data));
        }
        Arrays.stream(seconds).forEach(Arrays::sort);
        Figures figures = new Figures();
        figures.put("plain", seconds[0][RUNS / 2]);
        figures.put("keyed", seconds[1][RUNS / 2]);
        figures.print();
        spark.stop();
    }

    /** The time that Java's threads take to compute a table. */
    private static double cpuSeconds(Dataset<Row> table) {
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        Map<Long, Long> before = new HashMap<>();
        Arrays.stream(threads.getAllThreadIds()).forEach(id -> before.put(id, threads.getThreadCpuTime(id)));
        table.write().format("noop").mode("overwrite").save();
        return 1e-9
                * Arrays.stream(threads.getAllThreadIds())
                        .map(id -> Math.max(0, threads.getThreadCpuTime(id) - before.getOrDefault(id, 0L)))
                        .sum();
    }

    private static Dataset<Row> rows(SparkSession spark, long count) {
        return spark.range(count)
                .selectExpr(
                        "concat('s', id % 4) AS store",
                        "concat('i', id div 4 % 20000) AS item", "rand(1) AS price", "randn(2) AS label");
    }
}
