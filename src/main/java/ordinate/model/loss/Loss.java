package ordinate.model.loss;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import ordinate.InputException;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;

/**
 * A loss of the rows' labels y and scores η. It is never below 0, which certificates rely on. Class labels are their indices
 * here: 0, 1, …. Arrays of scores hold output after output, so row i has scores[k · rows + i].
 *
 * <p>A new loss is a record that implements this, usually through {@link AdditiveLoss} or {@link ScalarLoss}, and a line in {@link Losses}.
 */
public interface Loss extends Serializable {
    /** The relative rounding error of a sum over the rows. */
    double ROUNDING = 1e-14;

    /** How a loss relates to a likelihood, which determines its deviance and standard errors. */
    enum Dispersion {
        /** Not a negative log-likelihood. */
        NONE,
        /** A negative log-likelihood with dispersion 1. */
        KNOWN,
        /** A negative log-likelihood times a dispersion, which is estimated from the residuals. */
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

    /** This loss with tied event times taken by Efron's rule, or else by Breslow's. A loss without events stays as it is. */
    default Loss withTies(boolean efron) {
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

    /** This loss with its kink, or Huber's quadratic part, smoothed over a range of scores of the given width. Its slopes stay valid dual points. */
    default Loss smoothed(double width) {
        return this;
    }

    /** Whether the derivative has a Lipschitz constant, which the paper's two algorithms need. */
    default boolean hasBoundedCurvature() {
        return true;
    }

    /** The columns of a {@link Response} that it reads beside the labels. */
    default Set<ResponseColumn> responseColumns() {
        return Set.of();
    }

    /** The metrics that have a meaning with it. */
    default List<Metric> metrics() {
        return classifies()
                ? List.of(Metric.LOSS, Metric.ACCURACY, Metric.AUC)
                : List.of(Metric.LOSS, Metric.RMSE, Metric.MAE, Metric.R2);
    }

    /** Whether adding one number to every score leaves it as it is, so that its models have no intercept. */
    default boolean ignoresIntercept() {
        return false;
    }

    /** Whether the curvature is constant, so that a Gram matrix can stand for the rows. */
    default boolean isQuadratic() {
        return false;
    }

    /** Whether it depends on y − η alone. */
    default boolean isOfResidual() {
        return false;
    }

    /** The loss of all the rows, with these weights. */
    double total(Response response, double[] weights, double[] scores);

    /** The gradient of {@link #total} by the scores; at a kink, the one from the right. */
    double[] gradient(Response response, double[] weights, double[] scores);

    /** The rows' terms of the gradient of {@link #total} by the coefficients of some columns. */
    ScoreResiduals scoreResiduals(Response response, double[] weights, double[] scores, Matrix columns);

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

    /**
     * Whether the residuals of the intercept-only model are negligible. An objective within its {@link #rounding} does not prove that, because the
     * loss may be a difference of terms so large that their rounding hides true residuals.
     */
    default boolean isNegligible(Targets targets, double intercept) {
        return true;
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
