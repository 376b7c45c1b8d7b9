package ordinate.model.loss;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cumulative hazard Λ(t) of a row whose score is 0. A row with the score η outlives t with the chance exp(−Λ(t)·exp(η)).
 *
 * @param curves one for each stratum that had rows, in the order of their numbers
 */
public record BaselineHazard(List<Curve> curves) implements Serializable {
    /** That of a fit which has none. */
    public static final BaselineHazard NONE = new BaselineHazard(List.of());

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
}
