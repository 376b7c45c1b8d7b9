package ordinate.spark.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.cli.Job;
import ordinate.model.distributed.Candidates;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.RowStatistics;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.Progress;
import ordinate.model.path.Stretch;
import ordinate.model.path.StretchRun;
import ordinate.model.spec.Terms;
import ordinate.model.sums.Sum;
import ordinate.spark.assemble.FeatureBlock;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Sizing;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Survey;
import org.jspecify.annotations.Nullable;

/**
 * The rows stay where they were read. One pass takes the statistics of every fold. The paths then advance in batches of many points and
 * folds, which share each further pass.
 */
public final class RowsEngine implements Engine {
    /** Up to this many paths, each {@link PathOpening} and variance search runs on the driver. */
    private static final int FEW_PATHS = 4;

    private final Cluster cluster;
    private final Data data;
    private final Sizing sizing;
    private final Shared<int[]> ids;
    private int jobsLeft;

    /** @param jobs how many will be opened. After the last, the tiles are no longer needed */
    public RowsEngine(Cluster cluster, Data data, Sizing sizing, int jobs) {
        jobsLeft = jobs;
        this.cluster = cluster;
        this.data = data;
        this.sizing = sizing;
        int base = data.description().indexBase();
        ids = cluster.broadcast(FeatureBlock.union(
                Arrays.stream(featuresInUse()).map(id -> id - base).toArray(),
                sizing.curves().columns().toArray()));
    }

    private int[] featuresInUse() {
        if (data.survey().features.size() <= Survey.LISTED_FEATURES) {
            return data.survey().features.stream().mapToInt(Integer::intValue).toArray();
        }
        FallibleRdd<int[]> lists = data.tiles().coalesce(cluster.slots()).mapPartitions((index, tiles) -> {
            int[] used = {};
            while (tiles.hasNext()) {
                used = FeatureBlock.union(used, tiles.next().tile().ids());
            }
            return Iterators.of(used);
        });
        int[][] all = {{}};
        long[] bytes = new long[lists.partitions()];
        Arrays.fill(bytes, Integer.BYTES * sizing.columnsInUse());
        return cluster.stage("read", "listing the features in use", () -> {
            cluster.collect(lists, bytes, used -> all[0] = FeatureBlock.union(all[0], used));
            return all[0];
        });
    }

    @Override
    public Job open(List<PathSpec> paths, Folds folds, Progress progress) {
        return new Fits(paths, folds, progress);
    }

    private RowStatistics statistics(FallibleRdd<RowBlock> blocks, List<PathSpec> paths, int folds) {
        Shared<int[]> used = ids;
        int features = ids.get().length;
        Terms terms = paths.get(0).spec().terms();
        int[] classes =
                data.description().classes().stream().mapToInt(Classes::size).toArray();
        boolean withGram = paths.stream().anyMatch(path -> path.spec().loss().isQuadratic()) && sizing.holdsGram();
        cluster.describe("summing the statistics of the rows");
        return new Reductions(cluster)
                .sum(
                        blocks,
                        new Sum<>(
                                RowStatistics.bytes(features, classes, folds, withGram),
                                () -> new RowStatistics(terms, used.get(), classes, folds, withGram),
                                RowStatistics::add,
                                RowStatistics::merge));
    }

    private final class Fits implements Job {
        private RowContext context;
        private final RowPasses passes;
        private final List<Map<Integer, Candidates>> candidates;
        private @Nullable Shared<RowContext> shared;
        private List<PathOpening.Start> starts = List.of();

        Fits(List<PathSpec> paths, Folds folds, Progress progress) {
            RowBlocks cutter = new RowBlocks(cluster, data, folds);
            long fits = paths.stream().mapToLong(path -> path.regGrid().count()).sum() * (folds.count() + 1);
            boolean onePass = paths.stream().allMatch(path -> path.spec().loss().isQuadratic()) && sizing.holdsGram();
            int outputs = paths.stream().mapToInt(PathSpec::outputs).max().orElseThrow();
            int mostRows =
                    RowBlock.mostRows(ids.get().length, onePass ? 1 : (int) Math.min(fits, Sizing.MOST_FITS), outputs);
            boolean sorts = paths.get(0).spec().loss() instanceof CoupledLoss;
            FallibleRdd<RowBlock> byFold = cutter.cut(ids, List.of(), sorts ? Integer.MAX_VALUE : mostRows);
            FallibleRdd<RowBlock> blocks = cluster.cache(sorts ? cutter.sort(cluster, ids) : byFold);
            RowStatistics statistics = statistics(sorts ? byFold : blocks, paths, folds.count());
            List<List<Integer>> loneClasses = loneClasses(statistics);
            if (loneClasses.stream().anyMatch(lone -> !lone.isEmpty())) {
                cluster.release(blocks);
                blocks = cluster.cache(cutter.cut(ids, loneClasses, mostRows));
                statistics = statistics(blocks, paths, folds.count());
            }
            if (sorts) {
                // The slices must be cached before the tiles are released.
                cluster.describe("sorting the rows by time");
                blocks.map(block -> block.weights().length).collect();
            }
            if (--jobsLeft == 0) {
                data.release(cluster);
            }
            passes = new RowPasses(cluster, blocks, sizing, progress);
            context = new RowContext(
                    ids.get(),
                    data.description().features(),
                    statistics,
                    paths,
                    folds.count(),
                    loneClasses,
                    passes.tasks(),
                    sizing.passBudget() / 2);
            candidates = paths.stream()
                    .<Map<Integer, Candidates>>map(path -> new HashMap<>())
                    .toList();
        }

