package ordinate.cli;

import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.CellOptions;
import ordinate.format.Decimals;
import ordinate.ml.KeyedModel;
import ordinate.ml.OrdinateModel;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.score.ModelTable;
import ordinate.report.Page;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.CsvColumn;
import ordinate.spark.read.CsvKind;
import ordinate.spark.read.Data;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.LibsvmFrames;
import ordinate.spark.read.LibsvmSource;
import ordinate.spark.read.Roles;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import ordinate.spark.table.TableSource;
import ordinate.spark.table.TableSpec;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;

/** {@code predict}. */
final class PredictCommand {
    private static final int PRINTED_ROWS = 10;

    private PredictCommand() {}

    static boolean run(Job job) throws IOException {
        Model<?> model = job.cluster.stage("read", "loading the model", () -> {
            try {
                return SavedRun.model(job);
            } catch (IOException e) {
                throw new InputException("--model cannot be read: " + e.getMessage(), e);
            }
        });
        job.given.forEach((setting, value) -> {
            if (!setting.equals(Settings.REG_PARAM)) {
                if (!model.hasParam(setting.name())) {
                    throw new InputException(setting.name() + " is for classifiers, and this model is a regression");
                }
                setting.setIn(model, value);
            }
        });
        if (job.given.containsKey(Settings.FEATURES_COL) && !job.given.containsKey(Settings.FEATURE_COLS)) {
            model.clear(model.getParam(Settings.FEATURE_COLS.name()));
        }
        Dataset<Row> fits = model instanceof KeyedModel keyed ? keyed.models() : ((OrdinateModel) model).table();
        PathInfo info = PathInfo.of(fits.schema());
        List<Row> some = fits.where(fits.col(Tables.COEFFICIENTS).isNotNull()).takeAsList(1);
        if (some.isEmpty()) {
            throw new InputException("the model has no key that could be fitted");
        }
        if (model instanceof OrdinateModel single
                && !single.certificate().status().isOptimal()) {
            job.console.warn(
                    "the model's fit ended with " + single.certificate().status() + ", not OPTIMAL");
        }
        int width = ModelTable.predictor(some.get(0), info).width();
        Inputs inputs = new Inputs(job);
        int indexBase = job.arguments.indexBase() >= 0
                ? job.arguments.indexBase()
                : info.indexBase() >= 0 ? info.indexBase() : 1;
        if (inputs.isLibsvm()
                && !info.encoding().isNone()
                && width != info.encoding().variables().size()) {
            job.console.warn("the model was fitted on a table, so LIBSVM indices count its " + width
                    + " encoded features and not its columns; to score raw rows, give a table");
        }
        Dataset<Row> input = inputs.isLibsvm()
                ? readLibsvm(job, model, indexBase, width)
                : readTable(job, inputs, model, fits.schema(), width);
        Roles roles = Values.of(model).roles();
        // A model of fixed or random effects alone has no feature column.
        List<String> features = roles.features().stream()
                .filter(name -> info.encoding().isNone() || Columns.has(input.schema(), name))
                .map(name -> Columns.find(input.schema(), name, "feature").name())
                .toList();
        Dataset<Row> scored =
                withFlatUnseen(job, model.transform(input), Values.of(model).text(Settings.UNSEEN_COL));
        List<String> kept = job.arguments.text("--keep-cols").stream()
                .flatMap(names -> Stream.of(names.split(",", -1)))
                .map(name -> Columns.find(input.schema(), name.strip(), "--keep-cols")
                        .name())
                .toList();
        Dataset<Row> predictions = scored.select(Arrays.stream(scored.columns())
                .filter(name -> !features.contains(name) || kept.contains(name))
                .map(Columns::named)
                .toArray(Column[]::new));
        if (job.writes()) {
            if (kept.isEmpty()
                    && Stream.of(input.columns())
                            .allMatch(name -> features.contains(name)
                                    || (!inputs.isLibsvm() && info.labels().contains(name)))) {
                job.console.warn(
                        "the input has no named column besides the features and the label, so nothing in the output tells which row a prediction is for; add an id column, or keep features with --keep-cols");
            }
            job.write(
                    "predictions",
                    predictions,
                    new CsvTables.Names(List.of(), List.of(), 0, info.labels(), info.classes()));
        }
        List<Row> head =
                job.cluster.stage("predict", "predicting the first rows", () -> predictions.takeAsList(PRINTED_ROWS));
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("model", job.arguments.text("--model").orElseThrow());
        details.put("data", Map.of("features", width));
        details.put("classes", info.classes().get(0).values());
        details.put("featureNames", info.featureNames());
        details.put("indexBase", inputs.isLibsvm() ? indexBase : 0);
        job.commit(job.parameters(model), details, facts -> new Page(facts, List.of()).finish());
        job.print(Summaries.ofRows(predictions.schema(), head));
        return true;
    }

