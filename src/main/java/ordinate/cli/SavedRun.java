package ordinate.cli;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.FileNotFoundException;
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
import ordinate.spark.read.FileTables;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import ordinate.spark.storage.ReplacedFolder;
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

    private static final int ATTEMPTS = 5;

    private final Job job;
    private final ReplacedFolder folder;
    private final JsonNode run;

    private SavedRun(Job job, ReplacedFolder folder, JsonNode run) {
        this.job = job;
        this.folder = folder;
        this.run = run;
    }

    /** Reads again if a run replaced the folder's content meanwhile, so that the model is never a mixture of two. */
    static Model<?> model(Job job) throws IOException {
        String name = job.arguments.text("--model").orElseThrow();
        FileSystem system = new Path(name).getFileSystem(job.conf);
        Path given = system.makeQualified(new Path(name));
        boolean isEntry =
                List.of("path", "model").contains(given.getName()) && !system.exists(new Path(given, RunFile.NAME));
        ReplacedFolder folder = RunFile.folder(system, isEntry ? given.getParent() : given);
        for (int attempt = 1; ; attempt++) {
            List<Object> before = state(folder);
            try {
                Model<?> model = model(job, folder, given);
                if (state(folder).equals(before)) {
                    return model;
                }
            } catch (Exception e) {
                if (state(folder).equals(before)) {
                    throw e;
                }
            }
            if (attempt == ATTEMPTS) {
                throw new IOException("other runs keep replacing " + name);
            }
        }
    }

    /** What changes whenever an entry is moved. */
    private static List<Object> state(ReplacedFolder folder) throws IOException {
        try {
            return List.of(
                    RunFile.read(folder),
                    folder.entry("model"),
                    folder.entry("path"),
                    folder.entry("path" + CsvTables.SUFFIX));
        } catch (FileNotFoundException movedMeanwhile) {
            return List.of(movedMeanwhile);
        }
    }

    private static Model<?> model(Job job, ReplacedFolder folder, Path given) throws IOException {
        Optional<JsonNode> run = RunFile.read(folder).filter(found -> found.has(FitCommand.PATH_SCHEMA));
        boolean picks = job.given.containsKey(Settings.REG_PARAM)
                || !job.arguments.grid().isEmpty();
        boolean namesModel = given.equals(new Path(folder.path(), "model"));
        if (run.isPresent()
                && !namesModel
                && (picks || !RunFile.entries(run.get()).contains("model"))) {
            return new SavedRun(job, folder, run.get()).pick();
        }
        Model<?> model = Fitting.load(job.spark, (run.isPresent() ? folder.entry("model") : given).toString());
        if (picks) {
            throw new InputException("--reg-param and --grid pick from the output of a path run, but "
                    + job.arguments.text("--model").orElseThrow() + " is one saved model");
        }
        return model;
    }

    private Model<?> pick() throws IOException {
        StructType schema = FileTables.plainSchema(
                run.path(FitCommand.PATH_SCHEMA), new Path(folder.path(), RunFile.NAME).toString());
        PathInfo info = PathInfo.of(schema);
        // An estimated overdispersion follows the grid's columns, but is a result, and differs by key.
        boolean estimates =
                run.path("parameters").path(Settings.ESTIMATE_DISPERSION.name()).asBoolean();
        List<String> grid = List.of(schema.fieldNames())
                .subList(info.modelKeys().size(), schema.fieldIndex("regParam") - (estimates ? 1 : 0));
        Dataset<Row> table = read(schema);
        Dataset<Row> rows = atRegParam(atGridPoint(table.where(col("regParam").isNotNull()), grid), info);
        Map<Setting, Object> parameters = new LinkedHashMap<>();
        Json.members((Map<?, ?>) Json.read(run.path("parameters").toString(), RunFile.NAME))
                .forEach((name, value) -> parameters.put(Settings.named(name), value));
        OrdinateEstimator<?> estimator =
                FitCommand.estimator(info.classes().get(0).size() > 0, parameters);
        if (!info.modelKeys().isEmpty()) {
            Dataset<Row> unfitted = table.where(col("regParam").isNull());
            return Fitting.keyedModel(
                    estimator,
                    estimator.uid(),
                    rows.union(unfitted),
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

    private Dataset<Row> read(StructType schema) throws IOException {
        String path = folder.entry("path").toString();
        return switch (run.path("outputFormat").asText()) {
            case "csv" ->
                CsvPaths.read(
                        job.spark,
                        path,
                        folder.entry("path" + CsvTables.SUFFIX).toString(),
                        schema,
                        run.path("data").path("features").asInt());
            case "json" ->
                job.spark.read().schema(schema).option("mode", "FAILFAST").json(path);
            default -> job.spark.read().schema(schema).parquet(path);
        };
    }
}
