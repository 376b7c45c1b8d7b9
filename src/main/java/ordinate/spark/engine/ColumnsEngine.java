package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Targets;
import ordinate.model.penalty.KktViolations;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Status;
import ordinate.spark.assemble.Assembly;
import ordinate.spark.assemble.GatheredColumns;
import ordinate.spark.assemble.Observations;
import ordinate.spark.assemble.SharedMatrix;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;
import org.jspecify.annotations.Nullable;

/**
 * The columns stay cached on the executors, and only those that have been needed are broadcast. In each round, tasks fit
 * the next points of every path on those; one scan tests all their dual points against the other columns; the points
 * that hold are done, and the columns that pull hardest are gathered for the rest.
 */
public final class ColumnsEngine implements Engine {
    private static final int POINTS_PER_ROUND = 10;
    private static final int LEAST_GATHERED = 256;

    /** Columns at this share of their threshold are gathered ahead of need. */
    private static final double NEARLY = 0.8;

    private static final long DUAL_BYTES = 64L << 20;

    /** Some points of one path on one fold. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Stretch(
            int index,
            int fold,
            double[] regParams,
            @Nullable Fit start) implements Serializable {}

    /** Their fits on the gathered columns, with a dual point for each; an empty one needs no test. */
    private record Attempt(Stretch stretch, List<Fit> fits, List<double[]> duals) implements Serializable {}

    private record Path(int index, int fold, List<Fit> fits) implements Serializable {}

    private final Cluster cluster;
    private final Assembly.Distributed data;
    private final Shared<Observations> rows;
    private final int width;
    private final long budget;

    /** @param budget the bytes that gathered columns may take */
    public ColumnsEngine(Cluster cluster, Data source, boolean drawsFolds, long budget) {
        this.cluster = cluster;
        this.budget = budget;
        width = source.description().features();
        data = cluster.stage(
                "assemble",
                "assembling the columns on the executors",
                () -> new Assembly(cluster, source, drawsFolds).distribute());
        rows = cluster.broadcast(data.observations());
        source.release(cluster);
    }

    @Override
    public FallibleRdd<TaskResult> run(List<PathSpec> cases, Folds folds, Metric metric) {
        Shared<List<PathSpec>> work = cluster.broadcast(cases);
        GatheredColumns gathered =
                new GatheredColumns(cluster, data.blocks(), data.observations().weights().length, width, budget);
        gatherFirst(gathered, work);
        List<double[]> grids = BroadcastEngine.regParams(cluster, gathered.matrix(), rows, work);
        List<Path> paths = new ArrayList<>();
        for (int index = 0; index < cases.size(); index++) {
            for (int fold = -1; fold < folds.count(); fold++) {
                paths.add(new Path(index, fold < 0 ? Folds.ALL_ROWS : fold, new ArrayList<>()));
            }
        }
        while (true) {
            List<Path> open = paths.stream()
                    .filter(path -> path.fits().size() < grids.get(path.index()).length)
                    .toList();
            if (open.isEmpty()) {
                break;
            }
            advance(open, grids, gathered, work, folds);
        }
        Shared<List<Path>> done = cluster.broadcast(paths);
        Shared<SharedMatrix> matrix = gathered.matrix();
        Shared<Observations> observations = rows;
        return cluster.tasks(paths.size(), BroadcastEngine.TASKS_PER_SLOT * cluster.slots(), k -> {
            Path path = done.get().get(k);
            return path.fold() == Folds.ALL_ROWS
                    ? new TaskResult.Fits(path.index(), 0, path.fits())
                    : new FoldFitter(
                                    matrix.get().features(),
                                    observations.get(),
                                    work.get().get(path.index()),
                                    folds,
                                    path.fold())
                            .score(path.index(), path.fits(), metric);
        });
    }

