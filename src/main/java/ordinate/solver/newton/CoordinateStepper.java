package ordinate.solver.newton;

import static ordinate.atom.Numbers.INFINITY;

import java.util.stream.IntStream;
import ordinate.atom.Piecewise;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.Iterate;

/** The trial point of a descent on a quadratic model plus G, with the decrease and the sizes of its steps. */
final class CoordinateStepper {
    /** A block's step is shortened once the curvature along it passes this multiple of what the step assumed. */
    private static final double OVERSHOOT = 1.5;

    /** Stands in for the curvature of a block that has none, relative to its weight. */
    private static final double FLAT = 1e-12;

    /** Equal to the iterate's x outside the working set. */
    final double[] x;

    private final double[] proposal;

    private final double[] margins;

    private double decrease;

    private double stepSquares;
    private double largestStepSquare;
    private int moves;

    private double negligible;
    private int diverged = -1;
    private double divergedStep;

    private final ProxSum g;
    private final Blocks blocks;
    private final double[] slopes;
    private final FieldStep fieldStep;

    /** For each block: its step uses the curvature (1 + excess) · largest diagonal entry. The excess is raised when a step overshoots. */
    private final float[] excessCurvatures;

    CoordinateStepper(Iterate iterate) {
        g = iterate.g;
        blocks = iterate.blocks;
        x = iterate.x.clone();
        boolean hasNorms = IntStream.range(0, blocks.count()).anyMatch(b -> g.scalar(b) == null);
        proposal = new double[hasNorms ? x.length : 0];
        margins = new double[blocks.count()];
        slopes = new double[proposal.length];
        excessCurvatures = new float[blocks.count()];
        fieldStep = new FieldStep(g, this);
    }

