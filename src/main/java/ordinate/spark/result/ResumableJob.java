package ordinate.spark.result;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.StopRule;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Shared;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.engine.Engine;
import ordinate.spark.engine.TaskResult;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.storage.Journal;
import ordinate.spark.storage.Pieces;
import org.jspecify.annotations.Nullable;

/**
 * A job of any engine that keeps its work in a checkpoint. It fits each stretch in short slices, which the tasks store, and
 * takes a slice that an earlier run has stored in place of fitting it.
 */
final class ResumableJob implements Engine.Job {
    /** The slices of a whole path. Each costs a Spark job and a restart of the solver from the last fit. */
    private static final int SLICES = 12;

    private static final int SHORTEST_SLICE = 2;

    /** Where a slice starts. */
    private record Place(int path, int fold, int from) implements Serializable {}

    /**
     * What tells a slice from all others, also if a lost executor's share is computed again.
     *
     * @param source the place of its RDD among the {@link #sources}
     */
    private record Slice(int source, Place place, int points, double firstRegParam) implements Serializable {
        static Slice of(int source, TaskResult result) {
            FittedStretch fitted = result.fittedStretch();
            return new Slice(
                    source,
                    new Place(fitted.path(), fitted.fold(), fitted.from()),
                    fitted.points().size(),
                    fitted.points().get(0).regParam());
        }
    }

    /** What the driver knows of a slice. */
    private record Receipt(Slice slice, double work, boolean endsPath) implements Serializable {}

    /** The fit from which the slice after this one starts. */
    private record Start(Place of, @Nullable Fit fit) implements Serializable {}

    /** The top of a path's automatic grid. It is stored, as another run may find it with other last digits. */
    private record Top(int path, double regParam) implements Serializable {}

    /** What a task takes from the result of a slice. */
    private interface Reading<T> extends BiFunction<Slice, TaskResult, T>, Serializable {}

    private final Cluster cluster;
    private final Engine.Job job;
    private final Pieces slices;
    private final Pieces tops;
    private final Pieces variances;

    /** Cached results: those of earlier runs, and then those of each job. */
    private final List<FallibleRdd<TaskResult>> sources = new ArrayList<>();

    private final Map<Place, Receipt> finished = new HashMap<>();

    ResumableJob(Cluster cluster, Engine.Job job, Pieces pieces) {
        this.cluster = cluster;
        this.job = job;
        slices = pieces.in("slices");
        tops = pieces.in("grids");
        variances = pieces.in("variances");
        List<String> names = slices.names();
        if (!names.isEmpty()) {
            register(stored(cluster, slices, names));
            long fits = finished.values().stream()
                    .mapToLong(receipt -> receipt.slice().points())
                    .sum();
            cluster.listener().note("going on from " + Sizes.count(fits, "fit") + " in checkpointDir");
        }
    }

    /** A retried or speculative task may have stored a slice twice, so the copies meet in one partition, which keeps one. */
    private static FallibleRdd<TaskResult> stored(Cluster cluster, Pieces slices, List<String> names) {
        int partitions = Engine.TASKS_PER_SLOT * cluster.slots();
        return cluster.spread(names)
                .<TaskResult>shuffle(
                        partitions,
                        (index, own) -> Iterators.map(
                                Iterators.flatMap(
                                        own,
                                        name -> slices.read(name, TaskResult.class)
                                                .iterator()),
                                result -> new FallibleRdd.Addressed<>(
                                        Math.floorMod(
                                                Slice.of(0, result).place().hashCode(), partitions),
                                        result)))
                .mapPartitions((index, own) -> {
                    Set<Slice> seen = new HashSet<>();
                    return Iterators.flatMap(own, result -> keptIf(seen.add(Slice.of(0, result)), result));
                });
    }

    private static <T> Iterator<T> keptIf(boolean wanted, T element) {
        return wanted ? Iterators.of(element) : Collections.emptyIterator();
    }

    /** Computes and caches some results, and notes which slices they are. */
    private void register(FallibleRdd<TaskResult> results) {
        int source = sources.size();
        sources.add(cluster.cache(results));
        sources.get(source)
                .map(result -> new Receipt(
                        Slice.of(source, result),
                        result.fittedStretch().work(),
                        !result.fittedStretch().ending().isEmpty()))
                .collect()
                .forEach(receipt -> finished.put(receipt.slice().place(), receipt));
    }

    /** Stored fits are optimal under the variances that were stored before them, and those of another search would differ a little. */
    @Override
    public List<Estimate> estimateVariances(List<Integer> paths) {
        for (String name : variances.names()) {
            List<Estimate> stored = variances.read(name, Estimate.class);
            if (stored.size() == paths.size()) {
                return stored;
            }
        }
        // Any work that is there has lost its variances, and must be gone before others are stored.
        finished.clear();
        slices.clear();
        tops.clear();
        List<Estimate> found = job.estimateVariances(paths);
        variances.add("", found);
        return found;
    }

    @Override
    public void replace(List<PathSpec> paths) {
        job.replace(paths);
    }

    @Override
    public List<Double> largestRegParams(List<Integer> paths) {
        Map<Integer, Double> known = new HashMap<>();
        tops.names().forEach(name -> tops.read(name, Top.class).forEach(top -> known.put(top.path(), top.regParam())));
        if (known.keySet().containsAll(paths)) {
            return paths.stream().map(known::get).toList();
        }
        List<Double> found = job.largestRegParams(paths);
        tops.add(
                "",
                IntStream.range(0, paths.size())
                        .mapToObj(k -> new Top(paths.get(k), found.get(k)))
                        .toList());
        return found;
    }