    /** CSV has no arrays, so there the names of a row's unseen columns share a cell. */
    private static Dataset<Row> withFlatUnseen(Job job, Dataset<Row> scored, String unseenCol) {
        return unseenCol.isEmpty() || !job.arguments.outputFormat().equals("csv")
                ? scored
                : scored.withColumn(unseenCol, functions.array_join(Columns.named(unseenCol), ", "));
    }

    private static Dataset<Row> readLibsvm(Job job, Model<?> model, int base, int width) {
        Inputs.refuseForLibsvm(
                job,
                List.of(Settings.FEATURE_COLS, Settings.EXPOSURE_COL, Settings.MISSING_VALUES, Settings.DATE_FORMAT));
        job.console.note("feature indices start at " + base);
        model.clear(model.getParam(Settings.FEATURE_COLS.name()));
        return LibsvmFrames.read(
                job.cluster,
                new LibsvmSource(job.files, job.arguments.encoding(), base),
                width,
                Values.of(model).roles().featuresCol());
    }

    /** Reads and checks a table, and points the model at its features. */
    private static Dataset<Row> readTable(Job job, Inputs inputs, Model<?> model, StructType fits, int width) {
        PathInfo info = PathInfo.of(fits);
        Roles roles = Values.of(model).roles();
        Inputs.Frame frame = inputs.frame();
        if (roles.featureCols().isEmpty()
                && !frame.has(roles.featuresCol())
                && !job.given.containsKey(Settings.FEATURES_COL)) {
            List<String> rest = frame.columnsBut(Stream.of(info.labels(), info.keys(), roles.others())
                    .flatMap(List::stream)
                    .toList());
            List<String> names = !info.encoding().isNone()
                    ? info.encoding().featureCols()
                    : info.featureNames().isEmpty() ? rest : info.featureNames();
            if (info.encoding().isNone() && names.size() != width) {
                throw new InputException("the model has " + width + " features without names, and the input has "
                        + names.size() + " columns to spare; name them in order with --feature-cols");
            }
            roles = Values.of(Settings.FEATURE_COLS.setIn(model, names)).roles();
        }
        TableSpec spec = Values.of(model).table().forScoring();
        Encoding encoding = info.encoding().of(roles.featureCols());
        CellOptions given = Values.of(job.given).cells();
        if (!inputs.isCsv() && !given.equals(CellOptions.DEFAULT)) {
            throw new InputException(
                    "predict takes --missing-values and --date-format for CSV files only; other tables are read as the model's was");
        }
        warnOfKeptMarks(job, given, encoding);
        // Keys that were text stay text: as a number, 7 would find the model of 007.
        Map<String, CsvKind> keys = info.keys().stream()
                .collect(Collectors.toMap(
                        name -> name,
                        name -> fits.apply(name).dataType() instanceof StringType ? CsvKind.TEXT : CsvKind.KEY));
        Map<String, CsvColumn> columns = csvColumns(frame, spec, given, encoding, keys);
        // Strata are looked up by their text, as they were read in training.
        Columns.match(frame.columns(), Values.of(model).text(Settings.STRATA_COL))
                .filter(name -> Values.of(model).has(Settings.SURVIVAL_TIMES))
                .ifPresent(name -> columns.computeIfPresent(
                        name, (same, own) -> own.kind() == CsvKind.ANY ? CsvColumn.of(CsvKind.LEVEL, true) : own));
        Dataset<Row> table = frame.reader().read(columns, spec.cells(), true);
        // A bad value that scoring met would fail its task, which Spark would try again, and would have no row number.
        if (encoding.isNone() && spec.missing() == Missing.SKIP) {
            return table;
        }
        if (!spec.isPlain(table.schema(), encoding)) {
            TableSource.encode(job.cluster, table, spec, LabelRule.NUMBER, encoding)
                    .close();
        } else if (!inputs.isCsv()) {
            checkNumbers(job, table, spec.roles(), width);
        }
        return table;
    }

