package ordinate.ml.param;

import static ordinate.ml.param.Kind.BOOLEAN;
import static ordinate.ml.param.Kind.DOUBLE;
import static ordinate.ml.param.Kind.DOUBLES;
import static ordinate.ml.param.Kind.INT;
import static ordinate.ml.param.Kind.INTS;
import static ordinate.ml.param.Kind.LONG;
import static ordinate.ml.param.Kind.MATRIX;
import static ordinate.ml.param.Kind.NAMED;
import static ordinate.ml.param.Kind.NAMED_ROWS;
import static ordinate.ml.param.Kind.STRING;
import static ordinate.ml.param.Kind.STRINGS;
import static ordinate.ml.param.Setting.Group.CLUSTER;
import static ordinate.ml.param.Setting.Group.COLUMNS;
import static ordinate.ml.param.Setting.Group.MODEL;
import static ordinate.ml.param.Setting.Group.PATH;
import static ordinate.ml.param.Setting.Group.SOLVER;
import static ordinate.ml.param.Setting.Group.TUNING;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellOptions;
import ordinate.format.Limits;
import ordinate.format.Text;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.Metric;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.spark.plan.Strategy;
import ordinate.spark.read.Roles;
import org.jspecify.annotations.Nullable;

/** Every parameter, declared once. Spark's Params with their accessors, the flags, the parameter files and the manual all come from here. */
public final class Settings {
    private static final List<Setting> DECLARED = new ArrayList<>();

    private static final Setting.Rule ANY = new Setting.Rule("anything", value -> true);
    private static final Setting.Rule POSITIVE =
            number(value -> value > 0 && Double.isFinite(value), "positive and finite");
    private static final Setting.Rule NOT_NEGATIVE =
            number(value -> value >= 0 && Double.isFinite(value), "finite and not negative");
    private static final Setting.Rule FRACTION = number(value -> value > 0 && value < 1, "above 0 and below 1");
    private static final Setting.Rule NUMBERS = each(value -> !Double.isNaN(value), "numbers or infinities");
    private static final Setting.Rule LOSSES =
            oneOf(Stream.concat(Losses.all().stream().map(Loss::name), Stream.of("auto"))
                    .toList());

