package ordinate.model.loss;

import java.io.Serializable;
import java.util.ArrayList;

/**
 * The totals that {@link TimeSlice}s exchange: one for each slice, with the weighted means of some columns. The total risk of the rows that are at
 * risk throughout a slice is passed back in time, and the slice's cumulative hazard is passed forward.
 */
public final class SliceTotals implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final int BYTES_PER_TOTAL = 48;

    /** A total is kept as its logarithm, so that no range of scores can overflow it. */
    @SuppressWarnings("ArrayRecordComponent")
    record Total(double log, double[] means) implements Serializable {
        static final Total NONE = new Total(Double.NEGATIVE_INFINITY, new double[0]);

        boolean isZero() {
            return log == Double.NEGATIVE_INFINITY;
        }

        double mean(int column) {
            return isZero() ? 0 : means[column];
        }

        Total plus(Total other) {
            if (isZero() || other.isZero()) {
                return isZero() ? other : this;
            }
            double sum = HazardSteps.logOfSum(log, other.log);
            double share = 1 / (1 + Math.exp(log - other.log));
            double[] merged = new double[means.length];
            for (int j = 0; j < merged.length; j++) {
                merged[j] = means[j] + share * (other.means[j] - means[j]);
            }
            return new Total(sum, merged);
        }
    }

    private final ArrayList<Total> totals = new ArrayList<>();

    /** The approximate memory of the totals, for the given numbers of slices and columns. */
    public static long bytes(long slices, int columns) {
        return slices * (BYTES_PER_TOTAL + (long) Double.BYTES * columns);
    }

    Total of(int slice) {
        return slice < totals.size() ? totals.get(slice) : Total.NONE;
    }

    void add(int slice, Total total) {
        while (totals.size() <= slice) {
            totals.add(Total.NONE);
        }
        totals.set(slice, totals.get(slice).plus(total));
    }

    /** Adds the other's totals to these. */
    public SliceTotals merge(SliceTotals other) {
        for (int slice = 0; slice < other.totals.size(); slice++) {
            add(slice, other.totals.get(slice));
        }
        return this;
    }
}
