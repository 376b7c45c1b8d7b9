package ordinate.ml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.ml.param.PerFeature;
import ordinate.ml.param.Planner;
import ordinate.ml.param.Setting;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Shapes;
import ordinate.ml.param.Values;
import ordinate.ml.score.Scoring;
import ordinate.ml.summary.Calibration;
import ordinate.ml.summary.CoefficientTable;
import ordinate.ml.summary.FittedModel;
import ordinate.ml.summary.Holdout;
import ordinate.report.CalibrationCurve;
import ordinate.scoring.encoding.Encoding;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Listener;
import ordinate.spark.cluster.LogListener;
import ordinate.spark.cluster.Table;
import ordinate.spark.plan.InitialFits;
import ordinate.spark.plan.Plan;
import ordinate.spark.plan.Strategy;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Columns;
import ordinate.spark.read.FrameSource;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Roles;
import ordinate.spark.read.Source;
import ordinate.spark.read.TabularSource;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Result;
import ordinate.spark.result.Tables;
import ordinate.spark.run.Study;
import ordinate.spark.storage.Checkpoint;
import ordinate.spark.table.TableSource;
import ordinate.spark.table.TableSpec;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Internal: the one way from an estimator to its results, which the commands take too. */
public final class Fitting {
    /** These say how a fit is reached or used, and not what it is. */
    private static final Set<Setting> NOT_IN_FINGERPRINT = Set.of(
            Settings.CHECKPOINT_DIR,
            Settings.STRATEGY,
            Settings.COVARIANCE,
            Settings.INITIAL_MODEL,
            Settings.PREDICTION_COL,
            Settings.PROBABILITY_COL,
            Settings.RAW_PREDICTION_COL,
            Settings.THRESHOLDS,
            Settings.SURVIVAL_TIMES,
            Settings.UNSEEN_LEVELS,
            Settings.UNSEEN_COL,
            Settings.CONTRIBUTIONS_COL,
            Settings.REFERENCE_LEVELS);

    private Fitting() {}

    /** Runs an estimator on data from any source. */
    public static Result run(OrdinateEstimator<?> estimator, Planner.Goal goal, Cluster cluster, Source source) {
        return cluster.cancellable(() -> run(List.of(estimator), goal, cluster, source))
                .get(0);
    }

    /** The estimators must agree on the columns and the strategy. */
    private static List<Result> run(
            List<? extends OrdinateEstimator<?>> estimators, Planner.Goal goal, Cluster cluster, Source source) {
        estimators.forEach(Fitting::planner);
        List<Plan> plans = estimators.stream()
                .map(estimator -> plan(
                        PerFeature.resolve(Values.of(estimator), source, cluster.listener()::warn),
                        source,
                        goal,
                        InitialModel.resolve(
                                Values.of(estimator).text(Settings.INITIAL_MODEL),
                                cluster.spark(),
                                source.featureNames(),
                                cluster.listener()::warn),
                        cluster.listener()::warn))
                .toList();
        Values values = Values.of(estimators.get(0));
        return Study.run(
                cluster,
                source,
                roles(values, source),
                values.choice(Settings.STRATEGY, Strategy.class),
                plans,
                checkpoint(estimators, goal));
    }

    /** @param values with their names resolved */
    private static Plan plan(
            Values values, Source source, Planner.Goal goal, InitialFits initial, Consumer<String> warn) {
        Encoding encoding = TableSource.encodingOf(source);
        return new Planner(values, encoding.terms())
                .plan(goal, initial, warn)
                .withSpecs(new Shapes(values, encoding)::apply);
    }

    /** Null without a {@code checkpointDir}. The estimators must agree on that. */
    private static @Nullable Checkpoint checkpoint(List<? extends OrdinateEstimator<?>> estimators, Planner.Goal goal) {
        String folder = Values.of(estimators.get(0)).text(Settings.CHECKPOINT_DIR);
        if (folder.isEmpty()) {
            return null;
        }
        Map<String, Object> parameters =
                new HashMap<>(Map.of("the goal", goal.name().toLowerCase(Locale.ROOT)));
        for (int k = 0; k < estimators.size(); k++) {
            String place = k == 0 ? "" : " of parameter map " + (k + 1);
            Values.of(estimators.get(k))
                    .shown(setting -> !NOT_IN_FINGERPRINT.contains(setting))
                    .forEach((name, value) -> parameters.put(name + place, value));
        }
        return new Checkpoint(folder, parameters);
    }

