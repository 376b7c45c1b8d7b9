package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.design.ModelAccuracy;
import ordinate.model.loss.HuberLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.MarginLoss;
import ordinate.model.penalty.PenaltyTerms;
import ordinate.problem.Problem;
import ordinate.problem.Quadratic;
import ordinate.solver.Algorithm;
import ordinate.solver.Monitor;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.method.SolverCore;

/**
 * One fit of a {@link SpreadModel}, by Newton steps that each cost a pass over the rows. The pass gives the
 * {@link LossDerivatives} at a trial point; the solver then certifies that point, and if it is not optimal minimises the
 * quadratic model around it. The Hessian may be that of a neighbouring fit, corrected along this one's last step.
 */
public final class SpreadFit implements Serializable, Cloneable {
    private static final long serialVersionUID = 1L;

    /** A certificate from a gradient alone is of first order in its error, so models are solved this much tighter. */
    public static final double MODEL_STRICTNESS = 1e-4;

    private static final int MOST_PASSES = 300;
    private static final int MOST_ATTEMPTS = 3;
    private static final int FEW_FREE_VARIABLES = 4;

    private final SpreadModel model;
    private final PenaltyTerms.Strength strength;
    private final double regParam;
    private final double gapTarget;
    private double[] trial;
    private double[] trialY = {};

    // The last point that was accepted.
    private double[] x = {};
    private double[] gradient = {};
    private double loss;
    private Outcome outcome = Outcome.failure(Status.ITERATION_LIMIT, "");

    private double damping;
    private boolean close;
    private boolean done;
    private int passes;
    private long epochs;
    private double seconds;

    /** @param gapTarget NaN for a small share of the fit's own objective, as the null model needs */
    public SpreadFit(
            SpreadModel model, PenaltyTerms.Strength strength, double regParam, double gapTarget, double[] start) {
        this.model = model;
        this.strength = regParam == 0 ? PenaltyTerms.Strength.NONE : strength;
        this.regParam = regParam;
        this.gapTarget = gapTarget;
        trial = model.layout().withinBounds(start);
        Loss kind = model.spec().loss();
        damping = kind instanceof HuberLoss || kind instanceof MarginLoss ? 1e-4 : 0;
    }

    /**
     * Starts from a solution of the exact Gram form, so that the first pass only has to confirm it.
     *
     * @param confirmed false to end here if the Gram form's own certificate, which allows for its rounding, is good enough
     */
    SpreadFit startingAt(Old solution, boolean confirmed) {
        Outcome own = solution.outcome();
        trial = solution.x();
        trialY = solution.y();
        epochs = own.epochs();
        seconds = own.solveSeconds();
        close = true;
        boolean feasible = Math.max(own.primalInfeasibility(), own.dualInfeasibility()) == 0
                || own.status().isOptimal();
        done = own.status() == Status.INFEASIBLE || (!confirmed && feasible && own.gap() <= gapTarget);
        if (done) {
            x = trial;
            outcome = own.status() == Status.INFEASIBLE ? own : own.withStatus(Status.OPTIMAL, "");
        }
        return this;
    }

    public SpreadModel model() {
        return model;
    }

    public boolean isDone() {
        return done;
    }

    /** What the next pass is to compute. */
    public LossDerivatives.Request request(boolean wholeHessian) {
        int[] free = model.freeVariables(strength);
        return new LossDerivatives.Request(
                trial,
                close || free.length <= model.layout().outputs + FEW_FREE_VARIABLES ? free : new int[0],
                wholeHessian);
    }

