package ordinate.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import ordinate.InputException;
import ordinate.format.Json;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.spark.read.Columns;
import ordinate.spark.read.ParquetTables;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/** Finds the model that {@code --model} stands for: a saved one, a sweep's winner, or one regParam of a path table. */
final class SavedRun {
    /** A regParam matches one that agrees to the four digits that the commands print. */
    private static final double PRINTED = 6e-4;

    private final Job job;
    private final Path folder;
    private final JsonNode run;

    private SavedRun(Job job, Path folder, JsonNode run) {
        this.job = job;
        this.folder = folder;
        this.run = run;
    }

    static Model<?> model(Job job) throws IOException {
        String name = job.arguments.text("--model").orElseThrow();
        Path given = new Path(name);
        FileSystem system = given.getFileSystem(job.conf);
        Path folder = system.makeQualified(given);
        folder = folder.getName().equals("path") && !system.exists(new Path(folder, OutputFolder.RUN))
                ? folder.getParent()
                : folder;
        OutputFolder.recover(system, folder);
        Optional<JsonNode> run = RunFile.read(system, folder).filter(found -> found.has(FitCommand.PATH_SCHEMA));
        boolean picks = job.given.containsKey(Settings.REG_PARAM)
                || !job.arguments.grid().isEmpty();
        if (run.isPresent() && (picks || !system.exists(new Path(folder, "model")))) {
            return new SavedRun(job, folder, run.get()).pick();
        }
        Model<?> model = Fitting.load(job.spark, run.isPresent() ? new Path(folder, "model").toString() : name);
        if (picks) {
            throw new InputException(
                    "--reg-param and --grid pick from the output of a path run, but " + name + " is one saved model");
        }
        return model;
    }

    private Model<?> pick() {
        StructType schema = ParquetTables.plainSchema(
                run.path(FitCommand.PATH_SCHEMA), new Path(folder, OutputFolder.RUN).toString());
        PathInfo info = PathInfo.of(schema);
        List<String> grid =
                List.of(schema.fieldNames()).subList(info.modelKeys().size(), schema.fieldIndex("regParam"));
        Dataset<Row> rows =
                atRegParam(atGridPoint(read(schema).where(col("regParam").isNotNull()), grid), info);
        Map<Setting, Object> parameters = new LinkedHashMap<>();
        Json.members((Map<?, ?>) Json.read(run.path("parameters").toString(), OutputFolder.RUN))
                .forEach((name, value) -> parameters.put(Settings.named(name), value));
        OrdinateEstimator<?> estimator =
                FitCommand.estimator(info.classes().get(0).size() > 0, parameters);
        if (!info.modelKeys().isEmpty()) {
            return Fitting.keyedModel(
                    estimator,
                    estimator.uid(),
                    rows,
                    job.spark.createDataFrame(List.of(), Tables.scores(new StructType())));
        }
        return estimator instanceof OrdinateClassifier classifier
                ? classifier.model(rows.head())
                : ((OrdinateRegressor) estimator).model(rows.head());
    }

    private Dataset<Row> atGridPoint(Dataset<Row> table, List<String> grid) {
        Dataset<Row> rows = table;
        for (Map.Entry<String, String> choice : job.arguments.grid().entrySet()) {
            if (!grid.contains(choice.getKey())) {
                throw new InputException("the run did not vary " + choice.getKey() + "; its grid is " + grid);
            }
            rows = rows.where(col(choice.getKey())
                    .equalTo(lit(Settings.named(choice.getKey()).checked(choice.getValue()))));
        }
        List<Row> points = grid.isEmpty()
                ? List.of()
                : rows.select(grid.stream().map(functions::col).toArray(Column[]::new))
                        .distinct()
                        .takeAsList(5);
        if (!grid.isEmpty() && points.size() != 1) {
            throw new InputException((points.isEmpty()
                            ? "the run has no such grid point"
                            : "the run has several grid points, such as " + points)
                    + "; choose one with --grid NAME=VALUE for each of " + grid);
        }
        return rows;
    }

    private Dataset<Row> atRegParam(Dataset<Row> rows, PathInfo info) {
        Object wanted = job.given.get(Settings.REG_PARAM);
        List<Double> nearest = rows
                .select("regParam")
                .distinct()
                .orderBy(functions.abs(col("regParam").minus(wanted == null ? 0.0 : wanted)))
                .takeAsList(3)
                .stream()
                .map(row -> row.getDouble(0))
                .toList();
        if (wanted == null
                ? nearest.size() != 1
                : nearest.isEmpty() || Math.abs(nearest.get(0) - (Double) wanted) > PRINTED * nearest.get(0)) {
            throw new InputException(
                    wanted == null
                            ? "the run is a path; choose a point of it with --reg-param"
                            : "the path has no regParam " + wanted + "; the nearest are " + nearest);
        }
        List<String> keys = info.modelKeys();
        Dataset<Row> picked = rows.where(col("regParam").equalTo(nearest.get(0)));
        if (!keys.isEmpty()) {
            Column[] columns = keys.stream().map(Columns::named).toArray(Column[]::new);
            if (picked.count() != rows.select(columns).distinct().count()) {
                throw new InputException("not every key and target has regParam " + nearest.get(0)
                        + " once, as automatic grids differ; run path with --reg-params, or use sweep");
            }
        }
        return picked;
    }

    private Dataset<Row> read(StructType schema) {
        String path = new Path(folder, "path").toString();
        return switch (run.path("outputFormat").asText()) {
            case "csv" ->
                CsvPaths.read(
                        job.spark,
                        path,
                        schema,
                        run.path("data").path("features").asInt());
            case "json" ->
                job.spark.read().schema(schema).option("mode", "FAILFAST").json(path);
            default -> job.spark.read().schema(schema).parquet(path);
        };
    }
}