    @Override
    public FallibleRdd<TaskResult> fit(List<Stretch> stretches) {
        List<Cursor> all = stretches.stream().map(Cursor::new).toList();
        List<Cursor> open = all.stream().filter(Cursor::advance).toList();
        while (!open.isEmpty()) {
            Map<Place, Fit> starts = starts(open);
            register(storing(
                    job.fit(open.stream()
                            .map(cursor -> cursor.nextSlice(starts))
                            .toList()),
                    slices));
            long before = all.stream().mapToLong(cursor -> cursor.points).sum();
            open = open.stream().filter(Cursor::advance).toList();
            if (all.stream().mapToLong(cursor -> cursor.points).sum() == before) {
                throw new IllegalStateException("the engine fitted none of the points that it was asked for");
            }
        }
        Set<Slice> last = new HashSet<>();
        all.forEach(cursor -> last.add(cursor.last().orElseThrow()));
        Shared<Set<Slice>> shared = cluster.broadcast(last);
        return select(
                all.stream().flatMap(cursor -> cursor.taken.stream()).toList(),
                (slice, result) -> shared.get().contains(slice) ? result : withoutLastFit(result));
    }

    private static FallibleRdd<TaskResult> storing(FallibleRdd<TaskResult> results, Pieces slices) {
        return results.mapPartitions((index, own) -> {
            Journal<TaskResult> journal = new Journal<>(slices, "");
            return journal.storingAfter(Iterators.map(own, result -> {
                Fit last = result.fittedStretch().last();
                journal.add(
                        result,
                        result.fits().stream().mapToLong(Tables::bytes).sum()
                                + (last == null ? 0 : Tables.bytes(last)));
                return result;
            }));
        });
    }

    /** The driver needs a stretch's last fit, and not that of each slice. */
    private static TaskResult withoutLastFit(TaskResult result) {
        FittedStretch fitted = result.fittedStretch();
        return new TaskResult(
                new FittedStretch(
                        fitted.path(),
                        fitted.fold(),
                        fitted.from(),
                        fitted.points(),
                        fitted.scores(),
                        fitted.heldOut(),
                        null,
                        fitted.work(),
                        fitted.ending()),
                result.fits());
    }

    /** The last fit of each cursor's last slice, by the place of that slice. */
    private Map<Place, Fit> starts(List<Cursor> cursors) {
        List<Slice> last =
                cursors.stream().flatMap(cursor -> cursor.last().stream()).toList();
        Map<Place, Fit> starts = new HashMap<>();
        if (!last.isEmpty()) {
            for (Start start : select(
                            last,
                            (slice, result) -> new Start(
                                    slice.place(), result.fittedStretch().last()))
                    .collect()) {
                Optional.ofNullable(start.fit()).ifPresent(fit -> starts.put(start.of(), fit));
            }
        }
        return starts;
    }

    /** What a task makes of the results of some slices. */
    private <T> FallibleRdd<T> select(List<Slice> wanted, Reading<T> task) {
        Shared<Set<Slice>> shared = cluster.broadcast(new HashSet<>(wanted));
        return wanted.stream()
                .map(Slice::source)
                .distinct()
                .map(source -> sources.get(source)
                        .<T>mapPartitions((index, own) -> Iterators.flatMap(own, result -> {
                            Slice slice = Slice.of(source, result);
                            return keptIf(shared.get().contains(slice), task.apply(slice, result));
                        })))
                .reduce(FallibleRdd::union)
                .orElseThrow();
    }

    /** How far a stretch has come. */
    private final class Cursor {
        final List<Slice> taken = new ArrayList<>();
        private final Stretch stretch;
        private int points;
        private double work;
        private boolean ended;

        Cursor(Stretch stretch) {
            this.stretch = stretch;
        }

        Optional<Slice> last() {
            return taken.isEmpty() ? Optional.empty() : Optional.of(taken.get(taken.size() - 1));
        }

        private boolean isDone() {
            return points == stretch.regParams().length
                    || ended
                    || (work > stretch.stop().pausesAfter()
                            && points >= stretch.stop().leastPoints());
        }

        /** Takes the finished slices that follow, and says whether more have to be fitted. */
        boolean advance() {
            while (!isDone()) {
                Receipt next = finished.get(new Place(stretch.path(), stretch.fold(), stretch.from() + points));
                if (next == null || !follows(next.slice())) {
                    return true;
                }
                taken.add(next.slice());
                points += next.slice().points();
                work += next.work();
                ended = next.endsPath();
            }
            return false;
        }

        private boolean follows(Slice slice) {
            return points + slice.points() <= stretch.regParams().length
                    && Double.compare(slice.firstRegParam(), stretch.regParams()[points]) == 0;
        }

        Stretch nextSlice(Map<Place, Fit> starts) {
            int all = stretch.regParams().length;
            int length = Math.max(SHORTEST_SLICE, (stretch.from() + all + SLICES - 1) / SLICES);
            StopRule stop = stretch.stop();
            return stretch.part(points, Math.min(all, points + length))
                    .startingFrom(
                            points == 0
                                    ? stretch.start()
                                    : starts.get(last().orElseThrow().place()))
                    .stopping(new StopRule(
                            stop.maxNonzeros(), stop.watchesLossAfter() - work, Double.POSITIVE_INFINITY, 0));
        }
    }
}