    public static final Setting FEATURES_COL = declare(
            COLUMNS, "featuresCol", STRING, Roles.DEFAULT_FEATURES_COL, ANY, "the column of feature vectors or arrays");
    public static final Setting FEATURE_COLS = declare(
            COLUMNS,
            "featureCols",
            STRINGS,
            null,
            ANY,
            "plain columns of numbers, dates or text to use as the features, instead of featuresCol");
    public static final Setting CATEGORICAL_COLS = declare(
            COLUMNS,
            "categoricalCols",
            STRINGS,
            null,
            ANY,
            "columns among the features whose values are levels, as those of text are");
    public static final Setting INTERACTIONS = declare(
            COLUMNS, "interactions", STRINGS, null, ANY, "products of columns to add to the features, such as sex:age");
    public static final Setting STEP_COLS = declare(
            COLUMNS,
            "stepCols",
            STRINGS,
            null,
            ANY,
            "numbers or dates among the features that each get a step function, whose jumps the penalty charges");
    public static final Setting SMOOTH_COLS = declare(
            COLUMNS,
            "smoothCols",
            STRINGS,
            null,
            ANY,
            "numbers or dates among the features that each get a continuous curve, whose bends the penalty charges");
    public static final Setting MAX_KNOTS = declare(
            COLUMNS,
            "maxKnots",
            INT,
            64,
            number(value -> value >= 2 && value <= Limits.KNOTS, "between 2 and the limit of " + Limits.KNOTS),
            "the most bands or knots of a curve; a column with more distinct values has them at its quantiles");
    public static final Setting INCREASING_COLS = declare(
            COLUMNS,
            "increasingCols",
            STRINGS,
            null,
            ANY,
            "numbers or dates among the features, with or without a curve, whose effect never falls");
    public static final Setting DECREASING_COLS = declare(
            COLUMNS,
            "decreasingCols",
            STRINGS,
            null,
            ANY,
            "numbers or dates among the features, with or without a curve, whose effect never rises");
    public static final Setting FIXED_EFFECTS = declare(
            COLUMNS, "fixedEffects", STRINGS, null, ANY, "columns whose levels each get an unpenalised coefficient");
    public static final Setting RANDOM_EFFECTS = declare(
            COLUMNS,
            "randomEffects",
            STRINGS,
            null,
            new Setting.Rule(
                    "at most " + Limits.RANDOM_EFFECTS + " entries",
                    value -> ((String[]) value).length <= Limits.RANDOM_EFFECTS),
            "columns of levels, or such a column times another as in school:age, whose coefficients are Gaussian with mean 0 and one variance for each entry");
    public static final Setting MISSING = declare(
            COLUMNS,
            "missing",
            STRING,
            "error",
            oneOf(Missing.class),
            "what becomes of missing numbers: error, impute (the mean, and an indicator) or skip (the row)");
    public static final Setting MISSING_VALUES = declare(
            COLUMNS,
            "missingValues",
            STRINGS,
            null,
            ANY,
            "the marks of a missing value, in place of NA, NULL and the like; an empty cell always is one");
    public static final Setting DATE_FORMAT = declare(
            COLUMNS,
            "dateFormat",
            STRING,
            null,
            new Setting.Rule(CellOptions.PATTERN_RULE, value -> CellOptions.isPattern((String) value)),
            "the pattern of dates in text whose cells do not settle it, such as d/M/yyyy or yyyyMMdd");
    public static final Setting UNSEEN_LEVELS = declare(
            COLUMNS,
            "unseenLevels",
            STRING,
            "ignore",
            oneOf(UnseenLevels.class),
            "what becomes of a level that training did not have: ignore (it adds 0), error or skip (the row predicts null)");
    public static final Setting GROUP_LEVELS = declare(
            COLUMNS,
            "groupLevels",
            BOOLEAN,
            false,
            ANY,
            "whether the levels of each column or interaction are one group of the group Lasso");
    public static final Setting LABEL_COL = declare(COLUMNS, "labelCol", STRING, "label", ANY, "the column of labels");
    public static final Setting LABEL_COLS = declare(
            COLUMNS,
            "labelCols",
            STRINGS,
            null,
            ANY,
            "several label columns, each fitted on its own against the one matrix");
    public static final Setting WEIGHT_COL =
            declare(COLUMNS, "weightCol", STRING, null, ANY, "the column of row weights, which must not be negative");
    public static final Setting OFFSET_COL =
            declare(COLUMNS, "offsetCol", STRING, null, ANY, "the column of offsets, which are added to the scores");
    public static final Setting EXPOSURE_COL = declare(
            COLUMNS,
            "exposureCol",
            STRING,
            null,
            ANY,
            "the column of positive exposures, whose logarithms are added to the offsets");
    public static final Setting TRIALS_COL = declare(
            COLUMNS,
            "trialsCol",
            STRING,
            null,
            ANY,
            "for the logistic loss, the column of the number of trials, among which the label counts the successes");
    public static final Setting CLUSTER_COL = declare(
            COLUMNS,
            "clusterCol",
            STRING,
            null,
            ANY,
            "the column whose rows of one value may be correlated, for clustered standard errors");
    public static final Setting CENSOR_COL = declare(
            COLUMNS,
            "censorCol",
            STRING,
            null,
            ANY,
            "for the cox loss, the column that is 1 for an event and 0 for a censored time; censor if not set");
    public static final Setting STRATA_COL = declare(
            COLUMNS,
            "strataCol",
            STRING,
            null,
            ANY,
            "for the cox loss, the column whose values each have a baseline hazard of their own");
    public static final Setting START_COL = declare(
            COLUMNS,
            "startCol",
            STRING,
            null,
            ANY,
            "for the cox loss, the column of the times after which the rows are at risk, for late entry and covariates that change");
    public static final Setting EVENT_VALUE = declare(
            COLUMNS,
            "eventValue",
            STRING,
            "1",
            new Setting.Rule(
                    "a value that is not blank",
                    value -> !Text.trim((String) value).isEmpty()),
            "the value of censorCol that is an event, such as 2 or Dead; once this is set, any other value is a censored time");
    public static final Setting FOLD_COL = declare(
            COLUMNS,
            "foldCol",
            STRING,
            null,
            ANY,
            "the column of fold numbers or names; rows with a negative number always train, so a single fold is a holdout");
    public static final Setting GROUP_COL =
            declare(COLUMNS, "groupCol", STRING, null, ANY, "the column whose rows of one value stay in one fold");
    public static final Setting KEY_COLS = declare(
            COLUMNS, "keyCols", STRINGS, null, ANY, "columns whose values each get a model or path of their own");
    public static final Setting PREDICTION_COL =
            declare(COLUMNS, "predictionCol", STRING, "prediction", ANY, "the output column of predictions");
    public static final Setting PROBABILITY_COL =
            declare(COLUMNS, "probabilityCol", STRING, "probability", ANY, "the output column of class probabilities");
    public static final Setting RAW_PREDICTION_COL =
            declare(COLUMNS, "rawPredictionCol", STRING, "rawPrediction", ANY, "the output column of raw class scores");
    public static final Setting UNSEEN_COL = declare(
            COLUMNS, "unseenCol", STRING, null, ANY, "the output column that names a row's columns with unseen levels");
    public static final Setting SURVIVAL_TIMES = declare(
            COLUMNS,
            "survivalTimes",
            DOUBLES,
            null,
            each(value -> value >= 0 && Double.isFinite(value), "finite and not negative"),
            "for the cox loss, the times that the output column survival gives the chances to outlive");
    public static final Setting CONTRIBUTIONS_COL = declare(
            COLUMNS,
            "contributionsCol",
            STRING,
            null,
            ANY,
            "the output column that maps each column or interaction to its share of the score");
    public static final Setting THRESHOLDS = declare(
            COLUMNS,
            "thresholds",
            DOUBLES,
            null,
            each(value -> value >= 0 && Double.isFinite(value), "finite and not negative"),
            "one for each class; the class with the largest probability over its threshold is predicted");
    public static final Setting LOSS = declare(
            MODEL,
            "loss",
            STRING,
            "squared",
            LOSSES,
            "squared, huber, quantile, poisson, gamma, tweedie, negativeBinomial or cox to regress; logistic, multinomial, hinge or squaredHinge to classify, where auto picks one of the first two by the labels");
    public static final Setting ELASTIC_NET_PARAM = declare(
            MODEL,
            "elasticNetParam",
            DOUBLE,
            1.0,
            number(value -> value >= 0 && value <= 1, "between 0 and 1"),
            "the share of the penalty that is L1: 1 is the Lasso, 0 is ridge");
    public static final Setting FIT_INTERCEPT =
            declare(MODEL, "fitIntercept", BOOLEAN, true, ANY, "whether to fit an intercept, which is never penalised");
    public static final Setting STANDARDIZATION = declare(
            MODEL,
            "standardization",
            BOOLEAN,
            true,
            ANY,
            "whether the penalty applies to coefficients times their feature's standard deviation");
    public static final Setting HUBER_DELTA =
            declare(MODEL, "huberDelta", DOUBLE, 1.0, POSITIVE, "the residual at which the huber loss turns linear");
    public static final Setting QUANTILE =
            declare(MODEL, "quantile", DOUBLE, 0.5, FRACTION, "the quantile of the quantile loss");
    public static final Setting VARIANCE_POWER = declare(
            MODEL,
            "variancePower",
            DOUBLE,
            1.5,
            number(value -> value > 1 && value < 2, "above 1 and below 2"),
            "the power of the mean that the tweedie loss's variance grows with");
    public static final Setting OVERDISPERSION = declare(
            MODEL,
            "overdispersion",
            DOUBLE,
            1.0,
            POSITIVE,
            "theta of the negativeBinomial loss, whose variance is mean + theta * mean^2");
    public static final Setting ESTIMATE_DISPERSION = declare(
            MODEL,
            "estimateDispersion",
            BOOLEAN,
            false,
            ANY,
            "whether the negativeBinomial loss estimates its overdispersion by maximum likelihood, starting from the given one");
    public static final Setting TIES = declare(
            MODEL,
            "ties",
            STRING,
            "efron",
            oneOf(List.of("efron", "breslow")),
            "how the cox loss takes tied times: efron or breslow");
    public static final Setting COVARIANCE = declare(
            MODEL,
            "covariance",
            STRING,
            "classical",
            oneOf(List.of("classical", "robust")),
            "the standard errors of an unpenalised fit: classical, or robust for the sandwich HC1; if it is set, fit computes them at once");
    public static final Setting PENALTY_FACTORS = declare(
            MODEL,
            "penaltyFactors",
            DOUBLES,
            null,
            each(value -> value >= 0 && Double.isFinite(value), "finite and not negative"),
            "a factor on each feature's penalty, used as given; 0 leaves the feature unpenalised");
    public static final Setting PENALTY_FACTORS_BY_NAME = declare(
            MODEL,
            "penaltyFactorsByName",
            NAMED,
            null,
            byName(PENALTY_FACTORS),
            "penaltyFactors for some features or columns, as NAME=VALUE,... or a JSON object; penaltyFactors takes these too");
    public static final Setting RANDOM_EFFECT_VARIANCES = declare(
            MODEL,
            "randomEffectVariances",
            NAMED,
            null,
            byName(PENALTY_FACTORS),
            "the variances of some randomEffects, or of the (residual), in place of their estimates, as NAME=VALUE,... or a JSON object");
    public static final Setting LOWER_BOUNDS =
            declare(MODEL, "lowerBounds", DOUBLES, null, NUMBERS, "a lower bound on each coefficient");
    public static final Setting LOWER_BOUNDS_BY_NAME = declare(
            MODEL,
            "lowerBoundsByName",
            NAMED,
            null,
            byName(LOWER_BOUNDS),
            "lowerBounds for some features or columns, as NAME=VALUE,... or a JSON object; lowerBounds takes these too");
    public static final Setting UPPER_BOUNDS =
            declare(MODEL, "upperBounds", DOUBLES, null, NUMBERS, "an upper bound on each coefficient");
    public static final Setting UPPER_BOUNDS_BY_NAME = declare(
            MODEL,
            "upperBoundsByName",
            NAMED,
            null,
            byName(UPPER_BOUNDS),
            "upperBounds for some features or columns, as NAME=VALUE,... or a JSON object; upperBounds takes these too");
    public static final Setting FEATURE_GROUPS = declare(
            MODEL,
            "featureGroups",
            INTS,
            null,
            ANY,
            "a group id for each feature; the L1 term becomes the group Lasso");
    public static final Setting FEATURE_GROUPS_BY_NAME = declare(
            MODEL,
            "featureGroupsByName",
            NAMED,
            null,
            ANY,
            "featureGroups for some features or columns, as NAME=VALUE,... or a JSON object; featureGroups takes these too");
    public static final Setting REFERENCE_LEVELS = declare(
            MODEL,
            "referenceLevels",
            NAMED,
            null,
            ANY,
            "the level of a column that is shown at 0, as NAME=LEVEL,... or a JSON object; it changes no prediction for a level of the training rows");
    public static final Setting GROUP_OUTPUTS = declare(
            MODEL,
            "groupOutputs",
            BOOLEAN,
            false,
            ANY,
            "whether a feature enters a multinomial model for all classes at once");
    public static final Setting TV_SHAPE = declare(
            MODEL,
            "tvShape",
            INTS,
            null,
            new Setting.Rule(
                    "1 to 3 positive lengths",
                    value -> value instanceof int[] axes
                            && axes.length <= 3
                            && Arrays.stream(axes).allMatch(axis -> axis > 0)),
            "the axes of the row-major grid that the features lie on, for a total variation penalty; one axis is the fused Lasso");
    public static final Setting TV_WEIGHT = declare(
            MODEL, "tvWeight", DOUBLE, 1.0, NOT_NEGATIVE, "the weight of the total variation within the penalty");
    public static final Setting CONSTRAINT_MATRIX = declare(
            MODEL,
            "constraintMatrix",
            MATRIX,
            null,
            each(Double::isFinite, "finite"),
            "the rows of linear constraints on the coefficients");
    public static final Setting CONSTRAINT_MATRIX_BY_NAME = declare(
            MODEL,
            "constraintMatrixByName",
            NAMED_ROWS,
            null,
            new Setting.Rule(
                    "rows of finite numbers",
                    rows -> Kind.namedRows(rows).stream()
                            .allMatch(row -> !row.isEmpty()
                                    && row.values().stream()
                                            .mapToDouble(Kind::number)
                                            .allMatch(Double::isFinite))),
            "constraintMatrix with each row by features or columns, as NAME=VALUE,...;... or a JSON list of objects; constraintMatrix takes these too");
    public static final Setting CONSTRAINT_LOWER =
            declare(MODEL, "constraintLower", DOUBLES, null, NUMBERS, "the lower limit of each linear constraint");
    public static final Setting CONSTRAINT_UPPER =
            declare(MODEL, "constraintUpper", DOUBLES, null, NUMBERS, "the upper limit of each linear constraint");
    public static final Setting REG_PARAM = declare(
            PATH,
            "regParam",
            DOUBLE,
            null,
            NOT_NEGATIVE,
            "the strength of the penalty; without it, fit chooses one by cross-validation");
    public static final Setting REG_PARAMS = declare(
            PATH,
            "regParams",
            DOUBLES,
            null,
            new Setting.Rule(
                    "1 to " + Limits.GRID_POINTS + " numbers that are finite and not negative",
                    value -> value instanceof double[] all
                            && all.length > 0
                            && all.length <= Limits.GRID_POINTS
                            && Arrays.stream(all).allMatch(one -> one >= 0 && Double.isFinite(one))),
            "the regParams of the path, instead of the automatic grid");
    public static final Setting NUM_REG_PARAMS = declare(
            PATH,
            "numRegParams",
            INT,
            100,
            number(
                    value -> value >= 1 && value <= Limits.GRID_POINTS,
                    "between 1 and the limit of " + Limits.GRID_POINTS),
            "the length of the automatic grid");
    public static final Setting REG_PARAM_MIN_RATIO = declare(
            PATH,
            "regParamMinRatio",
            DOUBLE,
            null,
            FRACTION,
            "the last regParam of the automatic grid over its first; 0.01 if there are fewer rows than features, else 0.0001");
    public static final Setting EARLY_STOPPING = declare(
            PATH,
            "earlyStopping",
            BOOLEAN,
            true,
            ANY,
            "whether a costly path on the automatic grid ends once its held-out score has passed its best, or without folds once its loss no longer falls");
    public static final Setting MAX_NONZEROS = declare(
            PATH,
            "maxNonzeros",
            INT,
            null,
            NOT_NEGATIVE,
            "ends a path at the first point that has more nonzero coefficients");

