package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The line search of a Newton step. The full step is taken if it meets Armijo's condition. Otherwise it looks for a root of the directional
 * derivative, with G replaced by its chord; derivatives stay accurate where differences of values are rounding error.
 */
final class LineSearch {

    /** Armijo's constant: the share of the predicted decrease that a full step must reach. */
    private static final double SUFFICIENT = 1e-3;

    /** The curvature condition: the search ends once the directional derivative is down to this fraction of its value at 0. */
    private static final double SLOPE_REDUCTION = 0.05;

    /** The relative error of a sum over the rows. */
    private static final double ROUNDING = 1e-14;

    /** Enough backtracking for a step that is too long by a factor of 1e40. */
    private static final int MOST_ROUNDS = 100;

    /** What the length is divided by until some length has a negative slope. */
    private static final double BACKTRACK = 8;

    /** The fraction of a row's curvature bound that is added to its curvature in the estimate of the model's error, to keep that finite. */
    private static final double CURVATURE_FLOOR = 1e-4;

    private final Iterate iterate;
    private final SmoothTerm[] terms;
    private final Blocks blocks;
    private final double[] direction;
    private final double[] start;
    private final double[][] startImages;
    private final double[][] startDuals;
    private final double[][] stepImages;

    private double gain;

    LineSearch(Iterate iterate, double[] direction) {
        this.iterate = iterate;
        this.direction = direction;
        terms = iterate.terms;
        blocks = iterate.blocks;
        boolean needed = !iterate.isQuadratic();
        start = new double[needed ? direction.length : 0];
        startImages = Arrays.stream(terms)
                .map(term -> new double[needed ? term.image.length : 0])
                .toArray(double[][]::new);
        startDuals = Arrays.stream(startImages).map(double[]::clone).toArray(double[][]::new);
        stepImages = Arrays.stream(startImages).map(double[]::clone).toArray(double[][]::new);
    }

    /** Moves x, refreshes the images, and returns the share of the step that was taken. */
    double move(WorkingSet set, IntList support, double[] end, double predicted, boolean exact) {
        double before = iterate.smoothValue();
        double chord = exact ? 0 : remember(set, end);
        for (int k = 0; k < set.variables.size(); k++) {
            iterate.set(set.variables.get(k), end[set.variables.get(k)]);
        }
        iterate.refresh(support);
        if (exact) {
            return 1;
        }
        double change = iterate.smoothValue() - before + chord;
        double rounding = ROUNDING * Math.abs(before);
        gain = predicted > rounding ? -change / predicted : 1;
        if (change <= -SUFFICIENT * predicted || (predicted <= rounding && change <= rounding)) {
            return 1;
        }
        for (int p = 0; p < terms.length; p++) {
            Dense.difference(terms[p].image, startImages[p], stepImages[p]);
        }
        if (slope() + chord <= 0) {
            return 1;
        }
        double length = findRoot(set, chord, predicted);
        for (int k = 0; k < set.chosen.size(); k++) {
            iterate.project(set.chosen.get(k));
        }
        iterate.refresh(support);
        return length;
    }

    /** Actual over predicted decrease of the last full step. It nears 2 where the model overstates the curvature. */
    double gain() {
        return gain;
    }

    /** Saves the current point, and returns the change of G over the full step. */
    private double remember(WorkingSet set, double[] end) {
        for (int p = 0; p < terms.length; p++) {
            Dense.copy(terms[p].image, startImages[p]);
            Dense.copy(terms[p].dual, startDuals[p]);
        }
        double chord = 0;
        for (int k = 0; k < set.chosen.size(); k++) {
            int b = set.chosen.get(k);
            chord += iterate.g.change(b, iterate.x, end);
            System.arraycopy(iterate.x, blocks.first(b), start, blocks.first(b), blocks.size(b));
        }
        return chord;
    }

    private double slope() {
        double slope = 0;
        for (int p = 0; p < terms.length; p++) {
            slope += terms[p].slopeAlong(direction, stepImages[p]);
        }
        return slope;
    }

    /** False position and bisection in turns. It ends at the bracket's lower end, where the objective has decreased. */
    private double findRoot(WorkingSet set, double chord, double predicted) {
        double high = 1;
        double highSlope = slope() + chord;
        double low = 0;
        double lowSlope = Math.min(-predicted, slopeAt(set, 0) + chord);
        double enough = SLOPE_REDUCTION * lowSlope;
        for (int round = 0;
                round < MOST_ROUNDS && lowSlope < enough && high - low > SLOPE_REDUCTION * SLOPE_REDUCTION * low;
                round++) {
            double t = low + (high - low) * lowSlope / (lowSlope - highSlope);
            if (round % 2 == 1 || !(t > low && t < high)) {
                t = low == 0 ? high / BACKTRACK : Math.sqrt(low * high);
            }
            double slope = slopeAt(set, t) + chord;
            if (slope <= -SUFFICIENT * SLOPE_REDUCTION * enough) {
                low = t;
                lowSlope = slope;
            } else {
                high = t;
                highSlope = slope;
            }
        }
        place(set, low);
        return low;
    }

    private double slopeAt(WorkingSet set, double t) {
        place(set, t);
        for (int p = 0; p < terms.length; p++) {
            terms[p].setImage(startImages[p], t, stepImages[p]);
        }
        iterate.evaluate();
        return slope();
    }

    private void place(WorkingSet set, double t) {
        for (int k = 0; k < set.variables.size(); k++) {
            int j = set.variables.get(k);
            iterate.set(j, start[j] + t * direction[j]);
        }
    }

    /**
     * After a full step, makes each dual point the gradient that the model predicted, and returns an estimate of the
     * Fenchel-Young gap between that and the true one.
     */
    double adoptModelDuals(Hessian hessian) {
        double error = 0;
        for (int p = 0; p < terms.length; p++) {
            SmoothTerm term = terms[p];
            if (term.isQuadratic()) {
                term.resetDualPoint();
                continue;
            }
            Curvature curvature = hessian.of(p);
            if (curvature.isCoupled()) {
                Dense.difference(term.image, startImages[p], stepImages[p]);
                curvature.addCouplingTimes(stepImages[p], startDuals[p]);
            }
            error += term.predictDualPoint(
                    startImages[p],
                    startDuals[p],
                    curvature.diagonal,
                    term instanceof EnvelopeTerm ? 1 : CURVATURE_FLOOR);
        }
        return error;
    }
}
