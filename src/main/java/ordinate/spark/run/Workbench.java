package ordinate.spark.run;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.Features;
import ordinate.model.Fit;
import ordinate.model.Metric;
import ordinate.model.ModelPath;
import ordinate.model.RowLoss;
import ordinate.model.Targets;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Meters;

/** One case on one fold, inside a task that holds the matrix. The fold is a set of weights; nothing is copied. */
final class Workbench {
    private final Features features;
    private final Observations rows;
    private final Case work;
    private final int fold;
    private final int[] folds;

    Workbench(Features features, Observations rows, Case work, Folds scheme, int fold) {
        this.features = features;
        this.rows = rows;
        this.work = work;
        this.fold = fold;
        folds = fold == Folds.ALL_ROWS ? new int[0] : scheme.balanced(rows, work.label(), work.classes() > 0);
    }

    Targets targets() {
        double[] weights = fold == Folds.ALL_ROWS ? rows.weights() : Folds.mask(rows.weights(), folds, fold, false);
        if (Arrays.stream(weights).noneMatch(weight -> weight > 0)) {
            throw Folds.nothingToTrainOn();
        }
        return Targets.weighted(rows.labels()[work.label()], weights, rows.offsets(), work.classes());
    }

    ModelPath path() {
        return new ModelPath(features, targets(), work.spec(), work.options(), Cancellation.MONITOR);
    }

    static Fit fit(ModelPath path, double regParam) {
        Fit fit = path.fit(regParam);
        Meters.count(fit.outcome());
        return fit;
    }

    /**
     * The fits at points from..to.
     *
     * @param regParams empty if they are yet to be found
     */
    List<Fit> fit(double[] regParams, int from, int to) {
        ModelPath path = path();
        // Finding the grid also finds its first fit, whose zeros are exact, so the path that starts there always does
        // it.
        double[] grid = fold == Folds.ALL_ROWS && from == 0 ? path.regParams(work.regGrid()) : regParams;
        return Arrays.stream(grid, from, to)
                .mapToObj(regParam -> fit(path, regParam))
                .toList();
    }

    /** Fits the fold's path and scores each point as it comes. */
    Piece.Scores score(int index, double[] regParams, Metric metric) {
        return score(index, fit(regParams, 0, regParams.length), metric);
    }

    Piece.Scores score(int index, List<Fit> fits, Metric metric) {
        double[] weights = rows.weights();
        int[] heldOut = IntStream.range(0, weights.length)
                .filter(i -> folds[i] == fold && weights[i] > 0)
                .toArray();
        RowLoss loss = RowLoss.of(work.spec());
        return Piece.Scores.of(
                index, Arrays.stream(heldOut).mapToDouble(i -> weights[i]).sum(), fits, k -> {
                    Cancellation.check();
                    return metric.score(
                            loss,
                            rows.labels()[work.label()],
                            weights,
                            heldOut,
                            features.scores(fits.get(k), rows.offsets()));
                });
    }
}
