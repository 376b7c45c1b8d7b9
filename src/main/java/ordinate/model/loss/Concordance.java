package ordinate.model.loss;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Harrell's concordance: among the pairs of one stratum in which one row had its event while the other was at risk and outlived it, the share in
 * which the first has the higher score. Equal scores count half, and a pair counts by the product of its weights.
 */
final class Concordance {
    private final double[] weights;
    private final double[] scores;

    /** The scores in ascending order, and a Fenwick tree over their ranks that holds the weights of the rows at risk. */
    private final double[] sortedScores;

    private final double[] tree;
    private double weightAtRisk;
    private int rowsAtRisk;

    private Concordance(int[] rows, double[] weights, double[] scores) {
        this.weights = weights;
        this.scores = scores;
        sortedScores =
                IntStream.of(rows).mapToDouble(i -> scores[i] + 0.0).sorted().toArray();
        tree = new double[rows.length + 1];
    }

    /** The concordance of the given rows; NaN if no pair is comparable. */
    static double of(SurvivalTimes times, double[] weights, int[] rows, double[] scores) {
        BitSet chosen = new BitSet(times.rows());
        IntStream.of(rows).forEach(chosen::set);
        int[] order = times.order();
        int[] places = IntStream.range(0, order.length)
                .filter(k -> chosen.get(order[k]))
                .toArray();
        double[] sums = new double[2];
        for (int from = 0, to = 0; from < places.length; from = to) {
            while (to < places.length && times.stratum(order[places[to]]) == times.stratum(order[places[from]])) {
                to++;
            }
            int[] own = Arrays.copyOfRange(places, from, to);
            new Concordance(IntStream.of(own).map(k -> order[k]).toArray(), weights, scores)
                    .addStratum(own, times, sums);
        }
        return sums[0] / sums[1];
    }

    /**
     * Adds a stratum's concordant and comparable weight to sums, going back in time. The tree holds the rows at risk that outlive the current
     * event.
     */
    private void addStratum(int[] places, SurvivalTimes times, double[] sums) {
        int[] order = times.order();
        int[] entries = times.entries();
        long[] byEntry = IntStream.of(places)
                .mapToLong(k -> (long) entries[k] << 32 | order[k])
                .sorted()
                .toArray();
        for (int k = places.length - 1, joined = places.length, left = places.length; k >= 0; k--) {
            int i = order[places[k]];
            // Events at one time are not compared with each other.
            while (joined > k + 1 && !times.areTiedEvents(order[places[joined - 1]], i)) {
                add(order[places[--joined]], 1);
            }
            while (byEntry[left - 1] >> 32 > places[k]) {
                add((int) byEntry[--left], -1);
            }
            if (times.isEvent(i) && rowsAtRisk > 0) {
                sums[0] += weights[i] * 0.5 * (weightBelow(rank(i)) + weightBelow(rank(i) + 1));
                sums[1] += weights[i] * weightAtRisk;
            }
        }
    }

    private int rank(int i) {
        return Arrays.binarySearch(sortedScores, scores[i] + 0.0);
    }

    private void add(int i, int sign) {
        rowsAtRisk += sign;
        weightAtRisk += sign * weights[i];
        for (int at = rank(i) + 1; at < tree.length; at += at & -at) {
            tree[at] += sign * weights[i];
        }
    }

    private double weightBelow(int rank) {
        double sum = 0;
        for (int at = rank; at > 0; at -= at & -at) {
            sum += tree[at];
        }
        return sum;
    }
}
