package ordinate.model.loss;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Harrell's concordance: among the pairs of one stratum in which one row is known to have had its event first, the share
 * in which that row has the higher score. Equal scores count half, and a pair counts by the product of its weights.
 */
final class Concordance {
    private Concordance() {}

    /** Of the given rows; NaN if no two of them can be compared. */
    static double of(SurvivalTimes times, double[] weights, int[] rows, double[] scores) {
        BitSet chosen = new BitSet(times.rows());
        IntStream.of(rows).forEach(chosen::set);
        int[] order = IntStream.of(times.order()).filter(chosen::get).toArray();
        double[] sums = new double[2];
        for (int from = 0, to = 0; from < order.length; from = to) {
            while (to < order.length && times.stratum(order[to]) == times.stratum(order[from])) {
                to++;
            }
            addStratum(Arrays.copyOfRange(order, from, to), times, weights, scores, sums);
        }
        return sums[0] / sums[1];
    }

    /** Goes back in time, with the weights of the later rows in a Fenwick tree over the ranks of their scores. */
    private static void addStratum(int[] order, SurvivalTimes times, double[] weights, double[] scores, double[] sums) {
        double[] levels =
                IntStream.of(order).mapToDouble(i -> scores[i] + 0.0).sorted().toArray();
        double[] tree = new double[order.length + 1];
        double later = 0;
        for (int k = order.length - 1, added = order.length; k >= 0; k--) {
            int i = order[k];
            // Events at one time are not compared with each other.
            while (added > k + 1 && !times.areTiedEvents(order[added - 1], i)) {
                int j = order[--added];
                later += weights[j];
                for (int at = Arrays.binarySearch(levels, scores[j] + 0.0) + 1; at < tree.length; at += at & -at) {
                    tree[at] += weights[j];
                }
            }
            if (times.isEvent(i)) {
                int rank = Arrays.binarySearch(levels, scores[i] + 0.0);
                sums[0] += weights[i] * 0.5 * (below(tree, rank) + below(tree, rank + 1));
                sums[1] += weights[i] * later;
            }
        }
    }

    private static double below(double[] tree, int rank) {
        double sum = 0;
        for (int at = rank; at > 0; at -= at & -at) {
            sum += tree[at];
        }
        return sum;
    }
}