    public static final Setting PARAM_GRID = declare(
            TUNING,
            "paramGrid",
            STRING,
            null,
            ANY,
            "other parameters to try, as JSON: an object of lists, whose combinations are tried, or a list of objects");
    public static final Setting NUM_FOLDS = declare(
            TUNING,
            "numFolds",
            INT,
            5,
            number(value -> value >= 2 && value <= Limits.FOLDS, "between 2 and the limit of " + Limits.FOLDS),
            "the folds of cross-validation");
    public static final Setting METRIC = declare(
            TUNING,
            "metric",
            STRING,
            "loss",
            oneOf(Metric.class),
            "what cross-validation measures: loss, rmse, mae, r2, accuracy, auc or concordance");
    public static final Setting SELECTION = declare(
            TUNING,
            "selection",
            STRING,
            "best",
            oneOf(List.of("best", "oneStandardError")),
            "best, or oneStandardError for the largest regParam within one standard error of the best, on the same path");
    public static final Setting RELAX = declare(
            TUNING,
            "relax",
            BOOLEAN,
            false,
            ANY,
            "whether to refit each support without the L1 term, and try the blends 1, 0.75, 0.5, 0.25 and 0 of the two fits");
    public static final Setting RELAX_BLEND = declare(
            PATH,
            "relaxBlend",
            DOUBLE,
            1.0,
            number(value -> value >= 0 && value <= 1, "between 0 and 1"),
            "the share of the penalised fit in its blend with the refit of its support; relax varies it unless it is set");
    public static final Setting INITIAL_MODEL = declare(
            TUNING,
            "initialModel",
            STRING,
            null,
            ANY,
            "an earlier model, or its folder, that the given regParams start from; features are matched by name");
    public static final Setting SEED =
            declare(TUNING, "seed", LONG, 0L, ANY, "the seed of the folds and of the sampling");
    public static final Setting TOL = declare(
            SOLVER,
            "tol",
            DOUBLE,
            Options.DEFAULT_TOL,
            FRACTION,
            "the largest duality gap, relative to the null model's objective (or to 1 + |objective| for a general problem)");
    public static final Setting MAX_ITER = declare(
            SOLVER,
            "maxIter",
            INT,
            Options.DEFAULT_MAX_ITER,
            NOT_NEGATIVE,
            "the most epochs of one solve; the default is lifted when maxSeconds is set");
    public static final Setting MAX_SECONDS = declare(
            SOLVER,
            "maxSeconds",
            DOUBLE,
            null,
            number(value -> value > 0, "positive"),
            "the most seconds of one solve");
    public static final Setting ALGORITHM = declare(
            SOLVER, "algorithm", STRING, "auto", oneOf(Algorithm.class), "auto, or the paper's pd-cd or smart-cd");
    public static final Setting SAMPLING = declare(
            SOLVER,
            "sampling",
            STRING,
            "auto",
            oneOf(Sampling.class),
            "the order of coordinates: auto, uniform, kink-half, cyclic or shuffled");
    public static final Setting SCREENING = declare(
            SOLVER,
            "screening",
            BOOLEAN,
            true,
            ANY,
            "whether to set variables aside, by working sets or Gap Safe screening");
    public static final Setting STRATEGY = declare(
            CLUSTER,
            "strategy",
            STRING,
            "auto",
            oneOf(Strategy.class),
            "how the data is held: auto, broadcast, rows or columns");

