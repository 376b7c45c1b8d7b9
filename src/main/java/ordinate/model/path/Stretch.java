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
 */
@SuppressWarnings("ArrayRecordComponent")
public record Stretch(
        int path,
        int fold,
        int from,
        double[] regParams,
        @Nullable Fit start,
        boolean opensGrid,
        StopRule stop) implements Serializable {
    public static final int ALL_ROWS = -2;

    /** The points from..to of this stretch. Any but the first start cold. */
    public Stretch part(int first, int end) {
        return new Stretch(
                path,
                fold,
                from + first,
                Arrays.copyOfRange(regParams, first, end),
                first == 0 ? start : null,
                opensGrid && first == 0,
                stop);
    }
}
