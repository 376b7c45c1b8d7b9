package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.atom.CoupledAtom.HessianProduct;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * The relative risks r = w·exp(η) of one stratum and their sums, at the last scores that it was given. Those of a group are
 * divided by the exponential of the largest score at risk, so none underflows. The passes run over all the rows or all the
 * events, as groups are too short for loops of their own.
 */
final class Risks implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Stands for a factor of 1 on every event. */
    private static final double[] ONES = {};

    private final EventTimes times;
    private final double[] scores;

    /** r, by row. */
    private final double[] risks;

    /** By event: the sum of r over its risk set. */
    private final double[] totals;

    /** By group: the largest score at risk. */
    private final double[] peaks;

    /** By group: the ratio of its scale to that of the group before it. */
    private final double[] rescaling;

    // Scratch, by row, by event and by group.
    private final double[] tails;
    private final double[] terms;
    private final double[] cumulative;

    private boolean isSet;

    Risks(EventTimes times) {
        this.times = times;
        scores = new double[times.rows()];
        risks = new double[scores.length];
        tails = new double[scores.length];
        totals = new double[times.events.length];
        terms = new double[totals.length];
        peaks = new double[times.groups()];
        rescaling = new double[peaks.length];
        cumulative = new double[peaks.length];
    }

    /** Moves to the scores that start at {@code from}. The value, the gradient and the Hessian of one point share this work. */
    Risks at(double[] given, int from) {
        if (isSet && Arrays.equals(scores, 0, scores.length, given, from, from + scores.length)) {
            return this;
        }
        System.arraycopy(given, from, scores, 0, scores.length);
        isSet = true;
        findPeaks();
        for (int i = 0; i < risks.length; i++) {
            risks[i] = scores[i] - peaks[times.groupOf[i]];
        }
        Dense.exp(risks, 0, risks.length);
        sumTails();
        for (int e = 0; e < totals.length; e++) {
            totals[e] = tails[times.starts[times.groupOf[times.events[e]]]];
        }
        removeDeparted();
        return this;
    }

    private void findPeaks() {
        Arrays.fill(peaks, -INFINITY);
        double peak = -INFINITY;
        for (int i = scores.length - 1; i >= 0; i--) {
            if (scores[i] > peak) {
                peak = scores[i];
                peaks[times.groupOf[i]] = peak;
            }
        }
        Arrays.fill(rescaling, 1);
        for (int k = peaks.length - 1; k > 0; k--) {
            if (peaks[k - 1] > peaks[k]) {
                rescaling[k] = Math.exp(peaks[k] - peaks[k - 1]);
            } else {
                peaks[k - 1] = peaks[k];
            }
        }
    }

    /** Weighs the risks, and sums them from each row on, in one loop for each run of groups with the same scale. */
    private void sumTails() {
        double sum = 0;
        for (int k = peaks.length - 1, end = risks.length; k >= 0; k--) {
            if (k == 0 || rescaling[k] != 1) {
                for (int i = end - 1; i >= times.starts[k]; i--) {
                    risks[i] *= times.weights[i];
                    sum += risks[i];
                    tails[i] = sum;
                }
                sum *= rescaling[k];
                end = times.starts[k];
            }
        }
    }

    private void removeDeparted() {
        for (int k : times.tied) {
            double ending = 0;
            for (int i = times.starts[k]; i < times.starts[k] + times.counts[k]; i++) {
                ending += risks[i];
            }
            for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
                totals[e] -= times.departed[e] * ending;
            }
        }
    }

    /** The sum over the events of m · log(total / unit) − w·η. */
    double loss(double logUnit) {
        Dense.copy(totals, terms);
        Dense.log(terms, 0, terms.length);
        double sum = 0;
        for (int e = 0; e < terms.length; e++) {
            int i = times.events[e];
            int k = times.groupOf[i];
            sum += times.means[k] * (terms[e] - logUnit) + times.weights[i] * (peaks[k] - scores[i]);
        }
        return sum;
    }

    /** Writes each row's expected number of events. */
    void expectedEvents(double[] out, int from) {
        sumShares(false, ONES, out, from);
    }

    /** Writes the Hessian's diagonal: a row's expected events, less the squares of its shares of the risk sets. */
    void curvatures(double[] out, int from) {
        sumShares(false, ONES, out, from);
        sumShares(true, ONES, tails, 0);
        for (int i = 0; i < risks.length; i++) {
            double expected = out[from + i];
            double rest = expected - tails[i];
            out[from + i] = rest > Numbers.EDGE * expected ? rest : Numbers.EDGE * expected;
        }
    }

    /**
     * The Hessian at the present scores. Entry i of its product with z is the sum, over the risk sets that hold row i, of m times the
     * row's share of the set times zᵢ − z̄, where z̄ is the mean of z over the set, weighted by those shares.
     */
    HessianProduct hessian() {
        double[] expected = new double[risks.length];
        expectedEvents(expected, 0);
        double[] setMeans = new double[totals.length];
        return (factor, z, from, out) -> {
            averageOverRiskSets(z, from, setMeans);
            sumShares(false, setMeans, tails, 0);
            for (int i = 0; i < expected.length; i++) {
                out[from + i] += factor * (expected[i] * z[from + i] - tails[i]);
            }
        };
    }

    /** Writes z̄ of each event's risk set. */
    private void averageOverRiskSets(double[] z, int from, double[] setMeans) {
        double atRisk = 0;
        for (int k = peaks.length - 1; k >= 0; k--) {
            int firstCensored = times.starts[k] + times.counts[k];
            double ending = 0;
            for (int i = times.starts[k]; i < firstCensored; i++) {
                ending += risks[i] * z[from + i];
            }
            atRisk += ending;
            for (int i = firstCensored; i < times.starts[k + 1]; i++) {
                atRisk += risks[i] * z[from + i];
            }
            for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
                setMeans[e] = (atRisk - times.departed[e] * ending) / totals[e];
            }
            atRisk *= rescaling[k];
        }
    }

    /**
     * Writes for each row the sum, over the risk sets that it is in, of m times its share of the set, or the square of that share.
     *
     * @param factors a further factor for each event's set, or {@link #ONES}
     */
    private void sumShares(boolean squared, double[] factors, double[] out, int from) {
        double sum = 0;
        for (int e = 0, last = 0; e < terms.length; e++) {
            int k = times.groupOf[times.events[e]];
            if (rescaling[k] != 1 && k != last) {
                sum *= power(rescaling[k], squared);
                last = k;
            }
            terms[e] = (factors.length == 0 ? 1 : factors[e]) * times.means[k] / power(totals[e], squared);
            sum += terms[e];
            cumulative[k] = sum;
        }
        for (int i = 0; i < risks.length; i++) {
            out[from + i] = power(risks[i], squared) * cumulative[times.groupOf[i]];
        }
        // A tied event is only partly in the risk sets of its own time.
        for (int k : times.tied) {
            double own = k == 0 ? 0 : cumulative[k - 1] * power(rescaling[k], squared);
            for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
                own += power(1 - times.departed[e], squared) * terms[e];
            }
            for (int i = times.starts[k]; i < times.starts[k] + times.counts[k]; i++) {
                out[from + i] = power(risks[i], squared) * own;
            }
        }
    }

    private static double power(double x, boolean squared) {
        return squared ? x * x : x;
    }
}
