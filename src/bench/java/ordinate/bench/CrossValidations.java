package ordinate.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.Matrix;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Times default sweeps from a cached DataFrame. The protocol is that of {@link Worker}, with the loss for the variant. It leaves the number
 * of points and the best held-out loss in the case's folder.
 */
public final class CrossValidations {
    private CrossValidations() {}

    public static void main(String[] args) throws IOException {
        SparkSession spark = Figures.session();
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        Path loaded = null;
        Dataset<Row> table = null;
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.split("\t", -1);
            Path folder = Path.of(words[0]);
            if (!folder.equals(loaded)) {
                spark.catalog().clearCache();
                table = cached(spark, folder);
                loaded = folder;
            }
            OrdinateEstimator<?> estimator =
                    words[1].equals("logistic") ? new OrdinateClassifier() : new OrdinateRegressor();
            TimedFit fit = TimedFit.of(estimator.setLoss(words[1]), Planner.Goal.SWEEP, table, false)
                    .certified();
            double[] scores = fit.result().scores().frame().collectAsList().stream()
                    .mapToDouble(row -> row.getAs("mean"))
                    .sorted()
                    .toArray();
            Exchange.write(folder.resolve("result"), new double[] {scores.length, scores[0]});
            System.out.println(fit.seconds());
        }
        spark.stop();
    }

    /** The checkpoint keeps the rows out of every task's description, as they would be if they were read from files. */
    private static Dataset<Row> cached(SparkSession spark, Path folder) throws IOException {
        double[] labels = Exchange.read(folder.resolve("labels"));
        Matrix byRows = Exchange.matrix(folder, labels.length).transpose();
        List<Row> rows = IntStream.range(0, labels.length)
                .mapToObj(i -> RowFactory.create(labels[i], row(byRows, i)))
                .toList();
        StructType schema = StructType.fromDDL("label double").add("features", SQLDataTypes.VectorType());
        Dataset<Row> table =
                spark.createDataFrame(rows, schema).localCheckpoint().cache();
        table.count();
        return table;
    }

    private static Vector row(Matrix byRows, int i) {
        Column entries = new Column();
        byRows.load(i, entries);
        return Vectors.sparse(
                        byRows.rows(),
                        IntStream.range(0, entries.count()).map(entries::row).toArray(),
                        IntStream.range(0, entries.count())
                                .mapToDouble(entries::value)
                                .toArray())
                .compressed();
    }
}
