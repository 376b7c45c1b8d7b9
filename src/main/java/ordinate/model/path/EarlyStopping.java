package ordinate.model.path;

import java.util.List;
import java.util.function.ToDoubleFunction;
import ordinate.model.loss.Metric;

/** What the held-out scores of a path say about its end: that it has passed its best, or that its best is still to come. */
final class EarlyStopping {
    /** The points that must follow the best metric, and the least loss. Fewer would stop at the noise of a flat curve. */
    static final int PATIENCE = 5;

    /** A difference below this share of a score is within the accuracy of the fits. */
    private static final double NEGLIGIBLE = 1e-5;

    /** A score is still improving if it gains this share of itself while the regParam falls by the factor e. */
    private static final double LEAST_RATE = 1e-3;

    private final List<FittedPath.Fold> folds;
    private final int last;
    private final double sign;
    private final int best;
    private final int leastLoss;

    EarlyStopping(List<FittedPath.Fold> folds, int points, Metric metric) {
        this.folds = folds;
        last = points - 1;
        sign = metric.largerIsBetter() ? -1 : 1;
        best = FoldScores.best(folds, points, score -> sign * score.metric());
        leastLoss = FoldScores.best(folds, points, HeldOutScore::loss);
    }

    /** The fewest points at which the path could end. */
    int pointsNeeded() {
        return Math.max(best, leastLoss) + 1 + PATIENCE;
    }

    int pointsSinceBest() {
        return last - best;
    }

    /** AUC and accuracy are level, or jump about, over long stretches in which the model improves. So the loss must have turned too. */
    boolean hasPassedBest() {
        return last + 1 >= pointsNeeded()
                && isClearlyWorse(best, score -> sign * score.metric())
                && isClearlyWorse(leastLoss, HeldOutScore::loss);
    }

    /** Whether the last point is worse than another by more than the standard error of their difference over the folds. */
    private boolean isClearlyWorse(int other, ToDoubleFunction<HeldOutScore> cost) {
        PathSummary.Score difference = FoldScores.average(
                folds,
                last,
                fold -> cost.applyAsDouble(fold.scores().get(last))
                        - cost.applyAsDouble(fold.scores().get(other)));
        double size = Math.abs(FoldScores.average(
                        folds, other, fold -> cost.applyAsDouble(fold.scores().get(other)))
                .mean());
        // One fold has no standard error.
        return difference.mean() > NEGLIGIBLE * size && !(difference.mean() <= difference.standardError());
    }

    /** Whether the last point is the best, by a margin that promises more below it. */
    boolean isStillImproving(double[] regParams) {
        if (best != last || last == 0 || regParams[last] == 0) {
            return false;
        }
        double gain = Math.abs(mean(last - 1) - mean(last));
        double rate = gain / Math.log(regParams[last - 1] / regParams[last]);
        return rate > LEAST_RATE * Math.abs(mean(last)) && rate > NEGLIGIBLE * Math.abs(mean(0));
    }

    private double mean(int point) {
        return FoldScores.average(folds, point, fold -> fold.scores().get(point).metric())
                .mean();
    }
}
