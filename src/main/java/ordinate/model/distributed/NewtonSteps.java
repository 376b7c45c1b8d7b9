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
 * Proximal Newton steps on rows that stay spread out, each for one pass. A step minimises a {@link NewtonModel} of the loss plus the
 * exact penalty, starting from the best point that the {@link SecantHistory} knows. A loss with a kink is smoothed, less and less; the
 * smoothed slopes are a dual point of the true loss, so its gap stays true. {@link RowNewton} decides when the steps end.
 */
final class NewtonSteps {
    /** A model is solved to this share of the gap that is left, and of the target at the end. */
    private static final double MODEL_SHARE = 1e-4;

    private static final double FINAL_MODEL_SHARE = 0.05;

    /** A gap below this share of the loss is lost in the rounding of a model. */
    private static final double LEAST_MODEL_GAP = 5e-15;

    /** What the accuracy of the models is multiplied by when it has proved too low, and the least that it comes to. */
    private static final double TIGHTENING = 0.1;

    static final double TIGHTEST = 1e-6;

    /** A model that takes more epochs than this has met rounding, and its step is used as it is. */
    private static final int MODEL_EPOCHS = 5000;

    /** Armijo's share of the predicted decrease. */
    private static final double SUFFICIENT = 1e-4;

    /** A rise of the objective by this share of the target, or of itself, is rounding or the constraints' tolerance. */
    private static final double NOISE = 1e-3;

    private static final double ROUNDING = 1e-13;

    /** With an inexact Hessian, a step only has to improve on the worst of so many objectives before it. */
    private static final int NONMONOTONE = 4;

    /**
     * A partial Hessian is multiplied by this power of the ratio of the true to the modelled curvature along each step, but by no more
     * than this. The whole ratio would make its scale oscillate.
     */
    private static final double RESCALING_POWER = 0.5;

    private static final double LARGEST_RESCALING = 2;

    /** The smoothing narrows once a step gains less than this share of what the smoothing adds to the gap. */
    private static final double CENTRED = 0.1;

    /** The share of the target that the smoothing may take. */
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

    private double tightness = 1;

    /** What the last step would have gained if the loss were linear. */
    private double decrease = INFINITY;

    /** The solution under the last smoothing, if there was one. */
    private double[] smoother = {};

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
    double error() {
        return forecast.error() + point.smoothingGap();
    }

    double decrease() {
        return decrease;
    }

    /** The factor by which a partial Hessian has proved too small. */
    double scale() {
        return scale;
    }

    /** Has the models solved more exactly from now on. */
    void tighten() {
        tightness = Math.max(TIGHTEST, TIGHTENING * tightness);
    }

    /** With a partial Hessian a small step does not show that the minimiser is near, so only the gap counts. */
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
        // Neither the history nor the model of the fields is sure to give a direction of descent. The plain diagonal
        // is.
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

    /** The step from the point itself, which a certificate can use without the gradient at its end. */
    Proposal proposePlain() {
        return minimise(point.x(), point.gradient(), true);
    }

    /** Takes a step, or a share of it if the whole does not lower the objective. */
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
                return shorten(step.x());
            }
            history.add(point, next, step.subgradient());
            oracle.smoothing.adapt(1);
            return Pending.done(moveTo(next, expected));
        });
    }

    private boolean isAcceptable(double objective, double reference) {
        // A step that mends a small breach of the constraints is predicted to raise the objective, and may.
        double required = (decrease > 0 ? SUFFICIENT * decrease : 2 * decrease)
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

    private Pending<Point> shorten(double[] end) {
        double[] change = change(end);
        return oracle.search(point, change, penalty.change(point.x(), end)).then(share -> {
            oracle.smoothing.adapt(share);
            double[] between = point.x().clone();
            Dense.axpy(share, change, between);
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
                ? hessian.minimise(x, point.loss(), gradient, scale, penalty, withFields, this::solveModel)
                : solveModel(model.penalty(penalty.strength())
                        .squares(hessian.around(x, point.loss(), gradient, scale))
                        .build()
                        .startingAt(point.x(), y));
        decrease = -Dense.dot(point.gradient(), change(step.x())) - penalty.change(point.x(), step.x());
        return new Proposal(x, gradient, step);
    }

    private Step solveModel(Problem problem) {
        // The step of an exact model may be the last, so it is always solved in full.
        double left = oracle.space.isExact() && !oracle.smoothing.isActive()
                ? 0
                : Math.min(forecast.error(), forecast.objective());
        double byGap = tightness * Math.max(FINAL_MODEL_SHARE * forecast.target(), MODEL_SHARE * left);
        // The kernel's gap is of second order in the error of a field, and ours of first, so that has to follow the
        // steps' size.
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
        for (int j = 0; j < smoother.length; j++) {
            predicted[j] += (x[j] - smoother[j]) / Smoothing.NARROWING;
        }
        for (int b = 0; b < penalty.g().blocks.count(); b++) {
            penalty.g().keepOnFace(b, x, predicted);
        }
        smoother = x;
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
