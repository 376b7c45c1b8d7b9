package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.Dense;
import ordinate.ml.param.Settings;
import ordinate.ml.param.Values;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.inference.Covariance;
import ordinate.model.inference.Observed;
import ordinate.model.inference.Regression;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;
import ordinate.solver.Outcome;
import ordinate.spark.read.Classes;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Tile;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.sql.Row;

/**
 * One row of a path table, as a pass over tiles needs it.
 *
 * @param target the place of its label column in a tile
 * @param indexBase the index of the first feature in a tile
 * @param obstacle why it has no standard errors, or empty
 */
public record FittedModel(
        Loss loss,
        Fit fit,
        Classes classes,
        int target,
        int indexBase,
        boolean hasIntercept,
        Terms terms,
        Covariance covariance,
        String obstacle)
        implements Serializable {
    static final String PENALISED = "the fit is penalised";

    /**
     * The model of one row of a path table.
     *
     * @param values those of the estimator, with an entry for each feature where they went by name
     */
    public static FittedModel of(Row row, PathInfo info, Values values) {
        Values own = values.with(Values.ofRow(row, info));
        Loss loss = own.loss();
        Regression regression = new Regression(
                loss,
                Tables.fit(row),
                own.flag(Settings.FIT_INTERCEPT) && !loss.ignoresIntercept(),
                info.encoding().terms(),
                own.covariance());
        return new FittedModel(
                loss,
                regression.fit(),
                info.classes().get(info.target(row)),
                info.target(row),
                Math.max(0, info.indexBase()),
                regression.hasIntercept(),
                regression.terms(),
                regression.covariance(),
                obstacle(regression, own));
    }

    /** The same, for what needs neither its rows nor the parameters of its loss. */
    static FittedModel of(Row row, PathInfo info) {
        Fit fit = Tables.fit(row);
        return of(row, info, Values.of(Map.of())).withFit(fit);
    }

    private static String obstacle(Regression regression, Values values) {
        Loss loss = regression.loss();
        Outcome outcome = regression.fit().outcome();
        double[] factors = values.numbers(Settings.PENALTY_FACTORS);
        if (regression.fit().regParam() > 0
                && (factors.length == 0 || Dense.maxAbs(factors) > 0 || values.has(Settings.TV_SHAPE))) {
            return PENALISED;
        }
        if (!regression.terms().in(ModelTerm.Role.RANDOM).list().isEmpty()) {
            return "the model has random effects";
        }
        if (values.has(Settings.CONSTRAINT_MATRIX)
                || !values.names(Settings.INCREASING_COLS).isEmpty()
                || !values.names(Settings.DECREASING_COLS).isEmpty()
                || Stream.of(Settings.LOWER_BOUNDS, Settings.UPPER_BOUNDS)
                        .flatMapToDouble(bounds -> DoubleStream.of(values.numbers(bounds)))
                        .anyMatch(Double::isFinite)) {
            return "the fit is constrained";
        }
        if (!loss.isSmooth() || loss.scoresEachClass()) {
            return "the " + loss.name() + " loss has " + (loss.isSmooth() ? "a score for each class" : "a kink");
        }
        if (!outcome.status().isOptimal() || !outcome.message().isEmpty()) {
            return outcome.status().isOptimal() ? outcome.message() : "the fit is not OPTIMAL";
        }
        return regression.isTooWide()
                ? "the model has more than " + Regression.MOST_COEFFICIENTS
                        + " coefficients; name columns of many levels in fixedEffects"
                : "";
    }

    boolean isTestable() {
        return obstacle.isEmpty();
    }

    Regression regression() {
        return new Regression(loss, fit, hasIntercept, terms, covariance);
    }

    int width() {
        return fit.width();
    }

    /** The features that have a nonzero coefficient for some output, or may be tested, ascending. */
    int[] measured() {
        return isTestable() ? union(fit.support(), regression().candidates()) : fit.support();
    }

    /** Of two ascending lists. */
    static int[] union(int[] one, int[] other) {
        int[] all = IntStream.concat(
                        IntStream.of(one), IntStream.of(other).filter(feature -> Arrays.binarySearch(one, feature) < 0))
                .toArray();
        Arrays.sort(all);
        return all;
    }

    Observed observe(Tile tile) {
        Set<Object> known = new HashSet<>(classes.values());
        for (int i = 0; classes.areLookedUpIn(tile) && i < tile.rows(); i++) {
            if (!known.contains(tile.label(target, i))) {
                throw new InputException("the label " + Text.quote(Classes.show(tile.label(target, i)))
                        + " is none of the model's classes, " + classes.list());
            }
        }
        return new Observed(
                new Features(
                        tile.matrix(),
                        IntStream.of(tile.ids()).map(id -> id - indexBase).toArray(),
                        width()),
                new Response(classes.encode(tile, target), tile.responseColumns()),
                weights(tile),
                tile.offsets(),
                tile.clusters());
    }

    ScoredRows score(Tile tile) {
        Observed rows = observe(tile);
        return new ScoredRows(
                rows.response(),
                rows.weights(),
                tile.offsets().length > 0 ? tile.offsets() : new double[tile.rows()],
                rows.features().scores(fit, tile.offsets()));
    }

    static double[] weights(Tile tile) {
        return tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1);
    }

    public LabelRule labelRule() {
        return new LabelRule(loss.classifies(), List.of(loss));
    }

    /** For a DataFrame that is read with this model's label alone. */
    public FittedModel ofOneTarget() {
        return new FittedModel(loss, fit, classes, 0, 0, hasIntercept, terms, covariance, obstacle);
    }

    public FittedModel withFit(Fit other) {
        return new FittedModel(
                loss, other, classes, target, indexBase, hasIntercept, terms, covariance, "the fit is of other rows");
    }
}
