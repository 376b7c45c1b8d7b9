package ordinate.ml.param;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import ordinate.InputException;
import ordinate.format.Limits;
import ordinate.model.inference.Covariance;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.loss.ResponseColumn;
import ordinate.model.path.RegGrid;
import ordinate.model.path.Tuning;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Penalty;
import ordinate.model.spec.RandomEffects;
import ordinate.model.spec.Terms;
import ordinate.solver.Algorithm;
import ordinate.spark.plan.Candidate;
import ordinate.spark.plan.InitialFits;
import ordinate.spark.plan.Plan;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** Turns parameters into a {@link Plan}. It refuses those that contradict each other, and warns of those with no effect. */
public final class Planner {

    /** What is asked of the parameters. */
    public enum Goal {
        /** The path table. */
        PATH,
        /** A model, by cross-validation unless there is only one to be had. */
        MODEL,
        /** The path table, its cross-validation, and the winner. */
        SWEEP
    }

    /** Those that glmnet tries. The penalised fit comes first, so that it wins a tie. */
    private static final List<Double> BLENDS = List.of(1.0, 0.75, 0.5, 0.25, 0.0);

    private record PathKey(Map<Setting, Object> others, boolean hasRegParam) {}

    private final Values values;
    private final Terms terms;
    private final List<Map<Setting, Object>> grid;
    private final List<Setting> varied;
    private final List<Values> points = new ArrayList<>();

    /** For the checks that come before any data is read, and for vectors. */
    public Planner(Values values) {
        this(values, Terms.VECTOR);
    }

    public Planner(Values values, Terms terms) {
        this.terms = terms;
        this.values = values;
        grid = withBlends(
                values,
                values.has(Settings.PARAM_GRID) ? Grid.points(values.text(Settings.PARAM_GRID)) : List.of(Map.of()));
        varied = varied(values, grid);
        if (values.has(Settings.REG_PARAM) && values.has(Settings.REG_PARAMS)) {
            throw new InputException("regParam and regParams are both set; give one of them");
        }
        // Points that differ in the value of regParam alone are one path. A point without one is a path of its own.
        Map<PathKey, List<Double>> paths = new LinkedHashMap<>();
        for (Map<Setting, Object> point : grid) {
            Map<Setting, Object> others = new LinkedHashMap<>(point);
            Object regParam = others.remove(Settings.REG_PARAM);
            List<Double> own =
                    paths.computeIfAbsent(new PathKey(others, regParam != null), unseen -> new ArrayList<>());
            if (regParam != null) {
                own.add((Double) regParam);
            }
        }
        paths.forEach((key, regParams) -> points.add(values.with(key.others())
                .with(
                        regParams.isEmpty()
                                ? Map.of()
                                : Map.of(
                                        Settings.REG_PARAMS,
                                        regParams.stream()
                                                .mapToDouble(Double::doubleValue)
                                                .toArray()))));
    }

    /** The parameters that get a column in the results. An estimated overdispersion is the last of them. */
    private static List<Setting> varied(Values values, List<Map<Setting, Object>> grid) {
        List<Setting> varied = new ArrayList<>(grid.stream()
                .flatMap(point -> point.keySet().stream())
                .distinct()
                .filter(setting -> !setting.equals(Settings.REG_PARAM))
                .toList());
        for (Setting setting : List.of(Settings.ESTIMATE_DISPERSION, Settings.COVARIANCE)) {
            if (varied.contains(setting)) {
                throw new InputException(setting.name() + " cannot vary in a grid; set it on the estimator");
            }
        }
        if (values.flag(Settings.ESTIMATE_DISPERSION)) {
            if (varied.contains(Settings.OVERDISPERSION)) {
                throw new InputException(
                        "estimateDispersion and the grid both give the overdispersion; use one of them");
            }
            varied.add(Settings.OVERDISPERSION);
        }
        return varied;
    }

    /** The loss of a point, with its overdispersion left open if that is to be estimated. */
    private static Loss loss(Values point) {
        if (!point.flag(Settings.ESTIMATE_DISPERSION)) {
            return point.loss();
        }
        if (!(point.loss() instanceof NegativeBinomialLoss counts)) {
            throw new InputException("estimateDispersion has no meaning with the "
                    + point.loss().name() + " loss; it is for negativeBinomial");
        }
        if (!point.names(Settings.RANDOM_EFFECTS).isEmpty()) {
            throw new InputException(
                    "estimateDispersion cannot be combined with randomEffects; give overdispersion, or try several in paramGrid");
        }
        return new NegativeBinomialLoss(counts.overdispersion(), true);
    }

