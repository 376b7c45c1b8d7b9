package ordinate.model.path;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.model.design.Fit;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive points of one path on one fold, which an engine is asked to fit in order.
 *
 * @param fold the fold whose rows are left out, or {@link #ALL_ROWS}
 * @param from the place of the first point on the path
 * @param start the fit before the first point; null for a cold start
 * @param opensGrid whether the first point is the top of an automatic grid, whose fit has exact zeros
 * @param goesOn whether the path has points after the last
 */
@SuppressWarnings("ArrayRecordComponent")
public record Stretch(
        int path,
        int fold,
        int from,
        double[] regParams,
        @Nullable Fit start,
        boolean opensGrid,
        boolean goesOn,
        StopRule stop)
        implements Serializable {
    public static final int ALL_ROWS = -2;

    /** The points first..end of this stretch, from the same start. */
    public Stretch part(int first, int end) {
        return new Stretch(
                path,
                fold,
                from + first,
                Arrays.copyOfRange(regParams, first, end),
                start,
                opensGrid && first == 0,
                goesOn || end < regParams.length,
                stop);
    }

    public Stretch startingFrom(@Nullable Fit other) {
        return new Stretch(path, fold, from, regParams, other, opensGrid, goesOn, stop);
    }

    public Stretch stopping(StopRule other) {
        return new Stretch(path, fold, from, regParams, start, opensGrid, goesOn, other);
    }
}