    /** Gathers the columns that no penalty keeps out, and then those that enter first. */
    private void gatherFirst(GatheredColumns gathered, Shared<List<PathSpec>> work) {
        List<PathSpec> cases = work.get();
        if (!cases.stream().allMatch(PathSpec::isSparse)) {
            gathered.addAll();
            return;
        }
        gathered.add(cases.stream().map(PathSpec::spec).flatMapToInt(this::alwaysInPlay));
        int limit = seriesPerRound(cases, 1);
        // The first scan may find a constant column that acts as an intercept, which changes the gradient.
        for (int pass = cases.stream().allMatch(each -> each.spec().fitIntercept()) ? 1 : 0; pass < 2; pass++) {
            for (int from = 0; from < cases.size(); from += limit) {
                List<Stretch> stretches = IntStream.range(from, Math.min(cases.size(), from + limit))
                        .mapToObj(index -> new Stretch(index, Folds.ALL_ROWS, new double[] {1}, null))
                        .toList();
                List<Attempt> attempts = attempt(
                        stretches,
                        gathered,
                        work,
                        Folds.NONE,
                        (path, stretch, each) -> new Attempt(stretch, List.of(), List.of(path.baseGradient())));
                gather(gathered, attempts, scan(attempts, gathered, work, Folds.NONE), cases, 0);
            }
        }
    }

    private IntStream alwaysInPlay(ModelSpec spec) {
        boolean listed = spec.constraints().hasBounds()
                || spec.constraints().hasRows()
                || spec.penalty().factors().length > 0;
        Groups groups = new Groups(spec);
        int[] units = IntStream.range(0, listed ? width : 0)
                .filter(j -> spec.isTied(j) || groups.weight(j) == 0)
                .map(groups::of)
                .sorted()
                .toArray();
        return IntStream.range(0, listed ? width : 0).filter(j -> Arrays.binarySearch(units, groups.of(j)) >= 0);
    }

    private int seriesPerRound(List<PathSpec> cases, int points) {
        long dual = 8L
                * data.observations().weights().length
                * cases.stream().mapToInt(PathSpec::outputs).max().orElse(1);
        return (int) Math.min(
                Integer.MAX_VALUE / 2,
                Math.max(1, Math.min(DUAL_BYTES, cluster.taskResultLimit() / 4) / dual / points));
    }

    private void advance(
            List<Path> open, List<double[]> grids, GatheredColumns gathered, Shared<List<PathSpec>> work, Folds folds) {
        List<PathSpec> cases = work.get();
        boolean whole = gathered.isWhole();
        int points = whole ? Integer.MAX_VALUE / 2 : Math.min(POINTS_PER_ROUND, seriesPerRound(cases, 1));
        List<Path> chosen = whole ? open : open.subList(0, Math.min(open.size(), seriesPerRound(cases, points)));
        List<Stretch> stretches = chosen.stream()
                .map(path -> {
                    double[] grid = grids.get(path.index());
                    int from = path.fits().size();
                    return new Stretch(
                            path.index(),
                            path.fold(),
                            Arrays.copyOfRange(grid, from, Math.min(grid.length, from + points)),
                            from == 0 ? null : path.fits().get(from - 1));
                })
                .toList();
        List<Attempt> attempts =
                attempt(stretches, gathered, work, folds, (path, stretch, each) -> solve(path, stretch, each, !whole));
        List<KktViolations> pulls = whole
                ? attempts.stream().map(attempt -> new KktViolations()).toList()
                : scan(attempts, gathered, work, folds);
        for (int k = 0; k < attempts.size(); k++) {
            List<Fit> fits = attempts.get(k).fits();
            for (int point = 0; point < fits.size() && pulls.get(k).holds(point); point++) {
                chosen.get(k).fits().add(fits.get(point));
            }
        }
        gather(gathered, attempts, pulls, cases, NEARLY);
    }

