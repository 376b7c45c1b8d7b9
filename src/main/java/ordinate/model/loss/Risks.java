package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.atom.CoupledAtom.HessianProduct;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * The relative risks r = w·exp(η) of some {@link EventTimes} at the current scores, and the two sums from which the loss and its derivatives
 * follow: over the rows of each event's risk set, and over the events that each row is at risk of. Both run along the {@link Chains}.
 *
 * <p>An event's set has the total S = Σ a·r, where a is 1 − f for the events of its own time and else 1. Its hazard is h = m/S, and a·r/S is a
 * row's share of it. As in log-sum-exp, every node and group has a reference score, its <i>peak</i>, and its risks are divided by exp(peak) against
 * overflow and underflow.
 */
final class Risks implements Serializable {
    private static final long serialVersionUID = 1L;

    /** If all the scores lie within this distance of one peak, they share it: even the squared risks then neither overflow nor underflow. */
    private static final double COMMON_RANGE = 150;

    private final EventTimes times;
    private final Chains chains;
    private final double[] scores;

    /** r by row, on the scale of its last node and on that of its first. With one peak they are one array. */
    private final double[] risks;

    private double[] firstRisks;

    // By event, on the scale of its group: S and h.
    private final double[] totals;
    private final double[] hazards;

    /** By group. */
    private final double[] peaks;

    // By node: exp(previous node's peak − its peak), and exp(its peak − its group's peak). Unused with one peak.
    private final double[] fromPrevious;
    private final double[] toGroup;

    // Scratch.
    private final double[] byRow;
    private final double[] byNode;
    private final double[] byGroup;
    private final double[] byEvent;

    /** p by row, once it has been asked for. */
    private final double[] expected;

    private boolean hasExpected;
    private boolean isSet;
    private boolean hasOnePeak = true;

    Risks(EventTimes times) {
        this.times = times;
        chains = times.chains;
        scores = new double[times.rows()];
        byRow = new double[scores.length];
        expected = new double[scores.length];
        risks = new double[scores.length];
        firstRisks = risks;
        totals = new double[times.events.length];
        hazards = new double[totals.length];
        byEvent = new double[totals.length];
        peaks = new double[times.groups()];
        byGroup = new double[peaks.length];
        fromPrevious = new double[chains.groupOf.length];
        toGroup = new double[fromPrevious.length];
        byNode = new double[fromPrevious.length + 1];
    }

    /** Moves to the scores that start at {@code from}. The value, the gradient and the Hessian of one point share this work. */
    Risks at(double[] given, int from) {
        if (isSet && Arrays.equals(scores, 0, scores.length, given, from, from + scores.length)) {
            return this;
        }
        System.arraycopy(given, from, scores, 0, scores.length);
        isSet = true;

        hasExpected = false;
        if (!setRisksWithOnePeak()) {
            setRisksWithOwnPeaks();
        }

        Arrays.fill(byNode, 0);
        for (int i = 0; i < risks.length; i++) {
            byNode[chains.lastNodes[i]] += risks[i];
        }
        for (int i = 0; i < chains.firstNodes.length; i++) {
            byNode[chains.firstNodes[i]] += firstRisks[i];
        }
        totalNodes(totals);
        for (int k : times.tied) {
            double tiedSum = 0;
            for (int i = times.starts[k]; i < times.starts[k] + times.counts[k]; i++) {
                tiedSum += lastRisk(i);
            }
            applyEfron(k, tiedSum, totals);
        }
        for (int e = 0; e < totals.length; e++) {
            hazards[e] = times.means[e] / totals[e];
        }
        return this;
    }

    /** The scores of the last point; 0 before there was one. They must not be written. */
    double[] scores() {
        return scores;
    }

    /** Uses the first score as the only peak, and says whether all the scores are within COMMON_RANGE of it. */
    private boolean setRisksWithOnePeak() {
        double peak = scores[0];
        for (int i = 0; i < scores.length; i++) {
            byRow[i] = scores[i] - peak;
        }
        if (!(Dense.maxAbs(byRow) <= COMMON_RANGE)) {
            return false;
        }
        hasOnePeak = true;
        Arrays.fill(peaks, peak);
        Dense.exp(byRow, 0, byRow.length);
        for (int i = 0; i < scores.length; i++) {
            risks[i] = byRow[i] * times.weights[i];
        }
        firstRisks = risks;
        return true;
    }