    /**
     * This fit after it has judged its trial point and, unless that ends it, found the next.
     *
     * @param passSeconds what the expansion has cost
     */
    public SpreadFit advanced(LossDerivatives expansion, double[] hessian, double passSeconds, Monitor monitor) {
        try {
            // A task that is tried again must find this one as it was. No array is ever changed in place.
            SpreadFit next = (SpreadFit) clone();
            next.seconds += passSeconds;
            return next.advance(expansion, hessian, monitor);
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    private SpreadFit advance(LossDerivatives expansion, double[] hessian, Monitor monitor) {
        long start = System.nanoTime();
        Outcome judged = certify(expansion, monitor);
        double[] step = new double[trial.length];
        double[] bend = new double[trial.length];
        boolean first = x.length == 0;
        if (!first) {
            Arrays.setAll(step, j -> trial[j] - x[j]);
            Arrays.setAll(bend, j -> expansion.gradient[j] - gradient[j]);
        }
        boolean better = judged.objective()
                <= outcome.objective()
                        + MODEL_STRICTNESS * target(outcome.objective())
                        + 1e-14 * Math.abs(outcome.objective());
        if (first
                || better
                || judged.status().isOptimal()
                || (outcome.primalInfeasibility() > model.options().tol() && Double.isFinite(judged.objective()))) {
            x = trial;
            gradient = expansion.gradient;
            loss = expansion.value;
            outcome = judged;
            damping /= 5;
        } else {
            stiffen(step, expansion.value);
        }
        done = outcome.status().isOptimal() || !Double.isFinite(outcome.objective()) || hasMetLimit();
        if (!done) {
            boolean own = expansion.request.wholeHessian() && x == trial;
            propose(modelHessian(hessian, own ? new double[step.length] : step, bend), monitor);
        }
        seconds += (System.nanoTime() - start) * 1e-9;
        return this;
    }

    private double target(double objective) {
        return Double.isNaN(gapTarget)
                ? 1e-9 * Math.abs(objective) + model.spec().loss().rounding(1 + Math.abs(model.interceptShift()))
                : gapTarget;
    }

    private boolean hasMetLimit() {
        if (++passes >= MOST_PASSES) {
            outcome = outcome.withStatus(
                    Status.NUMERICAL_ERROR,
                    "the Newton steps made no more progress in " + MOST_PASSES
                            + " passes; rescale the data or raise tol");
        } else if (epochs >= model.options().maxIter()
                || seconds >= model.options().maxSeconds()) {
            outcome = outcome.withStatus(
                    epochs >= model.options().maxIter() ? Status.ITERATION_LIMIT : Status.TIME_LIMIT, "");
        } else {
            return false;
        }
        return true;
    }

    /** The solver's certificate for the tangent of the loss at the trial point. */
    private Outcome certify(LossDerivatives expansion, Monitor monitor) {
        if (!Double.isFinite(expansion.value + Dense.maxAbs(expansion.gradient))
                || Arrays.stream(expansion.columns).anyMatch(column -> !Double.isFinite(Dense.maxAbs(column)))) {
            return Outcome.failure(
                    Status.NUMERICAL_ERROR, "the objective or its gradient overflowed; rescale the data");
        }
        int[] free = expansion.request.columns();
        ColumnBlock columns = ColumnBlock.of(trial.length, trial.length, sink -> {
            for (int k = 0; k < free.length; k++) {
                for (int i = 0; i < trial.length; i++) {
                    sink.accept(i, free[k], expansion.columns[k][i]);
                }
            }
        });
        Problem tangent = problem(
                Quadratic.around(trial, expansion.value, expansion.gradient, columns)
                        .asTangent(model.reach()),
                trial);
        Options options = model.options().algorithm(Algorithm.AUTO).maxIter(0);
        return new SolverCore(tangent, options, monitor, new ModelAccuracy(model.layout(), target(expansion.value)))
                .solve(factor());
    }

    private double factor() {
        return strength == PenaltyTerms.Strength.FULL ? regParam : 1;
    }

    private Problem problem(Quadratic loss, double[] start) {
        Problem.Builder builder = Problem.builder(start.length).squares(loss);
        PenaltyTerms.addTo(builder, model.layout(), strength);
        Problem problem = builder.build();
        return problem.startingAt(start, trialY.length > 0 ? trialY : problem.initialY());
    }

    /** After a step that went too far: damps by the curvature that the step met. */
    private void stiffen(double[] step, double trialLoss) {
        double size = 0;
        for (int j = 0; j < step.length; j++) {
            size += model.scales()[j] * step[j] * step[j];
        }
        double met = 2 * (trialLoss - loss - Dense.dot(gradient, step)) / size;
        // An exponential that has overshot says little about the curvature nearer by.
        double most = 4 * Dense.maxAbs(gradient) / Math.sqrt(size) + 4 * damping;
        damping = Math.max(4 * damping, met > 0 ? Math.min(met, most) : most);
    }

    /** The given Hessian, damped, with the BFGS correction that makes it right along the last step. */
    private double[] modelHessian(double[] given, double[] step, double[] bend) {
        int size = step.length;
        double[] cells = given.clone();
        double[] expected = ColumnBlock.dense(size, size, given).times(step);
        double expectedBend = Dense.dot(step, expected);
        double metBend = Dense.dot(step, bend);
        boolean informative = x == trial
                && metBend > 0.1 * expectedBend
                && metBend < 10 * expectedBend
                && metBend > 1e-22 * Math.abs(loss);
        for (int j = 0; j < size; j++) {
            for (int i = 0; informative && !model.spec().loss().isQuadratic() && i < size; i++) {
                cells[j * size + i] += bend[i] * bend[j] / metBend - expected[i] * expected[j] / expectedBend;
            }
            cells[j * size + j] = Math.max(0, cells[j * size + j]) * (1 + 1e-10) + damping * model.scales()[j];
        }
        return cells;
    }

    private void propose(double[] hessian, Monitor monitor) {
        Problem problem =
                problem(Quadratic.around(x, loss, gradient, ColumnBlock.dense(x.length, x.length, hessian)), x);
        double target = target(outcome.objective());
        Options options = model.options()
                .maxIter(model.options().maxIter() - epochs)
                .maxSeconds(model.options().maxSeconds() - seconds);
        double wanted = MODEL_STRICTNESS * Math.min(target, 0.01 * outcome.gap());
        Old solution;
        int attempts = 0;
        // The point was not certified, so a model that is content with it has to be solved more tightly.
        do {
            solution = Old.of(
                    new SolverCore(problem, options, monitor, new ModelAccuracy(model.layout(), wanted)), factor());
            epochs += solution.outcome().epochs();
            wanted = 0.1 * solution.gap();
        } while (solution.status().isOptimal() && Arrays.equals(solution.x(), x) && ++attempts < MOST_ATTEMPTS);
        close = outcome.objective() - solution.objective() <= target;
        trial = Arrays.stream(solution.x()).allMatch(Double::isFinite) ? solution.x() : x;
        trialY = Arrays.stream(solution.y()).allMatch(Double::isFinite) ? solution.y() : new double[0];
        if (solution.status() == Status.INFEASIBLE) {
            outcome = solution.outcome();
            done = true;
        }
    }

    /** The last point that was accepted. */
    public Fit fit() {
        return model.layout()
                .toFit(regParam, SparsePoint.of(x), model.interceptShift(), outcome.withWork(epochs, seconds));
    }

    public double[] x() {
        return x;
    }

    /** The gradient of the loss there. */
    public double[] gradient() {
        return gradient;
    }
}
