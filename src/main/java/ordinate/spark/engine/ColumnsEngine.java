package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.cli.Job;
import ordinate.model.design.Features;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Targets;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.Progress;
import ordinate.model.path.StopRule;
import ordinate.model.path.Stretch;
import ordinate.model.path.StretchRun;
import ordinate.model.penalty.KktViolations;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Status;
import ordinate.spark.assemble.Assembly;
import ordinate.spark.assemble.FeatureBlock;
import ordinate.spark.assemble.GatheredColumns;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;

/**
 * The columns stay cached on the executors, and only those that have been needed are broadcast. In each round, tasks fit the next
 * points of every stretch on those. One scan then tests their dual points against all other columns. The points that pass are
 * done, and the worst violators of the optimality conditions are gathered for the rest.
 */
public final class ColumnsEngine implements Engine {
    /** More points in a round mean fewer scans, but more fits discarded after a KKT violation. */
    private static final int POINTS_PER_ROUND = 10;

    /** For each stretch, a round gathers at most max(LEAST_GATHERED, half the columns gathered so far) columns or groups. */
    private static final int LEAST_GATHERED = 256;

    /** Columns whose KKT ratio exceeds this value are gathered before they become violators. */
    private static final double NEARLY = 0.8;

    /** The most bytes of dual points in one scan, as every executor gets them all. */
    private static final long DUAL_BYTES = 64L << 20;

    /**
     * The fits of a stretch on the gathered columns.
     *
     * @param duals the dual point of each; an empty one needs no test
     */
    private record Attempt(Stretch stretch, StretchRun.Part fits, List<double[]> duals) implements Serializable {
        /** Dual points to be tested, without their fits. */
        Attempt(Stretch stretch, List<double[]> duals) {
            this(stretch, new StretchRun.Part(List.of(), null, FittedStretch.HeldOut.NONE), duals);
        }
    }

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
    public Job open(List<PathSpec> paths, Folds folds, Progress progress) {
        return new Rounds(paths, folds, progress);
    }

    private final class Rounds implements Job {
        private List<PathSpec> paths;
        private Shared<List<PathSpec>> sharedPaths;
        private final Shared<FoldedRows> folded;
        private final Progress progress;
        private final GatheredColumns gathered =
                new GatheredColumns(cluster, data.blocks(), data.observations().weights().length, width, budget);

        Rounds(List<PathSpec> paths, Folds folds, Progress progress) {
            this.paths = paths;
            this.progress = progress;
            sharedPaths = cluster.broadcast(paths);
            folded = cluster.broadcast(new FoldedRows(rows, folds));
            if (paths.stream().allMatch(PathSpec::isSparse)) {
                gatherFirst();
            } else {
                gathered.addAll();
            }
        }

        private FoldFitters fitters() {
            return new FoldFitters(gathered.matrix(), folded, sharedPaths);
        }

        /** Gathers the columns that no penalty holds at 0, and then those that enter the paths first. */
        private void gatherFirst() {
            gathered.add(paths.stream().map(PathSpec::spec).flatMapToInt(ColumnsEngine.this::alwaysInPlay));
            int limit = stretchesPerRound(1);
            // The first scan may find a constant column that acts as an intercept, which changes the gradient.
            int scans = paths.stream().allMatch(each -> each.spec().fitIntercept()) ? 1 : 2;
            for (int scan = 0; scan < scans; scan++) {
                for (int from = 0; from < paths.size(); from += limit) {
                    List<Attempt> attempts = baseGradients(
                            cluster,
                            fitters(),
                            IntStream.range(from, Math.min(paths.size(), from + limit))
                                    .boxed()
                                    .toList());
                    gather(attempts, scan(attempts), 0);
                }
            }
        }

        /** The search runs on the gathered columns, and is repeated while its last fit violates the KKT conditions of other columns. */
        @Override
        public List<Estimate> estimateVariances(List<Integer> numbers) {
            while (true) {
                List<Estimate> estimates = fitters().estimateVariances(cluster, numbers);
                if (gathered.isWhole() || holdOnAllColumns(numbers, estimates)) {
                    return estimates;
                }
            }
        }

