package ordinate.spark.table;

import java.io.Serializable;

/**
 * A sum that keeps the rounding error of each addition (Knuth's TwoSum), so that the order of its terms does not show in
 * its value. An imputed mean enters the rows' hashes, and with them the folds and a checkpoint's fingerprint.
 */
final class CompensatedSum implements Serializable {
    private static final long serialVersionUID = 1L;

    private double sum;
    private double error;

    void add(double term) {
        double next = sum + term;
        double added = next - sum;
        error += (sum - (next - added)) + (term - added);
        sum = next;
    }

    void add(CompensatedSum other) {
        add(other.sum);
        error += other.error;
    }

    double value() {
        return Double.isFinite(sum) ? sum + error : sum;
    }
}
