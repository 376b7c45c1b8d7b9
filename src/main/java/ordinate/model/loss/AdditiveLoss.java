package ordinate.model.loss;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Matrix;

/** A loss that is a weighted sum over the rows, so that any part of the rows can be evaluated without the others. */
public interface AdditiveLoss extends Loss {
    /** Casts a loss, and throws if it is not a sum over the rows. */
    static AdditiveLoss of(Loss loss) {
        if (loss instanceof AdditiveLoss additive) {
            return additive;
        }
        throw new IllegalArgumentException("the " + loss.name() + " loss is no sum over the rows");
    }

    /** The loss of row i. */
    double value(double y, double[] scores, int i, int rows);

    /** The infimum of a row's loss over its scores, from which a deviance is measured. */
    default double saturated(double y) {
        return 0;
    }

    /** The weighted sum of the rows' losses. */
    default double total(double[] labels, double[] weights, double[] scores) {
        double sum = 0;
        for (int i = 0; i < labels.length; i++) {
            sum += weights[i] > 0 ? weights[i] * value(labels[i], scores, i, labels.length) : 0;
        }
        return sum;
    }

    /**
     * This loss on some rows.
     *
     * @param offsets empty if there are none
     */
    RowLosses on(double[] labels, double[] offsets);

    /** The derivative of each row's loss by each score; at a kink, the one from the right. */
    default double[] slopes(double[] labels, double[] scores) {
        double[] slopes = new double[scores.length];
        on(labels, new double[0]).evaluate(scores, new double[labels.length], slopes);
        return slopes;
    }

    @Override
    default double total(Response response, double[] weights, double[] scores) {
        return total(response.labels(), weights, scores);
    }

    @Override
    default double[] gradient(Response response, double[] weights, double[] scores) {
        double[] labels = response.labels();
        double[] slopes = slopes(labels, scores);
        Arrays.setAll(slopes, at -> weights[at % labels.length] > 0 ? weights[at % labels.length] * slopes[at] : 0);
        return slopes;
    }

    @Override
    default ScoreResiduals scoreResiduals(Response response, double[] weights, double[] scores, Matrix columns) {
        return new ScoreResiduals(columns, gradient(response, weights, scores));
    }

    /** Fisher's information about each row's score, for a weight of 1: the curvature where the label equals its expectation. */
    default double[] information(double[] labels, double[] scores) {
        return curvatures(
                hasLogLink() ? Arrays.stream(scores).map(this::predict).toArray() : labels, scores);
    }

    /** See {@link RowLosses#curvatures}. */
    default double[] curvatures(double[] labels, double[] scores) {
        double[] curvatures = new double[scores.length];
        on(labels, new double[0]).curvatures(scores, 0, curvatures);
        return curvatures;
    }

    /** Pearson's statistic Σ w · (y − μ)²/V(μ) of a likelihood with one score, where V is its variance function. */
    default double pearson(double[] labels, double[] weights, double[] scores) {
        double[] slopes = slopes(labels, scores);
        double[] information = information(labels, scores);
        return IntStream.range(0, labels.length)
                .mapToDouble(i ->
                        weights[i] > 0 && information[i] > 0 ? weights[i] * slopes[i] * slopes[i] / information[i] : 0)
                .sum();
    }

    @Override
    default AdditiveLoss smoothed(double width) {
        return this;
    }
}