    /** Starts on these blocks from a point. */
    void begin(IntList chosen, double[] point) {
        decrease = 0;
        diverged = -1;
        negligible = 0;
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            margins[b] = 0;
            System.arraycopy(point, blocks.first(b), x, blocks.first(b), blocks.size(b));
        }
    }

    /** Sets a variable that the model has moved by itself. */
    void set(int j, double value) {
        x[j] = value;
    }

    void resetCounts() {
        stepSquares = 0;
        largestStepSquare = 0;
        moves = 0;
    }

    /** Has the next sweep skip the steps whose curvature · δ² is below this. */
    void skipStepsBelow(double size) {
        negligible = size;
    }

    /** If block b last stayed at a kink, its KKT margin squared over its curvature; if it moved, −curvature · δ². */
    double margin(int b) {
        return margins[b];
    }

    /** Notes that the model falls without limit along variable j, in the direction of this step. */
    void diverge(int j, double step) {
        diverged = j;
        divergedStep = step;
    }

    /** Whether the model has fallen without limit, or overflowed, along some variable. */
    boolean hasDiverged() {
        return diverged >= 0;
    }

    /** The coordinate direction along which the model has diverged. */
    double[] ray() {
        double[] ray = new double[x.length];
        ray[diverged] = Math.signum(divergedStep);
        return ray;
    }

    /** One proximal coordinate step on each of the blocks, or one on all that are the levels of a field. */
    void sweep(QuadraticModel model, IntList order) {
        model.expect(order);
        for (int k = 0; k < order.size(); k++) {
            int b = order.get(k);
            Piecewise atom = g.scalar(b);
            int levels =
                    atom != null && model instanceof ResidualModel residual && residual.takesFieldStep(blocks.first(b))
                            ? fieldStep.take(residual, order, k)
                            : 0;
            if (levels > 0) {
                k += levels - 1;
            } else if (atom != null) {
                step(model, b, atom);
            } else {
                blockStep(model, b);
            }
        }
        negligible = 0;
    }

    private void step(QuadraticModel model, int b, Piecewise atom) {
        int j = blocks.first(b);
        double slope = model.slope(j);
        double curvature = model.hessianDiagonal(j);
        double to = atom.minimiser(curvature, x[j], slope, g.weight(b));
        if (!(Math.abs(to - x[j]) < INFINITY)) {
            diverge(j, to - x[j]);
        } else if (record(b, atom, slope, curvature, to)) {
            move(model, b, atom, slope, to);
        }
    }

    /** Records curvature · δ² of a scalar block's step to {@code to}, or its KKT margin if δ = 0. Returns whether the step is worth taking. */
    boolean record(int b, Piecewise atom, double slope, double curvature, double to) {
        double weight = g.weight(b);
        double from = x[blocks.first(b)];
        if (to == from) {
            double margin = Math.min(-slope - weight * atom.slopeBelow(from), weight * atom.slopeAbove(from) + slope);
            margins[b] = margin > 0 ? margin * margin / curvature : 0;
            return false;
        }
        double size = (curvature + weight * atom.curvature()) * (to - from) * (to - from);
        if (size < negligible && curvature > 0) {
            margins[b] = 0;
            return false;
        }
        recordStep(b, size);
        return true;
    }

    /** Moves a scalar block to this value, whatever that does to the objective. */
    void moveTo(QuadraticModel model, int b, Piecewise atom, double to) {
        if (to != x[blocks.first(b)]) {
            move(model, b, atom, model.slope(blocks.first(b)), to);
        }
    }

    private void move(QuadraticModel model, int b, Piecewise atom, double slope, double to) {
        int j = blocks.first(b);
        double delta = to - x[j];
        decrease -= delta * (slope + 0.5 * model.hessianDiagonal(j) * delta) + g.weight(b) * atom.change(x[j], to);
        model.move(j, delta);
        x[j] = to;
    }

    private void recordStep(int b, double size) {
        stepSquares += size;
        largestStepSquare = Math.max(largestStepSquare, size);
        margins[b] = -size;
        moves++;
    }

    /** A proximal gradient step, whose length is learnt from the curvature that earlier steps observed. */
    private void blockStep(QuadraticModel model, int b) {
        int from = blocks.first(b);
        int to = blocks.end(b);
        double largest = 0;
        for (int j = from; j < to; j++) {
            slopes[j] = -model.slope(j);
            largest = Math.max(largest, model.hessianDiagonal(j));
        }
        double margin = g.margin(b, x, slopes);
        if (margin > 0) {
            margins[b] = margin * margin / (largest * (to - from));
            return;
        }
        // With no curvature at all, any length is safe; a long one reaches the minimum of G soonest.
        double curvature = largest > 0 ? largest * (1 + excessCurvatures[b]) : FLAT * g.weight(b);
        for (int j = from; j < to; j++) {
            proposal[j] = x[j] + slopes[j] / curvature;
        }
        g.prox(b, 1 / curvature, proposal);
        double squares = 0;
        double linear = 0;
        for (int j = from; j < to; j++) {
            squares += (proposal[j] - x[j]) * (proposal[j] - x[j]);
            linear -= slopes[j] * (proposal[j] - x[j]);
        }
        if (!(squares < INFINITY)) {
            diverge(from, Double.NaN);
            return;
        }
        double smoothChange = moveModel(model, b, proposal);
        double observed = 2 * (smoothChange - linear) / squares;
        recordStep(b, curvature * squares);
        if (observed > OVERSHOOT * curvature && excessCurvatures[b] < to - from - 1) {
            excessCurvatures[b] = (float) Math.min(to - from - 1, observed / largest);
            undoMoveModel(model, b, proposal);
        } else {
            decrease -= smoothChange + g.change(b, x, proposal);
            System.arraycopy(proposal, from, x, from, to - from);
        }
    }

    /** Moves to the proposal on these blocks if that lowers the objective, and says whether it did. */
    boolean moveIfBetter(QuadraticModel model, IntList chosen, double[] proposal) {
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                if (!Double.isFinite(proposal[j])) {
                    return false;
                }
            }
        }
        model.expect(chosen);
        double change = 0;
        for (int k = 0; k < chosen.size(); k++) {
            change += moveModel(model, chosen.get(k), proposal) + g.change(chosen.get(k), x, proposal);
        }
        boolean better = change < 0;
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            if (better) {
                System.arraycopy(proposal, blocks.first(b), x, blocks.first(b), blocks.size(b));
            } else {
                undoMoveModel(model, b, proposal);
            }
        }
        decrease -= better ? change : 0;
        return better;
    }

    /** Moves the model from x to the proposal on one block, and returns its change. */
    private double moveModel(QuadraticModel model, int b, double[] proposal) {
        double change = 0;
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double delta = proposal[j] - x[j];
            if (delta != 0) {
                change += delta * (model.slope(j) + 0.5 * model.hessianDiagonal(j) * delta);
                model.move(j, delta);
            }
        }
        return change;
    }

    /** Undoes {@link #moveModel}. */
    private void undoMoveModel(QuadraticModel model, int b, double[] proposal) {
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            if (proposal[j] != x[j]) {
                model.move(j, x[j] - proposal[j]);
            }
        }
    }

    /** Moves to the proposal on these blocks, whatever that does to the objective. */
    void moveTo(QuadraticModel model, IntList chosen, double[] proposal) {
        model.expect(chosen);
        for (int k = 0; k < chosen.size(); k++) {
            int b = chosen.get(k);
            decrease -= moveModel(model, b, proposal) + g.change(b, x, proposal);
            System.arraycopy(proposal, blocks.first(b), x, blocks.first(b), blocks.size(b));
        }
    }

    /** The fall of the model's objective so far. */
    double decrease() {
        return decrease;
    }

    /** The sum of curvature · δ² over the steps since {@link #resetCounts}. */
    double stepSquares() {
        return stepSquares;
    }

    double largestStepSquare() {
        return largestStepSquare;
    }

    int moves() {
        return moves;
    }
}
