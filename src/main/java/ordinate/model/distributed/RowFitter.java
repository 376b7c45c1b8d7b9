package ordinate.model.distributed;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import ordinate.model.design.Fit;
import ordinate.model.local.ModelFitter;
import ordinate.model.local.Separation;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NullModel;
import ordinate.model.path.FittedStretch;
import ordinate.model.path.Fitter;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.path.RelaxedLasso;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import org.jspecify.annotations.Nullable;

/** Fits one model on distributed rows. It chooses the method of each fit: from an anchor, on a screened working set, or with pooled rows. */
public final class RowFitter implements Fitter {
    /** The outcome of a point that only serves as a start. */
    static final Outcome UNJUDGED = Outcome.failure(Status.ITERATION_LIMIT, "");

    /**
     * The largest ratio of a warm start's loss to the null model's. Where the loss grows as exp(score), a Newton step lowers the score by only
     * 1, so a worse start would cost many passes.
     */
    private static final double MAX_START_LOSS_RATIO = 2;

    final RowData data;
    final ModelSpec spec;
    final NullModel nullModel;
    final Options options;
    final Metric metric;
    final Monitor monitor;
    private Fit start;
    private @Nullable Anchor anchor;
    private @Nullable Candidates candidates;
    private @Nullable ColumnScreen screen;
    private double loss = Double.NaN;
    private double work;

    /** Creates a fitter that starts from the null model. */
    public RowFitter(
            RowData data, ModelSpec spec, NullModel nullModel, Options options, Metric metric, Monitor monitor) {
        this.data = data;
        this.spec = spec;
        this.nullModel = nullModel;
        this.options = options;
        this.metric = metric;
        this.monitor = monitor;
        start = NullFit.fit(data, nullModel);
    }

    /** A fitter of another model with the same loss. */
    RowFitter of(ModelSpec other, Fit from) {
        RowFitter fitter = new RowFitter(data, other, nullModel, options, metric, monitor);
        fitter.startFrom(from);
        return fitter;
    }

    /** Where the next fit starts. */
    public Fit start() {
        return start;
    }

    public void startFrom(Fit fit) {
        start = fit;
        anchor = null;
    }

    public void startFrom(Anchor near) {
        start = near.fit();
        anchor = near;
    }

    /** Supplies the columns nearest to entering, which saves the next fit a gradient pass. */
    public void expect(@Nullable Candidates known) {
        candidates = known;
    }

    /** The columns that fits down to this regParam will need, as the last fit has found; null if it had all in play. */
    public @Nullable Candidates candidates(double leastRegParam) {
        return screen == null ? null : screen.candidates(leastRegParam);
    }

    /** Returns a fit from other data as the warm start, or the null model if that fit's loss on these rows is too large. */
    public Pending<Fit> betterStart(Fit other) {
        if (data.overflows() || GramFitter.suits(data, spec)) {
            return Pending.done(other);
        }
        return LossSums.of(data, spec.loss())
                .value(spec, other)
                .map(value ->
                        value <= MAX_START_LOSS_RATIO * nullModel.objective() ? other : NullFit.fit(data, nullModel));
    }

    @Override
    public Pending<Fit> fit(double regParam) {
        return finish(regParam, effort -> {
            Anchor near = anchor;
            anchor = null;
            NewtonModel known = near == null ? null : near.model(data, spec).orElse(null);
            if (near != null) {
                near.chargeTo(effort);
            }
            if (ColumnScreen.suits(data, spec, regParam)) {
                return solveScreened(regParam, known, effort);
            }
            return known == null
                    ? solve(new RowModel(data, spec), regParam, effort)
                    : problem(new LossOracle(known, effort), regParam, null)
                            .from(known.anchor)
                            .solve(steps -> Pending.done(false))
                            .map(end -> toFit(known.model, regParam, end));
        });
    }

    @Override
    public Pending<Fit> refit(ModelSpec other, int[] support, Fit from, double regParam) {
        boolean tied = other.needsAllColumns();
        RowFitter fitter = of(tied ? RelaxedLasso.confined(other, support, data.width) : other, from);
        int[] places = tied ? data.allPlaces() : data.places(support);
        return fitter.finish(
                        regParam,
                        effort -> fitter.solve(new RowModel(data, fitter.spec, places, true), regParam, effort))
                .map(fit -> {
                    work += fitter.work;
                    return fit;
                });
    }

    /** Runs a solve, and completes its fit with what it has cost and with a note if no optimum exists. */
    private Pending<Fit> finish(double regParam, Function<Effort, Pending<Fit>> solve) {
        if (data.overflows()) {
            return Pending.done(start.with(regParam, Outcome.failure(Status.NUMERICAL_ERROR, ModelFitter.OVERFLOW)));
        }
        Effort effort = new Effort();
        return solve.apply(effort).then(found -> {
            work += effort.work;
            start = found;
            Fit fit = found.with(regParam, found.outcome().withWork(effort.epochs, effort.seconds));
            if (!Separation.isPossible(spec, fit)) {
                return Pending.done(fit);
            }
            RowLoss rows = data.loss(spec, data.places(fit.support()));
            return Pending.sum(new SeparationQuery(rows, data.toStored(fit, rows)))
                    .map(wrong -> wrong.get(0)[0] == 0 ? Separation.noted(fit) : fit);
        });
    }

