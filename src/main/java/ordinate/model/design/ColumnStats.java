package ordinate.model.design;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Curves;
import ordinate.linalg.Matrix;

/**
 * The weighted mean and population standard deviation of each stored column.
 *
 * @param deviations exactly 0 for a column that is constant on the rows with weight
 * @param centred whether the column's mean can be taken out at no cost, as it can from a dense one
 */
@SuppressWarnings("ArrayRecordComponent")
public record ColumnStats(double[] means, double[] deviations, boolean[] centred) {
    /** Below this share of the squared mean, a variance from the fast formulas has lost too many digits. */
    private static final double SPARSE_CANCELLATION = 1e-3;

    private static final double DENSE_CANCELLATION = 1e-20;

    /** Below this, the terms of a variance have lost digits to underflow. */
    private static final double UNDERFLOW = 1e-280;

    /**
     * The weighted statistics of every column.
     *
     * @param weights which sum to 1
     */
    public static ColumnStats of(Matrix matrix, double[] weights) {
        int columns = matrix.columns();
        ColumnStats stats = new ColumnStats(new double[columns], new double[columns], new boolean[columns]);
        long weighted = Arrays.stream(weights).filter(weight -> weight > 0).count();
        Column view = new Column();
        for (int j = 0; j < columns; j++) {
            matrix.load(j, view);
            double mean = view.dot(weights);
            view.transform(mean, 1, 0);
            double variance = view.weightedSquares(weights) - (view.isDense() ? 0 : mean * mean);
            stats.means[j] = mean;
            stats.deviations[j] = Math.sqrt(variance);
            stats.centred[j] = view.isDense();
            if (!(variance > (view.isDense() ? DENSE_CANCELLATION : SPARSE_CANCELLATION) * mean * mean + UNDERFLOW)) {
                view.transform(0, 1, 0);
                stats.recomputeCentred(j, view, weights, weighted);
            }
        }
        return stats;
    }

    /** The statistics of the columns that the variables multiply, which for a curve are its ramps. */
    public static ColumnStats of(Features features, double[] weights) {
        ColumnStats stats = of(features.matrix(), weights);
        Curves curves = features.curves();
        double[] variances = Arrays.stream(stats.deviations).map(s -> s * s).toArray();
        CurveMoments.toRamps(curves, stats.means, variances);
        curves.columns().forEach(j -> {
            stats.deviations[j] = Math.sqrt(variances[j]);
            stats.centred[j] = false;
        });
        return stats;
    }

    private void recomputeCentred(int j, Column view, double[] weights, long weighted) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        double squares = 0;
        double absent = 1;
        long present = 0;
        for (int k = 0; k < view.count(); k++) {
            double weight = weights[view.row(k)];
            if (weight > 0) {
                least = Math.min(least, view.value(k));
                most = Math.max(most, view.value(k));
                squares += weight * (view.value(k) - means[j]) * (view.value(k) - means[j]);
                absent -= weight;
                present++;
            }
        }
        if (present < weighted) {
            least = Math.min(least, 0);
            most = Math.max(most, 0);
            squares += Math.max(absent, 0) * means[j] * means[j];
        }
        means[j] = least == most ? least : means[j];
        // A column that varies, but whose squares underflow, must not pass for constant.
        deviations[j] = least == most ? 0 : squares < UNDERFLOW ? Double.NaN : Math.sqrt(squares);
    }

    /** Whether the squares of every column are within the range of a double. */
    public boolean isFinite() {
        return Arrays.stream(deviations).allMatch(Double::isFinite);
    }
}
