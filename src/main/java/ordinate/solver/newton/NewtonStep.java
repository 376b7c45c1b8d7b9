package ordinate.solver.newton;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.Options;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;
import ordinate.solver.state.SmoothTerm;

/**
 * One proximal Newton step on the working set: build a quadratic model, descend on it, search along the result. For a
 * quadratic objective the model is exact and the step is the whole solve.
 *
 * <p>It leaves the images fresh, and the gradient that the model predicts as the dual point. That point satisfies the model's
 * optimality conditions, so it is feasible long before the gradient at the new x is.
 */
public final class NewtonStep {

    /** The least damping, relative to the curvature's upper bound: just above the Hessian's rounding error. */
    private static final double LEAST_DAMPING = 1e-12;

    /** The initial damping: it keeps a step finite without curvature, and is negligible beside any real curvature. */
    private static final double FIRST_DAMPING = 1e-6;

    /** The limit on epochs on a Gram model. A descent that needs more is limited by rounding, and a fresh gradient helps it. */
    private static final double GRAM_EPOCHS = 2000;

    /** A descent is cheap while it has cost less than this share of a pass over its columns. */
    private static final double CHEAP = 0.5;

    /** The nanoseconds that a step and its certificate spend on each row, unless the objective is quadratic. */
    private static final double ROW_COST = 30;

    private static final double QUADRATIC_ROW_COST = 10;

    /** Marquardt's factor: the damping grows by it when the line search cuts a step by as much, and falls after a full step. */
    private static final double DAMPING_FACTOR = 10;

    /** A step d counts as damped if Σ dampingⱼ · dⱼ² exceeds this fraction of the predicted decrease. */
    private static final double DAMPED = 0.01;

    /** The Hessian is recomputed once the model's error exceeds this fraction of the predicted decrease. */
    private static final double STALE = 0.1;

    /** A squared step norm this small beside the decrease is rounding. */
    private static final double EXACT = 1e-16;

    /** The passes over the columns that a step makes besides its descent: gradient, images and scan. */
    private static final double STEP_PASSES = 3;

    /** A step is too short if actual / predicted decrease exceeds this: the true curvature is then below a third of the model's. */
    private static final double SHORT_GAIN = 1.7;

    /** After this many short steps in a row, the exact Hessian replaces the approximate one for good. */
    private static final int SHORT_STEPS = 4;

    private final Hessian hessian;
    private final Descent descent;
    private final CoordinateStepper stepper;

    private double decrease;

    private double modelError;

    private boolean converged;

    private boolean usedGram;

    private double length;

    /** The last full step, on the working set; 0 elsewhere. */
    private final double[] direction;

    private final Iterate iterate;
    private final Blocks blocks;
    private final Budget budget;
    private final boolean quadratic;
    private final boolean screening;
    private final ResidualModel residual;
    private final GramModel gram;
    private final ModelChoice choice;
    private final LineSearch search;
    private final IntList moving = new IntList();
    private final IntList lastVariables = new IntList();
    private double passCost;
    private double staleHessianCost;
    private double dampingTerm;
    private final boolean hasCloserHessian;
    private int shortSteps;

    public NewtonStep(Iterate iterate, Options options, Budget budget) {
        this.iterate = iterate;
        this.budget = budget;
        blocks = iterate.blocks;
        quadratic = iterate.isQuadratic();
        hasCloserHessian = Arrays.stream(iterate.terms).anyMatch(SmoothTerm::hasCloserHessian);
        screening = options.screening();
        hessian = new Hessian(iterate);
        // The Hessian of logsumexp, diag(p) − ppᵀ, is singular, and cancels to rounding error where a probability nears
        // 1.
        boolean cancels =
                Arrays.stream(iterate.terms).anyMatch(term -> term instanceof LossTerm && term.blocks.largest() > 1);
        hessian.setDamping(cancels && !quadratic ? LEAST_DAMPING : 0);
        stepper = new CoordinateStepper(iterate);
        descent = new Descent(iterate, budget, new Sampler(options, Sampler.forDescent(iterate)), stepper);
        residual = new ResidualModel(iterate, hessian);
        gram = new GramModel(iterate, hessian, budget);
        choice = new ModelChoice(iterate.terms, gram, quadratic);
        direction = new double[iterate.x.length];
        search = new LineSearch(iterate, direction);
    }

    /** Notes that a step was needed only because the Hessian is not that of the current point. */
    public void chargeStaleHessian() {
        staleHessianCost += STEP_PASSES * choice.costs.pass() + ROW_COST * iterate.rows();
    }

    /** Resets the damping to its initial value after σ has changed. With {@code mayBeLess}, a smaller damping is kept. */
    public void restartDamping(boolean mayBeLess) {
        hessian.forgetBounds();
        hessian.setDamping(Math.min(FIRST_DAMPING, mayBeLess ? hessian.damping() : 1));
    }

    /** Has the next step measure the Hessian anew. */
    public void invalidateHessian() {
        staleHessianCost = Double.POSITIVE_INFINITY;
    }

