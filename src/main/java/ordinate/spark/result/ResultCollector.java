package ordinate.spark.result;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.path.PathSummary;
import ordinate.model.path.Tuning;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Table;
import ordinate.spark.engine.TaskResult;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Plan;
import ordinate.spark.plan.Sizing;
import ordinate.spark.read.Data;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * Computes an engine's pieces once and turns them into results. The driver gets scores and sketches; coefficients stay
 * cached on the executors until a table or a model needs them.
 */
public final class ResultCollector {
    private final Cluster cluster;
    private final List<PathSpec> cases;
    private final FallibleRdd<TaskResult> pieces;
    private final List<List<TaskResult.Sketch>> sketches = new ArrayList<>();
    private final List<List<TaskResult.Scores>> scores = new ArrayList<>();

    public ResultCollector(Cluster cluster, List<PathSpec> cases, FallibleRdd<TaskResult> lazy, String what) {
        this.cluster = cluster;
        this.cases = cases;
        pieces = cluster.cache(lazy);
        cases.forEach(work -> {
            sketches.add(new ArrayList<>());
            scores.add(new ArrayList<>());
        });
        FallibleRdd<TaskResult> small = pieces.mapPartitions((partition, own) ->
                Iterators.map(own, piece -> piece instanceof TaskResult.Fits run ? sketch(run, partition) : piece));
        for (TaskResult piece : cluster.stage("solve", "solving " + what, small::collect)) {
            if (piece instanceof TaskResult.Sketch sketch) {
                sketches.get(piece.index()).add(sketch);
            } else {
                scores.get(piece.index()).add((TaskResult.Scores) piece);
            }
        }
        sketches.forEach(runs -> runs.sort(Comparator.comparingInt(TaskResult.Sketch::from)));
    }

    private static TaskResult sketch(TaskResult.Fits run, int partition) {
        return new TaskResult.Sketch(
                run.index(),
                run.from(),
                run.fits().stream().map(PathSummary.Point::of).toList(),
                partition,
                run.fits().stream().mapToLong(Tables::bytes).sum());
    }

    public Result result(int planIndex, Plan plan, Tables tables, Data.Description about, Sizing.Choice choice) {
        int[] own = IntStream.range(0, cases.size())
                .filter(index -> cases.get(index).plan() == planIndex)
                .toArray();
        boolean oneStandardError = plan.tuning() != null && plan.tuning().oneStandardError();
        List<PathSummary> pathSummaries = new ArrayList<>();
        for (int from = 0; from < own.length; from += plan.candidates().size()) {
            pathSummaries.addAll(pathSummaries(
                    Arrays.copyOfRange(own, from, from + plan.candidates().size()), plan.tuning()));
        }
        RunSummary summary = new RunSummary();
        pathSummaries.forEach(pathSummary -> summary.add(pathSummary, oneStandardError));
        Map<Integer, Integer> chosen = new TreeMap<>();
        for (int k = 0; k < own.length; k++) {
            if (pathSummaries.get(k).chosen(oneStandardError) >= 0 && (plan.choosesModel() || chosen.isEmpty())) {
                chosen.put(own[k], pathSummaries.get(k).chosen(oneStandardError));
            }
        }
        return cluster.stage("collect", "collecting the results", () -> {
            Table path =
                    plan.keepsPath() ? pathTable(own, tables) : Table.of(cluster.spark(), tables.path(), List.of());
            List<Row> scoreRows = pathSummaries.stream()
                    .flatMap(pathSummary -> tables.scoreRows(pathSummary).stream())
                    .toList();
            int shown = chosen.keySet().iterator().next();
            PathSummary shownOutline = pathSummaries.get(Arrays.binarySearch(own, shown));
            CoefficientTraces traces =
                    plan.keepsPath() ? traces(shown, shownOutline, shownOutline.chosen(oneStandardError)) : null;
            return new Result(
                    about,
                    Sizing.name(choice.strategy()),
                    choice.reason(),
                    tables.tags(),
                    path,
                    Table.of(cluster.spark(), tables.scores(), scoreRows),
                    Table.of(
                            cluster.spark(),
                            tables.path(),
                            plan.choosesModel() ? modelRows(chosen, tables) : List.of()),
                    summary,
                    traces);
        });
    }

    /** The paths that compete for one target. */
    private List<PathSummary> pathSummaries(int[] rivals, @Nullable Tuning tuning) {
        List<PathSummary> paths = IntStream.of(rivals)
                .mapToObj(index -> new PathSummary(
                        new ArrayList<>(cases.get(index).tags()),
                        sketches.get(index).stream()
                                .flatMap(run -> run.points().stream())
                                .toList()))
                .toList();
        return tuning == null
                ? paths
                : FoldScores.judge(
                        paths, IntStream.of(rivals).mapToObj(scores::get).toList(), tuning);
    }

    private Table pathTable(int[] own, Tables tables) {
        long[] bytes = new long[pieces.partitions()];
        Map<Integer, List<@Nullable Object>> tags = new HashMap<>();
        for (int index : own) {
            sketches.get(index).forEach(run -> bytes[run.partition()] += run.bytes());
            tags.put(index, new ArrayList<>(cases.get(index).tags()));
        }
        FallibleRdd<Table.Rows> rows = pieces.map(piece -> {
            List<@Nullable Object> first = tags.get(piece.index());
            return piece instanceof TaskResult.Fits run && first != null
                    ? new Table.Rows(
                            (long) run.index() << 32 | run.from(),
                            run.fits().stream()
                                    .map(fit -> tables.pathRow(first, fit))
                                    .toList())
                    : new Table.Rows(0, List.of());
        });
        return Table.keep(cluster, tables.path(), rows, bytes);
    }

    /** @param chosen the point of each case that has one */
    private List<Row> modelRows(Map<Integer, Integer> chosen, Tables tables) {
        return pieces
                .<TaskResult.Fits>mapPartitions((partition, own) -> Iterators.flatMap(own, piece -> {
                    int point = chosen.getOrDefault(piece.index(), -1);
                    return piece instanceof TaskResult.Fits run
                                    && point >= run.from()
                                    && point < run.from() + run.fits().size()
                            ? Iterators.of(new TaskResult.Fits(
                                    run.index(), point, List.of(run.fits().get(point - run.from()))))
                            : Collections.emptyIterator();
                }))
                .collect()
                .stream()
                .sorted(Comparator.comparingInt(TaskResult.Fits::index))
                .map(run -> tables.pathRow(
                        new ArrayList<>(cases.get(run.index()).tags()),
                        run.fits().get(0)))
                .toList();
    }

    private CoefficientTraces traces(int index, PathSummary pathSummary, int chosen) {
        List<Fit> fits = pieces
                .<TaskResult.Fits>mapPartitions((partition, own) -> Iterators.flatMap(
                        own,
                        piece -> piece instanceof TaskResult.Fits run && run.index() == index
                                ? Iterators.of(new TaskResult.Fits(
                                        index,
                                        run.from(),
                                        run.fits().stream()
                                                .map(CoefficientTraces::trim)
                                                .toList()))
                                : Collections.emptyIterator()))
                .collect()
                .stream()
                .sorted(Comparator.comparingInt(TaskResult.Fits::from))
                .flatMap(run -> run.fits().stream())
                .toList();
        return CoefficientTraces.of(pathSummary, chosen, cases.get(index).label(), fits);
    }
}