    private static List<Map<Setting, Object>> withBlends(Values values, List<Map<Setting, Object>> grid) {
        if (!values.flag(Settings.RELAX)
                || values.has(Settings.RELAX_BLEND)
                || grid.stream().anyMatch(point -> point.containsKey(Settings.RELAX_BLEND))) {
            return grid;
        }
        return grid.stream()
                .flatMap(point -> BLENDS.stream().<Map<Setting, Object>>map(blend -> {
                    Map<Setting, Object> relaxed = new LinkedHashMap<>(point);
                    relaxed.put(Settings.RELAX_BLEND, blend);
                    return relaxed;
                }))
                .toList();
    }

    /** Whether the losses are those of a classifier. */
    public boolean classifies() {
        if (points.stream().map(point -> point.loss().classifies()).distinct().count() > 1) {
            throw new InputException("the grid mixes losses that classify with losses that regress");
        }
        return points.get(0).loss().classifies();
    }

    /** The plan with cold starts. */
    public Plan plan(Goal goal, Consumer<String> warn) {
        return plan(goal, InitialFits.NONE, warn);
    }

    public Plan plan(Goal goal, InitialFits initial, Consumer<String> warn) {
        List<Candidate> candidates = points.stream().map(this::candidate).toList();
        long fits = candidates.stream()
                .mapToLong(candidate -> candidate.regGrid().count())
                .sum();
        long allFits = fits * values.roles().labelCols().size();
        if (allFits > Limits.FITS) {
            throw new InputException("the grid times its regParams and targets is " + allFits
                    + " fits, past the limit of " + Limits.FITS);
        }
        boolean tuned = goal == Goal.SWEEP || (goal == Goal.MODEL && fits > 1);
        Metric metric = values.choice(Settings.METRIC, Metric.class);
        if (tuned
                && metric == Metric.LOSS
                && candidates.stream()
                                .map(candidate -> candidate.spec().loss())
                                .distinct()
                                .count()
                        > 1) {
            throw new InputException(
                    "the grid varies the loss itself, so its values cannot be compared; set metric to another, such as "
                            + (classifies() ? "accuracy" : "rmse"));
        }
        warnOfIdle(tuned, warn);
        warnUnless(
                point -> goal != Goal.PATH,
                "on a path table, which has no standard errors",
                warn,
                Settings.COVARIANCE,
                Settings.CLUSTER_COL);
        Tuning tuning = !tuned
                ? null
                : new Tuning(
                        values.or(Settings.NUM_FOLDS, 0),
                        metric,
                        !Setting.isSameWord("best", values.text(Settings.SELECTION)),
                        values.or(Settings.SEED, 0L));
        return new Plan(
                varied.stream().map(Planner::column).toList(),
                candidates,
                tuning,
                goal != Goal.MODEL,
                goal != Goal.PATH,
                values.numbers(Settings.THRESHOLDS).length,
                values.byName(Settings.REFERENCE_LEVELS),
                initial);
    }

    private Penalty penalty(Values point) {
        Penalty net = Penalty.of(new Penalty.ElasticNet(
                terms.in(ModelTerm.Role.SHARED),
                point.number(Settings.ELASTIC_NET_PARAM),
                point.numbers(Settings.PENALTY_FACTORS),
                point.or(Settings.FEATURE_GROUPS, new int[0]),
                point.flag(Settings.GROUP_OUTPUTS)));
        int[] shape = point.or(Settings.TV_SHAPE, new int[0]);
        Penalty scaled =
                shape.length == 0 ? net : net.plus(new Penalty.Variation(shape, point.number(Settings.TV_WEIGHT)));
        RandomEffects priors = GivenVariances.of(point, terms);
        return priors.isEmpty() ? scaled : scaled.plus(priors);
    }

    /** Rows whose names have not been resolved yet are empty. */
    private static double[][] constraintMatrix(Values point) {
        if (!point.has(Settings.CONSTRAINT_MATRIX_BY_NAME)) {
            return point.or(Settings.CONSTRAINT_MATRIX, new double[0][]);
        }
        if (point.has(Settings.CONSTRAINT_MATRIX)) {
            throw new InputException("constraintMatrix is given both by position and by name; give one of them");
        }
        return new double
                [Kind.namedRows(point.text(Settings.CONSTRAINT_MATRIX_BY_NAME)).size()][0];
    }

