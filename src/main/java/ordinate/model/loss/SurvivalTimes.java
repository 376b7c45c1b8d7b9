package ordinate.model.loss;

import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.IntStream;

/**
 * A response of times and events, and perhaps of strata and starts. Times that agree to ten digits are tied, as those that agree to eight are
 * in R's survival package.
 */
public final class SurvivalTimes {
    /** Times are compared after rounding to a multiple of this number of ulps. */
    private static final long ULPS_PER_TICK = 1 << 19;

    /**
     * The sorted orders, cached by the array of times. Cross-validation scores the same rows at every point of a path, and sorting them would take
     * most of its time.
     */
    private static final Map<double[], Sorted> SORTED = Collections.synchronizedMap(new WeakHashMap<>());

    @SuppressWarnings("ArrayRecordComponent")
    private record Sorted(double[] events, double[] strata, double[] starts, int[] order, int[] entries) {}

    private final double[] times;
    private final double[] events;
    private final double[] strata;
    private final double[] starts;

    SurvivalTimes(Response response) {
        times = response.labels();
        events = response.column(ResponseColumn.EVENT);
        strata = response.column(ResponseColumn.STRATUM);
        starts = response.column(ResponseColumn.START);
        if (events.length != times.length) {
            throw new IllegalArgumentException(
                    "the response has " + events.length + " events for " + times.length + " times");
        }
    }

    /** Whether one time lies before another that is not negative, and is not tied with it. */
    public static boolean isBefore(double first, double second) {
        return tick(first) < tick(second);
    }

    /** A number that rises with the time, and is equal for tied times. All negative times have the same. */
    static long tick(double time) {
        return time < 0 ? -1 : (Double.doubleToLongBits(time + 0.0) + ULPS_PER_TICK / 2) / ULPS_PER_TICK;
    }

    int rows() {
        return times.length;
    }

    double time(int i) {
        return times[i];
    }

    /** The {@link #tick} of a row's start; −1 if it is at risk before every time. */
    long startTick(int i) {
        return starts.length == 0 ? -1 : tick(starts[i]);
    }

    boolean isEvent(int i) {
        return events[i] == 1;
    }

    int stratum(int i) {
        return strata.length == 0 ? 0 : (int) strata[i];
    }

    /** Whether two rows are events of one stratum at the same time. */
    boolean areTiedEvents(int i, int j) {
        return isEvent(i) && isEvent(j) && tick(times[i]) == tick(times[j]) && stratum(i) == stratum(j);
    }

    /** The rows by stratum and then by time, with events before censored times that they tie with. The caller must not write it. */
    int[] order() {
        return sorted().order;
    }

    /** For each place of the {@link #order}, the first place of that stratum whose time lies after the row's start. */
    int[] entries() {
        return sorted().entries;
    }

    private Sorted sorted() {
        Sorted known = SORTED.get(times);
        if (known == null || known.events != events || known.strata != strata || known.starts != starts) {
            int[] order = sort();
            known = new Sorted(events, strata, starts, order, findEntries(order));
            SORTED.put(times, known);
        }
        return known;
    }

    private int[] findEntries(int[] order) {
        long[] ticks = IntStream.of(order).mapToLong(i -> tick(times[i])).toArray();
        int[] entries = new int[order.length];
        for (int k = 0, first = 0; k < order.length; k++) {
            first = stratum(order[k]) == stratum(order[first]) ? first : k;
            long start = startTick(order[k]);
            int low = first;
            int high = start < ticks[first] ? first : k;
            while (low < high) {
                int middle = (low + high) >>> 1;
                low = ticks[middle] > start ? low : middle + 1;
                high = ticks[middle] > start ? middle : high;
            }
            entries[k] = low;
        }
        return entries;
    }

    private int[] sort() {
        long[] ticks = IntStream.range(0, rows())
                .mapToLong(i -> tick(times[i]))
                .sorted()
                .toArray();
        // Binary search returns the same index for equal ticks, so that index serves as their rank.
        int[] byTime = IntStream.range(0, rows())
                .mapToLong(i ->
                        (long) Arrays.binarySearch(ticks, tick(times[i])) << 32 | (isEvent(i) ? 0 : 1L << 31) | i)
                .sorted()
                .mapToInt(key -> (int) key & Integer.MAX_VALUE)
                .toArray();
        if (strata.length == 0) {
            return byTime;
        }
        return IntStream.range(0, rows())
                .mapToLong(k -> (long) stratum(byTime[k]) << 32 | k)
                .sorted()
                .mapToInt(key -> byTime[(int) key])
                .toArray();
    }
}