    public static final Setting CHECKPOINT_DIR = declare(
            CLUSTER,
            "checkpointDir",
            STRING,
            null,
            ANY,
            "a folder where a fit keeps its finished work, and from which the same fit goes on if it is run again");

    private Settings() {}

    public static List<Setting> all() {
        return List.copyOf(DECLARED);
    }

    /** The setting of this name or flag, in any letter case. */
    public static Setting named(String name) {
        return DECLARED.stream()
                .filter(setting -> Setting.isSameWord(setting.name(), name))
                .findFirst()
                .orElseThrow(() -> InputException.unknown(
                        "parameter", name, DECLARED.stream().map(Setting::name).toList()));
    }

    /** The setting that holds such a value: values by name go to a companion, as Spark's Params have one type each. */
    public static Setting holding(Setting setting, Object raw) {
        boolean named = raw instanceof Map
                || (raw instanceof List<?> rows && rows.stream().anyMatch(Map.class::isInstance))
                || (raw instanceof String text
                        && (text.contains("=") || text.strip().matches("(?s)(\\[\\s*)?\\{.*")));
        return !named
                ? setting
                : DECLARED.stream()
                        .filter(other -> other.name().equals(setting.name() + "ByName"))
                        .findFirst()
                        .orElse(setting);
    }

