package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import ordinate.atom.Atoms;
import ordinate.linalg.Dense;

/** The {@link MultinomialLoss} on some rows. Every loop runs down the rows, so that it is a long one. */
final class SoftmaxRows implements RowLosses {
    private final double[] labels;
    private final double[] sums;
    private final double[] logSums;

    SoftmaxRows(double[] labels) {
        this.labels = labels;
        sums = new double[labels.length];
        logSums = new double[labels.length];
    }

    @Override
    public void evaluate(double[] scores, double[] values, double[] slopes) {
        softmax(scores, slopes);
        for (int i = 0; i < labels.length; i++) {
            int own = ((int) labels[i]) * labels.length + i;
            values[i] = logSums[i] - scores[own];
            slopes[own] -= 1;
        }
    }

    @Override
    public void curvatures(double[] scores, double damping, double[] curvatures) {
        softmax(scores, curvatures);
    }

    /** The Kullback-Leibler divergence of the probabilities that the slopes stand for from those of the scores. */
    @Override
    public void fenchelYoungGaps(double[] scores, double[] values, double[] slopes, double[] gaps) {
        int rows = labels.length;
        double[] shares = new double[scores.length / rows];
        for (int i = 0; i < rows; i++) {
            double gap = values[i];
            for (int k = 0; k < shares.length; k++) {
                shares[k] = slopes[k * rows + i] + (labels[i] == k ? 1 : 0);
                gap -= slopes[k * rows + i] * scores[k * rows + i];
            }
            gaps[i] = gap + Atoms.LOGSUMEXP.conjugate(shares, 0, shares.length);
        }
    }

    /** Writes the probabilities, and sets {@link #logSums}. */
    private void softmax(double[] scores, double[] probabilities) {
        int rows = labels.length;
        Arrays.fill(sums, 0);
        Arrays.fill(logSums, -INFINITY);
        for (int at = 0; at < scores.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                logSums[i] = Math.max(logSums[i], scores[at + i]);
            }
        }
        for (int at = 0; at < scores.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                probabilities[at + i] = scores[at + i] - logSums[i];
            }
        }
        Dense.exp(probabilities, 0, scores.length);
        for (int at = 0; at < scores.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                sums[i] += probabilities[at + i];
            }
        }
        for (int at = 0; at < scores.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                probabilities[at + i] /= sums[i];
            }
        }
        Dense.log(sums, 0, rows);
        Dense.axpy(1, sums, logSums);
    }
}
