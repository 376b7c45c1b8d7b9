package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import ordinate.linalg.Dense;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.distributed.NewtonModel.Step;
import ordinate.model.distributed.RowDualProposal.Verdict;
import ordinate.model.path.Pending;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Forecast;
import ordinate.solver.method.SolverCore;

/**
 * Proximal Newton steps on distributed rows, at one pass each. A step minimises a {@link NewtonModel} of the loss plus the exact penalty,
 * around the point that the {@link SecantHistory} extrapolates to. A loss with a kink is smoothed over a decreasing width; the smoothed slopes
 * are dual feasible for the true loss, so the gap stays a valid bound. {@link RowNewton} decides when to stop.
 */
final class NewtonSteps {
    /** A subproblem is solved to a gap of max(MODEL_SHARE × the current gap, FINAL_MODEL_SHARE × the target gap). */
    private static final double MODEL_SHARE = 1e-4;

    private static final double FINAL_MODEL_SHARE = 0.05;

    /** A subproblem's gap below this fraction of the loss is rounding error. */
    private static final double LEAST_MODEL_GAP = 5e-15;

    /** Each {@link #tighten} multiplies the subproblems' tolerance by TIGHTENING, down to a total factor of TIGHTEST. */
    private static final double TIGHTENING = 0.1;

    static final double TIGHTEST = 1e-6;

    /** A subproblem that takes more epochs has stalled on rounding error, and its step is used as it is. */
    private static final int MODEL_EPOCHS = 5000;

    /** The Armijo constant: the fraction of the predicted decrease that a step must achieve. */
    private static final double ARMIJO = 1e-4;

    /** The objective may rise by NOISE × target gap + ROUNDING × |objective|, to allow for the constraints' tolerance and for rounding. */
    private static final double NOISE = 1e-3;

    private static final double ROUNDING = 1e-13;

    /** With an inexact Hessian the line search is nonmonotone: it compares with the largest of this many recent objectives. */
    private static final int NONMONOTONE = 4;

    /**
     * After each step, {@link #scale} is multiplied by min(LARGEST_RESCALING, r^RESCALING_POWER), where r is the ratio of the true to the
     * modelled curvature along the step. A power of 1 would make the scale oscillate.
     */
    private static final double RESCALING_POWER = 0.5;

    private static final double LARGEST_RESCALING = 2;

    /** The smoothing narrows once the predicted decrease or the smoothed problem's gap is below this fraction of the smoothing's gap. */
    private static final double CENTRED = 0.1;

    /** The fraction of the target gap that the smoothing may take up. */
    private static final double SMOOTHING_SHARE = 0.5;

    /** A proposed step, with the point and the gradient that its model was built around. */
    @SuppressWarnings("ArrayRecordComponent")
    record Proposal(double[] from, double[] gradient, Step step) {}

    final LossOracle oracle;
    final RowDualProposal dual;
    private final RowModel model;
    private final Regulariser penalty;
    private final double factor;
    private final Options options;
    private final Monitor monitor;
    private final SecantHistory history = new SecantHistory();
    private final List<Double> objectives = new ArrayList<>();
    private Point point;
    private double[] y;
    private Forecast forecast;

    /** What the Hessian is multiplied by, where steps have shown it to be too small. */
    private double scale = 1;

    private double toleranceFactor = 1;

    /** The decrease predicted for the last proposal δ: −∇loss · δ minus the change of the penalty. */
    private double decrease = INFINITY;

    /** The solution at the previous smoothing width; empty at the first width. */
    private double[] previousSolution = {};

    /** Sets out to minimise the loss plus {@code factor} times the penalty. */
    NewtonSteps(
            LossOracle oracle,
            Regulariser penalty,
            RowDualProposal dual,
            double factor,
            Options options,
            Monitor monitor,
            Point start) {
        this.oracle = oracle;
        this.penalty = penalty;
        this.dual = dual;
        this.factor = factor;
        this.options = options;
        this.monitor = monitor;
        model = oracle.model;
        penalty.g().setFactor(factor);
        y = new double[penalty.duals()];
        point = start;
        forecast = dual.forecast(start, y);
        objectives.add(forecast.objective());
    }

    Point point() {
        return point;
    }

    Forecast forecast() {
        return forecast;
    }

    /** The gap that a certificate of the point is expected to have. */
    double expectedGap() {
        return forecast.error() + point.smoothingGap();
    }

    double decrease() {
        return decrease;
    }

