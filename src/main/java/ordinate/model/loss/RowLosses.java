package ordinate.model.loss;

/**
 * An {@link AdditiveLoss} on some rows, ready to be evaluated at many points without allocating. What depends on the labels alone
 * is worked out once. The methods take the scores without the rows' offsets, output after output. It serves one thread.
 */
public interface RowLosses {
    /** Writes each row's loss, and its derivative by each score; at a kink, the one from the right. */
    void evaluate(double[] scores, double[] values, double[] slopes);

    /**
     * Writes the second derivatives c of a smooth loss. With a score for each class, a row's Hessian is diag(c) − c·cᵀ.
     *
     * @param damping from 0 to 1: where the loss is linear, it gets this share of the curvature of a quadratic majoriser
     */
    void curvatures(double[] scores, double damping, double[] curvatures);

    /**
     * Writes the weights by which a correction of the dual point is spread over the rows. They are the curvatures, tapered to 0 toward the edge of
     * the conjugate's domain so that a small correction stays inside.
     */
    default void dualCurvatures(double[] scores, double[] curvatures) {
        curvatures(scores, 0, curvatures);
    }

    /**
     * Writes each row's Fenchel-Young gap ℓ(η) + ℓ*(s) − sᵀη, which is infinite if s lies outside the domain of the conjugate.
     *
     * @param values the losses at these scores
     */
    void fenchelYoungGaps(double[] scores, double[] values, double[] slopes, double[] gaps);

    /**
     * For a loss that {@link AdditiveLoss#smoothed} changes: how far each row lies from the bend, with the sign of its side. On either
     * side the loss is linear in the score.
     */
    default double[] distancesFromBend(double[] scores) {
        return new double[scores.length];
    }
}
