package ordinate.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Cells;
import ordinate.format.LibsvmParser;
import ordinate.ml.Fitting;
import ordinate.ml.KeyedModel;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.ml.summary.CoefficientTable;
import ordinate.ml.summary.EffectTable;
import ordinate.report.Format;
import ordinate.report.ModelFacts;
import ordinate.report.PathReport;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Source;
import ordinate.spark.result.Baselines;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Result;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** {@code path} and {@code sweep}. */
final class FitCommand {
    /** The key of the path table's schema in {@code run.json}; JSON and CSV do not keep it. */
    static final String PATH_SCHEMA = "pathSchema";

    static final String EXPORTED = "model.json";

    static final String BASELINE = "baseline";

    private FitCommand() {}

    static boolean run(Job job, Planner.Goal goal) throws IOException {
        OrdinateEstimator<?> estimator = estimator(new Planner(Values.of(job.given)).classifies(), job.given);
        try (Source source = TrainingInput.open(job, estimator, goal)) {
            return run(job, goal, estimator, source);
        }
    }

    private static boolean run(Job job, Planner.Goal goal, OrdinateEstimator<?> estimator, Source source)
            throws IOException {
        Result result = Fitting.run(estimator, goal, job.cluster, source);
        Data.Description data = result.data();
        data.classes().forEach(classes -> warnOfMixedClasses(job, classes));
        PathInfo info = PathInfo.of(result.path().schema());
        if (job.writes()) {
            List<String> repeated =
                    Stream.concat(result.tags().stream(), Stream.of("regParam")).toList();
            CsvTables.Names names =
                    new CsvTables.Names(repeated, data.featureNames(), data.indexBase(), data.labels(), data.classes());
            job.write("path", result.path().frame(), names);
            if (goal == Planner.Goal.SWEEP) {
                job.write("scores", result.scores().frame(), names);
            }
        }
        ModelFacts model = goal == Planner.Goal.SWEEP ? chosenModel(job, estimator, source, result) : ModelFacts.NONE;
        Values values = Values.of(estimator);
        job.commit(
                job.parameters(estimator),
                details(result, info),
                run -> PathReport.html(run, result, model, values.text(Settings.METRIC)));
        job.print(Summaries.ofFit(result, model, values.text(Settings.METRIC)));
        return result.summary().uncertified() + result.summary().uncertifiedScores() == 0;
    }

    /** Writes the chosen models and their coefficients, and gives what the console and the report show of a single one. */
    private static ModelFacts chosenModel(Job job, OrdinateEstimator<?> estimator, Source source, Result result) {
        Fitting.Tested tested = Fitting.test(estimator, result, job.cluster, source);
        Dataset<Row> coefficients = CoefficientTable.shown(tested.coefficients());
        Dataset<Row> models = tested.result().models().frame();
        Values values = Values.of(estimator);
        Dataset<Row> fitted =
                job.writes() ? EffectTable.of(models, job.cluster, source, values) : EffectTable.of(models, values);
        Dataset<Row> effects =
                EffectTable.shown(fitted, PathInfo.of(models.schema()).encoding(), values);
        Model<?> model = Fitting.model(estimator, tested, fitted);
        if (job.writes()) {
            job.write("effects", effects.coalesce(1), CsvTables.Names.plain());
            job.write("coefficients", coefficients, CsvTables.Names.plain());
            if (Baselines.areIn(result.models().schema())) {
                job.write(BASELINE, Baselines.table(result.models().frame()), CsvTables.Names.plain());
            }
            job.save("model", (MLWritable) model);
            export(job, model);
        }
        if (model instanceof KeyedModel) {
            return ModelFacts.NONE;
        }
        return ModelFacts.of(
                PathInfo.of(models.schema()),
                job.writes()
                        ? EffectTable.panels(
                                effects, tested.result().models().head(1).get(0))
                        : List.of(),
                coefficients,
                job.writes()
                        ? job.cluster.stage(
                                "summarise",
                                "checking the model on held-out rows",
                                () -> Fitting.calibrate(estimator, result, job.spark, source))
                        : Optional.empty());
    }

    private static void export(Job job, Model<?> model) {
        if (model instanceof OrdinateModel single) {
            job.writeFile(EXPORTED, single::export);
        } else if (model instanceof KeyedModel keyed
                && !keyed.models().where(Tables.COEFFICIENTS + " IS NOT NULL").isEmpty()) {
            job.writeFile(EXPORTED, keyed::export);
        }
    }

    /** One mistyped label makes a class of its own, and turns a whole column of numbers into words. */
    private static void warnOfMixedClasses(Job job, Classes classes) {
        Cells.caseTwins(classes.values().stream().map(Classes::show).toList())
                .ifPresent(twins -> job.console.warn("the labels have the classes " + twins));
        List<Object> words = classes.values().stream()
                .filter(value -> value instanceof String text && !text.matches("[-+]?[\\d.,]+"))
                .toList();
        if (!words.isEmpty() && words.size() < classes.size()) {
            job.console.warn(LibsvmParser.mixedLabels((String) words.get(0)) + ", and each of the " + classes.size()
                    + " is taken for a class");
        }
    }

    static OrdinateEstimator<?> estimator(boolean classifies, Map<Setting, Object> parameters) {
        OrdinateEstimator<?> estimator = classifies ? new OrdinateClassifier() : new OrdinateRegressor();
        parameters.forEach((setting, value) -> {
            if (!estimator.hasParam(setting.name())) {
                throw new InputException(setting.name() + " is for classifiers, and the loss is one of regression");
            }
            setting.setIn(estimator, value);
        });
        return estimator;
    }

    private static Map<String, Object> details(Result result, PathInfo info) throws IOException {
        Data.Description data = result.data();
        Map<String, Object> shape = new LinkedHashMap<>();
        shape.put("rows", data.rows());
        shape.put("features", data.features());
        shape.put("nonzeros", data.entries());
        Map<String, Object> classes = new LinkedHashMap<>();
        for (int k = 0; k < data.labels().size(); k++) {
            classes.put(data.labels().get(k), data.classes().get(k).values());
        }
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("data", shape);
        details.put(
                "classes", info.namesLabel() ? classes : data.classes().get(0).values());
        details.put("featureNames", data.featureNames());
        details.put("indexBase", data.indexBase());
        details.put("strategy", result.strategy());
        details.put("strategyReason", result.reason());
        details.put("statuses", result.summary().statuses());
        details.put(
                "stoppedEarly",
                result.summary().stops().stream()
                        .map(stop -> Map.of(
                                "path",
                                Format.tags(result.tags(), stop.tags()),
                                "points",
                                stop.points(),
                                "regParam",
                                stop.regParam(),
                                "reason",
                                stop.reason()))
                        .toList());
        details.put(
                PATH_SCHEMA, new ObjectMapper().readTree(result.path().schema().json()));
        return details;
    }
}