    private static Attempt solve(ModelFitter path, Stretch stretch, PathSpec work, boolean keepsDuals) {
        if (keepsDuals) {
            path.keepDuals();
        }
        if (stretch.start() != null) {
            path.startFrom(stretch.start());
        }
        if (stretch.start() == null
                && stretch.fold() == Folds.ALL_ROWS
                && work.regGrid().isAutomatic()) {
            path.baseGradient();
        }
        Attempt attempt = new Attempt(stretch, new ArrayList<>(), new ArrayList<>());
        for (double regParam : stretch.regParams()) {
            Fit fit = FoldFitter.fit(path, regParam);
            attempt.fits().add(fit);
            attempt.duals()
                    .add(keepsDuals && fit.outcome().status() != Status.INFEASIBLE ? path.dual() : new double[0]);
        }
        return attempt;
    }

    private interface Step extends Serializable {
        Attempt take(ModelFitter path, Stretch stretch, PathSpec work);
    }

    private List<Attempt> attempt(
            List<Stretch> stretches, GatheredColumns gathered, Shared<List<PathSpec>> work, Folds folds, Step step) {
        Shared<SharedMatrix> matrix = gathered.matrix();
        Shared<Observations> observations = rows;
        return cluster.stage(
                "solve",
                "solving on " + gathered.count() + " gathered columns",
                () -> cluster.each(stretches, stretch -> {
                    PathSpec each = work.get().get(stretch.index());
                    return step.take(
                            new FoldFitter(matrix.get().features(), observations.get(), each, folds, stretch.fold())
                                    .path(),
                            stretch,
                            each);
                }));
    }

    private List<KktViolations> scan(
            List<Attempt> attempts, GatheredColumns gathered, Shared<List<PathSpec>> work, Folds folds) {
        Shared<List<Attempt>> shared = cluster.broadcast(attempts.stream()
                .map(attempt -> new Attempt(attempt.stretch(), List.of(), attempt.duals()))
                .toList());
        Shared<int[]> inside = cluster.broadcast(gathered.ids());
        Shared<Observations> observations = rows;
        int features = width;
        int most = quota(gathered);
        FallibleRdd<List<KktViolations>> found = data.blocks().map(block -> {
            Features own = new Features(block.matrix(), block.ids(), features);
            int[] ids = inside.get();
            return shared.get().stream()
                    .map(attempt -> {
                        PathSpec each = work.get().get(attempt.stretch().index());
                        Targets targets = new FoldFitter(
                                        own,
                                        observations.get(),
                                        each,
                                        folds,
                                        attempt.stretch().fold())
                                .targets();
                        List<double[]> duals = attempt.duals().stream()
                                .map(dual -> dual.length > 0 ? dual : new double[targets.rows() * each.outputs()])
                                .toList();
                        Cancellation.check();
                        return KktViolations.scan(
                                own,
                                targets,
                                each.spec(),
                                id -> Arrays.binarySearch(ids, id) < 0,
                                duals,
                                attempt.stretch().regParams(),
                                most);
                    })
                    .toList();
        });
        List<KktViolations> merged =
                attempts.stream().map(attempt -> new KktViolations()).toList();
        long[] bytes = new long[found.partitions()];
        Arrays.fill(bytes, (long) attempts.size() * most * (8 * POINTS_PER_ROUND + 32));
        cluster.stage("scan", "scanning all columns", () -> {
            cluster.collect(
                    found,
                    bytes,
                    own -> IntStream.range(0, own.size())
                            .forEach(k -> merged.get(k).merge(own.get(k))));
            return merged;
        });
        cluster.release(shared);
        cluster.release(inside);
        return merged;
    }

    private static int quota(GatheredColumns gathered) {
        return Math.max(LEAST_GATHERED, gathered.count() / 2);
    }

    private static void gather(
            GatheredColumns gathered,
            List<Attempt> attempts,
            List<KktViolations> pulls,
            List<PathSpec> cases,
            double share) {
        int most = quota(gathered);
        gathered.add(IntStream.range(0, attempts.size())
                .flatMap(k -> pulls.get(k)
                        .strongest(cases.get(attempts.get(k).stretch().index()).spec(), most, share)));
    }
}
