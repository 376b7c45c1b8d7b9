package ordinate.bench;

import static ordinate.bench.Figures.requireOptimal;
import static ordinate.bench.Figures.seconds;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A regression with and without errors clustered by worker. Arguments: a file of little-endian doubles, whose rows are the worker, the
 * firm, the label and the features; the number of features; and any fixed effects.
 */
public final class Panels {
    private static final int WARM_UPS = 1;
    private static final int RUNS = 3;

    private Panels() {}

    public static void main(String[] args) throws IOException {
        SparkSession spark = Figures.session();
        String[] features = IntStream.range(0, Integer.parseInt(args[1]))
                .mapToObj(j -> "x" + j)
                .toArray(String[]::new);
        Dataset<Row> table = read(spark, args[0], features);
        OrdinateRegressor plain = new OrdinateRegressor()
                .setFeatureCols(features)
                .setRegParam(0)
                .setTol(1e-8)
                .setFixedEffects(List.of(args).subList(2, args.length).toArray(String[]::new));
        OrdinateRegressor clustered = plain.copy(ParamMap.empty()).setClusterCol("worker");
        List<OrdinateRegressionModel> models = new ArrayList<>();
        List<Double> fits = new ArrayList<>();
        List<Double> wholes = new ArrayList<>();
        for (int run = 0; run < WARM_UPS + RUNS; run++) {
            models.clear();
            fits.add(seconds(() -> plain.fit(table)));
            wholes.add(seconds(() -> models.add(clustered.fit(table))));
        }
        requireOptimal(models.get(0).table());
        List<Row> tested =
                models.get(0).coefficientTable().where("feature LIKE 'x%'").collectAsList();
        Figures figures = new Figures();
        figures.put("fit", median(fits));
        figures.put("withErrors", median(wholes));
        for (String column : List.of("coefficient", "standardError")) {
            figures.put(
                    column,
                    tested.stream().map(row -> row.<Double>getAs(column)).toList());
        }
        figures.print();
        spark.stop();
    }

    private static double median(List<Double> seconds) {
        return seconds.stream().skip(WARM_UPS).sorted().toList().get(RUNS / 2);
    }

    /** The cached table, with a partition for each core. */
    private static Dataset<Row> read(SparkSession spark, String file, String[] features) throws IOException {
        int width = 3 + features.length;
        long rows = Files.size(Path.of(file)) / Double.BYTES / width;
        int parts = spark.sparkContext().defaultParallelism();
        Dataset<Row> table = spark.createDataFrame(
                        JavaSparkContext.fromSparkContext(spark.sparkContext())
                                .parallelize(IntStream.range(0, parts).boxed().toList(), parts)
                                .flatMap(part -> rows(
                                        file, width, (int) (rows * part / parts), (int) (rows * (part + 1) / parts))),
                        StructType.fromDDL("worker int, firm int, label double, " + String.join(" double, ", features)
                                + " double"))
                .cache();
        table.count();
        return table;
    }

    private static Iterator<Row> rows(String file, int width, int from, int to) throws IOException {
        try (FileChannel channel = FileChannel.open(Path.of(file))) {
            DoubleBuffer cells = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size())
                    .order(ByteOrder.LITTLE_ENDIAN)
                    .asDoubleBuffer();
            return IntStream.range(from, to)
                    .mapToObj(i -> RowFactory.create(IntStream.range(0, width)
                            .mapToObj(j ->
                                    j < 2 ? (Object) (int) cells.get(i * width + j) : (Object) cells.get(i * width + j))
                            .toArray()))
                    .iterator();
        }
    }
}
