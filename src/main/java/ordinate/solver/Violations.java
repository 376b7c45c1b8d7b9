package ordinate.solver;

import java.util.Arrays;
import ordinate.atom.Piecewise;

/** How far the images of h lie outside its domain. A violation no larger than its row's rounding counts as none. */
final class Violations {
    private static final double ROUNDING = 1e-14;

    /** The largest violation relative to its row's size. */
    double relative;

    /** The Euclidean norm of the violations, the paper's β. */
    double distance;

    /** Σ|yᵢ|·violationᵢ. */
    double weighted;

    private final Iterate objective;
    private final double[][] floors;
    private final double[][] sizes;
    private boolean possible;

    Violations(Iterate objective) {
        this.objective = objective;
        floors = new double[objective.envelopes.length][];
        sizes = new double[floors.length][];
        for (int p = 0; p < floors.length; p++) {
            EnvelopeTerm envelope = objective.envelopes[p];
            double[] largest = new double[envelope.image.length];
            envelope.matrix.forEach((i, j, entry) -> largest[i] = Math.max(largest[i], Math.abs(entry)));
            // A floor of 1 would let a row of tiny entries be broken at will.
            floors[p] = Arrays.stream(largest)
                    .map(entry -> entry == 0 ? 1 : Math.min(1, entry))
                    .toArray();
            sizes[p] = new double[largest.length];
            for (int b = 0; b < envelope.blocks.count(); b++) {
                Piecewise atom = envelope.h.scalar(b);
                possible |= atom != null && (Double.isFinite(atom.lower()) || Double.isFinite(atom.upper()));
            }
        }
    }

    /** Whether h is known to hold a constraint. */
    boolean possible() {
        return possible;
    }

    /** @param scale the size of every row, or NaN for each row's own terms */
    void measure(double scale) {
        relative = 0;
        weighted = 0;
        double squares = 0;
        for (int p = 0; p < floors.length; p++) {
            EnvelopeTerm envelope = objective.envelopes[p];
            if (Arrays.equals(envelope.image, envelope.feasible)) {
                continue;
            }
            double[] terms = envelope.rowTerms(objective.x, sizes[p]);
            for (int i = 0; i < terms.length; i++) {
                double violation = Math.abs(envelope.image[i] - envelope.feasible[i]);
                weighted += violation * Math.abs(envelope.candidate[i]);
                if (!(violation <= ROUNDING * terms[i])) {
                    double own = Math.max(floors[p][i], Math.max(terms[i], Math.abs(envelope.feasible[i])));
                    relative = Math.max(relative, violation / (Double.isNaN(scale) ? own : Math.min(own, scale)));
                    squares += violation * violation;
                }
            }
        }
        distance = Math.sqrt(squares);
        possible |= relative > 0;
    }
}
