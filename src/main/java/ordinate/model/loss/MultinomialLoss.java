package ordinate.model.loss;

import ordinate.atom.Atoms;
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
    public RowLosses on(double[] labels, double[] offsets) {
        return new SoftmaxRows(labels);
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
