package ordinate.model.loss;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cuts the order of stratum and time into {@link TimeSlice}s. The events of one time stay together; censored rows need not.
 *
 * <p>A row lies in the slice of its time. If it starts in an earlier one, that gets a censored <i>copy</i> of it, as splitting a row's interval at
 * risk leaves the likelihood unchanged. The row is at risk throughout the slices between the two, so they need only its risk w·exp(η).
 */
public final class TimeCuts implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The slice of a copy that is not needed. */
    public static final int NO_COPY = -1;

    private static final Comparator<Key> ORDER =
            Comparator.comparingInt(Key::stratum).thenComparingLong(Key::tick).thenComparingLong(Key::rank);

    /**
     * A place in the order.
     *
     * @param rank 0 for an event, and else 1 + the number of the row
     */
    public record Key(int stratum, long tick, long rank) implements Serializable {}

    /**
     * The slices that some rows are assigned to.
     *
     * @param copies the slice of each row's copy, or {@link #NO_COPY}
     * @param reaches the first slice from which each row is at risk throughout, up to its own
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Places(int[] slices, int[] copies, int[] reaches) {}

    /** The first key of each slice after the first. */
    @SuppressWarnings("serial")
    private final List<Key> bounds;

    /** Cuts into at most {@code slices} slices, with about equal shares of a {@link #sample}. */
    public TimeCuts(List<Key> sample, int slices) {
        List<Key> sorted = sample.stream().sorted(ORDER).toList();
        bounds = IntStream.range(1, sorted.isEmpty() ? 0 : slices)
                .mapToObj(k -> sorted.get((int) ((long) k * sorted.size() / slices)))
                .distinct()
                .toList();
    }

    /**
     * The keys of the times and starts of every {@code stride}-th row.
     *
     * @param firstRow the number of rows before these
     */
    public static List<Key> sample(Response response, long firstRow, long stride) {
        SurvivalTimes times = new SurvivalTimes(response);
        List<Key> keys = new ArrayList<>();
        for (long i = Math.floorMod(-firstRow, stride); i < times.rows(); i += stride) {
            keys.add(end(times, (int) i, firstRow));
            if (times.startTick((int) i) >= 0) {
                keys.add(start(times, (int) i, firstRow));
            }
        }
        return keys;
    }

    private static Key end(SurvivalTimes times, int i, long firstRow) {
        return new Key(times.stratum(i), SurvivalTimes.tick(times.time(i)), times.isEvent(i) ? 0 : 1 + firstRow + i);
    }

    private static Key start(SurvivalTimes times, int i, long firstRow) {
        return new Key(times.stratum(i), times.startTick(i), 1 + firstRow + i);
    }

    public int slices() {
        return bounds.size() + 1;
    }

    private int slice(Key key) {
        int found = Collections.binarySearch(bounds, key, ORDER);
        return found >= 0 ? found + 1 : -found - 1;
    }

    /** Finds the slices of these rows, which follow {@code firstRow} others. */
    public Places place(Response response, long firstRow) {
        SurvivalTimes times = new SurvivalTimes(response);
        Places places = new Places(new int[times.rows()], new int[times.rows()], new int[times.rows()]);
        for (int i = 0; i < times.rows(); i++) {
            places.slices[i] = slice(end(times, i, firstRow));
            int entered = slice(start(times, i, firstRow));
            boolean hasCopy = entered < places.slices[i] && times.startTick(i) >= 0;
            places.copies[i] = hasCopy ? entered : NO_COPY;
            places.reaches[i] = hasCopy ? entered + 1 : entered;
        }
        return places;
    }

    /**
     * The slice of some rows and copies, in any order.
     *
     * @param reaches of the rows as {@link #place} gave them, and for a copy this slice's number
     */
    public TimeSlice slice(int number, Response rows, int[] reaches) {
        return new TimeSlice(number, rows, reaches, number < bounds.size() ? bounds.get(number).stratum : 0);
    }
}
