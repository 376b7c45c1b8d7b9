package ordinate.solver.method;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.solver.function.ProxSum;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.SmoothTerm;

/**
 * The dual steps σ of h: one factor for each block, from the {@link Equilibration} of Ah, times one weight that balances
 * dual against primal progress. Coordinate steps adapt to each column's scale by themselves, so the data is never
 * rescaled, and every certificate is about the problem as it was given.
 */
final class DualStepSizes {

    /** The first guess of σ gives a row of h at most the smooth terms' curvature of this many variables. */
    private static final double VARIABLES_PER_ROW = 200;

    private final Iterate iterate;
    private final double[][] rowFactors;
    private final double[] columnFactors;
    private double firstWeight = 1;
    private double weight = 1;

    private DualStepSizes(Iterate iterate, Equilibration scales) {
        this.iterate = iterate;
        rowFactors = scales.rowFactors;
        columnFactors = scales.columnFactors;
        setWeight(1);
    }

    static DualStepSizes forNewton(Iterate iterate) {
        return new DualStepSizes(iterate, new Equilibration(iterate, false));
    }

    static DualStepSizes forFirstOrder(Iterate iterate) {
        return new DualStepSizes(iterate, new Equilibration(iterate, true));
    }

    /**
     * Guesses the weight at the current point, whose images must be fresh. If the smooth terms have curvature, the trace of h's Hessian bound
     * is matched to theirs. Otherwise the weight is ‖slopes‖ / ‖distances to the kinks of h‖, as in PDLP.
     */
    void guessWeight() {
        setWeight(1);
        iterate.evaluate();
        double smoothCurvature = 0;
        double curvature = 0;
        double slopeSquares = 0;
        if (rowFactors.length > 0) {
            for (int b = 0; b < iterate.blocks.count(); b++) {
                for (int j = iterate.blocks.first(b); j < iterate.blocks.end(b); j++) {
                    double square = columnFactors[j] * columnFactors[j];
                    double slope = slopeSize(iterate.g, b);
                    for (SmoothTerm term : iterate.terms) {
                        boolean smooth = !(term instanceof EnvelopeTerm);
                        smoothCurvature += smooth ? square * term.diagonalBound(j) : 0;
                        curvature += smooth ? 0 : square * term.diagonalBound(j);
                        slope += smooth ? Math.abs(term.gradientColumn(j).dot(term.dual)) : 0;
                    }
                    slopeSquares += square * slope * slope;
                }
            }
        }
        double offsetSquares = 0;
        for (int p = 0; p < rowFactors.length; p++) {
            EnvelopeTerm term = iterate.envelopes[p];
            for (int b = 0; b < term.blocks.count(); b++) {
                int i = term.blocks.first(b);
                slopeSquares += Math.pow(slopeSize(term.h, b) / rowFactors[p][i], 2);
                offsetSquares += Math.pow(rowFactors[p][i] * distanceToKink(term, b), 2);
            }
        }
        double bySlopes = Math.sqrt(slopeSquares / offsetSquares);
        // With few rows, h's curvature is concentrated in a few directions, so a smaller weight is enough.
        double rows =
                Arrays.stream(rowFactors).mapToDouble(factors -> factors.length).sum();
        double share = Math.min(1, VARIABLES_PER_ROW * rows / iterate.x.length);
        double guess = smoothCurvature > 0 ? share * smoothCurvature / curvature : bySlopes;
        firstWeight = guess > 0 && Double.isFinite(guess)
                ? guess
                : slopeSquares > 0 ? Math.sqrt(slopeSquares / columnFactors.length) : 1;
        setWeight(firstWeight);
    }

    private static double slopeSize(ProxSum sum, int b) {
        Piecewise atom = sum.scalar(b);
        return atom == null ? 0 : sum.weight(b) * atom.steepestSlope();
    }

    private static double distanceToKink(EnvelopeTerm term, int b) {
        Piecewise atom = term.h.scalar(b);
        int i = term.blocks.first(b);
        if (atom == null) {
            return Math.abs(term.image[i] - term.nearest[i]);
        }
        double below = Math.abs(atom.pieceEnd(term.image[i], false) - term.image[i]);
        double distance = Math.min(below, Math.abs(atom.pieceEnd(term.image[i], true) - term.image[i]));
        return Double.isFinite(distance) ? distance : 0;
    }

    double weight() {
        return weight;
    }

    /** The weight as a multiple of the first guess. */
    double relativeWeight() {
        return weight / firstWeight;
    }

    void setWeight(double weight) {
        this.weight = weight;
        for (int p = 0; p < rowFactors.length; p++) {
            EnvelopeTerm term = iterate.envelopes[p];
            for (int b = 0; b < term.blocks.count(); b++) {
                double factor = rowFactors[p][term.blocks.first(b)];
                term.setDualStep(b, weight * factor * factor);
            }
        }
    }

    /** The length of a change of y in the equilibrated problem. */
    double dualNorm(double[][] changes) {
        double squares = 0;
        for (int p = 0; p < changes.length; p++) {
            for (int i = 0; i < changes[p].length; i++) {
                double change = changes[p][i] / rowFactors[p][i];
                squares += change * change;
            }
        }
        return Math.sqrt(squares);
    }
}