    private static Setting declare(
            Setting.Group group, String name, Kind kind, @Nullable Object fallback, Setting.Rule rule, String doc) {
        Setting setting = new Setting(group, name, kind, fallback, rule, doc);
        DECLARED.add(setting);
        return setting;
    }

    private static Setting.Rule number(DoublePredicate valid, String text) {
        return new Setting.Rule(text, value -> valid.test(((Number) value).doubleValue()));
    }

    private static Setting.Rule each(DoublePredicate valid, String text) {
        return new Setting.Rule(
                "all " + text,
                value -> (value instanceof double[][] rows
                                ? Arrays.stream(rows).flatMapToDouble(Arrays::stream)
                                : Arrays.stream((double[]) value))
                        .allMatch(valid));
    }

    private static Setting.Rule byName(Setting byPosition) {
        return new Setting.Rule(
                byPosition.rule().text(),
                value -> byPosition
                        .rule()
                        .test()
                        .test(Kind.named(value).values().stream()
                                .mapToDouble(Kind::number)
                                .toArray()));
    }

    private static Setting.Rule oneOf(Class<? extends Enum<?>> type) {
        return oneOf(Arrays.stream(type.getEnumConstants())
                .map(choice -> choice.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList());
    }

    private static Setting.Rule oneOf(List<String> choices) {
        return new Setting.Rule(
                "one of " + String.join(", ", choices),
                value -> choices.stream().anyMatch(choice -> Setting.isSameWord(choice, (String) value)));
    }
}
