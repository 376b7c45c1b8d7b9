package ordinate.model.loss;

import java.util.Arrays;
import ordinate.InputException;

/**
 * The response, weights and offsets of one fit. A fold is a set of weights, with 0 for the rows that it leaves out.
 *
 * @param weights which sum to 1
 * @param offsets empty if there are none
 * @param classes 0 for a regression
 * @param totalWeight what the weights have been divided by
 */
@SuppressWarnings("ArrayRecordComponent")
public record Targets(Response response, double[] weights, double[] offsets, int classes, double totalWeight) {
    /** For a loss that reads nothing but the labels. */
    public Targets(double[] labels, double[] weights, double[] offsets, int classes) {
        this(Response.of(labels), weights, offsets, classes, 1);
    }

    /** Targets of labels alone, with weights of any sum. */
    public static Targets weighted(double[] labels, double[] weights, double[] offsets, int classes) {
        return weighted(Response.of(labels), weights, offsets, classes);
    }

    /** Targets with weights of any sum. */
    public static Targets weighted(Response response, double[] weights, double[] offsets, int classes) {
        double total = 0;
        for (double weight : weights) {
            total += weight;
        }
        if (!(total > 0 && Double.isFinite(total))) {
            throw new InputException("the weights of the training rows add up to " + total);
        }
        double[] shares = new double[weights.length];
        for (int i = 0; i < shares.length; i++) {
            shares[i] = weights[i] / total;
        }
        return new Targets(response, shares, offsets, classes, total);
    }

    public double[] labels() {
        return response.labels();
    }

    public int rows() {
        return labels().length;
    }

    public double offset(int i) {
        return offsets.length == 0 ? 0 : offsets[i];
    }

    /** For each class in turn, 1 in its own rows. */
    double[] indicators() {
        double[] indicators = new double[Math.multiplyExact(classes, labels().length)];
        for (int i = 0; i < labels().length; i++) {
            indicators[((int) labels()[i]) * labels().length + i] = 1;
        }
        return indicators;
    }

    /** The weight of each class. */
    double[] shares() {
        double[] shares = new double[classes];
        for (int i = 0; i < labels().length; i++) {
            ClassLabel.addWeight(shares, labels()[i], weights[i]);
        }
        return shares;
    }

    /** The logarithms of the {@link #shares}, which stay finite for a class without weight. */
    double[] logShares() {
        return Arrays.stream(shares())
                .map(share -> Math.log(Math.max(share, NullModel.LEAST_SHARE)))
                .toArray();
    }
}
