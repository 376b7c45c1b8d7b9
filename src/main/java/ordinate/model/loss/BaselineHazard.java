package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The cumulative hazard Λ(t) of a row whose score is 0. A row with the score η outlives t with the chance exp(−Λ(t)·exp(η)).
 *
 * @param curves one for each stratum that had rows, in the order of their numbers
 */
public record BaselineHazard(List<Curve> curves) implements Serializable {
    /** That of a fit which has none. */
    public static final BaselineHazard NONE = new BaselineHazard(List.of());

    /** A curve keeps every step up to this many. */
    private static final int EXACT_STEPS = 100_000;

    /**
     * The steps of one stratum. They are kept as logarithms, as scores far from 0 make hazards that no double holds.
     *
     * @param times those of the events, ascending
     * @param logHazards log Λ from each of them on
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Curve(int stratum, double[] times, double[] logHazards) implements Serializable {
        /** log Λ(time). It is −∞ before the first event, and level after the last. */
        public double logHazard(double time) {
            int found = Arrays.binarySearch(times, time + 0.0);
            int step = found >= 0 ? found : -found - 2;
            return step < 0 ? Double.NEGATIVE_INFINITY : logHazards[step];
        }

        /**
         * A curve of more than {@link #EXACT_STEPS} steps keeps those at which log Λ passes a multiple of 1/{@code EXACT_STEPS}. That leaves
         * under a million steps of a billion, and changes no survival by more than 4e-6.
         */
        Curve thinned() {
            if (times.length <= EXACT_STEPS) {
                return this;
            }
            int[] kept = IntStream.range(0, times.length)
                    .filter(k -> k == 0
                            || Math.floor(logHazards[k] * EXACT_STEPS) > Math.floor(logHazards[k - 1] * EXACT_STEPS))
                    .toArray();
            return new Curve(
                    stratum,
                    IntStream.of(kept).mapToDouble(k -> times[k]).toArray(),
                    IntStream.of(kept).mapToDouble(k -> logHazards[k]).toArray());
        }
    }

    /** Null for a stratum that had no rows. */
    public @Nullable Curve curve(int stratum) {
        int low = 0;
        int high = curves.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            low = curves.get(middle).stratum < stratum ? middle + 1 : low;
            high = curves.get(middle).stratum < stratum ? high : middle;
        }
        return low < curves.size() && curves.get(low).stratum == stratum ? curves.get(low) : null;
    }

    /** The steps of all the curves, counting a curve itself as one. */
    public long steps() {
        return curves.stream().mapToLong(curve -> 1L + curve.times.length).sum();
    }
}
