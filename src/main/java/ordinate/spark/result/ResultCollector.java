package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.FittedPath;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.FoldScores;
import ordinate.model.path.PathDriver;
import ordinate.model.path.PathEngine;
import ordinate.model.path.PathSummary;
import ordinate.model.path.Progress;
import ordinate.model.path.RegGrid;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.cluster.Table;
import ordinate.spark.engine.Engine;
import ordinate.spark.engine.TaskResult;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.plan.Sizing;
import ordinate.spark.read.Data;
import ordinate.spark.storage.Pieces;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Stands between the path driver and a Spark job, and turns what the job fits into results. The driver gets points and scores;
 * coefficients stay cached on the executors until a table or a model needs them.
 */
public final class ResultCollector implements PathEngine {
    /** A fitted stretch, with the memory of its fits and the partition that holds them. */
    private record Receipt(FittedStretch fittedStretch, int partition, long bytes) implements Serializable {}

    private record Stored(int path, int partition, long bytes) {}

    /** Consecutive fits of one path. */
    private record Fits(int path, int from, List<Fit> fits) implements Serializable {}

    private final Cluster cluster;
    private final Data data;
    private final List<PathSpec> paths;
    private final Engine.Job job;
    private final Progress progress;
    private final List<FallibleRdd<TaskResult>> rounds = new ArrayList<>();
    private final List<Stored> stored = new ArrayList<>();
    private final List<FittedPath> fitted;

    /**
     * Fits the paths and their folds.
     *
     * @param checkpoint where finished work is kept, if anywhere
     */
    public ResultCollector(
            Cluster cluster, Engine engine, List<PathSpec> asked, Folds folds, Data data, @Nullable Pieces checkpoint) {
        this.cluster = cluster;
        this.data = data;
        List<RegGrid> grids = asked.stream().map(PathSpec::regGrid).toList();
        progress = new Progress(grids, folds.count());
        String what = Sizes.count(asked.size(), "path")
                + (folds.count() > 0 ? " and " + Sizes.count((long) asked.size() * folds.count(), "fold") : "");
        Engine.Job opened = cluster.watched(
                "solve", "preparing " + what, progress::describe, () -> engine.open(asked, folds, progress));
        // A strategy may group the plans otherwise, and then numbers their paths otherwise.
        job = checkpoint == null
                ? opened
                : new ResumableJob(
                        cluster, opened, checkpoint.in("paths-" + asked.get(0).plan() + "-" + asked.size()));
        paths = withVariances(asked, folds);
        PathDriver driver = new PathDriver(this, folds.count(), paths.get(0).metric(), PathDriver.CHEAP_WORK, progress);
        fitted = cluster.watched(
                "solve",
                "solving " + what,
                progress::describe,
                () -> driver.run(
                        grids, data.survey().weightedRows, data.description().features()));
    }

    private List<PathSpec> withVariances(List<PathSpec> asked, Folds folds) {
        List<Integer> open = PathSpec.withOpenVariances(asked);
        if (open.isEmpty()) {
            return asked;
        }
        return cluster.stage("solve", "estimating the variances", () -> {
            List<Estimate> estimates = PathSpec.comparable(asked, job.estimateVariances(open), folds);
            Estimate.warnings(estimates).forEach(cluster.listener()::warn);
            List<PathSpec> known = PathSpec.with(asked, estimates);
            job.replace(known);
            return known;
        });
    }

    @Override
    public List<Double> largestRegParams(List<Integer> numbers) {
        cluster.describe("finding the regParams");
        return job.largestRegParams(numbers);
    }

    @Override
    public List<FittedStretch> fit(List<Stretch> stretches) {
        int before = rounds.stream().mapToInt(FallibleRdd::partitions).sum();
        FallibleRdd<TaskResult> results = cluster.cache(job.fit(stretches));
        rounds.add(results);
        cluster.describe("solving: " + progress.describe());
        int curveValues = paths.get(0).spec().terms().curves().size();
        List<Receipt> own = results.<Receipt>mapPartitions((partition, all) -> Iterators.map(
                        all,
                        result -> new Receipt(
                                result.fittedStretch(),
                                before + partition,
                                result.fits().stream()
                                        .mapToLong(fit -> Tables.bytes(fit, curveValues))
                                        .sum())))
                .collect();
        own.stream()
                .filter(receipt -> receipt.bytes() > 0)
                .forEach(receipt ->
                        stored.add(new Stored(receipt.fittedStretch().path(), receipt.partition(), receipt.bytes())));
        return own.stream().map(Receipt::fittedStretch).toList();
    }

    /** The fits of these paths from one point up to another, given by path as {from, to}. */
    private FallibleRdd<Fits> fits(Map<Integer, int[]> ranges) {
        return rounds.stream()
                .reduce(FallibleRdd::union)
                .orElseThrow()
                .mapPartitions((partition, own) -> Iterators.flatMap(own, result -> {
                    FittedStretch fittedStretch = result.fittedStretch();
                    int[] range = ranges.getOrDefault(fittedStretch.path(), new int[2]);
                    int from = Math.max(range[0] - fittedStretch.from(), 0);
                    int to = Math.min(
                            range[1] - fittedStretch.from(), result.fits().size());
                    return from < to
                            ? Iterators.of(new Fits(
                                    fittedStretch.path(),
                                    fittedStretch.from() + from,
                                    List.copyOf(result.fits().subList(from, to))))
                            : Collections.emptyIterator();
                }));
    }