    /** The factor by which a partial Hessian has proved too small. */
    double scale() {
        return scale;
    }

    /** Lowers the tolerance of all later subproblems. */
    void tighten() {
        toleranceFactor = Math.max(TIGHTEST, TIGHTENING * toleranceFactor);
    }

    /** Whether to narrow the smoothing. With a partial Hessian a small step does not imply a near minimiser, so only the gap counts. */
    boolean isReadyToNarrow() {
        boolean centred = oracle.space.isWhole()
                ? Math.min(decrease, forecast.error()) < CENTRED * point.smoothingGap()
                : forecast.error() < point.smoothingGap();
        return centred && oracle.smoothing.canNarrow() && point.smoothingGap() > SMOOTHING_SHARE * forecast.target();
    }

    /** Goes on from another point, and forgets the earlier steps. */
    Point restartAt(Point next) {
        history.clear();
        objectives.clear();
        return moveTo(next, dual.forecast(next, y));
    }

    private Point moveTo(Point next, Forecast expected) {
        point = next;
        forecast = expected;
        objectives.add(0, expected.objective());
        objectives
                .subList(Math.min(NONMONOTONE, objectives.size()), objectives.size())
                .clear();
        return next;
    }

    /** The next step. It sets {@link #decrease}. */
    Proposal propose() {
        double[] x = point.x().clone();
        double[] gradient = point.gradient().clone();
        boolean extrapolated = !oracle.isExact() && history.extrapolate(x, gradient);
        Proposal proposal = minimise(x, gradient, true);
        if (proposal.step.outcome().status() == Status.INFEASIBLE || forecast.infeasibility() > options.tol()) {
            return proposal;
        }
        // Extrapolation and the fields' coupling may each spoil descent. Without them the step always descends.
        if (!(decrease > 0) && extrapolated) {
            history.clear();
            proposal = minimise(point.x(), point.gradient(), true);
        }
        if (!(decrease > 0) && oracle.space.fields > 0) {
            history.clear();
            proposal = minimise(point.x(), point.gradient(), false);
        }
        return proposal;
    }

    /** The step without secant extrapolation, which a certificate can use without the gradient at its end. */
    Proposal proposePlain() {
        return minimise(point.x(), point.gradient(), true);
    }

    /** Takes the full step if it passes the Armijo test, and otherwise a shorter one from a line search. */
    Pending<Point> take(Proposal proposal) {
        Step step = proposal.step;
        y = step.y();
        if (Arrays.equals(step.x(), point.x())) {
            tighten();
            forecast = dual.forecast(point, y);
            return Pending.done(point);
        }
        boolean exact = oracle.isExact();
        boolean mayEnd = decrease <= forecast.target() && dual.freeSpace.cost <= model.passCost;
        boolean withHessian = oracle.isHessianDue(point.loss() + Dense.dot(point.gradient(), change(step.x())) / 2);
        return evaluate(step.x(), withHessian, mayEnd).then(next -> {
            Forecast expected = dual.forecast(next, y);
            rescale(proposal, next);
            if (!isAcceptable(expected.objective(), exact ? forecast.objective() : Collections.max(objectives))) {
                return lineSearch(step.x());
            }
            history.add(point, next, step.subgradient());
            oracle.smoothing.adapt(1);
            return Pending.done(moveTo(next, expected));
        });
    }

    private boolean isAcceptable(double objective, double reference) {
        // A step that repairs a small constraint violation may raise the objective, as predicted.
        double required = (decrease > 0 ? ARMIJO * decrease : 2 * decrease)
                - NOISE * forecast.target()
                - ROUNDING * Math.abs(reference);
        return objective <= reference - required
                || (!(forecast.infeasibility() <= options.tol()) && Double.isFinite(objective));
    }

    /** Moves the scale toward the one at which the model's curvature along its last step would have been the true one. */
    private void rescale(Proposal proposal, Point next) {
        double modelled = 0;
        double found = 0;
        for (int j = 0; j < proposal.from.length; j++) {
            double move = proposal.step.x()[j] - proposal.from[j];
            modelled -= move * (proposal.gradient[j] + proposal.step.subgradient()[j]);
            found += move * (next.gradient()[j] - proposal.gradient[j]);
        }
        if (!oracle.space.isWhole() && modelled > 0 && found > 0) {
            scale = Math.max(1, scale * Math.min(LARGEST_RESCALING, Math.pow(found / modelled, RESCALING_POWER)));
        }
    }