    private Candidate candidate(Values point) {
        Constraints constraints = new Constraints(
                point.numbers(Settings.LOWER_BOUNDS),
                point.numbers(Settings.UPPER_BOUNDS),
                constraintMatrix(point),
                point.numbers(Settings.CONSTRAINT_LOWER),
                point.numbers(Settings.CONSTRAINT_UPPER));
        ModelSpec spec = new ModelSpec(
                loss(point),
                terms,
                penalty(point),
                constraints,
                point.flag(Settings.FIT_INTERCEPT) && !point.loss().ignoresIntercept(),
                point.flag(Settings.STANDARDIZATION));
        if (!point.isLossByLabels()) {
            spec.check(!point.text(Settings.OFFSET_COL).isEmpty());
        }
        checkColumns(point, spec.loss());
        if (!spec.loss().hasBoundedCurvature() && point.choice(Settings.ALGORITHM, Algorithm.class) != Algorithm.AUTO) {
            throw new InputException(
                    "the gradient of the " + spec.loss().name() + " loss has no Lipschitz constant, which "
                            + point.text(Settings.ALGORITHM) + " needs; use algorithm auto");
        }
        if (point.has(Settings.THRESHOLDS) && !spec.loss().hasProbabilities()) {
            throw new InputException("thresholds apply to probabilities, which the "
                    + spec.loss().name() + " loss does not give");
        }
        RegGrid regGrid = point.has(Settings.REG_PARAMS)
                ? RegGrid.of(point.numbers(Settings.REG_PARAMS))
                : point.has(Settings.REG_PARAM)
                        ? RegGrid.of(point.number(Settings.REG_PARAM))
                        : RegGrid.automatic(
                                point.or(Settings.NUM_REG_PARAMS, 0), point.number(Settings.REG_PARAM_MIN_RATIO));
        List<Object> shown = varied.stream()
                .map(setting -> point.<Object>or(setting, unset(setting)))
                .toList();
        // A pure refit scores the same for as long as its support stays, which would look like the end of a path.
        double blend = point.number(Settings.RELAX_BLEND);
        return new Candidate(
                spec,
                point.isLossByLabels(),
                point.options(),
                regGrid.stopping(
                        point.flag(Settings.EARLY_STOPPING) && blend > 0,
                        point.or(Settings.MAX_NONZEROS, Integer.MAX_VALUE)),
                blend,
                shown);
    }

    /** What a grid's column shows at a point that leaves a parameter unset. The one such whole number is a limit. */
    private static Object unset(Setting setting) {
        if (setting.kind() == Kind.INT) {
            return Integer.MAX_VALUE;
        }
        return Double.NaN;
    }

    /** Refuses the roles that have no meaning with a loss, or together. */
    private void checkColumns(Values point, Loss loss) {
        boolean hasEvents = loss.responseColumns().contains(ResponseColumn.EVENT);
        if (hasEvents != values.loss().responseColumns().contains(ResponseColumn.EVENT)) {
            String name = (hasEvents ? loss : values.loss()).name();
            throw new InputException("the " + name
                    + " loss has labels of its own kind, so it cannot vary in a grid; set loss to " + name);
        }
        for (ResponseColumn column : ResponseColumn.values()) {
            Setting setting =
                    switch (column) {
                        case TRIALS -> Settings.TRIALS_COL;
                        case EVENT -> Settings.CENSOR_COL;
                        case STRATUM -> Settings.STRATA_COL;
                        case START -> Settings.START_COL;
                    };
            if (!loss.responseColumns().contains(column) && !point.text(setting).isEmpty()) {
                throw new InputException(setting.name() + " has no meaning with the " + loss.name()
                        + " loss; it is for " + readersOf(column));
            }
        }
        for (Setting setting : List.of(Settings.EVENT_VALUE, Settings.SURVIVAL_TIMES)) {
            if (point.has(setting) && !loss.responseColumns().contains(ResponseColumn.EVENT)) {
                throw new InputException(setting.name() + " has no meaning with the " + loss.name()
                        + " loss; it is for " + readersOf(ResponseColumn.EVENT));
            }
        }
        if (loss.responseColumns().contains(ResponseColumn.EVENT)
                && point.table().censorCol().isEmpty()) {
            throw new InputException("the " + loss.name() + " loss needs censorCol, the column that is 1 for an event");
        }
        if (loss.scoresEachClass() && !point.text(Settings.EXPOSURE_COL).isEmpty()) {
            throw new InputException("exposureCol has no meaning with the multinomial loss");
        }
        if (!point.text(Settings.GROUP_COL).isEmpty()
                && !point.text(Settings.FOLD_COL).isEmpty()) {
            throw new InputException("groupCol and foldCol both say where a row's fold is; give one of them");
        }
    }

