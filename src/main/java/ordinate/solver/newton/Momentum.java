package ordinate.solver.newton;

import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Iterate;

/**
 * Nesterov's momentum between epochs whose order is random, as on an SVM's dual. It restarts whenever the objective has risen.
 */
final class Momentum {
    /** An extrapolation costs as much as an epoch, and gains nearly as much if it is taken after every second one. */
    private static final int STRIDE = 2;

    private final ProxSum g;
    private final Blocks blocks;
    private double[] previous = {};
    private int steps;
    private double lastDecrease;
    private int epochs;

    Momentum(Iterate iterate) {
        g = iterate.g;
        blocks = iterate.blocks;
    }

    void restart() {
        steps = 0;
    }

    /** Called after an epoch: extrapolates the trial point along its last move, and says whether it did. */
    boolean carry(QuadraticModel model, IntList active, CoordinateStepper stepper, double[] proposal) {
        if (++epochs % STRIDE != 0) {
            return false;
        }
        if (previous.length == 0) {
            previous = new double[stepper.x.length];
        }
        steps = stepper.decrease() < lastDecrease ? 0 : steps;
        lastDecrease = stepper.decrease();
        double share = steps / (steps + 2.0);
        for (int k = 0; k < active.size(); k++) {
            int b = active.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                proposal[j] = stepper.x[j] + share * (stepper.x[j] - previous[j]);
                previous[j] = stepper.x[j];
            }
            g.keepOnFace(b, stepper.x, proposal);
        }
        if (steps++ == 0) {
            return false;
        }
        stepper.moveTo(model, active, proposal);
        return true;
    }
}