    /** Each peak is the largest score at risk there. */
    private void setRisksWithOwnPeaks() {
        boolean hadOnePeak = hasOnePeak;
        hasOnePeak = false;
        double[] nodePeaks = byNode;
        Arrays.fill(nodePeaks, -INFINITY);
        Arrays.fill(peaks, -INFINITY);
        for (int[] nodes : new int[][] {chains.lastNodes, chains.firstNodes}) {
            for (int i = 0; i < nodes.length; i++) {
                nodePeaks[nodes[i]] = Math.max(nodePeaks[nodes[i]], scores[i]);
            }
        }
        for (int c = 0; c < chains.count(); c++) {
            double before = -INFINITY;
            for (int node = chains.starts[c]; node < chains.starts[c + 1]; node++) {
                nodePeaks[node] = Math.max(nodePeaks[node], before);
                fromPrevious[node] = before - nodePeaks[node];
                before = nodePeaks[node];
                peaks[chains.groupOf[node]] = Math.max(peaks[chains.groupOf[node]], before);
            }
        }
        Arrays.setAll(toGroup, node -> nodePeaks[node] - peaks[chains.groupOf[node]]);
        Dense.exp(fromPrevious, 0, fromPrevious.length);
        Dense.exp(toGroup, 0, toGroup.length);
        firstRisks = hadOnePeak ? new double[chains.firstNodes.length] : firstRisks;
        setRisks(chains.lastNodes, nodePeaks, risks);
        setRisks(chains.firstNodes, nodePeaks, firstRisks);
    }

    private void setRisks(int[] nodes, double[] nodePeaks, double[] out) {
        Arrays.setAll(out, i -> scores[i] - nodePeaks[nodes[i]]);
        Dense.exp(out, 0, out.length);
        Arrays.setAll(out, i -> out[i] * times.weights[i]);
    }

    /** r of a row, on the scale of its own group. */
    double lastRisk(int i) {
        return hasOnePeak ? risks[i] : risks[i] * toGroup[chains.lastNodes[i]];
    }

    /** h of an event, on the scale of its group. */
    double hazard(int e) {
        return hazards[e];
    }

    /** The peak of group k. Its risks are divided by exp(peak), and its hazards multiplied. */
    double peak(int k) {
        return peaks[k];
    }

    /** Writes for each group Σ r·z over the rows that leave the risk set after it. */
    void sumOverLeavers(double[] z, double[] out) {
        Arrays.fill(out, 0);
        for (int i = 0; i < scores.length; i++) {
            out[times.groupOf[i]] += lastRisk(i) * z[i];
        }
    }

    /** Writes Σ a·r·z over each event's risk set. */
    void sumOverSets(double[] z, int from, double[] out) {
        Arrays.fill(byNode, 0);
        for (int i = 0; i < scores.length; i++) {
            byNode[chains.lastNodes[i]] += risks[i] * z[from + i];
        }
        for (int i = 0; i < chains.firstNodes.length; i++) {
            byNode[chains.firstNodes[i]] += firstRisks[i] * z[from + i];
        }
        totalNodes(out);
        for (int k : times.tied) {
            double tiedSum = 0;
            for (int i = times.starts[k]; i < times.starts[k] + times.counts[k]; i++) {
                tiedSum += lastRisk(i) * z[from + i];
            }
            applyEfron(k, tiedSum, out);
        }
    }

    /** Writes for each event the total of the pieces that have joined a chain at its group's node or before. */
    private void totalNodes(double[] out) {
        Arrays.fill(byGroup, 0);
        int[] groupOf = chains.groupOf;
        for (int c = 0; c < chains.count(); c++) {
            double sum = 0;
            int end = chains.starts[c + 1];
            if (hasOnePeak) {
                for (int node = chains.starts[c]; node < end; node++) {
                    sum += byNode[node];
                    byGroup[groupOf[node]] += sum;
                }
            } else {
                for (int node = chains.starts[c]; node < end; node++) {
                    sum = sum * fromPrevious[node] + byNode[node];
                    byGroup[groupOf[node]] += sum * toGroup[node];
                }
            }
        }
        for (int e = 0; e < out.length; e++) {
            out[e] = byGroup[times.eventGroups[e]];
        }
    }

    /** Gives each node the total of its own group and of those after it in its chain. */
    private void spreadGroups(boolean squared) {
        int[] groupOf = chains.groupOf;
        for (int c = 0; c < chains.count(); c++) {
            double sum = 0;
            int first = chains.starts[c];
            if (hasOnePeak) {
                for (int node = chains.starts[c + 1] - 1; node >= first; node--) {
                    sum += byGroup[groupOf[node]];
                    byNode[node] = sum;
                }
            } else {
                for (int node = chains.starts[c + 1] - 1; node >= first; node--) {
                    byNode[node] = sum + byGroup[groupOf[node]] * power(toGroup[node], squared);
                    sum = byNode[node] * power(fromPrevious[node], squared);
                }
            }
        }
        byNode[groupOf.length] = 0;
    }

