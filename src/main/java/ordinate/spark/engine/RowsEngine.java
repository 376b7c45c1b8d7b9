package ordinate.spark.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.design.Moments;
import ordinate.model.loss.Metric;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;

/**
 * The rows stay where they were read. One pass takes the moments of every fold; {@link RowPaths} fits from those and from
 * further passes; and the folds are scored from the moments where the metric is quadratic, or else by one more pass.
 */
public final class RowsEngine implements Engine {
    private final Cluster cluster;
    private final Data data;
    private final long memory;

    /** @param memory the bytes that the sums of one pass may take in each task */
    public RowsEngine(Cluster cluster, Data data, long memory) {
        this.cluster = cluster;
        this.data = data;
        this.memory = memory;
    }

    @Override
    public FallibleRdd<TaskResult> run(List<PathSpec> cases, Folds folds, Metric metric) {
        RowPasses passes = new RowPasses(cluster, data, folds);
        int[] classes = data.description().classes().stream()
                .mapToInt(each -> each.size())
                .toArray();
        FoldSummary.Pass pass = new FoldSummary.Pass(
                passes.ids().length, classes, folds.count(), cases.stream().anyMatch(RowsEngine::isSquared));
        List<FoldSummary> sums = passes.run("summing the moments of the rows", pass, folds.count() + 1, pass.bytes());
        // A drawn fold may have no rows.
        int[] used = IntStream.range(0, folds.count())
                .filter(fold -> sums.get(fold + 1).moments().weight() > 0)
                .toArray();
        List<RowPaths.Path> paths = new ArrayList<>();
        for (int fold : IntStream.concat(IntStream.of(Folds.ALL_ROWS), IntStream.of(used))
                .toArray()) {
            FoldSummary training = pass.training(sums, fold);
            if (training.moments().weight() == 0) {
                throw Folds.nothingToTrainOn();
            }
            IntStream.range(0, cases.size())
                    .forEach(index -> paths.add(new RowPaths.Path(index, cases.get(index), fold, training)));
        }
        NewtonPasses newton =
                new NewtonPasses(cluster, passes, data.description().rows(), memory);
        List<List<Fit>> fits = new RowPaths(cluster, newton, passes.ids(), data, cases.size()).fit(paths);
        List<TaskResult> pieces = new ArrayList<>();
        for (int index = 0; index < cases.size(); index++) {
            PathSpec work = cases.get(index);
            pieces.add(new TaskResult.Fits(
                    index,
                    0,
                    fits.get(index).stream()
                            .map(fit -> SeparationPass.note(passes, work, fit))
                            .toList()));
        }
        pieces.addAll(score(
                paths.subList(cases.size(), paths.size()),
                fits.subList(cases.size(), fits.size()),
                sums,
                passes,
                metric));
        Shared<List<TaskResult>> shared = cluster.broadcast(pieces);
        return cluster.tasks(pieces.size(), cluster.slots(), k -> shared.get().get(k));
    }

    static boolean isSquared(PathSpec work) {
        return work.spec().loss().isQuadratic();
    }

    private List<TaskResult> score(
            List<RowPaths.Path> paths, List<List<Fit>> fits, List<FoldSummary> sums, RowPasses passes, Metric metric) {
        int[] ids = passes.ids();
        List<HeldOutPass.Entry> entries = new ArrayList<>();
        for (int p = 0; p < paths.size(); p++) {
            RowPaths.Path path = paths.get(p);
            if (!isSquared(path.work()) || metric == Metric.MAE) {
                fits.get(p)
                        .forEach(fit -> entries.add(HeldOutPass.Entry.of(
                                path.work(),
                                path.fold(),
                                fit,
                                path.training().moments(),
                                ids,
                                data.description().features())));
            }
        }
        HeldOutPass all = new HeldOutPass(entries, metric);
        List<double[]> totals = new ArrayList<>();
        for (int from = 0, step = (int) Math.max(1, Math.min(1 << 20, memory / all.bytes()));
                from < entries.size();
                from += step) {
            List<HeldOutPass.Entry> some = List.copyOf(entries.subList(from, Math.min(entries.size(), from + step)));
            totals.addAll(passes.run("scoring the folds", new HeldOutPass(some, metric), some.size(), all.bytes()));
        }
        List<TaskResult> pieces = new ArrayList<>();
        for (int p = 0, at = 0; p < paths.size(); p++) {
            PathSpec work = paths.get(p).work();
            List<Fit> own = fits.get(p);
            Moments heldOut = sums.get(paths.get(p).fold() + 1).moments();
            int labelColumn = ids.length + data.description().labels().size() + work.label();
            double variance = heldOut.covariance(labelColumn, labelColumn);
            boolean byMoments = isSquared(work) && metric != Metric.MAE;
            int first = at;
            at += byMoments ? 0 : own.size();
            pieces.add(TaskResult.Scores.of(
                    paths.get(p).index(),
                    heldOut.weight(),
                    own,
                    k -> byMoments
                            ? metric.ofMean(
                                    (metric == Metric.LOSS ? 0.5 : 1)
                                            * heldOut.meanSquaredError(own.get(k), ids, ids.length + work.label()),
                                    variance)
                            : all.value(totals.get(first + k), heldOut.weight(), variance)));
        }
        return pieces;
    }
}
