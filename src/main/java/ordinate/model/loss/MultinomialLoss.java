package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import ordinate.atom.Atoms;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.Problem;
import ordinate.problem.Term;

/** logsumexp(η) − η of the row's own class. */
public record MultinomialLoss() implements AdditiveLoss {
    @Override
    public String name() {
        return "multinomial";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.KNOWN;
    }

    @Override
    public boolean classifies() {
        return true;
    }

    @Override
    public boolean scoresEachClass() {
        return true;
    }

    @Override
    public double value(double y, double[] scores, int i, int rows) {
        return logSumExp(scores, i, rows) - scores[((int) y) * rows + i];
    }

    @Override
    public void evaluate(double[] labels, double[] scores, double[] values, double[] slopes) {
        softmax(scores, slopes, values);
        for (int i = 0; i < labels.length; i++) {
            int own = ((int) labels[i]) * labels.length + i;
            values[i] -= scores[own];
            slopes[own] -= 1;
        }
    }

    @Override
    public double[] curvatures(double[] labels, double[] scores, double damping) {
        double[] probabilities = new double[scores.length];
        softmax(scores, probabilities, new double[labels.length]);
        return probabilities;
    }

    /** The Kullback-Leibler divergence of the probabilities that the slopes stand for from those of the scores. */
    @Override
    public double[] fenchelYoungGaps(double[] labels, double[] scores, double[] slopes) {
        int rows = labels.length;
        double[] gaps = new double[rows];
        softmax(scores, new double[scores.length], gaps);
        double[] shares = new double[scores.length / rows];
        for (int i = 0; i < rows; i++) {
            for (int k = 0; k < shares.length; k++) {
                shares[k] = slopes[k * rows + i] + (labels[i] == k ? 1 : 0);
                gaps[i] -= shares[k] * scores[k * rows + i];
            }
            gaps[i] += Atoms.LOGSUMEXP.conjugate(shares, 0, shares.length);
        }
        return gaps;
    }

    /** Writes the probabilities, and each row's logsumexp. Every loop runs down the rows, so that it is a long one. */
    private static void softmax(double[] scores, double[] probabilities, double[] logSums) {
        int rows = logSums.length;
        double[] sums = new double[rows];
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

    @Override
    public void addTo(Problem.Builder problem, Matrix design, Targets targets, double shift) {
        problem.f(Term.of(Atoms.LOGSUMEXP)
                .matrix(design)
                .interleavedBlocks(targets.classes())
                .tilt(targets.indicators())
                .weight(targets.weights()));
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        return targets.logShares();
    }

    @Override
    public boolean hasProbabilities() {
        return true;
    }

    @Override
    public double[] probabilities(double[] raw) {
        double max = raw[0];
        for (double score : raw) {
            max = Math.max(max, score);
        }
        double[] shares = new double[raw.length];
        double total = 0;
        for (int k = 0; k < raw.length; k++) {
            shares[k] = Math.exp(raw[k] - max);
            total += shares[k];
        }
        for (int k = 0; k < raw.length; k++) {
            shares[k] /= total;
        }
        return shares;
    }

    private static double logSumExp(double[] scores, int i, int rows) {
        double max = scores[i];
        for (int at = i; at < scores.length; at += rows) {
            max = Math.max(max, scores[at]);
        }
        double sum = 0;
        for (int at = i; at < scores.length; at += rows) {
            sum += Math.exp(scores[at] - max);
        }
        return max + Math.log(sum);
    }
}