    private Pending<Point> lineSearch(double[] end) {
        double[] change = change(end);
        return oracle.search(point, change, penalty.change(point.x(), end)).then(stepLength -> {
            oracle.smoothing.adapt(stepLength);
            double[] between = point.x().clone();
            Dense.axpy(stepLength, change, between);
            return evaluate(
                            model.layout.withinBounds(between),
                            !model.rows.loss().isQuadratic(),
                            false)
                    .map(this::restartAt);
        });
    }

    private Pending<Point> evaluate(double[] x, boolean withHessian, boolean withFree) {
        oracle.effort.epochs++;
        return oracle.evaluate(x, withHessian, withFree ? dual.freeSpace : null);
    }

    double[] change(double[] end) {
        double[] change = new double[end.length];
        Dense.difference(end, point.x(), change);
        return change;
    }

    private Proposal minimise(double[] x, double[] gradient, boolean withFields) {
        NewtonModel hessian = Objects.requireNonNull(oracle.hessian());
        Step step = penalty.isSeparable()
                ? hessian.minimise(x, point.loss(), gradient, scale, penalty, withFields, this::solveSubproblem)
                : solveSubproblem(model.penalty(penalty.strength())
                        .squares(hessian.around(x, point.loss(), gradient, scale))
                        .build()
                        .startingAt(point.x(), y));
        decrease = -Dense.dot(point.gradient(), change(step.x())) - penalty.change(point.x(), step.x());
        return new Proposal(x, gradient, step);
    }

    private Step solveSubproblem(Problem problem) {
        // The step of an exact model may be the last, so it is always solved in full.
        double left = oracle.space.isExact() && !oracle.smoothing.isActive()
                ? 0
                : Math.min(forecast.error(), forecast.objective());
        double byGap = toleranceFactor * Math.max(FINAL_MODEL_SHARE * forecast.target(), MODEL_SHARE * left);
        // An error in a field's z enters the subproblem's gap squared but the fit's gap linearly,
        // so the tolerance shrinks with the predicted decrease.
        double wanted = oracle.space.fields == 0 || !(decrease > 0)
                ? byGap
                : Math.min(byGap, Math.max(MODEL_SHARE * decrease, LEAST_MODEL_GAP * point.loss()));
        Options limits = options.tol(FINAL_MODEL_SHARE * options.tol())
                .maxIter(Math.max(1, Math.min(MODEL_EPOCHS, options.maxIter() - oracle.effort.epochs)));
        Accuracy accuracy = penalty.isSeparable() ? objective -> wanted : new ModelAccuracy(model.layout, wanted);
        SolverCore solver = new SolverCore(
                problem,
                limits,
                new Monitor() {
                    @Override
                    public boolean cancelled() {
                        return monitor.cancelled();
                    }
                },
                accuracy);
        Outcome outcome = solver.solve(factor);
        oracle.effort.epochs += Math.max(1, outcome.epochs());
        double[] x = solver.x().toArray();
        boolean finite = Double.isFinite(Dense.maxAbs(x) + Dense.maxAbs(solver.y()));
        x = finite ? x : problem.initialX();
        Quadratic quadratic = Objects.requireNonNull(problem.structure().quadratic());
        double[] subgradient = new double[x.length];
        Dense.axpy(-1, quadratic.matrix().times(x), subgradient);
        Dense.axpy(-1, quadratic.linear(), subgradient);
        return new Step(x, subgradient, finite ? solver.y() : problem.initialY(), outcome);
    }

    /** Narrows the smoothing. The solution is piecewise linear in its width, so the last two predict the next. */
    Pending<Point> narrow() {
        double[] x = point.x();
        double[] predicted = x.clone();
        for (int j = 0; j < previousSolution.length; j++) {
            predicted[j] += (x[j] - previousSolution[j]) / Smoothing.NARROWING;
        }
        for (int b = 0; b < penalty.g().blocks.count(); b++) {
            penalty.g().keepOnFace(b, x, predicted);
        }
        previousSolution = x;
        oracle.smoothing.narrow();
        decrease = INFINITY;
        scale = 1;
        return evaluate(predicted, true, false).map(this::restartAt);
    }

    /** The judge's verdict on the point. */
    Pending<Verdict> certify() {
        boolean ready = point.free() == dual.freeSpace && point.smoothed().equals(oracle.smoothing.smoothed());
        return (ready ? Pending.done(point) : evaluate(point.x(), false, true)).then(measured -> {
            point = measured;
            return dual.certify(point, y);
        });
    }
}
