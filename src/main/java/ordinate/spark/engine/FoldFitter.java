package ordinate.spark.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Targets;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Meters;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;

/** One case on one fold, inside a task that holds the matrix. The fold is a set of weights; nothing is copied. */
public final class FoldFitter {
    private final Features features;
    private final Observations rows;
    private final PathSpec work;
    private final int fold;
    private final int[] folds;

    public FoldFitter(Features features, Observations rows, PathSpec work, Folds scheme, int fold) {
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

    ModelFitter path() {
        return new ModelFitter(features, targets(), work.spec(), work.options(), Cancellation.MONITOR);
    }

    static Fit fit(ModelFitter path, double regParam) {
        Fit fit = path.fit(regParam);
        Meters.count(fit.outcome());
        return fit;
    }

    /**
     * The fits at points from..to.
     *
     * @param regParams empty if they are yet to be found
     */
    public List<Fit> fit(double[] regParams, int from, int to) {
        ModelFitter path = path();
        // Finding the grid also finds its first fit, whose zeros are exact, so the path that starts there always does
        // it.
        double[] grid = fold == Folds.ALL_ROWS && from == 0 ? path.regParams(work.regGrid()) : regParams;
        return Arrays.stream(grid, from, to)
                .mapToObj(regParam -> fit(path, regParam))
                .toList();
    }

    /** Fits the fold's path and scores each point as it comes. */
    public TaskResult.Scores score(int index, double[] regParams, Metric metric) {
        return score(index, fit(regParams, 0, regParams.length), metric);
    }

    public TaskResult.Scores score(int index, List<Fit> fits, Metric metric) {
        double[] weights = rows.weights();
        int[] heldOut = IntStream.range(0, weights.length)
                .filter(i -> folds[i] == fold && weights[i] > 0)
                .toArray();
        Loss loss = work.spec().loss();
        return TaskResult.Scores.of(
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
