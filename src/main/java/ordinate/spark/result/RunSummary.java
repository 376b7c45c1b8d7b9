package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import ordinate.format.Text;
import ordinate.model.path.FittedPath;
import ordinate.model.path.PathSummary;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/** A digest of a run that stays small however many paths it has: counts, some paths in full, and some failures. */
public final class RunSummary implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final int SHOWN_PATHS = 60;
    private static final int FAILURES = 100;
    private static final int SAMPLES = 4000;

    /** A fit that is not optimal. */
    public record Failure(List<@Nullable Object> tags, double regParam, Outcome outcome) implements Serializable {}

    /** Where and why a path ended before its grid did. */
    public record Stop(List<@Nullable Object> tags, int points, double regParam, String reason)
            implements Serializable {}

    /** One path in a few numbers: its chosen or last point, and its time. The score is NaN without cross-validation. */
    public record Sample(int draw, double regParam, int nonzeros, double score, double seconds)
            implements Serializable {}

    private final Map<Status, Long> statuses = new EnumMap<>(Status.class);
    private final List<PathSummary> pathSummaries = new ArrayList<>();
    private final List<Failure> failures = new ArrayList<>();
    private final List<Sample> samples = new ArrayList<>();
    private final TreeSet<String> remarks = new TreeSet<>();
    private final List<Stop> stops = new ArrayList<>();
    private long stoppedPaths;
    private long paths;
    private long uncertifiedScores;
    private double seconds;

    public void add(PathSummary pathSummary, boolean oneStandardError) {
        paths++;
        double own = 0;
        for (PathSummary.Point point : pathSummary.points()) {
            Outcome outcome = point.outcome();
            statuses.merge(outcome.status(), 1L, Long::sum);
            own += outcome.solveSeconds();
            if (!outcome.status().isOptimal() && failures.size() < FAILURES) {
                failures.add(new Failure(pathSummary.tags(), point.regParam(), outcome));
            } else if (outcome.status().isOptimal() && !outcome.message().isEmpty()) {
                remarks.add(outcome.message());
            }
        }
        seconds += own;
        if (!pathSummary.ending().isEmpty()) {
            stoppedPaths++;
            PathSummary.Point end =
                    pathSummary.points().get(pathSummary.points().size() - 1);
            if (stops.size() < FAILURES) {
                stops.add(new Stop(
                        pathSummary.tags(), pathSummary.points().size(), end.regParam(), pathSummary.ending()));
            }
        }
        uncertifiedScores += pathSummary.scores().stream()
                .filter(score -> !score.status().isOptimal())
                .count();
        int chosen = pathSummary.chosen(oneStandardError);
        if (chosen >= 0 && pathSummary.points().get(chosen).outcome().status() != Status.INVALID_INPUT) {
            PathSummary.Point point = pathSummary.points().get(chosen);
            if (oneStandardError
                    && Double.isNaN(pathSummary.scores().get(chosen).standardError())) {
                remarks.add("one fold gives no standard error, so the selection oneStandardError takes the best point");
            }
            if (pathSummary.stillImproving() && chosen == pathSummary.points().size() - 1) {
                remarks.add("the held-out score still improves at the last regParam, so a smaller one may be better; "
                        + "lower regParamMinRatio or leave it unset, or give smaller regParams");
            }
            int draw = (int) Tile.mix(pathSummary.tags().toString().hashCode());
            samples.add(new Sample(
                    draw,
                    point.regParam(),
                    point.nonzeros(),
                    pathSummary.scores().isEmpty()
                            ? Double.NaN
                            : pathSummary.scores().get(chosen).mean(),
                    own));
        }
        if (pathSummaries.size() < SHOWN_PATHS
                || (chosen >= 0 && pathSummaries.stream().allMatch(kept -> kept.chosen(oneStandardError) < 0))) {
            pathSummaries.add(pathSummary);
        }
        thin(2 * SAMPLES);
    }

    /** Adds a warning, which is given once however many paths have it. */
    public void note(String remark) {
        remarks.add(remark);
    }

    /** Warns of the classes of a path whose rows always train. */
    public void noteLoneClasses(FittedPath path, Classes classes) {
        for (int lone : path.loneClasses()) {
            if (remarks.size() < FAILURES) {
                remarks.add(
                        "the class " + Text.quote(Classes.show(classes.values().get(lone)))
                                + " has too few rows to be both trained on and held out, so its rows always train and do not count in the scores");
            }
        }
    }

    private void thin(int above) {
        if (samples.size() > above) {
            samples.sort(Comparator.comparingInt(Sample::draw));
            samples.subList(SAMPLES, samples.size()).clear();
        }
    }

    public void merge(RunSummary other) {
        other.statuses.forEach((status, count) -> statuses.merge(status, count, Long::sum));
        other.pathSummaries.stream()
                .limit(Math.max(0, SHOWN_PATHS - pathSummaries.size()))
                .forEach(pathSummaries::add);
        other.failures.stream().limit(FAILURES - failures.size()).forEach(failures::add);
        samples.addAll(other.samples);
        remarks.addAll(other.remarks);
        other.stops.stream().limit(FAILURES - stops.size()).forEach(stops::add);
        stoppedPaths += other.stoppedPaths;
        paths += other.paths;
        uncertifiedScores += other.uncertifiedScores;
        seconds += other.seconds;
        thin(SAMPLES);
    }

    /** The number of rows of the path table with each status. */
    public Map<Status, Long> statuses() {
        return statuses;
    }

    public long fits() {
        return statuses.values().stream().mapToLong(Long::longValue).sum();
    }

    public long uncertified() {
        return statuses.entrySet().stream()
                .filter(entry -> !entry.getKey().isOptimal())
                .mapToLong(Map.Entry::getValue)
                .sum();
    }

    /** The rows of the scores table that rest on a fold that is not optimal. */
    public long uncertifiedScores() {
        return uncertifiedScores;
    }

    public long paths() {
        return paths;
    }

    /** The solve time of the paths on all the rows. */
    public double seconds() {
        return seconds;
    }

    /** The first paths, and one that holds a choice. */
    public List<PathSummary> pathSummaries() {
        return pathSummaries;
    }

    /** The first failures. */
    public List<Failure> failures() {
        return failures;
    }

    /** The first of the paths that ended early. */
    public List<Stop> stops() {
        return stops;
    }

    /** A sentence on the paths that ended early; empty if none did. */
    public String describeStops() {
        if (stops.isEmpty()) {
            return "";
        }
        Stop first = stops.get(0);
        return String.format(
                Locale.ROOT,
                "%s stopped at point %d, regParam %.4g: %s",
                paths == 1 ? "The path" : stoppedPaths + " of " + paths + " paths ended early. That of " + first.tags(),
                first.points(),
                first.regParam(),
                first.reason());
    }

    /** A random sample of the paths that hold a choice. */
    public List<Sample> samples() {
        return samples;
    }

    /** What a person must be told of these results. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(remarks);
        if (!failures.isEmpty()) {
            Failure first = failures.get(0);
            String where = (first.tags().isEmpty() ? "" : " for " + first.tags())
                    + (Double.isNaN(first.regParam()) ? "" : " at regParam " + first.regParam());
            String cause = first.outcome().message().isEmpty()
                    ? "gap " + first.outcome().gap()
                    : first.outcome().message();
            warnings.add("NOT OPTIMAL: " + uncertified() + " of " + fits() + " fits. The first is "
                    + first.outcome().status() + where + " (" + cause + ")");
        }
        if (uncertifiedScores > 0) {
            warnings.add("NOT OPTIMAL: " + uncertifiedScores
                    + " cross-validation scores rest on a fold that was not solved to tol");
        }
        return warnings;
    }
}
