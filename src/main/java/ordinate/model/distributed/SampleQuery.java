package ordinate.model.distributed;

import java.util.Arrays;
import ordinate.linalg.Dense;

/** A query about one {@link Sample} whose sum is a few arrays of numbers. */
interface SampleQuery extends RowQuery<double[][]> {
    Sample sample();

    /** The length of each array. */
    int[] lengths();

    @Override
    default double[][] zero() {
        return Arrays.stream(lengths()).mapToObj(double[]::new).toArray(double[][]::new);
    }

    @Override
    default double[][] merge(double[][] first, double[][] second) {
        for (int k = 0; k < first.length; k++) {
            Dense.axpy(1, second[k], first[k]);
        }
        return first;
    }

    @Override
    default long bytes() {
        return Double.BYTES * Arrays.stream(lengths()).asLongStream().sum();
    }

    /** Multiplies each row's entries by its weight. A row without weight gets 0 even if it has overflowed. */
    static void weigh(double[] byScore, double[] weights) {
        for (int at = 0; at < byScore.length; at += weights.length) {
            for (int i = 0; i < weights.length; i++) {
                byScore[at + i] = weights[i] == 0 ? 0 : weights[i] * byScore[at + i];
            }
        }
    }

    /** The weighted sum of one number for each row, which it overwrites. */
    static double total(double[] byRow, double[] weights) {
        for (int i = 0; i < byRow.length; i++) {
            byRow[i] = weights[i] == 0 ? 0 : byRow[i];
        }
        return Dense.dot(byRow, weights);
    }
}
