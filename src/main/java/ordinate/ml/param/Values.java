package ordinate.ml.param;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import ordinate.format.CellOptions;
import ordinate.format.Json;
import ordinate.model.inference.Covariance;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.model.loss.ResponseColumn;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.solver.Algorithm;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.spark.read.Roles;
import ordinate.spark.result.PathInfo;
import ordinate.spark.table.CurveColumns;
import ordinate.spark.table.LevelEffects;
import ordinate.spark.table.TableSpec;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The parameters that have been set, with typed access to them and to the defaults of the others. */
public record Values(Map<Setting, Object> given, Map<Setting, Object> defaults) {
    public static Values of(Map<Setting, Object> given) {
        return new Values(given, Map.of());
    }

    public static Values of(Params stage) {
        Map<Setting, Object> given = new LinkedHashMap<>();
        Map<Setting, Object> defaults = new LinkedHashMap<>();
        for (Setting setting : Settings.all()) {
            if (stage.hasParam(setting.name()) && stage.isDefined(stage.getParam(setting.name()))) {
                (stage.isSet(stage.getParam(setting.name())) ? given : defaults).put(setting, setting.valueIn(stage));
            }
        }
        return new Values(given, defaults);
    }

    /** Gives a new stage the declared defaults of its Params. */
    public static void setDefaults(Params stage) {
        for (Setting setting : Settings.all()) {
            if (setting.fallback() != null && stage.hasParam(setting.name())) {
                stage.setDefault(stage.getParam(setting.name()), setting.fallback());
            }
        }
    }

    /** These values, with others on top. */
    public Values with(Map<Setting, Object> others) {
        Map<Setting, Object> merged = new LinkedHashMap<>(given);
        merged.putAll(others);
        return new Values(merged, defaults);
    }

    /** These values, with the defaults of some settings. */
    public Values without(Setting... settings) {
        Map<Setting, Object> rest = new LinkedHashMap<>(given);
        List.of(settings).forEach(rest::remove);
        return new Values(rest, defaults);
    }

    public boolean has(Setting setting) {
        return given.containsKey(setting);
    }

    /** The value or its default; null if there is neither. */
    public @Nullable Object find(Setting setting) {
        return given.getOrDefault(setting, defaults.getOrDefault(setting, setting.fallback()));
    }

    @SuppressWarnings("unchecked")
    <T> T or(Setting setting, T otherwise) {
        return (T) Objects.requireNonNullElse(find(setting), otherwise);
    }

    public String text(Setting setting) {
        return or(setting, "");
    }

    public List<String> names(Setting setting) {
        return List.of(or(setting, new String[0]));
    }

    double number(Setting setting) {
        return this.<Number>or(setting, Double.NaN).doubleValue();
    }

    /** The members of a parameter that goes by name; none if it is not set. */
    public Map<String, Object> byName(Setting setting) {
        return has(setting) ? Kind.named(text(setting)) : Map.of();
    }

    public boolean flag(Setting setting) {
        return or(setting, false);
    }

    public double[] numbers(Setting setting) {
        return or(setting, new double[0]);
    }

    public <E extends Enum<E>> E choice(Setting setting, Class<E> type) {
        return parse(text(setting), type);
    }

    /** The constant that a checked value spells. */
    public static <E extends Enum<E>> E parse(String word, Class<E> type) {
        return Arrays.stream(type.getEnumConstants())
                .filter(choice -> Setting.isSameWord(choice.name(), word))
                .findFirst()
                .orElseThrow();
    }

    boolean isLossByLabels() {
        return Setting.isSameWord("auto", text(Settings.LOSS));
    }

    /** The loss; logistic stands in for one that goes by the labels. */
    public Loss loss() {
        Loss loss = isLossByLabels() ? Losses.forClasses(2) : Losses.named(text(Settings.LOSS));
        loss = loss.withTies(Setting.isSameWord("efron", text(Settings.TIES)));
        return loss.parameter().isEmpty() ? loss : loss.withParameter(number(Settings.named(loss.parameter())));
    }

    public Covariance covariance() {
        return text(Settings.CLUSTER_COL).isEmpty()
                ? choice(Settings.COVARIANCE, Covariance.class)
                : Covariance.CLUSTERED;
    }