        /** Checks the final fits of the variance searches on all columns, gathers the KKT violators, and returns whether there were none. */
        private boolean holdOnAllColumns(List<Integer> numbers, List<Estimate> estimates) {
            List<PathSpec> estimated = PathSpec.with(paths, estimates);
            List<Stretch> stretches = IntStream.range(0, numbers.size())
                    .filter(k -> Double.isFinite(estimates.get(k).fit().regParam()))
                    .mapToObj(k -> new Stretch(
                            numbers.get(k),
                            Stretch.ALL_ROWS,
                            1,
                            new double[] {estimates.get(k).fit().regParam()},
                            estimates.get(k).fit(),
                            false,
                            false,
                            StopRule.NEVER))
                    .toList();
            Shared<List<PathSpec>> shared = cluster.broadcast(estimated);
            int before = gathered.count();
            for (int from = 0; from < stretches.size(); from += stretchesPerRound(1)) {
                List<Attempt> attempts = attempt(
                        cluster,
                        new FoldFitters(gathered.matrix(), folded, shared),
                        List.copyOf(stretches.subList(from, Math.min(stretches.size(), from + stretchesPerRound(1)))),
                        true);
                gather(attempts, scan(attempts), 1);
            }
            cluster.release(shared);
            return gathered.count() == before;
        }

        @Override
        public void replace(List<PathSpec> others) {
            paths = others;
            sharedPaths = cluster.broadcast(others);
            if (!gathered.isWhole()) {
                gatherFirst();
            }
        }

        @Override
        public List<Double> largestRegParams(List<Integer> numbers) {
            return fitters().largestRegParams(cluster, numbers);
        }

        @Override
        public FallibleRdd<TaskResult> fit(List<Stretch> stretches) {
            List<StretchRun> runs = stretches.stream().map(StretchRun::new).toList();
            List<StretchRun> open = runs;
            while (!open.isEmpty()) {
                int points = Math.min(POINTS_PER_ROUND, stretchesPerRound(1));
                List<StretchRun> chosen =
                        gathered.isWhole() ? open : open.subList(0, Math.min(open.size(), stretchesPerRound(points)));
                cluster.describe("solving on " + gathered.count() + " gathered columns: " + progress.describe());
                List<Attempt> attempts = attempt(
                        cluster,
                        fitters(),
                        chosen.stream()
                                .map(run -> run.part(0, Math.min(points, run.remaining())))
                                .toList(),
                        !gathered.isWhole());
                List<KktViolations> violations = gathered.isWhole()
                        ? attempts.stream().map(attempt -> new KktViolations()).toList()
                        : scan(attempts);
                for (int k = 0; k < attempts.size(); k++) {
                    accept(chosen.get(k), attempts.get(k), violations.get(k));
                }
                gather(attempts, violations, NEARLY);
                open = open.stream().filter(run -> !run.isDone()).toList();
            }
            return cluster.spread(runs.stream().map(TaskResult::of).toList());
        }

        /** Accepts the points before the first one with a KKT violation outside the gathered columns. */
        private void accept(StretchRun run, Attempt attempt, KktViolations violations) {
            List<StretchRun.Point> points = attempt.fits().points();
            int count = (int) IntStream.range(0, points.size())
                    .takeWhile(violations::holds)
                    .count();
            run.add(attempt.fits(), count);
            for (StretchRun.Point point : points.subList(0, count)) {
                Meters.count(point.summary().outcome());
                progress.report(run.position(point.summary().outcome().gap()));
            }
        }

        private int stretchesPerRound(int points) {
            long dual = (long) Double.BYTES
                    * data.observations().weights().length
                    * paths.stream().mapToInt(PathSpec::outputs).max().orElse(1);
            return (int) Math.max(1, Math.min(DUAL_BYTES, cluster.taskResultLimit() / 4) / dual / points);
        }

