package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.model.design.Fit;
import ordinate.model.design.Moments;
import ordinate.model.distributed.GramPath;
import ordinate.model.distributed.SpreadFit;
import ordinate.model.distributed.SpreadModel;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.NullModel;
import ordinate.model.loss.PoissonLoss;
import ordinate.model.loss.Targets;
import ordinate.model.penalty.LambdaMax;
import ordinate.model.penalty.PenaltyTerms.Strength;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.Meters;
import ordinate.spark.engine.NewtonPasses.Series;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.read.Data;

/**
 * Fits paths on rows that stay spread out. A squared loss is solved from its Gram form, and one pass confirms the fits
 * that are returned. Any other takes three rounds of Newton passes: for the null model, which sets the scale of the gap;
 * for the fit without penalised coefficients, which sets the grid; and for all points of all paths at once.
 */
final class RowPaths {
    /** A case on a fold, with the summary of its training rows. Those on all the rows come first, in order. */
    record Path(int index, PathSpec work, int fold, FoldSummary training) implements Serializable {}

    /** What is known of a path before its points are fitted. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Start(double gapTarget, double largestRegParam, double[] x) implements Serializable {}

    private final Cluster cluster;
    private final NewtonPasses newton;
    private final Shape shape;
    private final long rows;
    private final int cases;

    /** What a task needs to pose a path's model. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Shape(int[] ids, int width, int labels) implements Serializable {
        SpreadModel model(Path path, IntPredicate admitted) {
            PathSpec work = path.work();
            return SpreadModel.of(
                    work.spec(),
                    work.options(),
                    work.classes(),
                    ids,
                    width,
                    path.training().moments(),
                    path.training().ranges(),
                    ids.length + work.label(),
                    admitted);
        }

        GramPath gram(Path path) {
            return new GramPath(
                    model(path, feature -> true),
                    path.training().moments(),
                    ids.length + path.work().label(),
                    Cancellation.MONITOR);
        }

        boolean overflows(Path path) {
            return !path.training().moments().stats(ids.length + 2 * labels).isFinite();
        }
    }

    RowPaths(Cluster cluster, NewtonPasses newton, int[] ids, Data data, int cases) {
        this.cluster = cluster;
        this.newton = newton;
        this.cases = cases;
        shape = new Shape(
                ids, data.description().features(), data.description().labels().size());
        rows = data.survey().weightedRows;
    }

    List<List<Fit>> fit(List<Path> paths) {
        if (paths.stream().anyMatch(shape::overflows)) {
            return paths.stream().map(this::overflowed).toList();
        }
        List<Start> starts = starts(paths);
        List<double[]> grids = IntStream.range(0, cases)
                .mapToObj(
                        index -> grid(paths.get(index).work(), starts.get(index).largestRegParam()))
                .toList();
        Shape posed = shape;
        List<List<SpreadFit>> opened = cluster.stage("solve", "solving the Gram forms", () -> {
            var shared = cluster.broadcast(paths);
            return cluster.each(
                    paths.size(),
                    p -> open(
                            posed,
                            shared.get().get(p),
                            starts.get(p),
                            grids.get(shared.get().get(p).index())));
        });
        List<Series> series = new ArrayList<>();
        for (int p = 0; p < paths.size(); p++) {
            Path path = paths.get(p);
            List<SpreadFit> fits = opened.get(p);
            boolean needsGram =
                    RowsEngine.isSquared(path.work()) && !fits.stream().allMatch(SpreadFit::isDone);
            series.add(new Series(
                    fits.get(0).model(),
                    path.work().label(),
                    path.fold(),
                    fits,
                    needsGram ? shape.gram(path).hessianCells() : new double[0]));
        }
        newton.finish(series, "the paths");
        return series.stream()
                .map(each -> each.fits.stream().map(SpreadFit::fit).toList())
                .toList();
    }

    private double[] grid(PathSpec work, double largest) {
        return work.regGrid().isAutomatic()
                ? work.regGrid().from(largest, rows, shape.width())
                : work.regGrid().given();
    }

    private List<Fit> overflowed(Path path) {
        Outcome outcome = Outcome.failure(Status.NUMERICAL_ERROR, ModelFitter.OVERFLOW);
        return Arrays.stream(grid(path.work(), 0))
                .mapToObj(regParam ->
                        Fit.ofIntercepts(regParam, new double[path.work().outputs()], shape.width(), outcome))
                .toList();
    }

    private static List<SpreadFit> open(Shape shape, Path path, Start start, double[] grid) {
        if (RowsEngine.isSquared(path.work())) {
            // The fits of a fold are only scored, and the Gram form's own certificate is enough for that.
            List<SpreadFit> fits = shape.gram(path).solve(grid, path.fold() == Folds.ALL_ROWS);
            fits.stream()
                    .filter(SpreadFit::isDone)
                    .forEach(fit -> Meters.count(fit.fit().outcome()));
            return fits;
        }
        SpreadModel model = shape.model(path, feature -> true);
        return Arrays.stream(grid)
                .mapToObj(regParam -> new SpreadFit(model, Strength.FULL, regParam, start.gapTarget(), start.x()))
                .toList();
    }

    private List<Start> starts(List<Path> paths) {
        List<Path> smooth = paths.stream()
                .filter(path -> !RowsEngine.isSquared(path.work()))
                .toList();
        List<Series> nulls = smooth.stream()
                .map(path -> {
                    SpreadModel model = shape.model(path, feature -> false);
                    return single(path, new SpreadFit(model, Strength.INFINITE, 1, Double.NaN, guess(path, model)));
                })
                .toList();
        newton.finish(nulls, "the null models");
        double[] targets = new double[smooth.size()];
        List<Series> bases = new ArrayList<>();
        for (int p = 0; p < targets.length; p++) {
            Path path = smooth.get(p);
            Fit nullFit = nulls.get(p).fits.get(0).fit();
            SpreadModel model = shape.model(path, feature -> true);
            double rounding = path.work()
                    .spec()
                    .loss()
                    .rounding(Math.abs(path.training()
                            .moments()
                            .mean(shape.ids().length
                                    + shape.labels()
                                    + path.work().label())));
            targets[p] =
                    Math.max(path.work().options().tol() * nullFit.outcome().objective(), rounding);
            bases.add(single(
                    path,
                    new SpreadFit(
                            model,
                            Strength.INFINITE,
                            1,
                            Math.max(1e-6 * targets[p], rounding),
                            model.layout().toPoint(nullFit, model.interceptShift()))));
        }
        newton.finish(bases, "the fits without penalised features");
        List<Start> starts = new ArrayList<>();
        for (int p = 0, k = 0; p < paths.size(); p++) {
            Path path = paths.get(p);
            if (RowsEngine.isSquared(path.work())) {
                starts.add(new Start(
                        0,
                        p < cases && path.work().regGrid().isAutomatic()
                                ? shape.gram(path).largestRegParam()
                                : 0,
                        new double[0]));
            } else {
                SpreadFit base = bases.get(k).fits.get(0);
                starts.add(new Start(targets[k++], LambdaMax.of(base.model().layout(), base.gradient()), base.x()));
            }
        }
        return starts;
    }

    private static Series single(Path path, SpreadFit fit) {
        return new Series(fit.model(), path.work().label(), path.fold(), List.of(fit), new double[0]);
    }

    /** The null model's intercepts, which are exact where the loss has a closed form and there are no offsets. */
    private double[] guess(Path path, SpreadModel model) {
        ModelSpec spec = path.work().spec();
        Moments moments = path.training().moments();
        int column = shape.ids().length + path.work().label();
        if (spec.fitIntercept() && spec.loss().hasProbabilities()) {
            double[] shares = path.training().classWeights()[path.work().label()];
            return spec.loss()
                    .nullIntercepts(Targets.weighted(
                            IntStream.range(0, shares.length).asDoubleStream().toArray(),
                            shares,
                            new double[0],
                            shares.length));
        }
        double mean = moments.mean(column + shape.labels());
        double[] x = new double[model.layout().variables()];
        Arrays.fill(
                x,
                spec.loss() instanceof PoissonLoss
                        ? Math.log(Math.max(mean, NullModel.LEAST_SHARE)) + moments.mean(column) - mean
                        : 0);
        return x;
    }
}
