package ordinate.model.loss;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Harrell's concordance: among the pairs of one stratum in which one row is known to have had its event first, the share
 * in which that row has the higher score. Equal scores count half, and a pair counts by the product of its weights.
 */
public final class Concordance {
    private Concordance() {}

    /** Of the given rows; NaN if no two of them can be compared. */
    public static double of(double[] labels, double[] weights, int[] rows, double[] scores) {
        int[] order = IntStream.of(SurvivalLabel.sorted(
                        IntStream.of(rows).mapToDouble(i -> labels[i]).toArray()))
                .map(k -> rows[k])
                .toArray();
        double[] sums = new double[2];
        for (int from = 0, to = 0; from < order.length; from = to) {
            while (to < order.length
                    && SurvivalLabel.stratum(labels[order[to]]) == SurvivalLabel.stratum(labels[order[from]])) {
                to++;
            }
            addStratum(Arrays.copyOfRange(order, from, to), labels, weights, scores, sums);
        }
        return sums[0] / sums[1];
    }

    /** Goes back in time, with the weights of the later rows in a Fenwick tree over the ranks of their scores. */
    private static void addStratum(int[] order, double[] labels, double[] weights, double[] scores, double[] sums) {
        double[] levels =
                IntStream.of(order).mapToDouble(i -> scores[i] + 0.0).sorted().toArray();
        double[] tree = new double[order.length + 1];
        double later = 0;
        for (int k = order.length - 1, added = order.length; k >= 0; k--) {
            int i = order[k];
            // Events at one time have equal labels, and are not compared with each other.
            while (added > k + 1 && labels[order[added - 1]] != labels[i]) {
                int j = order[--added];
                later += weights[j];
                for (int at = Arrays.binarySearch(levels, scores[j] + 0.0) + 1; at < tree.length; at += at & -at) {
                    tree[at] += weights[j];
                }
            }
            if (SurvivalLabel.isEvent(labels[i])) {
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
