package ordinate.bench;

import static ordinate.bench.Figures.requireOptimal;
import static ordinate.bench.Figures.seconds;
import static ordinate.bench.Figures.warmSeconds;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.format.Json;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Settings;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Fits of raw tables. Arguments: the case, the CSV file, the parameters as JSON, and for an export its file. */
public final class RawTables {

    /** Runs go on for this long, so that the kernels of a small table are compiled too. */
    private static final double WARM_SECONDS = 10;

    private final SparkSession spark = Figures.session();
    private final Figures figures = new Figures();

    private RawTables() {}

    public static void main(String[] args) throws Exception {
        RawTables bench = new RawTables();
        switch (args[0]) {
            case "path" -> bench.path(read(bench.spark, args[1]), regressor(args[2]));
            case "formula" -> bench.formula(read(bench.spark, args[1]), regressor(args[2]));
            case "export" -> regressor(args[2]).fit(read(bench.spark, args[1])).export(args[3]);
            default -> throw new IllegalArgumentException(args[0]);
        }
        bench.figures.print();
        bench.spark.stop();
    }

    /** The cached table of a CSV file, with a partition for each core. */
    static Dataset<Row> read(SparkSession spark, String file) {
        Dataset<Row> table = spark.read()
                .option("header", true)
                .option("inferSchema", true)
                .csv(file)
                .repartition(spark.sparkContext().defaultParallelism())
                .cache();
        table.count();
        return table;
    }

    static OrdinateRegressor regressor(String parameters) {
        OrdinateRegressor regressor = new OrdinateRegressor();
        Json.members((Map<?, ?>) Json.read(parameters, "the parameters"))
                .forEach((name, value) -> Settings.named(name).setIn(regressor, value));
        return regressor;
    }

    /** The medians of the last three runs: of the solver's own time, and of the whole. */
    private void path(Dataset<Row> table, OrdinateRegressor regressor) {
        double[] grid = column(regressor.path(table), "regParam");
        // Given regParams are all fitted, whatever early stopping would do.
        regressor.setRegParams(IntStream.range(0, 100)
                .mapToDouble(k -> grid[0] * Math.pow(1e-4, k / 99.0))
                .toArray());
        List<Dataset<Row>> paths = new ArrayList<>();
        List<Double> wholes = new ArrayList<>();
        while (wholes.size() < 3
                || wholes.stream().mapToDouble(Double::doubleValue).sum() < WARM_SECONDS) {
            wholes.add(0, seconds(() -> paths.add(0, regressor.path(table))));
        }
        requireOptimal(paths.get(0));
        figures.put(
                "solve",
                paths.stream()
                        .limit(3)
                        .mapToDouble(path ->
                                Arrays.stream(column(path, "solveSeconds")).sum())
                        .sorted()
                        .toArray()[1]);
        figures.put("whole", wholes.stream().limit(3).sorted().toList().get(1));
        figures.put("regParams", column(paths.get(0), "regParam"));
        figures.put("objectives", column(paths.get(0), "objective"));
    }

    private static double[] column(Dataset<Row> table, String name) {
        return table.collectAsList().stream()
                .mapToDouble(row -> row.<Double>getAs(name))
                .toArray();
    }

    private void formula(Dataset<Row> table, OrdinateRegressor regressor) {
        RFormula formula = new RFormula()
                .setFormula(regressor.getLabelCol() + " ~ " + String.join(" + ", regressor.getFeatureCols()));
        OrdinateRegressor ofVectors = regressor
                .copy(ParamMap.empty())
                .setFeatureCols()
                .setExposureCol("")
                .setOffsetCol("offset");
        Dataset<Row> withOffset = table.withColumn("offset", functions.log(regressor.getExposureCol()));
        Runnable ours = () -> requireOptimal(regressor.fit(table).table());
        Runnable theirs = () -> requireOptimal(
                ofVectors.fit(formula.fit(withOffset).transform(withOffset)).table());
        figures.put("ours", warmSeconds(ours));
        figures.put("formula", warmSeconds(theirs));
    }
}
