package ordinate.model.path;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import ordinate.model.design.Fit;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.jspecify.annotations.Nullable;

/**
 * A path without its coefficients, and with its cross-validation if it had one: what is printed and plotted.
 *
 * @param representative the point with the best score on this path, or else the last
 * @param ending why it has fewer points than its grid; empty if it has all
 * @param stillImproving whether its best score is at its last point, and a smaller regParam should be better still
 */
public record PathSummary(
        List<@Nullable Object> tags,
        List<Point> points,
        List<Score> scores,
        int representative,
        String ending,
        boolean stillImproving)
        implements Serializable {
    /** A path that was not cross-validated, for which its last point stands. */
    public PathSummary(List<@Nullable Object> tags, List<Point> points, String ending) {
        this(tags, points, List.of(), points.size() - 1, ending, false);
    }

    /** One fit. */
    public record Point(double regParam, int nonzeros, Outcome outcome) implements Serializable {
        public static Point of(Fit fit) {
            return new Point(fit.regParam(), fit.nonzeros(), fit.outcome());
        }
    }

    /**
     * The cross-validation of one point.
     *
     * @param status the worst of the folds
     */
    public record Score(double mean, double standardError, boolean best, boolean oneStandardError, Status status)
            implements Serializable {}

    /** The point that the tuning chooses, or −1 if that is on another path. */
    public int chosen(boolean oneStandardError) {
        for (int k = 0; k < scores.size(); k++) {
            if (oneStandardError
                    ? scores.get(k).oneStandardError()
                    : scores.get(k).best()) {
                return k;
            }
        }
        return scores.isEmpty() ? points.size() - 1 : -1;
    }

    /** The worst status of the fits and of their folds. */
    public Status worstStatus() {
        return Stream.concat(
                        points.stream().map(point -> point.outcome().status()),
                        scores.stream().map(Score::status))
                .max(Comparator.naturalOrder())
                .orElseThrow();
    }

    /** The tags; the representative point's regParam, nonzeros, and score or else objective; and the worst status. */
    public List<@Nullable Object> summary() {
        int k = representative();
        Point point = points.get(k);
        List<@Nullable Object> row = new ArrayList<>(tags);
        row.addAll(List.of(
                point.regParam(),
                point.nonzeros(),
                scores.isEmpty() ? point.outcome().objective() : scores.get(k).mean(),
                worstStatus()));
        return row;
    }
}
