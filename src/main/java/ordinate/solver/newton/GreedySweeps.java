package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;

/**
 * Extra steps, after an epoch, for the blocks that moved most for their cost. On text, a hundredth of an epoch's work
 * often makes most of its step norm: rare words and near-duplicates that keep undoing each other's steps.
 */
final class GreedySweeps {
    /** The depth of the recursion, which picks the busiest of the busy blocks. */
    private static final int LEVELS = 2;

    /** A block is busy if its curvature · δ² per unit of cost exceeds this multiple of the sweep's. */
    private static final double BUSY_RATIO = 2;

    /** The extra sweeps end once their Σ curvature · δ² per unit of cost is down to this fraction of the sweep's. */
    private static final double SETTLED = 0.1;

    /** The limit on the extra work, as a fraction of the epoch's. */
    private static final double EXTRA_WORK_SHARE = 0.5;

    private final Blocks blocks;
    private final CoordinateStepper stepper;
    private final IntList[] busy = new IntList[LEVELS];

    GreedySweeps(Blocks blocks, CoordinateStepper stepper) {
        this.blocks = blocks;
        this.stepper = stepper;
        Arrays.setAll(busy, level -> new IntList());
    }

    /** To be called after a sweep over these blocks. Returns the cost that it added, as a share of that sweep's. */
    double follow(QuadraticModel model, IntList swept) {
        double cost = 0;
        for (int k = 0; k < swept.size(); k++) {
            cost += cost(model, swept.get(k));
        }
        return cost > 0 ? follow(model, swept, cost, 0, EXTRA_WORK_SHARE * cost, 0) / cost : 0;
    }

    private double follow(
            QuadraticModel model, IntList swept, double sweptCost, int level, double allowed, double floor) {
        double rate = stepper.stepSquares() / sweptCost;
        double settled = Math.max(floor, SETTLED * rate);
        IntList chosen = busy[level];
        chosen.assign(swept);
        int kept = 0;
        double cost = 0;
        for (int k = 0; k < swept.size(); k++) {
            int b = swept.get(k);
            if (-stepper.margin(b) > BUSY_RATIO * rate * cost(model, b)) {
                chosen.set(kept++, b);
                cost += cost(model, b);
            }
        }
        chosen.truncate(kept);
        double spent = 0;
        while (chosen.size() > 1 && spent + cost <= allowed) {
            stepper.resetCounts();
            stepper.sweep(model, chosen);
            spent += cost;
            if (!(stepper.stepSquares() > settled * cost)) {
                break;
            }
            spent += level + 1 < LEVELS ? follow(model, chosen, cost, level + 1, cost, settled) : 0;
        }
        return spent;
    }

    private double cost(QuadraticModel model, int b) {
        return blocks.size(b) * model.cost(blocks.first(b));
    }
}
