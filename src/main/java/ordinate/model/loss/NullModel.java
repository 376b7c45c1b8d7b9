package ordinate.model.loss;

import java.io.Serializable;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;

/**
 * The model of the intercept alone, or of nothing. Its objective is the scale of every gap, and it starts every path.
 *
 * @param rounding the error to expect in an objective of these labels
 * @param explainsAll whether it predicts every label up to that label's own rounding, so that no gap can be relative to its objective
 */
@SuppressWarnings("ArrayRecordComponent")
public record NullModel(double[] intercepts, double objective, double rounding, boolean explainsAll)
        implements Serializable {
    /** The share given to a class without weight, whose best intercept would otherwise be −∞. */
    public static final double LEAST_SHARE = 1e-16;

    /** Under a log link, a rounding error below this is too small to hide a residual that matters. */
    private static final double HARMLESS_ROUNDING = 1e-10;

    /**
     * The null model of rows that are known only by their sums.
     *
     * @param variation the labels' standard deviation over their mean
     */
    public static NullModel ofSums(
            Loss loss, double[] intercepts, double objective, double rounding, double variation) {
        boolean mayHideResiduals =
                loss.hasLogLink() && rounding > HARMLESS_ROUNDING && variation > LogLinkLoss.NEGLIGIBLE_RESIDUAL;
        return new NullModel(intercepts, objective, rounding, objective <= rounding && !mayHideResiduals);
    }

    public static NullModel of(Loss loss, boolean fitIntercept, Targets targets) {
        double[] intercepts = fitIntercept
                ? loss.nullIntercepts(targets)
                : new double[loss.scoresEachClass() ? targets.classes() : 1];
        double objective;
        if (loss instanceof AdditiveLoss additive && loss.classifies() && targets.offsets().length == 0) {
            double[] shares = targets.shares();
            objective = IntStream.range(0, shares.length)
                    .mapToDouble(k -> shares[k] * additive.value(k, intercepts, 0, 1))
                    .sum();
        } else {
            double[] scores = Dense.filled(targets.rows(), intercepts[0]);
            Dense.axpy(1, targets.offsets(), scores, targets.offsets().length);
            objective = loss.total(targets.response(), targets.weights(), scores);
        }
        double size = 0;
        for (int i = 0; i < targets.rows(); i++) {
            size += targets.weights()[i] * (Math.abs(targets.labels()[i]) + Math.abs(targets.offset(i)));
        }
        double rounding = loss.rounding(size);
        boolean explainsAll = objective <= rounding && loss.isNegligible(targets, intercepts[0]);
        return new NullModel(intercepts, objective, rounding, explainsAll);
    }

    /** The gap that a solve aims at. The judge refuses a rounding error that is large beside the objective. */
    public double gapTarget(double tol) {
        return Math.max(tol * objective, rounding);
    }
}
