package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The scores of one class with their weights, from which the AUC follows. Rows that are summed over a cluster are {@link #thin}ned
 * to quantiles. Those keep the order whatever the scale, the offset or the outliers of the scores are.
 */
public final class RankedScores implements Serializable {
    private static final long serialVersionUID = 1L;

    private double[] scores = {};
    private double[] weights = {};
    private int size;

    public int size() {
        return size;
    }

    public void add(double score, double weight) {
        if (size == scores.length) {
            scores = Arrays.copyOf(scores, 2 * size + 16);
            weights = Arrays.copyOf(weights, scores.length);
        }
        // Adding 0 makes -0.0 and 0.0 one score.
        scores[size] = score + 0.0;
        weights[size++] = weight;
    }

    /** Adds a row to the scores of each of two classes that it has a share in. */
    public static void addRow(RankedScores[] byClass, double label, double score, double weight) {
        for (int k = (int) label; k <= Math.ceil(label); k++) {
            byClass[k].add(score, weight * ClassLabel.share(label, k));
        }
    }

    public void addAll(RankedScores other) {
        for (int k = 0; k < other.size; k++) {
            add(other.scores[k], other.weights[k]);
        }
    }

    /** Sorts the scores, and merges the weights of equal ones. */
    private void sort() {
        double[] levels = Arrays.copyOf(scores, size);
        Arrays.sort(levels);
        int count = 0;
        for (double level : levels) {
            if (count == 0 || Double.compare(level, levels[count - 1]) != 0) {
                levels[count++] = level;
            }
        }
        double[] sums = new double[count];
        for (int k = 0; k < size; k++) {
            sums[Arrays.binarySearch(levels, 0, count, scores[k])] += weights[k];
        }
        scores = Arrays.copyOf(levels, count);
        weights = sums;
        size = count;
    }

    /**
     * If there are more than {@code most} distinct scores, replaces each run of about 1/{@code most} of the weight by its median. No rank moves by
     * more than half of that share, and the moves cancel on average.
     */
    public void thin(int most) {
        sort();
        if (size <= most) {
            return;
        }
        double share = Arrays.stream(weights).sum() / most;
        RankedScores medians = new RankedScores();
        for (int from = 0, to; from < size; from = to) {
            double run = weights[from];
            for (to = from + 1; to < size && run + weights[to] <= share; to++) {
                run += weights[to];
            }
            medians.add(median(from, run, medians.size % 2 == 0), run);
        }
        scores = Arrays.copyOf(medians.scores, medians.size);
        weights = Arrays.copyOf(medians.weights, medians.size);
        size = medians.size;
    }

    /** An even run has two medians. Taking the lower and the upper one in turn keeps the ranks unbiased. */
    private double median(int from, double run, boolean lower) {
        double half = run * (lower ? 0.499999 : 0.500001);
        int at = from;
        for (double below = weights[at]; below < half; below += weights[at]) {
            at++;
        }
        return scores[at];
    }

    /** The chance that a positive row outranks a negative one, ties counting half; NaN if a class has no row. */
    public static double auc(RankedScores negatives, RankedScores positives) {
        negatives.sort();
        positives.sort();
        double below = 0;
        double wins = 0;
        int next = 0;
        for (int k = 0; k < positives.size; k++) {
            while (next < negatives.size && negatives.scores[next] < positives.scores[k]) {
                below += negatives.weights[next++];
            }
            boolean tied = next < negatives.size && negatives.scores[next] == positives.scores[k];
            wins += positives.weights[k] * (below + (tied ? 0.5 * negatives.weights[next] : 0));
        }
        return wins
                / Arrays.stream(negatives.weights).sum()
                / Arrays.stream(positives.weights).sum();
    }
}
