package ordinate.model.loss;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.atom.Numbers;

/**
 * A time, an event and a stratum in the one double that a row has for its label, so that they go wherever labels go.
 * The sign is that of a censored time, and the stratum takes the last bits of the fraction. Times that agree to ten
 * digits are therefore tied, as those that agree to eight are in R's survival package.
 */
public final class SurvivalLabel {
    private static final int STRATUM_BITS = 19;

    /** The most strata. */
    public static final int STRATA = 1 << STRATUM_BITS;

    private SurvivalLabel() {}

    public static double of(double time, boolean event, int stratum) {
        // Zero has no sign to keep, and the greatest double must not round to infinity.
        long bits = Double.doubleToLongBits(Numbers.clip(time, Double.MIN_NORMAL, Double.MAX_VALUE / 2));
        double label = Double.longBitsToDouble(((bits + STRATA / 2) & -STRATA) | stratum);
        return event ? label : -label;
    }

    public static boolean isEvent(double label) {
        return label > 0;
    }

    /** A number that sorts labels by stratum, and then by time. It is equal for tied times. */
    static long order(double label) {
        return (long) stratum(label) << (Long.SIZE - 1 - STRATUM_BITS)
                | Double.doubleToRawLongBits(Math.abs(label)) >>> STRATUM_BITS;
    }

    /** The rows by stratum and then by time, with events before censored times that they tie with. */
    static int[] sorted(double[] labels) {
        long[] orders =
                Arrays.stream(labels).mapToLong(SurvivalLabel::order).sorted().toArray();
        // A search for equal numbers ends in one place, which is as good as their rank.
        return IntStream.range(0, labels.length)
                .mapToLong(i -> (long) Arrays.binarySearch(orders, order(labels[i])) << 32
                        | (isEvent(labels[i]) ? 0 : 1L << 31)
                        | i)
                .sorted()
                .mapToInt(key -> (int) key & Integer.MAX_VALUE)
                .toArray();
    }

    static int stratum(double label) {
        return (int) (Double.doubleToRawLongBits(label) & (STRATA - 1));
    }
}