    /** The whole Hessian if there is room for it. */
    static CoarseSpace usualSpace(RowModel model) {
        return model.layout.variables() <= CoarseSpace.mostWholeVariables(model.data, model.outputs)
                ? CoarseSpace.whole(model, true)
                : CoarseSpace.partial(model);
    }

    RowProblem problem(LossOracle oracle, double regParam, @Nullable ColumnScreen outside) {
        return RowProblem.at(
                regParam, oracle, oracle.model.accuracy(nullModel, options.tol()), options, monitor, outside);
    }

    private Fit toFit(RowModel model, double regParam, RowNewton.End end) {
        loss = end.loss();
        return model.toFit(regParam, end.x(), Objects.requireNonNullElse(end.outcome(), UNJUDGED));
    }

    private Pending<Fit> solve(RowModel model, double regParam, Effort effort) {
        LossOracle oracle = new LossOracle(model, usualSpace(model), effort);
        Function<RowNewton.Interruption, Pending<Fit>> steps = interruption -> problem(oracle, regParam, null)
                .from(model.toPoint(start))
                .then(newton -> newton.solve(interruption))
                .map(end -> toFit(model, regParam, end));
        if (!Smoothing.isNeeded(data, spec.loss())) {
            return steps.apply(newton -> Pending.done(false));
        }
        PooledSolve pools = new PooledSolve(oracle, nullModel, options, monitor, regParam);
        return pools.solve(model.toPoint(start), steps).map(fit -> {
            loss = Double.isNaN(pools.loss()) ? loss : pools.loss();
            return fit;
        });
    }

    /** @param anchored the model at an anchor, whose columns are the first in play; null if there is none */
    private Pending<Fit> solveScreened(double regParam, @Nullable NewtonModel anchored, Effort effort) {
        Candidates known = candidates != null ? candidates : candidates(regParam);
        candidates = null;
        Pending<Candidates> near = known != null && known.covers(regParam)
                ? Pending.done(known)
                : scan(start, effort).map(entries -> Candidates.of(entries, regParam));
        return near.then(nearest -> {
            ColumnScreen columns = new ColumnScreen(data, spec, regParam, nearest);
            screen = columns;
            Supplier<Pending<Optional<Fit>>> onChosen = () -> {
                RowModel model = new RowModel(data, spec, columns.choose(start), true);
                return problem(new LossOracle(model, columns.space(model), effort), regParam, columns)
                        .from(model.toPoint(start))
                        .then(newton -> solveInPlay(newton, model, columns, regParam, effort));
            };
            if (anchored == null) {
                return Pending.repeat(onChosen);
            }
            columns.take(anchored.model.rows.design());
            RowNewton newton =
                    problem(new LossOracle(anchored, effort), regParam, columns).from(anchored.anchor);
            return solveInPlay(newton, anchored.model, columns, regParam, effort)
                    .then(fit -> fit.isPresent() ? Pending.done(fit.get()) : Pending.repeat(onChosen));
        });
    }

    private Pending<double[]> scan(Fit at, Effort effort) {
        return ColumnScreen.gradient(data, spec, at, spec.loss(), effort)
                .map(gradient -> ColumnScreen.entryRegParams(data, spec, gradient));
    }

    /** The fit on the working set; empty if the screen asks for another set, in which case the solve resumes from {@link #start}. */
    private Pending<Optional<Fit>> solveInPlay(
            RowNewton newton, RowModel model, ColumnScreen columns, double regParam, Effort effort) {
        AtomicReference<ColumnScreen.Advice> advice = new AtomicReference<>(ColumnScreen.Advice.GO_ON);
        return newton.solve(steps -> (columns.isDueForTest(steps) ? steps.certify() : Pending.done(steps))
                        .map(tested -> {
                            advice.set(columns.advise(steps, start));
                            return advice.get() != ColumnScreen.Advice.GO_ON;
                        }))
                .then(end -> {
                    Fit fit = toFit(model, regParam, end);
                    if (end.outcome() != null) {
                        return Pending.done(Optional.of(fit));
                    }
                    start = advice.get() == ColumnScreen.Advice.GO_BACK ? start : fit;
                    return advice.get() != ColumnScreen.Advice.SCAN_HERE
                            ? Pending.done(Optional.empty())
                            : scan(fit, effort).map(entries -> {
                                columns.updateCandidates(entries);
                                return Optional.empty();
                            });
                });
    }

    @Override
    public Pending<HeldOutScore> score(Fit fit) {
        double weight = data.statistics.heldOut(data.sample.fold()).weight();
        return weight == 0
                ? Pending.done(HeldOutScore.NONE)
                : LossSums.of(data, spec.loss()).score(spec, fit, metric, weight);
    }

    @Override
    public double relativeLoss() {
        return loss / nullModel.objective();
    }

    @Override
    public double work() {
        return work;
    }

    @Override
    public FittedStretch.HeldOut heldOut() {
        int fold = data.sample.fold();
        return fold == Stretch.ALL_ROWS
                ? FittedStretch.HeldOut.NONE
                : new FittedStretch.HeldOut(data.statistics.heldOut(fold).weight(), data.loneClasses);
    }
}