    private static Planner planner(OrdinateEstimator<?> estimator) {
        Planner planner = new Planner(Values.of(estimator));
        if (planner.classifies() != estimator instanceof OrdinateClassifier) {
            throw new InputException("the loss "
                    + (planner.classifies()
                            ? "classifies, so it needs an OrdinateClassifier"
                            : "is one of regression, so it needs an OrdinateRegressor"));
        }
        return planner;
    }

    /**
     * The source of a table for some estimators that agree on the columns. It must be closed.
     *
     * @param byDefault whether nobody chose the {@code featureCols}, so that ids among them are to be left out
     */
    public static Source source(
            List<? extends OrdinateEstimator<?>> estimators,
            Planner.Goal goal,
            Cluster cluster,
            Dataset<?> data,
            boolean byDefault) {
        // Parameters that contradict each other are refused before any data is read.
        LabelRule rule = Plan.labelRule(estimators.stream()
                .map(estimator -> planner(estimator).plan(goal, warning -> {}))
                .toList());
        TableSpec spec = Values.of(estimators.get(0)).table();
        return spec.isPlain(data.schema())
                ? new FrameSource(data, spec.roles())
                : TableSource.learn(cluster, data, spec, rule, byDefault);
    }

    private static List<FitRecord> run(
            List<? extends OrdinateEstimator<?>> estimators, Planner.Goal goal, Dataset<?> data, Listener listener) {
        Cluster cluster = new Cluster(data.sparkSession(), listener, null);
        try (Source source = source(estimators, goal, cluster, data, false)) {
            List<Result> results = run(estimators, goal, cluster, source);
            return IntStream.range(0, results.size())
                    .mapToObj(k -> {
                        OrdinateEstimator<?> estimator =
                                (OrdinateEstimator<?>) estimators.get(k).copy(ParamMap.empty());
                        Tested tested = goal != Planner.Goal.PATH
                                        && Values.of(estimator).asksForErrors()
                                ? test(estimator, results.get(k), cluster, source)
                                : null;
                        return new FitRecord(
                                estimator,
                                data,
                                tested == null ? results.get(k) : tested.result(),
                                tested == null ? null : tested.coefficients(),
                                cluster.seconds(),
                                cluster.listener().warnings());
                    })
                    .toList();
        }
    }

    /** A result whose models have their aliased columns at 0, and their coefficient table as it is kept. */
    public record Tested(Result result, Dataset<Row> coefficients) {}

    /** Measures the models of a result while their source is still open. */
    public static Tested test(OrdinateEstimator<?> estimator, Result result, Cluster cluster, Source source) {
        CoefficientTable.Measured measured =
                CoefficientTable.ofNew(result.models().frame(), cluster, source, Values.of(estimator));
        return new Tested(
                measured.amended().isEmpty()
                        ? result
                        : result.withModels(
                                Table.of(cluster.spark(), result.models().schema(), measured.amended())),
                measured.table());
    }

    /** What a stage fits: itself, or for a {@link KeyedEstimator} its estimator with its keys. */
    static OrdinateEstimator<?> estimatorOf(Params stage) {
        return stage instanceof KeyedEstimator keyed ? keyed.keyed() : (OrdinateEstimator<?>) stage;
    }

    static Dataset<Row> path(Params stage, Dataset<?> data) {
        return path(stage, data, new LogListener(data.sparkSession()));
    }

    /** The path table of any of our estimators. */
    public static Dataset<Row> path(Params stage, Dataset<?> data, Listener listener) {
        return Cancellation.scope(
                        data.sparkSession().sparkContext(),
                        () -> run(List.of(estimatorOf(stage)), Planner.Goal.PATH, data, listener))
                .get(0)
                .result()
                .path()
                .frame();
    }

