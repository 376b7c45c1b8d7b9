package ordinate.spark.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * How many rows have each value of a column, in a bounded number of bins. Values share a bin if they agree in all but the last {@code shift}
 * bits, and the shift is the least that keeps the bound. So the bins depend on the values alone, however they are split and merged.
 *
 * @param bins ascending
 */
record ValueCounts(int shift, List<Bin> bins) implements Serializable {
    static final ValueCounts NONE = new ValueCounts(0, List.of());

    /** The least and the greatest value in a bin, and its rows. */
    record Bin(double low, double high, long count) implements Serializable {
        private long key(int shift) {
            long bits = Double.doubleToLongBits(low);
            return (bits < 0 ? bits ^ Long.MAX_VALUE : bits) >> shift;
        }
    }

    /** The counts of ascending values from one index (inclusive) to another, in at most so many bins. */
    static ValueCounts of(double[] sorted, int from, int to, int most) {
        List<Bin> bins = new ArrayList<>();
        for (int start = from, end = from; start < to; start = end) {
            while (end < to && sorted[end] == sorted[start]) {
                end++;
            }
            bins.add(new Bin(sorted[start], sorted[start], end - start));
        }
        return coarsened(bins, 0, most);
    }

    ValueCounts merge(ValueCounts other, int most) {
        List<Bin> both = new ArrayList<>(bins);
        both.addAll(other.bins);
        both.sort((a, b) -> Double.compare(a.low, b.low));
        return coarsened(both, Math.max(shift, other.shift), most);
    }

    private static ValueCounts coarsened(List<Bin> ascending, int leastShift, int most) {
        int shift = leastShift;
        for (int tooMuch = Long.SIZE - 1; shift < tooMuch; ) {
            int middle = (shift + tooMuch) / 2;
            if (distinctKeys(ascending, middle) <= most) {
                tooMuch = middle;
            } else {
                shift = middle + 1;
            }
        }
        List<Bin> joined = new ArrayList<>();
        for (Bin bin : ascending) {
            int last = joined.size() - 1;
            if (last >= 0 && joined.get(last).key(shift) == bin.key(shift)) {
                Bin before = joined.get(last);
                joined.set(last, new Bin(before.low, Math.max(before.high, bin.high), before.count + bin.count));
            } else {
                joined.add(bin);
            }
        }
        return new ValueCounts(shift, joined);
    }

    private static int distinctKeys(List<Bin> ascending, int shift) {
        int count = 0;
        for (int k = 0; k < ascending.size(); k++) {
            count += k == 0
                            || ascending.get(k - 1).key(shift)
                                    != ascending.get(k).key(shift)
                    ? 1
                    : 0;
        }
        return count;
    }
}
