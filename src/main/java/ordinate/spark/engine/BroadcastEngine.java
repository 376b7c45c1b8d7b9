package ordinate.spark.engine;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.cli.Job;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.Progress;
import ordinate.model.path.StopRule;
import ordinate.model.path.Stretch;
import ordinate.spark.assemble.Assembly;
import ordinate.spark.assemble.FeatureBlock;
import ordinate.spark.assemble.Observations;
import ordinate.spark.assemble.SharedMatrix;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;
import org.jspecify.annotations.Nullable;

/** Every executor holds the whole matrix, and each task fits a stretch on one core. */
public final class BroadcastEngine implements Engine {
    /** The least entries × points at which a path is split across idle cores. Each split costs a worse warm start. */
    private static final double WORTH_CUTTING = 1e9;

    private static final int SHORTEST_PART = 10;

    /** When early stopping may end the path, a stretch fits at most this many points beyond {@link StopRule#leastPoints}. */
    private static final int AHEAD = 2;

    private final Cluster cluster;
    private final Shared<SharedMatrix> matrix;
    private final Shared<Observations> rows;
    private final long entries;
    private final int solves;
    private final boolean keepsSolvers;

    /**
     * @param solves the number of concurrent solves that the cluster has cores and memory for
     * @param keepsSolvers whether a path that pauses keeps its solver in memory
     */
    public BroadcastEngine(Cluster cluster, Data data, boolean drawsFolds, int solves, boolean keepsSolvers) {
        this.solves = solves;
        this.keepsSolvers = keepsSolvers;
        this.cluster = cluster;
        entries = data.survey().entries;
        List<Shared<FeatureBlock>> blocks = new ArrayList<>();
        rows = cluster.stage(
                "assemble",
                "assembling and broadcasting the matrix",
                () -> cluster.broadcast(new Assembly(cluster, data, drawsFolds)
                        .collect(block -> blocks.add(cluster.broadcastToTasks(block)))));
        matrix = cluster.broadcast(new SharedMatrix(
                blocks, (int) data.description().rows(), data.description().features()));
        data.release(cluster);
    }

    @Override
    public Job open(List<PathSpec> paths, Folds folds, Progress progress) {
        Shared<FoldedRows> folded = cluster.broadcast(new FoldedRows(rows, folds));
        TaskProgress reports = cluster.hold(new TaskProgress(cluster, progress));
        return new Job() {
            private FoldFitters fitters = new FoldFitters(matrix, folded, cluster.broadcast(paths));
            private Shared<PausedFitters> paused = cluster.broadcast(new PausedFitters());

            @Override
            public List<Estimate> estimateVariances(List<Integer> numbers) {
                return fitters.estimateVariances(cluster, numbers);
            }

            @Override
            public void replace(List<PathSpec> others) {
                fitters = new FoldFitters(matrix, folded, cluster.broadcast(others));
                cluster.release(paused);
                paused = cluster.broadcast(new PausedFitters());
            }

            @Override
            public List<Double> largestRegParams(List<Integer> numbers) {
                return fitters.largestRegParams(cluster, numbers);
            }

            @Override
            public FallibleRdd<TaskResult> fit(List<Stretch> stretches) {
                int parts = solves / stretches.size();
                List<Stretch> longestFirst = stretches.stream()
                        .flatMap(stretch -> cut(stretch, parts))
                        .sorted(Comparator.<Stretch>comparingDouble(
                                        stretch -> -paths.get(stretch.path()).cost())
                                .thenComparing(Stretch::from, Comparator.reverseOrder()))
                        .toList();
                // The parts of a cut stretch would race for its fitter.
                boolean keeps = keepsSolvers && longestFirst.size() == stretches.size();
                return tasks(
                        cluster, fitters, keeps ? paused : null, cluster.broadcast(longestFirst), reports.sender());
            }
        };
    }

    private static FallibleRdd<TaskResult> tasks(
            Cluster cluster,
            FoldFitters fitters,
            @Nullable Shared<PausedFitters> paused,
            Shared<List<Stretch>> stretches,
            TaskProgress.Sender progress) {
        return cluster.tasks(stretches.get().size(), TASKS_PER_SLOT * cluster.slots(), k -> {
            Stretch stretch = stretches.get().get(k);
            PausedFitters kept = paused == null ? new PausedFitters() : paused.get();
            FoldFitter fitter = kept.take(stretch).orElseGet(() -> fitters.of(stretch.path(), stretch.fold()));
            TaskResult result = fitter.run(stretch, progress);
            if (result.fittedStretch().last() != null) {
                kept.keep(stretch, fitter);
            }
            return result;
        });
    }

    private Stream<Stretch> cut(Stretch stretch, int mostParts) {
        int points = stretch.regParams().length;
        StopRule stop = stretch.stop();
        if (mostParts < 2) {
            return Stream.of(stretch);
        }
        // A path pauses only once it has proved costly. Its next points then run in parallel from one warm start.
        if (stop.pausesAfter() < INFINITY && stretch.from() > 0) {
            int horizon =
                    Math.min(points, Math.max(stop.leastPoints(), Math.min(mostParts, stop.leastPoints() + AHEAD)));
            Stretch unpaused = stretch.stopping(new StopRule(stop.maxNonzeros(), stop.watchesLossAfter(), INFINITY, 0));
            return parts(unpaused, horizon, Math.min(mostParts, horizon));
        }
        // The later parts of a path that may stop would be the costliest, and of no use.
        boolean whole = (double) entries * points < WORTH_CUTTING
                || stop.maxNonzeros() < Integer.MAX_VALUE
                || stop.pausesAfter() < INFINITY;
        return parts(stretch, points, whole ? 1 : Math.max(1, Math.min(mostParts, points / SHORTEST_PART)));
    }

    /** Splits the first {@code points} into parts of about equal cost, taking a point's cost as proportional to its index. */
    private static Stream<Stretch> parts(Stretch stretch, int points, int parts) {
        IntUnaryOperator start =
                part -> Math.min(points - (parts - part), (int) Math.round(points * Math.sqrt((double) part / parts)));
        return IntStream.range(0, parts)
                .filter(part -> start.applyAsInt(part) < start.applyAsInt(part + 1))
                .mapToObj(part -> stretch.part(start.applyAsInt(part), start.applyAsInt(part + 1)));
    }
}
