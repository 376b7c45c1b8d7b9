package ordinate.bench;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Tall tables, with {@code features} and a number {@code label}. The generated ones are of the two commonest shapes, and also have
 * the class labels {@code binary} and {@code kind}, which are drawn from logistic models.
 */
public final class TallTables {
    static final int CLASSES = 10;

    private static final StructType SCHEMA =
            StructType.fromDDL("label double, binary double, kind double").add("features", SQLDataTypes.VectorType());
    private static final int ROWS_PER_PARTITION = 500_000;
    private static final int DENSE_FEATURES = 50;
    private static final int FACTORS = 5;
    private static final int USEFUL = 20;
    private static final int FIELDS = 20;

    /** For each field of the clicks, the running sums of rank^−1.1 over its levels, of which there are 3 to 100,000. */
    private static final double[][] RANKS = IntStream.range(0, FIELDS)
            .mapToObj(field -> {
                double[] sums = new double[(int) Math.round(3 * Math.pow(100_000 / 3.0, field / (FIELDS - 1.0)))];
                Arrays.setAll(sums, rank -> Math.pow(rank + 1, -1.1));
                Arrays.parallelPrefix(sums, Double::sum);
                return sums;
            })
            .toArray(double[][]::new);

    private static final int LEVELS =
            Arrays.stream(RANKS).mapToInt(sums -> sums.length).sum();
    private static final double[] LOADINGS = gaussians(1, DENSE_FEATURES * FACTORS);
    private static final double[] EFFECTS = gaussians(2, (CLASSES + 1) * LEVELS);

    private TallTables() {}

    /** {@code motor} from its CSV file, or a generated shape from its number of rows. */
    static Dataset<Row> read(SparkSession spark, String shape, String source) {
        return shape.equals("motor") ? motor(spark, source) : of(spark, shape, Long.parseLong(source));
    }

    private static Dataset<Row> motor(SparkSession spark, String file) {
        Dataset<Row> table = RawTables.read(spark, file)
                .withColumn("VehPower", col("VehPower").cast("string"))
                .withColumn("DrivAge", col("DrivAge").cast("string"))
                .withColumn("offset", expr("log(Exposure)"));
        return new RFormula()
                .setFormula("ClaimNb ~ Area + VehPower + VehAge + DrivAge + BonusMalus + VehBrand + VehGas + Density"
                        + " + Region + VehGas:VehBrand")
                .fit(table)
                .transform(table)
                .select("label", "features", "offset");
    }

    private static double[] gaussians(long seed, int count) {
        SplittableRandom random = new SplittableRandom(seed);
        return DoubleStream.generate(random::nextGaussian).limit(count).toArray();
    }

    /** {@code dense} or {@code clicks}. */
    static Dataset<Row> of(SparkSession spark, String shape, long rows) {
        boolean dense = shape.equals("dense");
        return spark.createDataFrame(
                spark.range(0, rows, 1, (int) Math.max(2, rows / ROWS_PER_PARTITION))
                        .javaRDD()
                        .map(id -> dense ? denseRow(id) : clickRow(id)),
                SCHEMA);
    }

    /** Gaussian features that share a few factors. */
    private static Row denseRow(long id) {
        SplittableRandom random = new SplittableRandom(id).split();
        double[] factors = gaussians(random.nextLong(), FACTORS);
        double[] x = new double[DENSE_FEATURES];
        double[] scores = new double[CLASSES + 1];
        for (int j = 0; j < x.length; j++) {
            x[j] = random.nextGaussian();
            for (int f = 0; f < FACTORS; f++) {
                x[j] += 0.5 * LOADINGS[j * FACTORS + f] * factors[f];
            }
            for (int k = 0; j < USEFUL && k < scores.length; k++) {
                scores[k] += 0.25 * EFFECTS[j * scores.length + k] * x[j];
            }
        }
        return row(random, scores, Vectors.dense(x));
    }

    /** One level of each field. A quarter of the levels matter, and about one row in six is positive. */
    private static Row clickRow(long id) {
        SplittableRandom random = new SplittableRandom(id).split();
        int[] levels = new int[FIELDS];
        double[] scores = new double[CLASSES + 1];
        scores[CLASSES] = -2;
        for (int field = 0, first = 0; field < FIELDS; first += RANKS[field++].length) {
            double[] sums = RANKS[field];
            int found = Arrays.binarySearch(sums, random.nextDouble() * sums[sums.length - 1]);
            levels[field] = first + (found < 0 ? -found - 1 : found);
            for (int k = 0; levels[field] % 4 == 1 && k < scores.length; k++) {
                scores[k] += 0.5 * EFFECTS[levels[field] * scores.length + k];
            }
        }
        return row(random, scores, Vectors.sparse(LEVELS, levels, Dense.filled(FIELDS, 1)));
    }

    /** @param scores one for each class of {@code kind}, and last that of the other labels */
    private static Row row(SplittableRandom random, double[] scores, Object features) {
        int kind = 0;
        for (int k = 0; k < CLASSES; k++) {
            // The largest of the scores plus Gumbel noise is a draw from their softmax.
            scores[k] -= Math.log(random.nextExponential());
            kind = scores[k] > scores[kind] ? k : kind;
        }
        double score = scores[CLASSES];
        return RowFactory.create(
                score + random.nextGaussian(),
                random.nextDouble() < 1 / (1 + Math.exp(-score)) ? 1.0 : 0.0,
                (double) kind,
                features);
    }
}
