package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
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
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;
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
 * @param testable whether it is a certified optimum without a penalty or a constraint, so that it has standard errors
 */
public record FittedModel(
        Loss loss, Fit fit, Classes classes, int target, int indexBase, boolean hasIntercept, boolean testable)
        implements Serializable {
    /**
     * The model of one row of a path table.
     *
     * @param values those of the estimator, with an entry for each feature where they went by name
     */
    public static FittedModel of(Row row, PathInfo info, Values values) {
        Values own = values.with(Values.ofRow(row, info));
        Fit fit = Tables.fit(row);
        Loss loss = own.loss();
        double[] factors = own.numbers(Settings.PENALTY_FACTORS);
        boolean unpenalised = fit.regParam() == 0
                || (factors.length > 0 && Dense.maxAbs(factors) == 0 && !own.has(Settings.TV_SHAPE));
        boolean unconstrained = !own.has(Settings.CONSTRAINT_MATRIX)
                && own.names(Settings.INCREASING_COLS).isEmpty()
                && own.names(Settings.DECREASING_COLS).isEmpty()
                && Stream.of(Settings.LOWER_BOUNDS, Settings.UPPER_BOUNDS)
                        .flatMapToDouble(bounds -> DoubleStream.of(own.numbers(bounds)))
                        .allMatch(Double::isInfinite);
        boolean optimal =
                fit.outcome().status().isOptimal() && fit.outcome().message().isEmpty();
        return new FittedModel(
                loss,
                fit,
                info.classes().get(info.target(row)),
                info.target(row),
                Math.max(0, info.indexBase()),
                own.flag(Settings.FIT_INTERCEPT) && !loss.ignoresIntercept(),
                unpenalised
                        && info.encoding().sections().random() == 0
                        && unconstrained
                        && optimal
                        && loss.isSmooth()
                        && !loss.scoresEachClass());
    }

    int width() {
        return fit.width();
    }

    /** The features that have a nonzero coefficient for some output, ascending. */
    int[] support() {
        return fit.support();
    }

    /** The stored column of a feature in a tile; negative if it is all zeros there. */
    int column(Tile tile, int feature) {
        return Arrays.binarySearch(tile.ids(), feature + indexBase);
    }

    ScoredRows score(Tile tile) {
        Set<Object> known = new HashSet<>(classes.values());
        for (int i = 0; classes.areLookedUpIn(tile) && i < tile.rows(); i++) {
            if (!known.contains(tile.label(target, i))) {
                throw new InputException("the label " + Text.quote(Classes.show(tile.label(target, i)))
                        + " is none of the model's classes, " + classes.list());
            }
        }
        Features features = new Features(
                tile.matrix(),
                IntStream.of(tile.ids()).map(id -> id - indexBase).toArray(),
                width());
        return new ScoredRows(
                new Response(classes.encode(tile, target), tile.responseColumns()),
                weights(tile),
                tile.offsets().length > 0 ? tile.offsets() : new double[tile.rows()],
                features.scores(fit, tile.offsets()));
    }

    static double[] weights(Tile tile) {
        return tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1);
    }

    public LabelRule labelRule() {
        return new LabelRule(loss.classifies(), List.of(loss));
    }

    /** For a DataFrame that is read with this model's label alone. */
    public FittedModel ofOneTarget() {
        return new FittedModel(loss, fit, classes, 0, 0, hasIntercept, testable);
    }

    public FittedModel withFit(Fit other) {
        return new FittedModel(loss, other, classes, target, indexBase, hasIntercept, false);
    }
}