        private List<List<Integer>> loneClasses(RowStatistics statistics) {
            return IntStream.range(0, data.description().classes().size())
                    .mapToObj(label -> Folds.loneClasses(statistics.classWeights(label)))
                    .toList();
        }

        /** A few fits run on the driver, which also saves broadcasting the statistics. */
        private <W extends RowWork<R>, R> List<R> run(boolean few, List<W> works) {
            return few ? passes.runHere(works) : passes.run(works);
        }

        private Supplier<RowContext> context(boolean few) {
            shared = shared != null || few ? shared : cluster.broadcast(context);
            return shared != null ? shared : () -> context;
        }

        private List<PathOpening.Start> starts() {
            if (starts.isEmpty()) {
                int paths = context.paths().size();
                int fits = (int) Math.min(Sizing.MOST_FITS, paths * (context.folds() + 1L));
                boolean few = paths <= FEW_PATHS;
                starts = run(
                        few,
                        IntStream.range(0, paths)
                                .mapToObj(path -> new PathOpening(
                                        context(few),
                                        path,
                                        fits,
                                        new Sizing.Load(
                                                1,
                                                (long) ids.get().length
                                                        * context.paths()
                                                                .get(path)
                                                                .outputs(),
                                                false)))
                                .toList());
                for (int path = 0; path < paths; path++) {
                    Candidates first = starts.get(path).candidates();
                    if (first != null) {
                        for (int fold : starts.get(path).nullModels().keySet()) {
                            candidates.get(path).put(fold, first);
                        }
                    }
                }
            }
            return starts;
        }

        @Override
        public List<Estimate> estimateVariances(List<Integer> numbers) {
            boolean few = numbers.size() <= FEW_PATHS;
            return run(
                    few,
                    numbers.stream()
                            .map(path -> new VarianceWork(
                                    context(few), path, numbers.size(), VarianceWork.load(context, path)))
                            .toList());
        }

        @Override
        public void replace(List<PathSpec> paths) {
            context = context.with(paths);
            shared = null;
        }

        @Override
        public List<Double> largestRegParams(List<Integer> numbers) {
            return numbers.stream().map(path -> starts().get(path).regParam()).toList();
        }

        @Override
        public FallibleRdd<TaskResult> fit(List<Stretch> stretches) {
            List<PathOpening.Start> openings = starts();
            List<StretchRun> runs = stretches.stream()
                    .map(stretch -> new StretchRun(
                            stretch.from() == 0
                                    ? stretch.startingFrom(
                                            openings.get(stretch.path()).fit())
                                    : stretch))
                    .toList();
            Collection<List<StretchRun>> open = runs.stream()
                    .collect(Collectors.groupingBy(
                            run -> List.of(run.stretch().path(), run.stretch().from()),
                            LinkedHashMap::new,
                            Collectors.toList()))
                    .values();
            while (!open.isEmpty()) {
                fitNext(open.stream()
                        .map(own -> new PathBatch(
                                own,
                                context,
                                candidates.get(own.get(0).stretch().path())))
                        .toList());
                // The folds of a path stay in step, so one that is done pauses them all.
                open = open.stream()
                        .filter(own -> own.stream().noneMatch(StretchRun::isDone))
                        .toList();
            }
            return cluster.spread(runs.stream().map(TaskResult::of).toList());
        }

        private void fitNext(List<PathBatch> batches) {
            int fits = (int) Math.min(
                    Sizing.MOST_FITS,
                    batches.stream().mapToLong(PathBatch::fits).sum());
            List<Segment> segments = new ArrayList<>();
            List<PathBatch> owners = new ArrayList<>();
            for (PathBatch batch : batches) {
                for (Segment segment : batch.segments(
                        context(fits == 1),
                        starts().get(batch.runs.get(0).stretch().path()).nullModels(),
                        fits)) {
                    segments.add(segment);
                    owners.add(batch);
                }
            }
            List<List<Segment.Fitted>> fitted = run(fits == 1, segments);
            IntStream.range(0, segments.size()).forEach(k -> owners.get(k).add(segments.get(k), fitted.get(k)));
        }
    }
}