    private void applyEfron(int k, double tiedSum, double[] sums) {
        for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
            sums[e] -= times.departed[e] * tiedSum;
        }
    }

    /** Writes for each row Σ a·r·g, or Σ (a·r)²·g, over the events that it is at risk of. */
    private void sumOverEvents(double[] g, boolean squared, double[] out) {
        Arrays.fill(byGroup, 0);
        for (int e = 0; e < g.length; e++) {
            byGroup[times.eventGroups[e]] += g[e];
        }
        spreadGroups(squared);
        int[] lastNodes = chains.lastNodes;
        int[] firstNodes = chains.firstNodes;
        for (int i = 0; i < lastNodes.length; i++) {
            out[i] = power(risks[i], squared) * byNode[lastNodes[i]];
        }
        for (int i = 0; i < firstNodes.length; i++) {
            out[i] += power(firstRisks[i], squared) * byNode[firstNodes[i]];
        }

        // A tied event is only partly in the risk sets of its own time.
        for (int k : times.tied) {
            double missed = 0;
            for (int e = times.firstEvents[k]; e < times.firstEvents[k] + times.counts[k]; e++) {
                missed += (1 - power(1 - times.departed[e], squared)) * g[e];
            }
            for (int i = times.starts[k]; i < times.starts[k] + times.counts[k]; i++) {
                out[i] -= power(lastRisk(i), squared) * missed;
            }
        }
    }

    private static double power(double x, boolean squared) {
        return squared ? x * x : x;
    }

    /** The sum over the events of m · log(S / unit) − w·η. */
    double loss(double logUnit) {
        Dense.copy(totals, byEvent);
        Dense.log(byEvent, 0, byEvent.length);
        double sum = 0;
        for (int e = 0; e < byEvent.length; e++) {
            int i = times.events[e];
            sum += times.means[e] * (byEvent[e] - logUnit)
                    + times.weights[i] * (peaks[times.eventGroups[e]] - scores[i]);
        }
        return sum;
    }

    /** Each row's expected number of events, p = Σ a·r·h. It must not be written, and lasts until the scores change. */
    double[] expectedEvents() {
        if (!hasExpected) {
            sumOverEvents(hazards, false, expected);
            hasExpected = true;
        }
        return expected;
    }

    /** Writes the Hessian's diagonal: a row's expected events, less m times the squares of its shares of the risk sets. */
    void curvatures(double[] out, int from) {
        expectedEvents();
        for (int e = 0; e < byEvent.length; e++) {
            byEvent[e] = hazards[e] / totals[e];
        }
        sumOverEvents(byEvent, true, byRow);
        for (int i = 0; i < scores.length; i++) {
            out[from + i] = Math.max(expected[i] - byRow[i], Numbers.EDGE * expected[i]);
        }
    }

    /** z̄ for each event: the mean of z over its risk set, weighted by the rows' shares. */
    double[] setMeans(double[] z, int from) {
        double[] means = new double[totals.length];
        averageOverSets(z, from, means);
        return means;
    }

    /**
     * A dual point has the shares q = π·(1 + z − z̄) of the risk sets and the divergence D = Σ m·KL(q‖π), where π = a·r/S. This returns the
     * divergence of the point shrunk by the factor t, minus t·D. The shrunk point has the shares t·q + (1 − t)·δ, in which δ gives each event to
     * its own row. Tied events of unequal weights go to their rows in order, each row taking its weight.
     */
    double costOfShrinking(double[] z, int from, double t) {
        averageOverSets(z, from, byEvent);
        double cost = t == 0 ? 0 : times.eventWeight() * t * Math.log(t);
        for (int k = 0; k < times.groups(); k++) {
            int e = times.firstEvents[k];
            int i = times.starts[k];
            double mean = times.means[e];
            double eventRemainder = mean;
            double rowRemainder = times.observed[i];
            while (e < times.firstEvents[k] + times.counts[k] && i < times.starts[k] + times.counts[k]) {
                double given = Math.min(eventRemainder, rowRemainder);
                double share = (1 - times.departed[e]) * lastRisk(i) / totals[e];
                double kept = t * share * Math.max(0, 1 + z[from + i] - byEvent[e]);
                double added = (1 - t) * given / mean;
                cost += added == 0
                        ? 0
                        : mean
                                * (added * Math.log((kept + added) / share)
                                        + (kept == 0 ? 0 : kept * Math.log1p(added / kept)));
                eventRemainder -= given;
                rowRemainder -= given;
                if (eventRemainder == 0) {
                    e++;
                    eventRemainder = mean;
                } else if (++i < scores.length) {
                    rowRemainder = times.observed[i];
                }
            }
        }
        return cost;
    }

    private void averageOverSets(double[] z, int from, double[] out) {
        sumOverSets(z, from, out);
        for (int e = 0; e < out.length; e++) {
            out[e] /= totals[e];
        }
    }

    /** The Hessian at the present scores. Entry i of its product with z is Σ a·r·h·(zᵢ − z̄) over the events that row i is at risk of. */
    HessianProduct hessian() {
        expectedEvents();
        return (factor, z, from, out) -> {
            averageOverSets(z, from, byEvent);
            for (int e = 0; e < byEvent.length; e++) {
                byEvent[e] *= hazards[e];
            }
            sumOverEvents(byEvent, false, byRow);
            for (int i = 0; i < expected.length; i++) {
                out[from + i] += factor * (expected[i] * z[from + i] - byRow[i]);
            }
        };
    }
}