    /** Whether standard errors are asked for along with the fit. */
    public boolean asksForErrors() {
        return has(Settings.COVARIANCE) || covariance() == Covariance.CLUSTERED;
    }

    public Roles roles() {
        List<String> labels = names(Settings.LABEL_COLS);
        return new Roles(
                text(Settings.FEATURES_COL),
                names(Settings.FEATURE_COLS),
                labels.isEmpty() ? List.of(text(Settings.LABEL_COL)) : labels,
                !labels.isEmpty(),
                text(Settings.WEIGHT_COL),
                text(Settings.OFFSET_COL),
                text(Settings.FOLD_COL),
                names(Settings.KEY_COLS));
    }

    public CellOptions cells() {
        return new CellOptions(
                has(Settings.MISSING_VALUES) ? names(Settings.MISSING_VALUES) : null, text(Settings.DATE_FORMAT));
    }

    public TableSpec table() {
        boolean grouped = !text(Settings.GROUP_COL).isEmpty();
        return new TableSpec(
                roles(),
                names(Settings.CATEGORICAL_COLS),
                names(Settings.INTERACTIONS),
                new CurveColumns(names(Settings.STEP_COLS), names(Settings.SMOOTH_COLS), or(Settings.MAX_KNOTS, 0)),
                new LevelEffects(names(Settings.FIXED_EFFECTS), names(Settings.RANDOM_EFFECTS)),
                choice(Settings.MISSING, Missing.class),
                cells(),
                choice(Settings.UNSEEN_LEVELS, UnseenLevels.class),
                text(Settings.EXPOSURE_COL),
                text(Settings.TRIALS_COL),
                text(Settings.CLUSTER_COL),
                or(Settings.CENSOR_COL, loss().responseColumns().contains(ResponseColumn.EVENT) ? "censor" : ""),
                text(Settings.STRATA_COL),
                text(Settings.START_COL),
                has(Settings.EVENT_VALUE) ? text(Settings.EVENT_VALUE) : "",
                text(Settings.GROUP_COL),
                grouped ? or(Settings.NUM_FOLDS, 0) : 0,
                grouped ? or(Settings.SEED, 0L) : 0);
    }

    /** The values that one row of a path table was fitted with, where they may differ from its estimator's. */
    public static Map<Setting, Object> ofRow(Row row, PathInfo info) {
        Map<Setting, Object> values = new LinkedHashMap<>();
        for (Setting setting : Settings.all()) {
            boolean varied = row.schema().getFieldIndex(setting.name()).isDefined()
                    && !info.modelKeys().contains(setting.name());
            Object value = varied ? row.getAs(setting.name()) : null;
            if (value != null && !value.equals(Double.NaN)) {
                values.put(setting, value);
            }
        }
        values.put(Settings.LOSS, info.lossOf(row).name());
        return values;
    }

    public Options options() {
        Options options = Options.defaults()
                .tol(number(Settings.TOL))
                .algorithm(choice(Settings.ALGORITHM, Algorithm.class))
                .sampling(choice(Settings.SAMPLING, Sampling.class))
                .screening(flag(Settings.SCREENING))
                .seed(or(Settings.SEED, 0L));
        options = has(Settings.MAX_ITER) ? options.maxIter(or(Settings.MAX_ITER, 0)) : options;
        return has(Settings.MAX_SECONDS) ? options.maxSeconds(number(Settings.MAX_SECONDS)) : options;
    }

    /** The value of each of some parameters that has one, as {@code run.json} and a report show it. */
    public Map<String, Object> shown(Predicate<Setting> wanted) {
        Map<String, Object> shown = new LinkedHashMap<>();
        for (Setting setting : Settings.all()) {
            Object value = find(setting);
            if (wanted.test(setting) && value != null && !isLifted(setting)) {
                shown.put(
                        setting.name(),
                        setting.equals(Settings.PARAM_GRID) || setting.kind().isNamed()
                                ? Json.read((String) value, setting.name())
                                : value);
            }
        }
        return shown;
    }

    /** Whether a parameter is left at a default that another parameter takes out of effect. */
    private boolean isLifted(Setting setting) {
        return !has(setting)
                && ((setting.equals(Settings.MAX_ITER) && has(Settings.MAX_SECONDS))
                        || (setting.equals(Settings.RELAX_BLEND) && flag(Settings.RELAX)));
    }
}
