package ordinate.spark.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.model.design.Fit;
import ordinate.model.local.MatrixMixedRows;
import ordinate.model.local.ModelFitter;
import ordinate.model.loss.Metric;
import ordinate.model.loss.Targets;
import ordinate.model.mixed.Estimate;
import ordinate.model.mixed.MixedRows;
import ordinate.model.mixed.VarianceSearch;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.Fitter;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.path.Progress;
import ordinate.model.path.RelaxedLasso;
import ordinate.model.path.Stretch;
import ordinate.model.path.StretchRun;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Outcome;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Meters;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;
import org.jspecify.annotations.Nullable;

/** One path on one fold, inside a task that holds the matrix. The fold is a set of weights; nothing is copied. */
final class FoldFitter implements Fitter {
    /** A solve reports its gap no more often than this, as most end much sooner. */
    private static final long REPORT_NANOS = 500_000_000;

    private final Features features;
    private final Observations rows;
    private final PathSpec spec;

    private final List<Integer> loneClasses;
    private final int[] heldOutRows;
    private @Nullable ModelFitter fitter;
    private @Nullable Fit last;
    private boolean opened;
    private double refitWork;

    /** The point of the path after the last one fitted, or −1. */
    private int nextPoint = -1;

    private DoubleConsumer gaps = gap -> {};

    FoldFitter(Features features, FoldedRows folded, PathSpec spec, int fold) {
        this.features = features.with(spec.spec().terms().curves());
        this.spec = spec;

        rows = folded.observations();
        int[] folds = fold == Stretch.ALL_ROWS
                ? new int[0]
                : folded.assignment(spec.classes() > 0).folds();
        loneClasses = fold == Stretch.ALL_ROWS
                ? List.of()
                : folded.assignment(spec.classes() > 0).loneClasses().get(spec.label());
        heldOutRows = IntStream.range(0, folds.length)
                .filter(i -> folds[i] == fold && rows.weights()[i] > 0)
                .toArray();
    }

    Targets targets() {
        double[] weights = rows.weights().clone();
        for (int i : heldOutRows) {
            weights[i] = 0;
        }
        if (Dense.isZero(weights, 0, weights.length)) {
            throw Folds.nothingToTrainOn();
        }
        return Targets.weighted(rows.response(spec.label()), weights, rows.offsets(), spec.classes());
    }

    ModelFitter fitter() {
        fitter = fitter != null
                ? fitter
                : new ModelFitter(features, targets(), spec.spec(), spec.options(), new Watch());
        return fitter;
    }

    Estimate estimateVariances() {
        MixedRows own = new MatrixMixedRows(features, targets(), spec.spec(), spec.options(), new Watch());
        return VarianceSearch.run(
                        own, spec.spec(), spec.regGrid(), spec.options().seed())
                .value();
    }

    double largestRegParam() {
        opened = true;
        return fitter().largestRegParam();
    }

    /**
     * Fits a run from where its stretch starts. If the last run ended there, the solver keeps its state.
     *
     * @param watcher is told the outcome of each point
     * @param progress is told the gap of a long solve now and then
     */
    StretchRun.Part run(StretchRun run, Consumer<Outcome> watcher, DoubleConsumer progress) {
        gaps = progress;
        if (run.stretch().opensGrid() && !opened) {
            largestRegParam();
        }
        Fit start = spec.startOf(run.stretch());
        if (run.stretch().from() == nextPoint) {
            fitter().restartClock();
        } else if (start != null) {
            fitter().startFrom(start);
        }
        StretchRun.Part part = run.fit(this, spec.spec(), spec.blend(), watcher).value();
        nextPoint = run.stretch().from() + part.points().size();
        return part;
    }

    /** Fits a stretch until it is done, and reports where it stands now and then. */
    TaskResult run(Stretch stretch, Consumer<Progress.Position> progress) {
        StretchRun run = new StretchRun(stretch);
        DoubleConsumer report = gap -> progress.accept(run.position(gap));
        run(
                run,
                outcome -> {
                    Meters.count(outcome);
                    report.accept(outcome.gap());
                },
                report);
        return TaskResult.of(run);
    }

    @Override
    public Pending<Fit> fit(double regParam) {
        last = fitter().fit(regParam);
        return Pending.done(last);
    }

    /** Refits on a view of the support's columns. */
    @Override
    public Pending<Fit> refit(ModelSpec other, int[] support, Fit start, double regParam) {
        boolean tied = other.needsAllColumns();
        int[] columns = IntStream.range(0, features.ids().length)
                .filter(j -> tied || Arrays.binarySearch(support, features.ids()[j]) >= 0)
                .toArray();
        Features own = new Features(
                Matrix.picked(features.matrix(), columns),
                IntStream.of(columns).map(j -> features.ids()[j]).toArray(),
                features.width());
        ModelSpec confined = tied ? RelaxedLasso.confined(other, support, features.width()) : other;
        ModelFitter refitter = new ModelFitter(own, targets(), confined, spec.options(), new Watch());
        refitter.startFrom(start);
        Fit fit = refitter.fit(regParam);
        refitWork += refitter.work();
        return Pending.done(fit);
    }

    @Override
    public Pending<HeldOutScore> score(Fit fit) {
        Cancellation.check();
        if (heldOutRows.length == 0) {
            return Pending.done(HeldOutScore.NONE);
        }
        double[] scores = features.scores(fit, rows.offsets());
        double loss = measure(Metric.LOSS, scores);
        return Pending.done(
                new HeldOutScore(spec.metric() == Metric.LOSS ? loss : measure(spec.metric(), scores), loss));
    }

    private double measure(Metric metric, double[] scores) {
        return metric.score(spec.spec().loss(), rows.response(spec.label()), rows.weights(), heldOutRows, scores);
    }

    @Override
    public double relativeLoss() {
        return fitter().relativeLoss(Objects.requireNonNull(last));
    }

    @Override
    public double work() {
        return fitter().work() + refitWork;
    }

    @Override
    public FittedStretch.HeldOut heldOut() {
        return new FittedStretch.HeldOut(
                Arrays.stream(heldOutRows).mapToDouble(i -> rows.weights()[i]).sum(), loneClasses);
    }

    private final class Watch implements Monitor {
        private long reported = System.nanoTime();

        @Override
        public void progress(long epochs, double objective, double gap) {
            if (System.nanoTime() - reported > REPORT_NANOS) {
                reported = System.nanoTime();
                gaps.accept(gap);
            }
        }

        @Override
        public boolean cancelled() {
            return Cancellation.MONITOR.cancelled();
        }
    }
}