    /**
     * Takes one step.
     *
     * @param support the blocks outside which x is 0
     * @param negativeGradient minus the gradient on the working set, if it is known; otherwise empty
     * @param tolerance the step norm at which the descent stops, as a function of the decrease so far
     */
    public void take(WorkingSet set, IntList support, double[] negativeGradient, DoubleUnaryOperator tolerance) {
        dampingTerm = 0;
        begin(set);
        descend(set, negativeGradient, tolerance);
        while (stepper.hasDiverged() && !quadratic && hessian.damping() < FIRST_DAMPING) {
            hessian.setDamping(FIRST_DAMPING);
            begin(set);
            descend(set, negativeGradient, tolerance);
        }
        for (int k = 0; k < set.variables.size(); k++) {
            int j = set.variables.get(k);
            direction[j] = stepper.x[j] - iterate.x[j];
            dampingTerm += hessian.dampingOf(j) * direction[j] * direction[j];
        }
        length = search.move(set, support, stepper.x, decrease, quadratic);
        budget.spend(choice.costs.pass() + (quadratic ? QUADRATIC_ROW_COST : ROW_COST) * iterate.rows());
        if (quadratic || length < 1) {
            iterate.resetDualPoints();
            modelError = quadratic ? 0 : decrease;
        } else {
            modelError = search.adoptModelDuals(hessian);
        }
        adapt();
    }

    private void begin(WorkingSet set) {
        for (int k = 0; k < lastVariables.size(); k++) {
            direction[lastVariables.get(k)] = 0;
        }
        lastVariables.assign(set.variables);

        passCost = choice.measure(set);
        boolean keepsGram =
                usedGram && staleHessianCost + 2 * passCost < choice.fullBuildCost() && choice.prefersGram();
        boolean exactly = shortSteps == SHORT_STEPS && set.variables.size() <= GramModel.MOST_VARIABLES;
        if (hessian.version() == 0 || (!quadratic && !keepsGram) || exactly != hessian.isExact()) {
            hessian.refresh(exactly);
            staleHessianCost = 0;
        }
    }

    private void descend(WorkingSet set, double[] negativeGradient, DoubleUnaryOperator tolerance) {
        usedGram = choice.prefersGram() || hessian.isExact();
        if (usedGram) {
            gram.begin(set.variables, negativeGradient);
            chooseMoving(set, gram::absorbs);
            converged = descent.minimise(gram, moving, tolerance, GRAM_EPOCHS * (1 + moving.size()), 0, false);
            decrease = stepper.decrease() + gram.finish(stepper);
            budget.spend(choice.bookGram(descent.gramCost()));
            return;
        }
        residual.begin(set);
        chooseMoving(set, j -> j == residual.intercept());
        double blockSize = Math.max(1, set.variables.size()) / (double) Math.max(1, set.chosen.size());
        converged = descent.minimise(
                residual,
                moving,
                tolerance,
                1 + choice.allowance() / blockSize,
                choice.costs.sweep() / Math.max(1, set.chosen.size()),
                screening);
        decrease = stepper.decrease() + residual.finish(stepper);
        choice.bookResidual(descent.operations() * blockSize, converged, set.takeEntered());
    }

    /** The descent takes the blocks of the working set that the model has not minimised out. */
    private void chooseMoving(WorkingSet set, IntPredicate isMinimisedOut) {
        moving.clear();
        for (int k = 0; k < set.chosen.size(); k++) {
            if (!isMinimisedOut.test(blocks.first(set.chosen.get(k)))) {
                moving.add(set.chosen.get(k));
            }
        }
    }

    /** Whether the last descent was on a Gram model, and cost little beside the passes over the columns around it. */
    public boolean isCheap() {
        return usedGram && descent.gramCost() < CHEAP * passCost;
    }

    /** Whether the last step ended on the exact solution of a Gram model. */
    public boolean isExact() {
        return usedGram && stepNorm() * stepNorm() <= EXACT * decrease;
    }

    /** Whether the damping shortened the last step d noticeably: Σ dampingⱼ · dⱼ² > {@value #DAMPED} · predicted decrease. */
    public boolean wasDamped() {
        return dampingTerm > DAMPED * decrease;
    }

    /** The direction in which the last descent diverged, or else the step itself. */
    public double[] ray() {
        return stepper.hasDiverged() ? stepper.ray() : direction;
    }

    private void adapt() {
        if (hasCloserHessian && shortSteps < SHORT_STEPS) {
            shortSteps = search.gain() > SHORT_GAIN ? shortSteps + 1 : 0;
        }
        if (length < 1 || modelError > STALE * decrease) {
            invalidateHessian();
        }
        double damping = hessian.damping();
        if (length < 1 / DAMPING_FACTOR) {
            hessian.setDamping(Math.min(1, Math.max(LEAST_DAMPING, damping) * DAMPING_FACTOR));
        } else if (length == 1 && damping > 0) {
            hessian.setDamping(Math.max(LEAST_DAMPING, damping / DAMPING_FACTOR));
        }
    }

    /** The norm of the last epoch's steps, each weighed by its curvature. The descent stops on it. */
    public double stepNorm() {
        return descent.stepNorm();
    }

    /** Whether the last step length was not 0. */
    public boolean hasMoved() {
        return length != 0;
    }

    /** The decrease of the objective that the model predicted for the last step. */
    public double decrease() {
        return decrease;
    }

    /** An estimate of the suboptimality that the quadratic model's error has left. */
    public double modelError() {
        return modelError;
    }

    /** Whether the last descent reached its tolerance. */
    public boolean converged() {
        return converged;
    }
}
