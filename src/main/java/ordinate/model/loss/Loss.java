package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.InputException;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;

/**
 * A loss of one row's label y and scores η. It is never below 0, which certificates rely on. Class labels are their indices
 * here: 0, 1, …. Arrays of scores hold output after output, so row i has scores[k · rows + i].
 *
 * <p>A new loss is a record that implements this, usually through {@link ScalarLoss}, and a line in {@link Losses}.
 */
public interface Loss extends Serializable {
    /** The relative rounding error of a sum over the rows. */
    double ROUNDING = 1e-14;

    /** How a loss stands to a likelihood, which decides what its deviance and standard errors are. */
    enum Dispersion {
        /** It is no negative log-likelihood. */
        NONE,
        /** It is one as it stands. */
        KNOWN,
        /** It is one up to a factor, which the residuals estimate. */
        ESTIMATED
    }

    /** The value of the {@code loss} parameter. */
    String name();

    /** The name of the parameter that shapes this loss, or empty. */
    default String parameter() {
        return "";
    }

    /** This loss with another value of its {@link #parameter}. */
    default Loss withParameter(double value) {
        return this;
    }

    default boolean classifies() {
        return false;
    }

    /** Refuses a numeric label outside the loss's domain. */
    default void checkLabel(double y) {}

    default Dispersion dispersion() {
        return Dispersion.NONE;
    }

    /** Whether each class has a score, and so coefficients, of its own. */
    default boolean scoresEachClass() {
        return false;
    }

    /** Whether it has a derivative everywhere. */
    default boolean isSmooth() {
        return true;
    }

    /** Whether the derivative has a Lipschitz constant, which the paper's two algorithms need. */
    default boolean hasBoundedCurvature() {
        return true;
    }

    /** Whether it is a sum over the rows. If not, it has no intercept, and the methods for single rows refuse. */
    default boolean isSeparable() {
        return true;
    }

    /** Whether the curvature is constant, so that a Gram matrix can stand for the rows. */
    default boolean isQuadratic() {
        return false;
    }

    /** Whether it depends on y − η alone. */
    default boolean isOfResidual() {
        return false;
    }

    /** The loss of row i. */
    double value(double y, double[] scores, int i, int rows);

    /** The weighted sum of the rows' losses. */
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

    /** The gradient of {@link #total} by the scores; at a kink, the one from the right. */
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
    default Loss smoothed(double width) {
        return this;
    }

    /**
     * For a loss that {@link #smoothed} changes: how far each row lies from the bend, with the sign of its side. On either
     * side the loss is linear in the score.
     */
    default double[] distancesFromBend(double[] labels, double[] scores) {
        return new double[labels.length];
    }

    /** Adds Σ w · loss(y, design · x + offset + shift), as a term of f if the loss is smooth and of h if not. */
    void addTo(Problem.Builder problem, Matrix design, Targets targets, double shift);

    /** A dual point of the term that {@link #addTo} adds, in the order of the targets' rows. */
    default double[] dualByRow(double[] dual, Targets targets) {
        return dual;
    }

    /** The intercepts of the best model without features. */
    double[] nullIntercepts(Targets targets);

    /** The rounding error of an objective whose labels have this mean size. No smaller gap can be asked for. */
    default double rounding(double labelSize) {
        return ROUNDING;
    }

    /** Whether it predicts exp(η), so that an exposure multiplies the prediction. */
    default boolean hasLogLink() {
        return false;
    }

    /** What a regression predicts at this score. */
    default double predict(double score) {
        return score;
    }

    default boolean hasProbabilities() {
        return false;
    }

    /** The probability of each class, from one raw score for each. */
    default double[] probabilities(double[] raw) {
        throw new InputException("the " + name() + " loss gives no probabilities");
    }
}
