package ordinate.model.path;

import java.io.Serializable;
import java.util.List;
import ordinate.model.design.Fit;
import org.jspecify.annotations.Nullable;

/**
 * The result of a {@link Stretch}: its first points, or all of them.
 *
 * @param scores on the rows that the fold leaves out; NaN without a fold, or where the fit has failed
 * @param last the last fit, if another stretch may have to start from it
 * @param ending why the path ends here; empty if it goes on
 */
public record FittedStretch(
        int path,
        int fold,
        int from,
        List<PathSummary.Point> points,
        List<HeldOutScore> scores,
        HeldOut heldOut,
        @Nullable Fit last,
        double work,
        String ending)
        implements Serializable {
    /**
     * The rows that a fold leaves out.
     *
     * @param loneClasses classes whose rows all lay in one fold, and so always train instead
     */
    public record HeldOut(double weight, List<Integer> loneClasses) implements Serializable {
        public static final HeldOut NONE = new HeldOut(0, List.of());
    }
}
