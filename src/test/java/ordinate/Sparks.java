package ordinate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.TimeoutException;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** The local Spark that tests share, and data for it. */
public final class Sparks {
    private Sparks() {}

    public static SparkSession session() {
        return SparkSession.builder()
                .master("local[2]")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1")
                .config("spark.ui.enabled", false)
                .config("spark.sql.shuffle.partitions", 2)
                .config("spark.sql.warehouse.dir", "target/warehouse")
                .getOrCreate();
    }

    public static Dataset<Row> frame(String schema, Object[]... rows) {
        return session()
                .createDataFrame(Arrays.stream(rows).map(RowFactory::create).toList(), StructType.fromDDL(schema));
    }

    public static Object[] row(Object... cells) {
        return cells;
    }

    /** Features of unequal scale, with the labels {@code label}, {@code binary}, {@code kind} and {@code count}. */
    public static Dataset<Row> sample(int rows, int features) {
        SplittableRandom random = new SplittableRandom(1);
        List<Row> all = new ArrayList<>();
        for (int i = 0; i < rows; i++) {
            double[] x = new double[features];
            Arrays.setAll(x, j -> random.nextInt(4) == 0 ? 0 : (1 + j % 3) * random.nextGaussian() + 0.3);
            double score = x[0] - 0.5 * x[1] + 0.2 * x[2] + random.nextGaussian();
            all.add(RowFactory.create(
                    i,
                    Vectors.dense(x),
                    2 + score,
                    score > 0 ? 1.0 : 0.0,
                    score > 1 ? 2.0 : score > -0.5 ? 1.0 : 0.0,
                    Math.rint(Math.exp(0.3 * score)),
                    1.0 + i % 3));
        }
        StructType schema = StructType.fromDDL("id int").add("features", SQLDataTypes.VectorType());
        for (String name : List.of("label", "binary", "kind", "count", "weight")) {
            schema = schema.add(name, "double");
        }
        return session().createDataFrame(all, schema);
    }

    public static double[] doubles(Dataset<Row> table, String column) {
        return table.collectAsList().stream()
                .mapToDouble(row -> row.<Number>getAs(column).doubleValue())
                .toArray();
    }

    public static List<Object> values(Dataset<Row> table, String column) {
        return table.collectAsList().stream()
                .map(row -> row.<Object>getAs(column))
                .toList();
    }

    /** The ids of the jobs that some work starts. */
    public static int[] jobsOf(Runnable work) {
        var context = session().sparkContext();
        String group = UUID.randomUUID().toString();
        context.setJobGroup(group, "", false);
        try {
            work.run();
            context.listenerBus().waitUntilEmpty();
        } catch (TimeoutException e) {
            throw new IllegalStateException(e);
        } finally {
            context.clearJobGroup();
        }
        return context.statusTracker().getJobIdsForGroup(group);
    }
}
