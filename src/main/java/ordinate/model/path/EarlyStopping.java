package ordinate.model.path;

import java.util.List;
import java.util.function.ToDoubleFunction;
import ordinate.model.loss.Metric;

/** What the held-out scores of a path say about its end: that it has passed its best, or that its best is still to come. */
final class EarlyStopping {
    /** The points that must follow both the best metric and the least loss. Fewer would stop on the noise of a flat curve. */
    static final int PATIENCE = 5;

    /** The shorter patience, once the loss exceeds its minimum by the minimum's standard error and is still rising in every fold. */
    private static final int LEAST_PATIENCE = 2;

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

    /** The length at which the path is next likely to end. Each point costs more than the last, so the scores are checked there. */
    int pointsNeeded() {
        if (leastLoss == last) {
            return last + 1 + (int) Math.min(PATIENCE, pointsToLeastLoss() + LEAST_PATIENCE);
        }
        return Math.max(best, leastLoss) + 1 + LEAST_PATIENCE;
    }

    /** The points from the last to the vertex of the parabola through the last three losses; infinite if it has no minimum. */
    private double pointsToLeastLoss() {
        double gain = last < 2 ? 0 : loss(last - 1).mean() - loss(last).mean();
        double slowing = last < 2 ? 0 : loss(last - 2).mean() - loss(last - 1).mean() - gain;
        return slowing > 0 ? Math.floor(gain / slowing) : Double.POSITIVE_INFINITY;
    }

    private PathSummary.Score loss(int point) {
        return FoldScores.average(folds, point, fold -> fold.scores().get(point).loss());
    }

    private boolean risesInEveryFold() {
        return last > 0
                && folds.stream()
                        .allMatch(fold -> fold.scores().get(last).loss()
                                > fold.scores().get(last - 1).loss());
    }

    int pointsSinceBest() {
        return last - best;
    }

    /** AUC and accuracy can be flat or noisy over many points while the model improves, so the loss must have passed its minimum too. */
    boolean hasPassedBest() {
        boolean isClearRise = risesInEveryFold()
                && loss(last).mean() - loss(leastLoss).mean() > loss(leastLoss).standardError();
        return last - Math.max(best, leastLoss) >= (isClearRise ? LEAST_PATIENCE : PATIENCE)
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