    /** The names of the losses that read a column of the response. */
    private static String readersOf(ResponseColumn column) {
        return Losses.all().stream()
                .filter(loss -> loss.responseColumns().contains(column))
                .map(Loss::name)
                .collect(Collectors.joining(" or "));
    }

    private static StructField column(Setting setting) {
        return DataTypes.createStructField(
                setting.name(),
                switch (setting.kind()) {
                    case BOOLEAN -> DataTypes.BooleanType;
                    case INT -> DataTypes.IntegerType;
                    case DOUBLE -> DataTypes.DoubleType;
                    default -> DataTypes.StringType;
                },
                true);
    }

    private void warnOfIdle(boolean tuned, Consumer<String> warn) {
        varied.stream()
                .filter(setting -> values.has(setting) && grid.stream().allMatch(point -> point.containsKey(setting)))
                .forEach(setting -> warn.accept(setting.name() + " has no effect, as the grid varies it"));
        warnUnless(point -> point.names(Settings.LABEL_COLS).isEmpty(), "with labelCols", warn, Settings.LABEL_COL);
        warnUnless(
                point -> point.names(Settings.FEATURE_COLS).isEmpty(), "with featureCols", warn, Settings.FEATURES_COL);
        if (tuned
                && values.has(Settings.THRESHOLDS)
                && values.choice(Settings.METRIC, Metric.class) == Metric.ACCURACY) {
            warn.accept("thresholds apply to the model's predictions, but not to the accuracy of the folds");
        }
        for (Loss loss : Losses.all()) {
            if (!loss.parameter().isEmpty()) {
                warnUnless(
                        point -> point.loss().name().equals(loss.name()),
                        "without the " + loss.name() + " loss",
                        warn,
                        Settings.named(loss.parameter()));
            }
        }
        warnUnless(
                point -> point.loss().responseColumns().contains(ResponseColumn.EVENT),
                "without the " + readersOf(ResponseColumn.EVENT) + " loss",
                warn,
                Settings.TIES);
        warnUnless(
                point -> !point.loss().ignoresIntercept() || !point.flag(Settings.FIT_INTERCEPT),
                "with the " + values.loss().name() + " loss",
                warn,
                Settings.FIT_INTERCEPT);
        if (!values.text(Settings.EXPOSURE_COL).isEmpty()
                && points.stream().noneMatch(point -> point.loss().hasLogLink())) {
            warn.accept(
                    "exposureCol adds its logarithm to the score, which multiplies the prediction only with a loss such as poisson");
        }
        warnUnless(
                point -> point.names(Settings.STEP_COLS).size()
                                + point.names(Settings.SMOOTH_COLS).size()
                        > 0,
                "without stepCols or smoothCols",
                warn,
                Settings.MAX_KNOTS);
        warnUnless(
                point -> point.text(Settings.CLUSTER_COL).isEmpty()
                        || point.choice(Settings.COVARIANCE, Covariance.class) == Covariance.ROBUST,
                "with clusterCol",
                warn,
                Settings.COVARIANCE);
        warnUnless(point -> point.has(Settings.TV_SHAPE), "without tvShape", warn, Settings.TV_WEIGHT);
        warnUnless(
                point -> point.number(Settings.ELASTIC_NET_PARAM) > 0,
                "with elasticNetParam 0",
                warn,
                Settings.FEATURE_GROUPS,
                Settings.GROUP_OUTPUTS,
                Settings.RELAX,
                Settings.RELAX_BLEND);
        warnUnless(
                point -> point.has(Settings.REG_PARAM) || point.has(Settings.REG_PARAMS),
                "on the automatic grid, which starts where the model is empty",
                warn,
                Settings.INITIAL_MODEL);
        warnUnless(
                point -> !point.has(Settings.REG_PARAM) && !point.has(Settings.REG_PARAMS),
                "when the regParams are given",
                warn,
                Settings.NUM_REG_PARAMS,
                Settings.REG_PARAM_MIN_RATIO,
                Settings.EARLY_STOPPING);
        warnUnless(
                point -> tuned,
                "without cross-validation",
                warn,
                Settings.NUM_FOLDS,
                Settings.METRIC,
                Settings.SELECTION,
                Settings.GROUP_COL);
        warnUnless(
                point -> !tuned || point.text(Settings.FOLD_COL).isEmpty(), "with foldCol", warn, Settings.NUM_FOLDS);
    }

    private void warnUnless(Predicate<Values> used, String circumstance, Consumer<String> warn, Setting... settings) {
        for (Setting setting : settings) {
            if (points.stream().anyMatch(point -> point.has(setting))
                    && points.stream().noneMatch(used)) {
                warn.accept(setting.name() + " has no effect " + circumstance);
            }
        }
    }
}