    /** The model itself takes a mark such as -999 for a gap, after the file has been read. */
    private static void warnOfKeptMarks(Job job, CellOptions given, Encoding encoding) {
        encoding.variables().stream()
                .map(Variable::format)
                .flatMap(format -> format.missing().stream()
                        .filter(mark -> !Double.isNaN(Decimals.parse(mark))
                                && !given.over(format).isMissing(mark)))
                .distinct()
                .forEach(mark -> job.console.warn(
                        "the model still takes the number " + mark + " for a missing value, as it did in training"));
    }

    /** @param given what the command says about the cells, which counts for more than what the model knows */
    private static Map<String, CsvColumn> csvColumns(
            Inputs.Frame frame, TableSpec spec, CellOptions given, Encoding encoding, Map<String, CsvKind> keys) {
        Map<String, CsvColumn> columns = new LinkedHashMap<>();
        BiConsumer<String, CsvColumn> take = (name, column) ->
                columns.put(Columns.match(frame.columns(), name).orElse(name), column);
        boolean takesGaps = spec.missing() != Missing.ERROR;
        frame.columns().forEach(name -> take.accept(name, CsvColumn.of(CsvKind.ANY)));
        keys.forEach((name, kind) -> take.accept(name, CsvColumn.of(kind)));
        CsvColumn numbers = CsvColumn.of(CsvKind.REQUIRED_NUMBER, takesGaps);
        if (encoding.isNone()) {
            take.accept(spec.roles().featuresCol(), numbers);
        }
        BiConsumer<String, Variable> takeAsTrained = (name, variable) -> {
            if (!name.isEmpty()) {
                take.accept(
                        name,
                        variable.ownFormat().map(given::over).map(numbers::with).orElse(numbers));
            }
        };
        takeAsTrained.accept(spec.roles().offsetCol(), encoding.offsets().offset());
        takeAsTrained.accept(spec.exposureCol(), encoding.offsets().exposure());
        List<String> names = encoding.columns(spec.roles().featureCols());
        for (int v = 0; v < names.size(); v++) {
            CellFormat format = given.over(encoding.variables().get(v).format());
            CsvKind kind = CsvKind.of(format);
            CsvKind asKey = kind == CsvKind.LEVEL ? keys.get(names.get(v)) : null;
            CsvColumn column = (asKey == null ? CsvColumn.of(kind, takesGaps) : CsvColumn.of(asKey)).with(format);
            boolean hasNewMarks = column.kind() == CsvKind.LEVEL && given.missingValues() != null;
            take.accept(names.get(v), hasNewMarks ? column.with(CsvColumn.Gaps.NULL) : column);
        }
        return columns;
    }

    private static void checkNumbers(Job job, Dataset<Row> table, Roles scored, int width) {
        int found = Data.check(job.cluster, new FrameSource(table, scored)).features();
        if (found != width) {
            job.console.warn("the input has " + Sizes.count(found, "feature") + " and the model " + width
                    + (found > width
                            ? "; the " + (found - width) + " unseen ones are ignored"
                            : "; the missing ones count as 0")
                    + " if the vectors are sparse");
        }
    }
}
