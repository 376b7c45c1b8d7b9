package ordinate.bench;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import ordinate.linalg.Dense;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Rows that are computed from their number. The truth has a coefficient of 1 on each of the first ten features. */
final class Generated {
    static final int TRUE_FEATURES = 10;

    private Generated() {}

    /** With the columns {@code id}, {@code features}, {@code label} and {@code binary}. */
    static Dataset<Row> rows(SparkSession spark, long rows, int features, int nonzerosPerRow) {
        int partitions = (int) Math.max(2, rows * nonzerosPerRow / 4_000_000);
        StructType schema =
                StructType.fromDDL("id long, label double, binary double").add("features", SQLDataTypes.VectorType());
        return spark.createDataFrame(
                spark.range(0, rows, 1, partitions).javaRDD().map(id -> row(id, features, nonzerosPerRow)), schema);
    }

    private static Row row(long id, int features, int nonzeros) {
        SplittableRandom random = new SplittableRandom(id).split();
        double[] values = new double[nonzeros];
        Arrays.setAll(values, k -> 2 * random.nextDouble() - 1);
        double label =
                random.nextGaussian() + Arrays.stream(values, 0, TRUE_FEATURES).sum();
        if (nonzeros == features) {
            return RowFactory.create(id, label, label > 0 ? 1.0 : 0.0, Vectors.dense(values));
        }
        int stride = (features - TRUE_FEATURES) / (nonzeros - TRUE_FEATURES);
        int[] indices = new int[nonzeros];
        Arrays.setAll(
                indices,
                k -> k < TRUE_FEATURES ? k : TRUE_FEATURES + (k - TRUE_FEATURES) * stride + random.nextInt(stride));
        return RowFactory.create(id, label, label > 0 ? 1.0 : 0.0, Vectors.sparse(features, indices, values));
    }

    /** Rows of 160 features, of which three in eight are 1 and the others 0, with about this many ones in all. */
    static Dataset<Row> ones(SparkSession spark, long count) {
        StructType schema = StructType.fromDDL("label double").add("features", SQLDataTypes.VectorType());
        return spark.createDataFrame(
                spark.range(0, count / 60, 1, 200).javaRDD().map(Generated::rowOfOnes), schema);
    }

    private static Row rowOfOnes(long id) {
        SplittableRandom random = new SplittableRandom(id).split();
        long[] draws = random.longs(9).toArray();
        long[] bits = new long[3];
        Arrays.setAll(bits, k -> draws[k] & (draws[3 + k] | draws[6 + k]));
        bits[2] >>>= 32;
        int[] indices = BitSet.valueOf(bits).stream().toArray();
        double label = random.nextGaussian() + Long.bitCount(bits[0] & ((1 << TRUE_FEATURES) - 1));
        return RowFactory.create(label, Vectors.sparse(160, indices, Dense.filled(indices.length, 1)));
    }

    /** Fails unless the path is certified and passes through exactly the true features. */
    static void requireTruth(Dataset<Row> path) {
        Figures.requireOptimal(path);
        boolean found = path.collectAsList().stream()
                .map(row -> row.<Vector>getAs("coefficients").toSparse().indices())
                .anyMatch(used -> used.length == TRUE_FEATURES && used[TRUE_FEATURES - 1] == TRUE_FEATURES - 1);
        if (!found) {
            throw new IllegalStateException("the path misses the true features");
        }
    }
}
