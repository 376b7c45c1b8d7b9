package ordinate.model.path;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.model.design.Fit;
import ordinate.model.loss.Metric;
import org.jspecify.annotations.Nullable;

/**
 * Takes paths and their folds down their grids, on any {@link PathEngine}. A cheap job is one round of stretches. In a costly
 * one the stretches pause, so that cross-validation can end a path whose score has passed its best. A path whose score still
 * improves at the end of an automatic grid goes on below it.
 */
public final class PathDriver {
    /** The counted work, about three seconds, up to which a path and its folds keep every point. */
    public static final double CHEAP_WORK = 3e9;

    /** A round may add this share to the work so far, which bounds both the number of rounds and the work wasted past the path's end. */
    private static final double ROUND_SHARE = 0.2;

    private final PathEngine engine;
    private final int folds;
    private final Metric metric;
    private final double cheapWork;
    private final Progress progress;

    public PathDriver(PathEngine engine, int folds, Metric metric, double cheapWork, Progress progress) {
        this.engine = engine;
        this.folds = folds;
        this.metric = metric;
        this.cheapWork = cheapWork;
        this.progress = progress;
    }

    /** One path for each grid, on data with the given numbers of rows of positive weight and of features. */
    public List<FittedPath> run(List<RegGrid> grids, long rows, int features) {
        List<Integer> automatic = IntStream.range(0, grids.size())
                .filter(path -> grids.get(path).isAutomatic())
                .boxed()
                .toList();
        Iterator<Double> largest =
                (automatic.isEmpty() ? List.<Double>of() : engine.largestRegParams(automatic)).iterator();
        List<Path> paths = new ArrayList<>();
        for (RegGrid grid : grids) {
            paths.add(new Path(
                    paths.size(), grid, grid.isAutomatic() ? grid.from(largest.next(), rows, features) : grid.given()));
        }
        while (true) {
            List<Stretch> stretches =
                    paths.stream().flatMap(Path::nextStretches).toList();
            if (stretches.isEmpty()) {
                return paths.stream().map(Path::fitted).toList();
            }
            engine.fit(stretches).stream()
                    .sorted(Comparator.comparingInt(FittedStretch::from))
                    .forEach(fittedStretch -> paths.get(fittedStretch.path()).add(fittedStretch));
            paths.forEach(Path::checkScores);
        }
    }

    /** A path on one fold, or on all the rows. */
    private static final class Series {
        final List<PathSummary.Point> points = new ArrayList<>();
        final List<HeldOutScore> scores = new ArrayList<>();
        FittedStretch.HeldOut heldOut = FittedStretch.HeldOut.NONE;

        @Nullable
        Fit last;

        double work;
    }

    private final class Path {
        private final int number;
        private final RegGrid grid;
        private double[] regParams;

        /** The series on all the rows, and then each fold's. */
        private final List<Series> series =
                Stream.generate(Series::new).limit(folds + 1L).toList();

        private int length;
        private String ending = "";
        private boolean stillImproving;

        /** Whether a rule has ended the path. That may be at the grid's last point, which leaves no {@link #ending}. */
        private boolean stopped;

        /** The points that the next round has to reach before the scores can end the path. */
        private int needed = 1;

        Path(int number, RegGrid grid, double[] regParams) {
            this.number = number;
            this.grid = grid;
            this.regParams = regParams;
            length = regParams.length;
        }

        Stream<Stretch> nextStretches() {
            return IntStream.rangeClosed(0, folds)
                    .filter(k -> series.get(k).points.size() < Math.min(needed, length))
                    .mapToObj(this::nextStretch);
        }

        private Stretch nextStretch(int k) {
            Series own = series.get(k);
            int from = own.points.size();
            boolean paces = folds > 0 && (grid.stopsEarly() || grid.maxNonzeros() < Integer.MAX_VALUE);
            StopRule stop = new StopRule(
                    grid.maxNonzeros(),
                    folds == 0 && grid.stopsEarly() ? cheapWork : INFINITY,
                    !paces ? INFINITY : from == 0 ? cheapWork / (folds + 1) : ROUND_SHARE * own.work,
                    needed - from);
            return new Stretch(
                    number,
                    k == 0 ? Stretch.ALL_ROWS : k - 1,
                    from,
                    Arrays.copyOfRange(regParams, from, length),
                    own.last,
                    grid.isAutomatic() && k == 0 && from == 0,
                    false,
                    stop);
        }

        void add(FittedStretch fittedStretch) {
            Series own = series.get(fittedStretch.fold() == Stretch.ALL_ROWS ? 0 : fittedStretch.fold() + 1);
            if (fittedStretch.from() >= length) {
                return;
            }
            own.points.addAll(fittedStretch.points());
            own.scores.addAll(fittedStretch.scores());
            own.heldOut = fittedStretch.heldOut();
            own.last = fittedStretch.last();
            own.work += fittedStretch.work();
            PathSummary.Point point = own.points.get(own.points.size() - 1);
            progress.report(new Progress.Position(
                    number,
                    fittedStretch.fold(),
                    fittedStretch.from(),
                    fittedStretch.points().size(),
                    point.regParam(),
                    point.nonzeros(),
                    point.outcome().gap()));
            if (!fittedStretch.ending().isEmpty()) {
                end(own.points.size(), fittedStretch.ending());
            }
        }

        private void end(int points, String why) {
            stopped = true;
            if (points < length) {
                length = points;
                ending = why;
                progress.resize(number, length);
            }
        }

        /** Ends or extends the path as its scores say, and else sets the next round's goal. */
        void checkScores() {
            int common =
                    series.stream().mapToInt(own -> own.points.size()).min().orElseThrow();
            needed = common + EarlyStopping.PATIENCE;
            if (folds == 0 || (stopped && common >= length)) {
                return;
            }
            int points = Math.min(common, length);
            EarlyStopping scores = new EarlyStopping(foldsUpTo(points), points, metric);
            if (points == length) {
                stillImproving = scores.isStillImproving(regParams);
                if (stillImproving) {
                    extend();
                }
            } else if (grid.stopsEarly() && scores.hasPassedBest()) {
                end(
                        points,
                        "its held-out score has stayed worse than the best for " + scores.pointsSinceBest()
                                + " points");
            } else if (grid.stopsEarly()) {
                needed = Math.max(points + 1, scores.pointsNeeded());
            }
        }

        private void extend() {
            regParams = grid.extend(regParams);
            stillImproving = regParams.length == length;
            length = regParams.length;
            progress.resize(number, length);
        }

        private List<FittedPath.Fold> foldsUpTo(int points) {
            return series.stream()
                    .skip(1)
                    .map(own -> new FittedPath.Fold(
                            own.heldOut,
                            own.scores.subList(0, points),
                            own.points.stream()
                                    .limit(points)
                                    .map(point -> point.outcome().status())
                                    .toList()))
                    .toList();
        }

        FittedPath fitted() {
            return new FittedPath(
                    List.copyOf(series.get(0).points.subList(0, length)), foldsUpTo(length), ending, stillImproving);
        }
    }
}
