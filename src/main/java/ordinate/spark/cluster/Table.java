package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import ordinate.InputException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A finished result. It lives on the driver or in files, so it depends on no broadcast and on no executor. Its DataFrame
 * is made on demand, because Spark SQL takes seconds to start and a run that only prints has no use for it.
 */
public final class Table {
    /** A result above this goes to files if there is a folder for them. */
    private static final long SMALL = 64L << 20;

    /** Some rows. On the driver, lists are put in the order of their ranks. */
    public record Rows(long rank, List<Row> rows) implements Serializable {}

    private final StructType schema;
    private final @Nullable List<Row> rows;
    private final Supplier<Dataset<Row>> frame;

    private Table(StructType schema, @Nullable List<Row> rows, Supplier<Dataset<Row>> frame) {
        this.schema = schema;
        this.rows = rows;
        this.frame = frame;
    }

    public static Table of(SparkSession spark, StructType schema, List<Row> rows) {
        return new Table(schema, rows, () -> spark.createDataFrame(rows, schema));
    }

    /** Takes rows off the executors, where they must be cached: each partition has about {@code bytes} of them. */
    public static Table keep(Cluster cluster, StructType schema, FallibleRdd<Rows> rows, long[] bytes) {
        long total = Arrays.stream(bytes).sum();
        long largest = Arrays.stream(bytes).max().orElse(0);
        String folder = cluster.folder();
        SparkSession spark = cluster.spark();
        if (folder != null && (total > SMALL || 2 * largest > cluster.taskResultLimit())) {
            String path = folder + "/ordinate-" + UUID.randomUUID();
            spark.createDataFrame(rows.unwrap(some -> some.rows().iterator()), schema)
                    .write()
                    .parquet(path);
            return new Table(schema, null, () -> spark.read().schema(schema).parquet(path));
        }
        if (total > Math.max(SMALL, Math.min(Runtime.getRuntime().maxMemory() / 8, SMALL * cluster.slots()))) {
            // A run that only prints never asks for the rows.
            return new Table(schema, null, () -> {
                throw new InputException(
                        "the result takes " + Sizes.of(total)
                                + ", too much to keep on the driver; give it a folder with SparkContext.setCheckpointDir, or with --output");
            });
        }
        cluster.requireResultFits("one task's part of the result", largest);
        List<Rows> collected = new ArrayList<>();
        cluster.collect(rows, bytes, collected::add);
        return of(
                spark,
                schema,
                collected.stream()
                        .sorted(Comparator.comparingLong(Rows::rank))
                        .flatMap(some -> some.rows().stream())
                        .toList());
    }

    public StructType schema() {
        return schema;
    }

    public Dataset<Row> frame() {
        return frame.get();
    }

    /** The first rows, with their fields in the order of the schema. */
    public List<Row> head(int count) {
        return rows != null ? rows.subList(0, Math.min(count, rows.size())) : frame().takeAsList(count);
    }
}