        private List<KktViolations> scan(List<Attempt> attempts) {
            Shared<List<Attempt>> shared = cluster.broadcast(attempts.stream()
                    .map(attempt -> new Attempt(
                            attempt.stretch().part(0, attempt.duals().size()), attempt.duals()))
                    .toList());
            Shared<int[]> inside = cluster.broadcast(gathered.ids());
            FallibleRdd<List<KktViolations>> found =
                    violations(data.blocks(), fitters(), shared, inside, width, quota());
            List<KktViolations> merged =
                    attempts.stream().map(attempt -> new KktViolations()).toList();
            long[] bytes = new long[found.partitions()];
            Arrays.fill(bytes, (long) attempts.size() * quota() * Double.BYTES * (POINTS_PER_ROUND + 4));
            cluster.describe("scanning all columns: " + progress.describe());
            cluster.collect(
                    found,
                    bytes,
                    own -> IntStream.range(0, own.size())
                            .forEach(k -> merged.get(k).merge(own.get(k))));
            cluster.release(shared);
            cluster.release(inside);
            return merged;
        }

        private int quota() {
            return Math.max(LEAST_GATHERED, gathered.count() / 2);
        }

        private void gather(List<Attempt> attempts, List<KktViolations> violations, double share) {
            int most = quota();
            gathered.add(IntStream.range(0, attempts.size())
                    .flatMap(k -> violations
                            .get(k)
                            .strongest(
                                    paths.get(attempts.get(k).stretch().path()).spec(), most, share)));
        }
    }

    private IntStream alwaysInPlay(ModelSpec spec) {
        boolean listed = spec.constraints().hasBounds()
                || spec.constraints().hasRows()
                || !spec.terms().curves().isEmpty()
                || spec.penalty().hasFactors();
        Groups groups = new Groups(spec);
        int[] units = IntStream.range(0, listed ? width : 0)
                .filter(j -> spec.isTied(j) || spec.terms().curves().contains(j) || groups.weight(j) == 0)
                .map(groups::of)
                .sorted()
                .toArray();
        return IntStream.range(0, listed ? width : 0).filter(j -> Arrays.binarySearch(units, groups.of(j)) >= 0);
    }

    /** The gradient at each path's λ_max, as a dual point at regParam 1. A column's KKT ratio is then the regParam at which it would enter. */
    private static List<Attempt> baseGradients(Cluster cluster, FoldFitters fitters, List<Integer> paths) {
        return cluster.each(
                paths,
                path -> new Attempt(
                        new Stretch(path, Stretch.ALL_ROWS, 0, new double[] {1}, null, false, false, StopRule.NEVER),
                        List.of(fitters.of(path, Stretch.ALL_ROWS).fitter().baseGradient())));
    }

    private static List<Attempt> attempt(
            Cluster cluster, FoldFitters fitters, List<Stretch> stretches, boolean keepsDuals) {
        return cluster.each(stretches, stretch -> {
            FoldFitter fold = fitters.of(stretch.path(), stretch.fold());
            ModelFitter fitter = fold.fitter();
            if (keepsDuals) {
                fitter.keepDuals();
            }
            List<double[]> duals = new ArrayList<>();
            StretchRun.Part fits = fold.run(
                    new StretchRun(stretch),
                    outcome -> duals.add(
                            keepsDuals && outcome.status() != Status.INFEASIBLE ? fitter.dual() : new double[0]),
                    gap -> {});
            return new Attempt(stretch, fits, duals);
        });
    }

    private static FallibleRdd<List<KktViolations>> violations(
            FallibleRdd<FeatureBlock> blocks,
            FoldFitters fitters,
            Shared<List<Attempt>> attempts,
            Shared<int[]> inside,
            int width,
            int most) {
        return blocks.map(block -> {
            Features own = new Features(block.matrix(), block.ids(), width);
            int[] ids = inside.get();
            return attempts.get().stream()
                    .map(attempt -> {
                        Cancellation.check();
                        Stretch stretch = attempt.stretch();
                        PathSpec path = fitters.paths().get().get(stretch.path());
                        Targets targets =
                                fitters.on(own, stretch.path(), stretch.fold()).targets();
                        List<double[]> duals = attempt.duals().stream()
                                .map(dual -> dual.length > 0 ? dual : new double[targets.rows() * path.outputs()])
                                .toList();
                        return KktViolations.scan(
                                own,
                                targets,
                                path.spec(),
                                id -> Arrays.binarySearch(ids, id) < 0,
                                duals,
                                stretch.regParams(),
                                most);
                    })
                    .toList();
        });
    }
}
