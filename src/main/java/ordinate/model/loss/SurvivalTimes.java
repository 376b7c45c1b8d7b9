package ordinate.model.loss;

import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.IntStream;

/** A response of times, events and strata. Times that agree to ten digits are tied, as those that agree to eight are in R's survival package. */
final class SurvivalTimes {
    /** The last bits of a time's fraction, which are rounded away. */
    private static final long IGNORED = 1 << 19;

    /** By the array of times. Cross-validation scores the same rows at every point of a path, and sorting them would take most of its time. */
    private static final Map<double[], Sorted> SORTED = Collections.synchronizedMap(new WeakHashMap<>());

    @SuppressWarnings("ArrayRecordComponent")
    private record Sorted(double[] events, double[] strata, int[] order) {}

    private final double[] times;
    private final double[] events;
    private final double[] strata;

    SurvivalTimes(Response response) {
        times = response.labels();
        events = response.column(ResponseColumn.EVENT);
        strata = response.column(ResponseColumn.STRATUM);
        if (events.length != times.length) {
            throw new IllegalArgumentException(
                    "the response has " + events.length + " events for " + times.length + " times");
        }
    }

    int rows() {
        return times.length;
    }

    boolean isEvent(int i) {
        return events[i] == 1;
    }

    int stratum(int i) {
        return strata.length == 0 ? 0 : (int) strata[i];
    }

    /** Whether two rows of one stratum are events at the same time. */
    boolean areTiedEvents(int i, int j) {
        return isEvent(i) && isEvent(j) && tick(i) == tick(j);
    }

    /** A number that rises with the time, and is equal for tied times. */
    private long tick(int i) {
        return (Double.doubleToLongBits(times[i] + 0.0) + IGNORED / 2) / IGNORED;
    }

    /** The rows by stratum and then by time, with events before censored times that they tie with. The caller must not write it. */
    int[] order() {
        Sorted known = SORTED.get(times);
        if (known == null || known.events != events || known.strata != strata) {
            known = new Sorted(events, strata, sort());
            SORTED.put(times, known);
        }
        return known.order;
    }

    private int[] sort() {
        long[] ticks = IntStream.range(0, rows()).mapToLong(this::tick).sorted().toArray();
        // A search for equal numbers ends in one place, which is as good as their rank.
        int[] byTime = IntStream.range(0, rows())
                .mapToLong(i -> (long) Arrays.binarySearch(ticks, tick(i)) << 32 | (isEvent(i) ? 0 : 1L << 31) | i)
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