    static <M> List<M> fit(List<? extends Params> stages, Dataset<?> data, Class<M> type) {
        return fit(stages, data, new LogListener(data.sparkSession())).stream()
                .map(type::cast)
                .toList();
    }

    /** One model for each of our estimators. Those that read the same columns share one assembly of the data. */
    public static List<Model<?>> fit(List<? extends Params> stages, Dataset<?> data, Listener listener) {
        return Cancellation.scope(data.sparkSession().sparkContext(), () -> fitAll(stages, data, listener));
    }

    private static List<Model<?>> fitAll(List<? extends Params> stages, Dataset<?> data, Listener listener) {
        List<OrdinateEstimator<?>> estimators =
                stages.stream().<OrdinateEstimator<?>>map(Fitting::estimatorOf).toList();
        Map<List<Object>, List<Integer>> together = new LinkedHashMap<>();
        for (int k = 0; k < estimators.size(); k++) {
            Values values = Values.of(estimators.get(k));
            if (isKeyed(values.roles()) && !(stages.get(k) instanceof KeyedEstimator)) {
                throw new InputException(
                        "keyCols and labelCols give many models; fit them with new KeyedEstimator(estimator)");
            }
            // A label outside a loss's domain fails its key in all the plans that are read together. Those of one
            // checkpoint must be.
            List<Object> losses = isKeyed(values.roles())
                            && values.text(Settings.CHECKPOINT_DIR).isEmpty()
                    ? List.of(values.loss(), String.valueOf(values.find(Settings.PARAM_GRID)))
                    : List.of();
            together.computeIfAbsent(
                            List.of(
                                    values.table(),
                                    losses,
                                    values.text(Settings.STRATEGY),
                                    values.text(Settings.CHECKPOINT_DIR)),
                            unseen -> new ArrayList<>())
                    .add(k);
        }
        Map<Integer, Model<?>> models = new TreeMap<>();
        for (List<Integer> group : together.values()) {
            List<FitRecord> fits =
                    run(group.stream().map(estimators::get).toList(), Planner.Goal.MODEL, data, listener);
            Classes classes = fits.get(0).result().data().classes().get(0);
            if (!classes.areIndices()) {
                listener.warn("the labels are "
                        + classes.list()
                        + ", and predictions come back in them; MLlib's evaluators expect 0 to "
                        + (classes.size() - 1));
            }
            for (int k = 0; k < group.size(); k++) {
                Params stage = stages.get(group.get(k));
                FitRecord fit = fits.get(k);
                Model<?> model = model(
                        estimators.get(group.get(k)),
                        fit.result(),
                        stage.uid(),
                        provenance -> provenance.fittedBy(fit));
                models.put(
                        group.get(k),
                        stage instanceof KeyedEstimator parent ? ((KeyedModel) model).setParent(parent) : model);
            }
        }
        return List.copyOf(models.values());
    }

    private static boolean isKeyed(Roles roles) {
        return roles.namesLabel() || !roles.keyCols().isEmpty();
    }

    /** The model of a result: a {@link KeyedModel} if there are keys or several targets. */
    public static Model<?> model(OrdinateEstimator<?> estimator, Tested tested, Dataset<Row> effects) {
        return model(estimator, tested.result(), Uids.random("keyed"), provenance -> {
            provenance.keep(tested.coefficients());
            provenance.keep(effects);
        });
    }

    private static Model<?> model(
            OrdinateEstimator<?> estimator, Result result, String keyedUid, Consumer<Provenance> origin) {
        if (isKeyed(Values.of(estimator).roles())) {
            Provenance provenance = new Provenance();
            origin.accept(provenance);
            return estimator.copyValues(
                    new KeyedModel(
                            keyedUid, result.models().frame(), result.scores().frame(), provenance),
                    ParamMap.empty());
        }
        Trained trained = new Trained(
                result.models().head(1).get(0),
                result.scores().schema(),
                result.scores().head(Integer.MAX_VALUE));
        origin.accept(trained.provenance());
        return model(estimator, trained);
    }

