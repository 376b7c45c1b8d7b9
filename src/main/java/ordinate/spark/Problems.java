package ordinate.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import ordinate.format.Program;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.solver.Options;
import ordinate.spark.assemble.TripletAssembly;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Shared;
import ordinate.spark.run.Solves;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Builds and solves general problems on Spark. Each solve returns the {@code solutions} table, which is already computed:
 * {@code name}, {@code algorithm}, {@code x}, {@code y} and the solve columns.
 */
public final class Problems {
    private Problems() {}

    /** Builds one variant's problem, on an executor. */
    @FunctionalInterface
    public interface Variant<S, V> extends Serializable {
        Problem build(S shared, V variant);
    }

    /** The matrix of a table with the 0-based columns {@code row}, {@code col} and {@code value}; repeats are added up. */
    public static Matrix matrix(Dataset<?> triplets, int rows, int columns) {
        try (Cluster cluster = new Cluster(triplets.sparkSession())) {
            return cluster.cancellable(() -> TripletAssembly.assemble(cluster, triplets, rows, columns));
        }
    }

    /** Solves each of the named problems in a task of its own. */
    public static Dataset<Row> solve(SparkSession spark, Map<String, Problem> problems, Options options) {
        try (Cluster cluster = new Cluster(spark)) {
            List<Shared<Problem>> shared =
                    problems.values().stream().map(cluster::broadcast).toList();
            return finish(
                    cluster,
                    () -> Solves.run(
                            cluster,
                            List.copyOf(problems.keySet()),
                            k -> Program.of(shared.get(k).get()),
                            options));
        }
    }

    /**
     * Solves many variants of one problem, such as other weights or right-hand sides. What they share, usually the
     * matrices, is broadcast once. A variant whose problem cannot be built gets an {@code INVALID_INPUT} row.
     */
    public static <S extends Serializable, V extends Serializable> Dataset<Row> solve(
            SparkSession spark, S shared, Map<String, V> variants, Variant<S, V> variant, Options options) {
        try (Cluster cluster = new Cluster(spark)) {
            Shared<S> common = cluster.broadcast(shared);
            Shared<List<V>> values = cluster.broadcast(new ArrayList<>(variants.values()));
            return finish(
                    cluster,
                    () -> Solves.run(
                            cluster,
                            List.copyOf(variants.keySet()),
                            k -> Program.of(
                                    variant.build(common.get(), values.get().get(k))),
                            options));
        }
    }

    private static Dataset<Row> finish(Cluster cluster, Supplier<Solves> work) {
        Solves solves = cluster.cancellable(work);
        if (solves.uncertified() > 0) {
            cluster.listener()
                    .warn("NOT OPTIMAL: " + solves.uncertified() + " of "
                            + solves.summaries().size() + " problems; see the status column");
        }
        return solves.table().frame();
    }
}
