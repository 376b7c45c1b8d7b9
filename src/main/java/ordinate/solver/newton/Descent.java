package ordinate.solver.newton;

import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * Coordinate descent on a quadratic model plus G: Algorithm 1 without h. Blocks that rest firmly at a kink are set
 * aside until the others have settled. Extra steps for busy blocks, extrapolation and steps on the support shorten
 * the tail.
 */
public final class Descent {
    /** Steps this small, relative to x, are rounding. */
    private static final double NOISE = 1e-15;

    final CoordinateStepper stepper;

    /** The root of Σ stiffness · δ² over the last epoch, which the stopping rule reads. */
    public double lastMotion;

    /** The number of column products and updates in the last call. */
    public double operations;

    /** The cost of the last call, if it was on the Gram model. */
    double gramCost;

    private final ProxSum g;
    private final Blocks blocks;
    private final Budget budget;
    private final Sampler sampler;
    private final SupportStep support;
    private final Momentum momentum;
    private final GreedySweeps greedy;
    private final Anderson anderson = new Anderson();
    private final IntList active = new IntList();
    private final IntList resting = new IntList();
    private final IntList window = new IntList();
    private final IntList windowVariables = new IntList();
    private final IntPredicate atKink;
    private boolean windowOpen;
    private double supportCredit;
    private double operationCost;

    Descent(Iterate iterate, Budget budget, Sampler sampler) {
        this.budget = budget;
        this.sampler = sampler;
        g = iterate.g;
        blocks = iterate.blocks;
        stepper = new CoordinateStepper(iterate);
        momentum = new Momentum(iterate);
        greedy = new GreedySweeps(blocks, stepper);
        support = new SupportStep(iterate, budget);
        atKink = b -> stepper.calm[b] > 0;
    }

    /**
     * Runs until an epoch's motion is within the tolerance, and says whether it got there.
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
        resting.clear();
        forgetHistory();
        operations = 0;
        gramCost = 0;
        stepper.decrease = 0;
        stepper.runaway = -1;
        stepper.negligible = 0;
        for (int k = 0; k < chosen.size(); k++) {
            stepper.calm[chosen.get(k)] = 0;
        }
        double noise = NOISE * size(model, chosen);
        while (operations < allowance && !budget.exhausted()) {
            budget.countEpoch();
            stepper.motion = 0;
            stepper.largestMotion = 0;
            sweep(model, active);
            stepper.negligible = 0;
            double wanted = Math.max(noise, tolerance.applyAsDouble(stepper.decrease));
            if (stepper.motion <= wanted * wanted && resting.size() > 0) {
                sweep(model, resting);
                active.assign(chosen);
                resting.clear();
                forgetHistory();
            }
            lastMotion = Math.sqrt(stepper.motion);
            if (stepper.runaway >= 0 || !(lastMotion > wanted)) {
                return stepper.runaway < 0;
            }
            if (shrinks) {
                setCalmBlocksAside();
            }
            int moves = stepper.moves;
            double extra = greedy.follow(model, active) * active.size();
            book(model, extra, extra);
            accelerate(model, wanted, moves);
        }
        return false;
    }

    private double size(QuadraticModel model, IntList chosen) {
        double squares = 0;
        for (int k = 0; k < chosen.size(); k++) {
            for (int j = blocks.first(chosen.get(k)); j < blocks.end(chosen.get(k)); j++) {
                squares += stepper.x[j] * model.stiffness(j) * stepper.x[j];
            }
        }
        return Math.sqrt(squares);
    }

    private void sweep(QuadraticModel model, IntList visited) {
        sampler.findKinks(visited, blocks.count(), atKink);
        stepper.moves = 0;
        stepper.sweep(model, sampler.epoch(visited));
        book(model, visited.size(), stepper.moves);
    }

    private void book(QuadraticModel model, double visits, double moves) {
        operations += visits + moves;
        if (model instanceof GramModel gram) {
            gramCost += gram.sweepCost(visits, moves);
            supportCredit += gram.sweepCost(visits, moves);
            budget.spend(gram.sweepCost(visits, moves));
        } else {
            budget.spend((visits + moves) * operationCost);
        }
    }

    /** A block whose slope is further from moving it than any block just moved will hardly move soon. */
    private void setCalmBlocksAside() {
        int kept = 0;
        for (int k = 0; k < active.size(); k++) {
            int b = active.get(k);
            if (stepper.calm[b] > stepper.largestMotion) {
                resting.add(b);
            } else {
                active.set(kept++, b);
            }
        }
        active.truncate(kept);
    }

    private void accelerate(QuadraticModel model, double wanted, int moves) {
        if (model instanceof GramModel gram) {
            // Epochs go on until they have cost as much as the exact step would.
            double cost = support.plan(gram, active, stepper.x);
            if (supportCredit >= cost / 4) {
                supportCredit = Math.min(supportCredit - cost / 4, cost);
                support.take(gram, active, stepper);
                gramCost += cost;
                budget.spend(cost);
                stepper.negligible = 1e-12 * wanted * wanted;
                forgetHistory();
                return;
            }
        }
        if (sampler.isCyclic()) {
            extrapolate(model);
        } else if (momentum.carry(model, active, stepper)) {
            operations += 2 * moves;
        }
    }

    private void forgetHistory() {
        windowOpen = false;
        momentum.restart();
    }

    private void extrapolate(QuadraticModel model) {
        if (!windowOpen) {
            window.assign(active);
            windowVariables.clear();
            for (int k = 0; k < window.size(); k++) {
                for (int j = blocks.first(window.get(k)); j < blocks.end(window.get(k)); j++) {
                    windowVariables.add(j);
                }
            }
            anderson.restart(windowVariables.size());
            windowOpen = true;
        }
        if (anderson.propose(stepper.x, windowVariables, model, stepper.proposal)) {
            for (int k = 0; k < window.size(); k++) {
                g.keepOnFace(window.get(k), stepper.x, stepper.proposal);
            }
            stepper.jump(model, window);
            operations += 2 * window.size();
            windowOpen = false;
            extrapolate(model);
        }
    }
}
