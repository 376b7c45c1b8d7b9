package ordinate.solver.newton;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * Coordinate descent on a quadratic model plus G: Algorithm 1 without h. Blocks that lie firmly at a kink are left out until the others have
 * converged, which LIBLINEAR calls shrinking. Greedy sweeps, momentum and Newton steps on the support speed up the final convergence.
 */
final class Descent {
    /** Steps this small, relative to x, are rounding. */
    private static final double NOISE = 1e-15;

    /** The step on the support is taken once the epochs have cost this share of it; it usually ends the descent. */
    private static final double EXACT_STEP_SHARE = 0.25;

    /** After a step on the support, moves with curvature · δ² below this fraction of tolerance² are skipped as rounding error. */
    private static final double NEGLIGIBLE = 1e-12;

    private final CoordinateStepper stepper;
    private final double[] proposal;
    private final double[] start;

    private double stepNorm;

    private double operations;

    private double gramCost;

    private final Blocks blocks;
    private final int rows;
    private final boolean hasFields;
    private final Budget budget;
    private final Sampler sampler;
    private final SupportStep support;
    private final Momentum momentum;
    private final GreedySweeps greedy;
    private final IntList active = new IntList();
    private final IntList shrunk = new IntList();
    private final IntPredicate atKink;
    private double supportCredit;
    private double operationCost;

    Descent(Iterate iterate, Budget budget, Sampler sampler, CoordinateStepper stepper) {
        this.budget = budget;
        this.sampler = sampler;
        blocks = iterate.blocks;
        rows = iterate.rows();
        hasFields = Arrays.stream(iterate.terms).anyMatch(term -> term.fields.count() > 0);
        this.stepper = stepper;
        start = iterate.x;
        proposal = new double[start.length];
        momentum = new Momentum(iterate);
        greedy = new GreedySweeps(blocks, stepper);
        support = new SupportStep(iterate, budget);
        atKink = b -> stepper.margin(b) > 0;
    }

    /**
     * Runs until an epoch's step norm is within the tolerance, and says whether it got there.
     *
     * @param tolerance as a function of the decrease so far
     * @param allowance the most operations to spend
     * @param operationCost the work of one, unless the model is a Gram matrix
     * @param shrinks whether blocks may be set aside
     */
    boolean minimise(
            QuadraticModel model,
            IntList chosen,
            DoubleUnaryOperator tolerance,
            double allowance,
            double operationCost,
            boolean shrinks) {
        this.operationCost = operationCost;
        active.assign(chosen);
        shrunk.clear();
        momentum.restart();
        operations = 0;
        gramCost = 0;
        stepper.begin(chosen, start);
        double noise = NOISE * size(model, chosen);
        while (operations < allowance && !budget.exhausted()) {
            budget.countEpoch();
            stepper.resetCounts();
            sweep(model, active);
            double wanted = Math.max(noise, tolerance.applyAsDouble(stepper.decrease()));
            if (stepper.stepSquares() <= wanted * wanted && shrunk.size() > 0) {
                sweep(model, shrunk);
                active.assign(chosen);
                shrunk.clear();
                momentum.restart();
            }
            stepNorm = Math.sqrt(stepper.stepSquares());
            if (stepper.hasDiverged() || !(stepNorm > wanted)) {
                return !stepper.hasDiverged();
            }
            if (shrinks) {
                shrink();
            }
            int moves = stepper.moves();
            double extra = greedy.follow(model, active) * active.size();
            chargeWork(model, extra, extra);
            accelerate(model, wanted, moves);
        }
        return false;
    }

    private double size(QuadraticModel model, IntList chosen) {
        double squares = 0;
        for (int k = 0; k < chosen.size(); k++) {
            for (int j = blocks.first(chosen.get(k)); j < blocks.end(chosen.get(k)); j++) {
                squares += stepper.x[j] * model.hessianDiagonal(j) * stepper.x[j];
            }
        }
        return Math.sqrt(squares);
    }

    private void sweep(QuadraticModel model, IntList visited) {
        sampler.findKinks(visited, blocks.count(), atKink);
        int before = stepper.moves();
        stepper.sweep(
                model, isRidgePlusLowRank(model, visited) ? sampler.shuffledEpoch(visited) : sampler.epoch(visited));
        chargeWork(model, visited.size(), stepper.moves() - before);
    }

    /**
     * Whether more blocks are nonzero than there are rows, as under a wide elastic net. A cyclic order takes two or three times the epochs of
     * a random one on such a Hessian. One-hot fields keep their order, since their levels move together.
     */
    private boolean isRidgePlusLowRank(QuadraticModel model, IntList visited) {
        if (visited.size() <= rows || !(model instanceof ResidualModel) || hasFields) {
            return false;
        }
        int nonzeros = 0;
        for (int k = 0; k < visited.size(); k++) {
            nonzeros += stepper.x[blocks.first(visited.get(k))] != 0 ? 1 : 0;
        }
        return nonzeros > rows;
    }

    private void chargeWork(QuadraticModel model, double visits, double moves) {
        operations += visits + moves;
        if (model instanceof GramModel gram) {
            gramCost += gram.sweepCost(visits, moves);
            supportCredit += gram.sweepCost(visits, moves);
            budget.spend(gram.sweepCost(visits, moves));
        } else {
            budget.spend((visits + moves) * operationCost);
        }
    }

    /** A block whose KKT margin exceeds the largest step just taken will hardly move soon. */
    private void shrink() {
        int kept = 0;
        for (int k = 0; k < active.size(); k++) {
            int b = active.get(k);
            if (stepper.margin(b) > stepper.largestStepSquare()) {
                shrunk.add(b);
            } else {
                active.set(kept++, b);
            }
        }
        active.truncate(kept);
    }

    private void accelerate(QuadraticModel model, double wanted, int moves) {
        if (model instanceof GramModel gram) {
            double cost = support.plan(gram, active, stepper.x);
            if (supportCredit >= EXACT_STEP_SHARE * cost) {
                supportCredit = Math.min(supportCredit - EXACT_STEP_SHARE * cost, cost);
                support.take(gram, active, stepper, proposal);
                gramCost += cost;
                budget.spend(cost);
                stepper.skipStepsBelow(NEGLIGIBLE * wanted * wanted);
                momentum.restart();
                return;
            }
        }
        if (!sampler.isCyclic() && momentum.carry(model, active, stepper, proposal)) {
            operations += 2 * moves;
        }
    }

    /** The root of Σ curvature · δ² over the last epoch, which the stopping rule reads. */
    double stepNorm() {
        return stepNorm;
    }

    /** The number of column products and updates in the last call. */
    double operations() {
        return operations;
    }

    /** The cost of the last call, if it was on the Gram model. */
    double gramCost() {
        return gramCost;
    }
}
