package ordinate.solver.newton;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Piecewise;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Iterate;

/** A point that moves on a quadratic model plus G, with an account of what its moves have gained. */
final class CoordinateStepper {
    /** A block's step is shortened once the curvature along it passes this multiple of what the step assumed. */
    private static final double OVERSHOOT = 1.5;

    /** Equal to the objective's x outside the working set. */
    final double[] x;

    /** Where a caller writes the point that it wants {@link #jump} to try. */
    final double[] proposal;

    /** For a block that stayed, stiffness × the square of how far its slope is from moving it; else minus its motion. */
    final double[] calm;

    /** The fall of the model's objective so far. */
    double decrease;

    /** Σ stiffness · δ² over the steps since it was last reset, and the largest term of that sum. */
    double motion;

    double largestMotion;

    /** A step whose motion would be below this is not worth its update. */
    double negligible;

    /** The number of moves since it was last reset. */
    int moves;

    /** A variable along which the model falls forever or overflows, or −1; and the direction. */
    int runaway = -1;

    double runawayStep;

    private final ProxSum g;
    private final Blocks blocks;
    private final double[] slopes;
    private final float[] stretches;

    CoordinateStepper(Iterate iterate) {
        g = iterate.g;
        blocks = iterate.blocks;
        x = iterate.x.clone();
        proposal = new double[x.length];
        calm = new double[blocks.count()];
        slopes = new double[x.length];
        stretches = new float[blocks.count()];
    }

    /** One proximal coordinate step on each of the blocks. */
    void sweep(QuadraticModel model, IntList order) {
        for (int k = 0; k < order.size(); k++) {
            int b = order.get(k);
            Piecewise atom = g.scalar(b);
            if (atom != null) {
                step(model, b, atom);
            } else {
                blockStep(model, b);
            }
        }
    }

    private void step(QuadraticModel model, int b, Piecewise atom) {
        int j = blocks.first(b);
        double slope = model.slope(j);
        double stiffness = model.stiffness(j);
        double weight = g.weight(b);
        double from = x[j];
        double to = atom.minimiser(stiffness, from, slope, weight);
        double delta = to - from;
        if (delta == 0) {
            double margin = Math.min(-slope - weight * atom.slopeBelow(from), weight * atom.slopeAbove(from) + slope);
            calm[b] = margin > 0 ? margin * margin / stiffness : 0;
        } else if ((stiffness + weight * atom.curvature()) * delta * delta < negligible && stiffness > 0) {
            calm[b] = 0;
        } else if (Math.abs(delta) < INFINITY) {
            model.move(j, delta);
            x[j] = to;
            decrease -= delta * (slope + 0.5 * stiffness * delta) + weight * atom.change(from, to);
            note(b, (stiffness + weight * atom.curvature()) * delta * delta);
        } else {
            runaway = j;
            runawayStep = delta;
        }
    }

    private void note(int b, double size) {
        motion += size;
        largestMotion = Math.max(largestMotion, size);
        calm[b] = -size;
        moves++;
    }

    /** A proximal gradient step, whose length is learnt from the curvature that earlier steps met. */
    private void blockStep(QuadraticModel model, int b) {
        int from = blocks.first(b);
        int to = blocks.end(b);
        double largest = 0;
        for (int j = from; j < to; j++) {
            slopes[j] = -model.slope(j);
            largest = Math.max(largest, model.stiffness(j));
        }
        double margin = g.margin(b, x, slopes);
        if (margin > 0) {
            calm[b] = margin * margin / (largest * (to - from));
            return;
        }
        // With no curvature at all, any length is safe; a long one reaches the minimum of G soonest.
        double stiffness = largest > 0 ? largest * (1 + stretches[b]) : 1e-12 * g.weight(b);
        for (int j = from; j < to; j++) {
            proposal[j] = x[j] + slopes[j] / stiffness;
        }
        g.prox(b, 1 / stiffness, proposal);
        double squares = 0;
        double linear = 0;
        for (int j = from; j < to; j++) {
            squares += (proposal[j] - x[j]) * (proposal[j] - x[j]);
            linear -= slopes[j] * (proposal[j] - x[j]);
        }
        if (!(squares < INFINITY)) {
            runaway = from;
            runawayStep = Double.NaN;
            return;
        }
        double smoothChange = push(model, b);
        double met = 2 * (smoothChange - linear) / squares;
        note(b, stiffness * squares);
        if (met > OVERSHOOT * stiffness && stretches[b] < to - from - 1) {
            stretches[b] = (float) Math.min(to - from - 1, met / largest);
            pull(model, b);
        } else {
            decrease -= smoothChange + g.change(b, x, proposal);
            System.arraycopy(proposal, from, x, from, to - from);
        }
    }

    /** Moves to the proposal on these blocks if that lowers the objective, and says whether it did. */
    boolean jump(QuadraticModel model, IntList chosen) {
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                if (!Double.isFinite(proposal[j])) {
                    return false;
                }
            }
        }
        double change = 0;
        for (int k = 0; k < chosen.size(); k++) {
            change += push(model, chosen.get(k)) + g.change(chosen.get(k), x, proposal);
        }
        boolean better = change < 0;
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            if (better) {
                System.arraycopy(proposal, blocks.first(b), x, blocks.first(b), blocks.size(b));
            } else {
                pull(model, b);
            }
        }
        decrease -= better ? change : 0;
        return better;
    }

    /** Moves the model from x to the proposal on one block, and returns its change. */
    private double push(QuadraticModel model, int b) {
        double change = 0;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double delta = proposal[j] - x[j];
            if (delta != 0) {
                change += delta * (model.slope(j) + 0.5 * model.stiffness(j) * delta);
                model.move(j, delta);
            }
        }
        return change;
    }

    /** Undoes {@link #push}. */
    private void pull(QuadraticModel model, int b) {
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            if (proposal[j] != x[j]) {
                model.move(j, x[j] - proposal[j]);
            }
        }
    }

    /** Moves to the proposal on these blocks, whatever that does to the objective. */
    void leap(QuadraticModel model, IntList chosen) {
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            decrease -= push(model, b) + g.change(b, x, proposal);
            System.arraycopy(proposal, blocks.first(b), x, blocks.first(b), blocks.size(b));
        }
    }
}
