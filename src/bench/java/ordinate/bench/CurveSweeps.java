package ordinate.bench;

import static ordinate.bench.Figures.requireOptimal;
import static ordinate.bench.Figures.seconds;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import ordinate.format.Json;
import ordinate.ml.OrdinateRegressionModel;
import ordinate.ml.param.Grid;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Default sweeps, in turns. Arguments: the CSV files of the training and the held-out rows, and JSON with the parameters of each by name. */
public final class CurveSweeps {
    /** The first round warms the JVM up, and the median of the others counts. */
    private static final int ROUNDS = 4;

    private CurveSweeps() {}

    public static void main(String[] args) throws Exception {
        SparkSession spark = Figures.session();
        Dataset<Row> training = RawTables.read(spark, args[0]);
        Dataset<Row> held = RawTables.read(spark, args[1]);
        Map<String, Object> parameters = Json.members((Map<?, ?>) Json.read(args[2], "the parameters"));
        Map<String, double[]> times = new HashMap<>();
        Map<String, OrdinateRegressionModel> models = new HashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (Map.Entry<String, Object> own : parameters.entrySet()) {
                times.computeIfAbsent(own.getKey(), name -> new double[ROUNDS])[round] = seconds(() -> models.put(
                        own.getKey(),
                        RawTables.regressor(Grid.toJson(own.getValue())).fit(training)));
            }
        }
        Figures figures = new Figures();
        models.forEach((name, model) -> {
            requireOptimal(model.scores());
            double median = Arrays.stream(times.get(name)).skip(1).sorted().toArray()[(ROUNDS - 1) / 2];
            figures.put(
                    name,
                    Map.of("seconds", median, "deviance", model.evaluate(held).deviance() / held.count()));
        });
        figures.print();
        spark.stop();
    }
}
