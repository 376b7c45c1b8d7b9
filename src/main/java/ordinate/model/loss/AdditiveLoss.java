package ordinate.model.loss;

import java.util.Arrays;
import ordinate.InputException;

/** A loss that is a weighted sum over the rows, so that any part of the rows can be evaluated without the others. */
public interface AdditiveLoss extends Loss {
    /** The given loss as a sum over the rows, for work that is split by rows. Refuses a loss that is none. */
    static AdditiveLoss of(Loss loss) {
        if (loss instanceof AdditiveLoss additive) {
            return additive;
        }
        throw new InputException(
                "the " + loss.name()
                        + " loss compares each row with all the later ones, so it cannot run under the rows strategy; use broadcast or columns");
    }

    /** The loss of row i. */
    double value(double y, double[] scores, int i, int rows);

    /** The weighted sum of the rows' losses. */
    @Override
    default double total(double[] labels, double[] weights, double[] scores) {
        double sum = 0;
        for (int i = 0; i < labels.length; i++) {
            sum += weights[i] > 0 ? weights[i] * value(labels[i], scores, i, labels.length) : 0;
        }
        return sum;
    }

    /** Writes each row's loss, and its derivative by each score; at a kink, the one from the right. */
    void evaluate(double[] labels, double[] scores, double[] values, double[] slopes);

    /** The derivatives alone. */
    default double[] slopes(double[] labels, double[] scores) {
        double[] slopes = new double[scores.length];
        evaluate(labels, scores, new double[labels.length], slopes);
        return slopes;
    }

    @Override
    default double[] gradient(double[] labels, double[] weights, double[] scores) {
        double[] slopes = slopes(labels, scores);
        Arrays.setAll(slopes, at -> weights[at % labels.length] > 0 ? weights[at % labels.length] * slopes[at] : 0);
        return slopes;
    }

    /**
     * The second derivatives c of a smooth loss. With a score for each class, a row's Hessian is diag(c) − c·cᵀ.
     *
     * @param damping from 0 to 1: where the loss is linear, the share that it is given of the curvature of a parabola above it
     */
    double[] curvatures(double[] labels, double[] scores, double damping);

    /**
     * The curvatures in whose proportion a dual point is best moved. They fall to 0 toward the edge of the conjugate's domain, so
     * that a small move stays inside.
     */
    default double[] dualCurvatures(double[] labels, double[] scores) {
        return curvatures(labels, scores, 0);
    }

    /** Each row's Fenchel-Young gap ℓ(η) + ℓ*(s) − sᵀη, which is infinite if s lies outside the domain of the conjugate. */
    double[] fenchelYoungGaps(double[] labels, double[] scores, double[] slopes);

    /** This loss with its kink, or a bend as sharp as Huber's, spread over so wide a range of scores. Its slopes stay valid dual points. */
    default AdditiveLoss smoothed(double width) {
        return this;
    }

    /**
     * For a loss that {@link #smoothed} changes: how far each row lies from the bend, with the sign of its side. On either
     * side the loss is linear in the score.
     */
    default double[] distancesFromBend(double[] labels, double[] scores) {
        return new double[labels.length];
    }
}