    /**
     * Refits the one model of a result without some rows, and compares it with them.
     *
     * @return empty if they are too few, or cannot be done without
     */
    public static Optional<CalibrationCurve> calibrate(
            OrdinateEstimator<?> estimator, Result result, SparkSession spark, Source source) {
        Row chosen = result.models().head(1).get(0);
        PathInfo info = PathInfo.of(chosen.schema());
        Values values = PerFeature.resolve(Values.of(estimator), source)
                .without(Settings.PARAM_GRID, Settings.REG_PARAMS)
                .with(Values.ofRow(chosen, info));
        Roles roles = roles(values, source);
        Plan plan = plan(values, source, Planner.Goal.MODEL, InitialFits.NONE, warning -> {});
        Listener silent = new Listener() {
            @Override
            public void note(String message) {}

            @Override
            public void warn(String message) {}
        };
        try (Cluster cluster = new Cluster(spark, silent, null)) {
            Holdout holdout = Holdout.of(
                    cluster,
                    source,
                    Plan.labelRule(List.of(plan)),
                    !roles.foldCol().isEmpty());
            Row refit = Study.run(
                            cluster,
                            holdout,
                            roles,
                            values.choice(Settings.STRATEGY, Strategy.class),
                            List.of(plan),
                            null)
                    .get(0)
                    .models()
                    .head(1)
                    .get(0);
            return Calibration.of(
                    FittedModel.of(chosen, info, values).withFit(Tables.fit(refit)),
                    cluster,
                    holdout,
                    result.data().rows());
        } catch (InputException e) {
            // The whole data has been fitted, so only the want of these rows can be at fault.
            return Optional.empty();
        }
    }

    private static Roles roles(Values values, Source source) {
        return source instanceof TabularSource table ? table.roles() : values.roles();
    }

    /** The model of rows of a path table, one for each key and target. */
    public static KeyedModel keyedModel(
            OrdinateEstimator<?> estimator, String uid, Dataset<Row> models, Dataset<Row> scores) {
        return estimator.copyValues(new KeyedModel(uid, models, scores, new Provenance()), ParamMap.empty());
    }

    static Model<?> model(OrdinateEstimator<?> estimator, Trained trained) {
        if (trained.predictor().loss().classifies() != estimator instanceof OrdinateClassifier) {
            throw new InputException("this row is of a fit with the "
                    + trained.predictor().loss().name() + " loss, which "
                    + estimator.getClass().getSimpleName() + " does not have");
        }
        Model<?> model = estimator instanceof OrdinateClassifier classifier
                ? new OrdinateClassificationModel(estimator.uid(), trained).setParent(classifier)
                : new OrdinateRegressionModel(estimator.uid(), trained).setParent((OrdinateRegressor) estimator);
        estimator.copyValues(model, ParamMap.empty());
        trained.describeIn(model);
        // It may be as large as the model, and says nothing about it.
        model.clear(model.getParam(Settings.INITIAL_MODEL.name()));
        return model;
    }

    /** The saved model in a folder, whichever of ours it is. */
    public static Model<?> load(SparkSession spark, String path) {
        String name = Store.className(spark, path);
        if (name.equals(KeyedModel.class.getName())) {
            return KeyedModel.read().session(spark).load(path);
        }
        if (name.equals(OrdinateClassificationModel.class.getName())) {
            return OrdinateClassificationModel.read().session(spark).load(path);
        }
        if (name.equals(OrdinateRegressionModel.class.getName())) {
            return OrdinateRegressionModel.read().session(spark).load(path);
        }
        throw new InputException(path + " holds a " + name + ", which is not one of Ordinate's models");
    }

    /** The schema that a fit and its transform would give, as far as it can be known before the labels are seen. */
    static StructType schema(OrdinateEstimator<?> estimator, StructType input) {
        Values values = Values.of(estimator);
        boolean classifies = planner(estimator).classifies();
        TableSource.check(input, values.table(), classifies ? LabelRule.CLASS : LabelRule.NUMBER);
        var type =
                Columns.find(input, values.roles().labelCols().get(0), "label").dataType();
        Classes classes = !classifies ? Classes.NONE : Classes.unknown(type);
        return new Scoring(
                        values,
                        List.of(classes),
                        classifies && values.loss().hasProbabilities(),
                        Encoding.NONE,
                        new StructType())
                .withOutputs(input);
    }
}
