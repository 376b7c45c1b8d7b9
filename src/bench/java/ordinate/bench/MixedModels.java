package ordinate.bench;

import static ordinate.bench.Figures.requireOptimal;
import static ordinate.bench.Figures.seconds;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import ordinate.format.Json;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Settings;
import org.apache.spark.ml.Estimator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** Fits with random effects. Arguments: a CSV file and the parameters as JSON, or else the rows of a generated table of crossed levels. */
public final class MixedModels {
    private static final double USER_VARIANCE = 0.5;
    private static final double ITEM_VARIANCE = 0.25;

    /** Runs go on for this long, so that the kernels of a small table are compiled too. */
    private static final double WARM_SECONDS = 10;

    private final SparkSession spark = Figures.session();
    private final Figures figures = new Figures();

    private MixedModels() {}

    public static void main(String[] args) throws Exception {
        MixedModels bench = new MixedModels();
        if (args.length == 2) {
            bench.table(RawTables.read(bench.spark, args[0]), Json.members((Map<?, ?>)
                    Json.read(args[1], "the parameters")));
        } else {
            bench.crossed(Integer.parseInt(args[0]));
        }
        bench.figures.print();
        bench.spark.stop();
    }

    /** The first fit of the JVM, and the median of the last three. */
    private void table(Dataset<Row> table, Map<String, Object> parameters) {
        OrdinateEstimator<?> estimator =
                parameters.containsValue("logistic") ? new OrdinateClassifier() : new OrdinateRegressor();
        parameters.forEach((name, value) -> Settings.named(name).setIn(estimator, value));
        List<OrdinateModel> models = new ArrayList<>();
        List<Double> times = new ArrayList<>();
        while (times.size() < 4
                || times.stream().mapToDouble(Double::doubleValue).sum() < WARM_SECONDS) {
            times.add(0, seconds(() -> models.add(0, (OrdinateModel) ((Estimator<?>) estimator).fit(table))));
        }
        figures.put("first", times.get(times.size() - 1));
        figures.put("ours", times.stream().limit(3).sorted().toList().get(1));
        figures.put("variances", variances(models.get(0)));
    }

    private static Map<String, Double> variances(OrdinateModel model) {
        requireOptimal(model.table());
        return model.varianceComponents().collectAsList().stream()
                .collect(Collectors.toMap(row -> row.getString(0), row -> row.getDouble(1)));
    }

    /** Ten rows for each user and a hundred for each item, at random. A level's effect is a Gaussian draw that its number seeds. */
    private Dataset<Row> ratings(int rows) {
        StructType schema = StructType.fromDDL("user int, item int, x double, label double");
        Dataset<Row> table = spark.createDataFrame(
                        spark.range(0, rows, 1, 8).toJavaRDD().map(i -> {
                            SplittableRandom random = new SplittableRandom(i).split();
                            int user = random.nextInt(rows / 10);
                            int item = random.nextInt(rows / 100);
                            double x = random.nextGaussian();
                            double score = -0.5
                                    + 0.5 * x
                                    + effect(-1L - 2L * user, USER_VARIANCE)
                                    + effect(-2L - 2L * item, ITEM_VARIANCE);
                            return RowFactory.create(
                                    user, item, x, random.nextDouble() * (1 + Math.exp(-score)) < 1 ? 1.0 : 0.0);
                        }),
                        schema)
                .cache();
        table.count();
        return table;
    }

    private static double effect(long seed, double variance) {
        return Math.sqrt(variance) * new SplittableRandom(seed).split().nextGaussian();
    }

    /** The ridge fit has the same columns, and the penalty of the users' variance. It runs once before it is timed. */
    private void crossed(int rows) {
        Dataset<Row> table = ratings(rows);
        OrdinateClassifier ridge = new OrdinateClassifier()
                .setStrategy("rows")
                .setFeatureCols("x", "user", "item")
                .setCategoricalCols("user", "item")
                .setElasticNetParam(0)
                .setStandardization(false)
                .setRegParam(1 / USER_VARIANCE / rows);
        OrdinateClassifier mixed = new OrdinateClassifier()
                .setStrategy("rows")
                .setFeatureCols("x")
                .setRandomEffects("user", "item")
                .setRegParam(0);
        requireOptimal(ridge.fit(table).table());
        List<OrdinateModel> models = new ArrayList<>();
        figures.put("ours", seconds(() -> models.add(mixed.fit(table))));
        figures.put("ridge", seconds(() -> ridge.fit(table)));
        figures.put("variances", variances(models.get(0)));
        figures.put("wanted", Map.of("user", USER_VARIANCE, "item", ITEM_VARIANCE));
    }
}
