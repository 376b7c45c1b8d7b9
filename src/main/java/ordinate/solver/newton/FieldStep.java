package ordinate.solver.newton;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Objects;
import ordinate.atom.Piecewise;
import ordinate.linalg.IntList;
import ordinate.linalg.OneHotField;
import ordinate.problem.Blocks;
import ordinate.solver.function.ProxSum;

/**
 * Minimises the model over the levels of a one-hot field and the intercept at once. Raising all levels and lowering the intercept changes
 * little but the penalty, and single coordinate steps converge slowly in that direction. Given a shift s of every score, the levels are
 * independent, so what is left is a convex, piecewise quadratic function φ of s alone.
 */
final class FieldStep {
    /** The search for s ends once the Newton decrement φ′²/(2φ″) is below this fraction of the decrease so far. */
    private static final double SEARCH_TOLERANCE = 0.01;

    /** The floor on φ″, relative to the intercept's curvature. φ″ is 0 where the levels can cancel the shift at no cost. */
    private static final double FLAT = 1e-6;

    /** The limit on Newton iterations for s. It is seldom reached, and the next epoch continues the search. */
    private static final int MOST_ROUNDS = 12;

    private final ProxSum g;
    private final Blocks blocks;
    private final CoordinateStepper stepper;
    private final IntList run = new IntList();

    // By level of the run: the model's slope, its curvature with the intercept held, its coupling to s, and the
    // response to s.
    private double[] slopes = {};
    private double[] curvatures = {};
    private double[] couplings = {};
    private double[] responses = {};

    private double totalWeight;

    // φ, φ′ and φ″ at the last s.
    private double value;
    private double slope;
    private double curvature;

    FieldStep(ProxSum g, CoordinateStepper stepper) {
        this.g = g;
        this.stepper = stepper;
        blocks = g.blocks;
    }

    /** Steps on the scalar blocks of one field that start at a place in the order, and returns their number; 0 if it cannot. */
    int take(ResidualModel model, IntList order, int from) {
        gather(model, order, from);
        respond(0);
        if (!(Math.abs(value) < INFINITY)) {
            return 0;
        }
        // The steps at s = 0 measure the KKT violations, whereas a step with s ≠ 0 may be long and gain little.
        for (int k = 0; k < run.size(); k++) {
            stepper.record(run.get(k), atom(k), slopes[k], curvatures[k], responses[k]);
        }
        search();
        for (int k = 0; k < run.size(); k++) {
            stepper.moveTo(model, run.get(k), atom(k), responses[k]);
        }
        return run.size();
    }

    private void gather(ResidualModel model, IntList order, int from) {
        int first = blocks.first(order.get(from));
        OneHotField field = model.fields.field(first);
        double[] weights = model.fields.levelWeights(first);
        if (slopes.length < field.size()) {
            slopes = new double[field.size()];
            curvatures = new double[field.size()];
            couplings = new double[field.size()];
            responses = new double[field.size()];
        }
        totalWeight = model.totalWeight();
        run.clear();
        // A random order may draw a block twice, which ends the run.
        for (int k = from, last = -1; k < order.size() && order.get(k) > last; last = order.get(k++)) {
            int j = blocks.first(order.get(k));
            if (!field.contains(j) || g.scalar(order.get(k)) == null) {
                break;
            }
            slopes[run.size()] = model.slope(j);
            couplings[run.size()] = field.height(j) * field.at(j, weights);
            curvatures[run.size()] = field.height(j) * couplings[run.size()] + model.damping(j);
            run.add(order.get(k));
        }
    }

    /**
     * Minimises φ by safeguarded Newton steps, and leaves the responses at the best s. A step that leaves the bracket is replaced by the
     * intersection of the tangents at its ends.
     */
    private void search() {
        double s = 0, best = 0, least = value;
        double low = -INFINITY, lowValue = 0, lowSlope = 0;
        double high = INFINITY, highValue = 0, highSlope = 0;
        for (int round = 0;
                round < MOST_ROUNDS && slope * slope > -2 * SEARCH_TOLERANCE * curvature * least && least < 0;
                round++) {
            if (slope < 0) {
                low = s;
                lowValue = value;
                lowSlope = slope;
            } else {
                high = s;
                highValue = value;
                highSlope = slope;
            }
            s -= slope / curvature;
            if (!(s > low && s < high)) {
                s = (highValue - lowValue + lowSlope * low - highSlope * high) / (lowSlope - highSlope);
            }
            respond(s);
            if (value < least) {
                least = value;
                best = s;
            }
        }
        if (s != best) {
            respond(best);
        }
    }

    /** Sets each level's best response to the shift s, and φ with its derivatives. */
    private void respond(double s) {
        value = 0.5 * totalWeight * s * s;
        slope = totalWeight * s;
        curvature = totalWeight;
        for (int k = 0; k < run.size(); k++) {
            Piecewise atom = atom(k);
            double weight = g.weight(run.get(k));
            double from = stepper.x[blocks.first(run.get(k))];
            double own = slopes[k] + s * couplings[k];
            double to = atom.minimiser(curvatures[k], from, own, weight);
            responses[k] = to;
            value += (to - from) * (own + 0.5 * curvatures[k] * (to - from)) + weight * atom.change(from, to);
            slope += couplings[k] * (to - from);
            if (curvatures[k] > 0 && atom.slopeBelow(to) == atom.slopeAbove(to)) {
                curvature -= couplings[k] * couplings[k] / (curvatures[k] + weight * atom.curvature());
            }
        }
        curvature = Math.max(curvature, FLAT * totalWeight);
    }

    private Piecewise atom(int k) {
        return Objects.requireNonNull(g.scalar(run.get(k)));
    }
}