    private int[] whole(int path) {
        return new int[] {0, fitted.get(path).points().size()};
    }

    public Result result(int planIndex, Plan plan, Tables tables, Data.Description about, Sizing.Choice choice) {
        int[] own = IntStream.range(0, paths.size())
                .filter(index -> paths.get(index).plan() == planIndex)
                .toArray();
        boolean oneStandardError = plan.tuning() != null && plan.tuning().oneStandardError();
        List<PathSummary> summaries = new ArrayList<>();
        RunSummary summary = new RunSummary();
        for (int from = 0; from < own.length; from += plan.candidates().size()) {
            int[] rivals =
                    Arrays.copyOfRange(own, from, from + plan.candidates().size());
            summaries.addAll(FoldScores.summarise(
                    IntStream.of(rivals).mapToObj(fitted::get).toList(),
                    IntStream.of(rivals).mapToObj(this::tags).toList(),
                    plan.tuning()));
            summary.noteLoneClasses(
                    fitted.get(own[from]),
                    about.classes().get(paths.get(own[from]).label()));
        }
        summaries.forEach(path -> summary.add(path, oneStandardError));
        Map<Integer, Integer> chosen = new TreeMap<>();
        for (int k = 0; k < own.length; k++) {
            if (summaries.get(k).chosen(oneStandardError) >= 0 && (plan.choosesModel() || chosen.isEmpty())) {
                chosen.put(own[k], summaries.get(k).chosen(oneStandardError));
            }
        }
        return cluster.stage("collect", "collecting the results", () -> {
            Table path =
                    plan.keepsPath() ? pathTable(own, tables) : Table.of(cluster.spark(), tables.path(), List.of());
            List<Row> scoreRows = summaries.stream()
                    .flatMap(each -> tables.scoreRows(each).stream())
                    .toList();
            int shown = chosen.keySet().iterator().next();
            PathSummary shownPath = summaries.get(Arrays.binarySearch(own, shown));
            CoefficientTraces traces = plan.keepsPath() || shownPath.points().size() > 1
                    ? traces(shown, shownPath, shownPath.chosen(oneStandardError), tables)
                    : null;
            return new Result(
                    about,
                    Sizing.name(choice.strategy()),
                    choice.reason(),
                    tables.tags(),
                    path,
                    Table.of(cluster.spark(), tables.scores(), scoreRows),
                    Table.of(
                            cluster.spark(),
                            tables.models(),
                            plan.choosesModel() ? modelRows(chosen, tables) : List.of()),
                    summary,
                    traces);
        });
    }

    private List<@Nullable Object> tags(int path) {
        return new ArrayList<>(paths.get(path).tags());
    }

    private List<VarianceComponent> components(int path) {
        return VarianceComponent.of(paths.get(path).spec(), term -> term.to() - term.from());
    }

    private Table pathTable(int[] own, Tables tables) {
        Map<Integer, List<@Nullable Object>> tags = new HashMap<>();
        Map<Integer, List<VarianceComponent>> components = new HashMap<>();
        Map<Integer, int[]> ranges = new HashMap<>();
        for (int path : own) {
            components.put(path, components(path));
            tags.put(path, tags(path));
            ranges.put(path, whole(path));
        }
        FallibleRdd<Table.Rows> rows = fits(ranges)
                .map(run -> new Table.Rows(
                        (long) run.path() << 32 | run.from(),
                        run.fits().stream()
                                .map(fit -> tables.pathRow(
                                        Objects.requireNonNull(tags.get(run.path())),
                                        fit,
                                        null,
                                        Objects.requireNonNull(components.get(run.path()))))
                                .toList()));
        long[] bytes = new long[rows.partitions()];
        stored.stream()
                .filter(each -> tags.containsKey(each.path()))
                .forEach(each -> bytes[each.partition()] += each.bytes());
        return Table.keep(cluster, tables.path(), rows, bytes);
    }

    /** @param chosen the point of each path that has one */
    private List<Row> modelRows(Map<Integer, Integer> chosen, Tables tables) {
        Map<Integer, int[]> ranges = new HashMap<>();
        chosen.forEach((path, point) -> ranges.put(path, new int[] {point, point + 1}));
        return fits(ranges).collect().stream()
                .sorted(Comparator.comparingInt(Fits::path))
                .map(run -> tables.modelRow(
                        tables.pathRow(tags(run.path()), run.fits().get(0), null, components(run.path())),
                        fit -> BaselinePass.of(cluster, data, paths.get(run.path()), fit)))
                .toList();
    }

    private CoefficientTraces traces(int path, PathSummary summary, int chosen, Tables tables) {
        List<Fit> fits = fits(Map.of(path, whole(path)))
                .map(run -> new Fits(
                        run.path(),
                        run.from(),
                        run.fits().stream()
                                .map(fit -> tables.reported(fit, null))
                                .map(CoefficientTraces::trim)
                                .toList()))
                .collect()
                .stream()
                .sorted(Comparator.comparingInt(Fits::from))
                .flatMap(run -> run.fits().stream())
                .toList();
        return CoefficientTraces.of(summary, chosen, paths.get(path).label(), fits);
    }
}
