package ordinate.model.path;

import java.util.List;
import ordinate.solver.Status;

/**
 * A path without its coefficients.
 *
 * @param folds the same points on each fold
 * @param ending why it has fewer points than its grid; empty if it has all
 * @param stillImproving whether its best score is at its last point, and a smaller regParam should be better still
 */
public record FittedPath(List<PathSummary.Point> points, List<Fold> folds, String ending, boolean stillImproving) {
    /** The scores of a path on the rows that one fold leaves out. */
    public record Fold(FittedStretch.HeldOut heldOut, List<HeldOutScore> scores, List<Status> statuses) {}

    /** The classes whose rows always train. */
    public List<Integer> loneClasses() {
        return folds.isEmpty() ? List.of() : folds.get(0).heldOut().loneClasses();
    }
}
