package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import ordinate.model.loss.Metric;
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

/** Every executor holds the whole matrix, and each task is a path or a fold of one. */
public final class BroadcastEngine implements Engine {
    /** Entries times points from which a path is worth cutting; a cut costs a cold start. */
    private static final double WORTH_CUTTING = 1e9;

    private static final int SHORTEST_RUN = 10;

    /** Enough Spark tasks for the scheduler to even out, and few enough for short ones to be worth scheduling. */
    static final int TASKS_PER_SLOT = 16;

    private record Unit(int index, int fold, int from, int to, double cost) implements Serializable {}

    private final Cluster cluster;
    private final Shared<SharedMatrix> matrix;
    private final Shared<Observations> rows;
    private final long entries;

    public BroadcastEngine(Cluster cluster, Data data, boolean drawsFolds) {
        this.cluster = cluster;
        entries = data.survey().entries;
        List<Shared<FeatureBlock>> blocks = new ArrayList<>();
        rows = cluster.stage(
                "assemble",
                "assembling and broadcasting the matrix",
                () -> cluster.broadcast(new Assembly(cluster, data, drawsFolds)
                        .collect(block -> blocks.add(cluster.broadcast(block)))));
        matrix = cluster.broadcast(new SharedMatrix(
                blocks, (int) data.description().rows(), data.description().features()));
        data.release(cluster);
    }

    @Override
    public FallibleRdd<TaskResult> run(List<PathSpec> cases, Folds folds, Metric metric) {
        int runs = folds.count() > 0 ? 1 : cluster.slots() / cases.size();
        List<Unit> units = new ArrayList<>();
        for (int index = 0; index < cases.size(); index++) {
            addUnits(units, index, cases.get(index), folds.count(), runs);
        }
        units.sort(Comparator.comparingDouble(Unit::cost).reversed());
        Shared<List<PathSpec>> work = cluster.broadcast(cases);
        Shared<List<double[]>> grids = cluster.broadcast(
                units.size() > cases.size()
                        ? regParams(cluster, matrix, rows, work)
                        : cases.stream().map(each -> new double[0]).toList());
        Shared<SharedMatrix> features = matrix;
        Shared<Observations> observations = rows;
        return cluster.tasks(units.size(), TASKS_PER_SLOT * cluster.slots(), k -> {
            Unit unit = units.get(k);
            FoldFitter bench = new FoldFitter(
                    features.get().features(), observations.get(), work.get().get(unit.index()), folds, unit.fold());
            double[] grid = grids.get().get(unit.index());
            return unit.fold() == Folds.ALL_ROWS
                    ? new TaskResult.Fits(unit.index(), unit.from(), bench.fit(grid, unit.from(), unit.to()))
                    : bench.score(unit.index(), grid, metric);
        });
    }

    private void addUnits(List<Unit> units, int index, PathSpec work, int folds, int idleRuns) {
        int points = work.regGrid().count();
        int runs =
                (double) entries * points < WORTH_CUTTING ? 1 : Math.max(1, Math.min(idleRuns, points / SHORTEST_RUN));
        for (int run = 0; run < runs; run++) {
            // The cost of a point grows about in step with its place on the path.
            int from = (int) Math.round(points * Math.sqrt((double) run / runs));
            int to = (int) Math.round(points * Math.sqrt((run + 1.0) / runs));
            units.add(new Unit(index, Folds.ALL_ROWS, from, to, work.cost()));
        }
        for (int fold = 0; fold < folds; fold++) {
            units.add(new Unit(index, fold, 0, points, work.cost()));
        }
    }

    /** The regParams of each case. Automatic ones are found on all the rows, by a job of their own. */
    static List<double[]> regParams(
            Cluster cluster, Shared<SharedMatrix> matrix, Shared<Observations> rows, Shared<List<PathSpec>> cases) {
        if (cases.get().stream().noneMatch(work -> work.regGrid().isAutomatic())) {
            return cases.get().stream().map(work -> work.regGrid().given()).toList();
        }
        return cluster.stage(
                "solve",
                "finding the regParams",
                () -> cluster.each(cases.get().size(), index -> {
                    PathSpec work = cases.get().get(index);
                    return new FoldFitter(matrix.get().features(), rows.get(), work, Folds.NONE, Folds.ALL_ROWS)
                            .path()
                            .regParams(work.regGrid());
                }));
    }
}
