package ordinate.model.path;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import ordinate.model.design.Fit;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Stretch} under way, and the one loop that fits, relaxes and scores its points. An engine that cannot run the loop in one
 * place runs it on {@link #part}s of the stretch, and {@link #add}s their points here.
 */
public final class StretchRun {
    /**
     * One point of the stretch.
     *
     * @param fit null on a fold, where only the last is kept
     * @param relativeLoss the training loss as a share of the null model's; NaN unless the path may end by it
     */
    public record Point(
            PathSummary.Point summary, @Nullable Fit fit, HeldOutScore score, double relativeLoss, double work)
            implements Serializable {}

    /** The result of a {@link #part}. */
    public record Part(List<Point> points, @Nullable Fit last, FittedStretch.HeldOut heldOut) implements Serializable {}

    private final Stretch stretch;
    private final List<Point> points = new ArrayList<>();
    private FittedStretch.HeldOut heldOut = FittedStretch.HeldOut.NONE;
    private @Nullable Fit last;
    private double work;
    private String ending = "";

    public StretchRun(Stretch stretch) {
        this.stretch = stretch;
        last = stretch.start();
    }

    public Stretch stretch() {
        return stretch;
    }

    /** The points that are not fitted yet. */
    public int remaining() {
        return ending.isEmpty() ? stretch.regParams().length - points.size() : 0;
    }

    /** The points that it must still fit before it may pause. */
    public int owed() {
        return Math.max(0, stretch.stop().leastPoints() - points.size());
    }

    public boolean isDone() {
        return remaining() == 0 || (work > stretch.stop().pausesAfter() && owed() == 0);
    }

    /**
     * Fits points until the stretch is done. A score that needs a pass does not hold up the next fit.
     *
     * @param blend the share of each penalised fit in its blend with a relaxed refit
     * @param watcher is told the outcome of each point
     */
    public Pending<Part> fit(Fitter fitter, ModelSpec spec, double blend, Consumer<Outcome> watcher) {
        RelaxedLasso relaxation = new RelaxedLasso(spec, blend, fitter);
        List<Pending<HeldOutScore>> scores = new ArrayList<>();
        heldOut = fitter.heldOut();
        return Pending.repeat(() -> {
                    double before = fitter.work();
                    return fitter.fit(stretch.regParams()[points.size()])
                            .then(relaxation::apply)
                            .map(fit -> {
                                boolean scored = isUsable(fit) && stretch.fold() != Stretch.ALL_ROWS;
                                scores.add(scored ? fitter.score(fit) : Pending.done(HeldOutScore.NONE));
                                add(fit, Math.max(0, fitter.work() - before), fitter);
                                watcher.accept(fit.outcome());
                                return isDone() ? Optional.of(scores) : Optional.empty();
                            });
                })
                .then(Pending::all)
                .map(this::scored);
    }

    private static boolean isUsable(Fit fit) {
        return Double.isFinite(fit.outcome().objective());
    }

    private void add(Fit fit, double fitWork, Fitter fitter) {
        boolean whole = stretch.fold() == Stretch.ALL_ROWS;
        boolean watched = whole
                && work + fitWork > stretch.stop().watchesLossAfter()
                && fit.outcome().status().isOptimal()
                && fit.nonzeros() > 0;
        last = isUsable(fit) ? fit : last;
        add(new Point(
                PathSummary.Point.of(fit),
                whole ? fit : null,
                HeldOutScore.NONE,
                watched ? fitter.relativeLoss() : Double.NaN,
                fitWork));
    }

    private Part scored(List<HeldOutScore> scores) {
        for (int k = 0; k < points.size(); k++) {
            Point point = points.get(k);
            points.set(k, new Point(point.summary, point.fit, scores.get(k), point.relativeLoss, point.work));
        }
        return new Part(List.copyOf(points), last, heldOut);
    }

    /** The next {@code count} points after {@code skipped} unfitted ones, as a stretch that starts from the last fit and never pauses. */
    public Stretch part(int skipped, int count) {
        int first = points.size() + skipped;
        return stretch.part(first, first + count)
                .startingFrom(last)
                .stopping(stretch.stop().ofPart());
    }

    /** Takes the first points of the {@link #part} that comes next, unless the path has ended. */
    public void add(Part part, int count) {
        heldOut = part.heldOut;
        for (int k = 0; k < count && ending.isEmpty(); k++) {
            add(part.points.get(k));
        }
        last = count > 0 && part.last != null ? part.last : last;
    }

    private void add(Point point) {
        double previousLoss = points.isEmpty() ? Double.NaN : points.get(points.size() - 1).relativeLoss;
        points.add(point);
        work += point.work;
        if (stretch.fold() == Stretch.ALL_ROWS) {
            ending = stretch.stop().ending(point.summary.nonzeros(), work, previousLoss, point.relativeLoss);
        }
    }

    /** Where the stretch stands, with the gap of the fit under way or of the last one. */
    public Progress.Position position(double gap) {
        int done = points.size();
        return new Progress.Position(
                stretch.path(),
                stretch.fold(),
                stretch.from(),
                done,
                stretch.regParams()[Math.min(done, stretch.regParams().length - 1)],
                last == null ? 0 : last.nonzeros(),
                gap);
    }

    /** The fits, if they are on all the rows. A fold's are only scored. */
    public List<Fit> fits() {
        return points.stream().flatMap(point -> Stream.ofNullable(point.fit)).toList();
    }

    public FittedStretch fittedStretch() {
        return new FittedStretch(
                stretch.path(),
                stretch.fold(),
                stretch.from(),
                points.stream().map(Point::summary).toList(),
                points.stream().map(Point::score).toList(),
                heldOut,
                ending.isEmpty() && (remaining() > 0 || stretch.goesOn()) ? last : null,
                work,
                ending);
    }
}
