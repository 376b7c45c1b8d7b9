package ordinate.solver;

import ordinate.linalg.Dense;

/**
 * Checks directions that would prove a problem infeasible or unbounded, on the unscaled data. A ray passes if it is
 * exact for data that differs from the problem's by {@value #SLACK} of each entry, and its proof has a margin a thousand
 * times that.
 */
final class Rays {
    private static final double SLACK = 1e-10;
    private static final double MARGIN = 1e3 * SLACK;

    /** A ray's entries below these shares of its largest are noise, and each is tried as the cut. */
    private static final double[] NOISE = {1e-12, 1e-9, 1e-6};

    private final Iterate objective;

    Rays(Iterate objective) {
        this.objective = objective;
    }

    /** Farkas's lemma: no x meets the constraints if sup yᵀz over dom H and sup −yᵀAx over dom G add up below 0. */
    boolean provesInfeasible(double[][] changes) {
        double largest = 0;
        for (int p = 0; p < changes.length; p++) {
            for (int i = 0; i < changes[p].length; i++) {
                largest = Math.max(largest, Math.abs(changes[p][i]) / Math.sqrt(objective.envelopes[p].bound[i]));
            }
        }
        for (double noise : NOISE) {
            double[][] ray = new double[changes.length][];
            for (int p = 0; p < changes.length; p++) {
                ray[p] = changes[p].clone();
                for (int i = 0; i < ray[p].length; i++) {
                    ray[p][i] *=
                            Math.abs(ray[p][i]) > noise * largest * Math.sqrt(objective.envelopes[p].bound[i]) ? 1 : 0;
                }
            }
            double excess = farkasExcess(ray);
            if (excess <= SLACK || excess == Double.POSITIVE_INFINITY) {
                return excess <= SLACK;
            }
        }
        return false;
    }

    /** The largest relative miss of a column, or infinity if the supremum is not clearly negative. */
    private double farkasExcess(double[][] ray) {
        double support = 0;
        double size = 0;
        double[] v = new double[objective.x.length];
        for (int p = 0; p < ray.length; p++) {
            EnvelopeTerm envelope = objective.envelopes[p];
            for (int b = 0; b < envelope.blocks.count(); b++) {
                double share = envelope.h.domainSupport(b, ray[p]);
                support += share;
                size += Math.abs(share);
            }
            Dense.axpy(-1, envelope.matrix.transposeTimes(ray[p]), v);
        }
        double[] bounded = v.clone();
        for (int b = 0; b < objective.blocks.count(); b++) {
            double share = objective.g.domainSupport(b, bounded);
            support += share;
            size += Math.abs(share);
        }
        if (!(support < -MARGIN * size)) {
            return Double.POSITIVE_INFINITY;
        }
        double excess = 0;
        for (int j = 0; j < v.length; j++) {
            double terms = 0;
            for (int p = 0; p < ray.length; p++) {
                terms += objective.envelopes[p].peek(j).absoluteDot(ray[p]);
            }
            excess = Math.max(excess, v[j] == bounded[j] ? 0 : Math.abs(v[j] - bounded[j]) / terms);
            // The sum must stay negative under the rounding of v, at the points that the solve has come to.
            support += SLACK * terms * Math.abs(objective.x[j]);
        }
        return support < 0 ? excess : Double.POSITIVE_INFINITY;
    }

    /** Whether the objective falls without limit along the direction, from any feasible point. */
    boolean descendsForever(double[] direction) {
        double largest = Dense.maxAbs(direction);
        for (int k = 0; largest > 0 && Double.isFinite(largest) && k < NOISE.length; k++) {
            double[] ray = new double[direction.length];
            for (int j = 0; j < ray.length; j++) {
                ray[j] = Math.abs(direction[j]) > NOISE[k] * largest ? direction[j] / largest : 0;
            }
            double excess = descentExcess(ray);
            if (excess <= SLACK || excess == Double.POSITIVE_INFINITY) {
                return excess <= SLACK;
            }
        }
        return false;
    }

    /** The largest relative miss of a row, or infinity if the rate is not clearly negative. */
    private double descentExcess(double[] ray) {
        double rate = 0;
        double size = 0;
        for (int b = 0; b < objective.blocks.count(); b++) {
            double share = objective.g.recession(b, ray);
            rate += share;
            size += Math.abs(share);
        }
        double excess = 0;
        for (SmoothTerm part : objective.parts) {
            double[] image = part.matrix.times(ray);
            double[] terms = part.rowTerms(ray, new double[image.length]);
            double[] allowed = image.clone();
            rate += part.recession(allowed);
            for (int i = 0; i < image.length; i++) {
                excess = Math.max(excess, image[i] == allowed[i] ? 0 : Math.abs(image[i] - allowed[i]) / terms[i]);
                size += part instanceof LossTerm smooth ? smooth.weightedTerm(i, terms[i]) : 0;
            }
        }
        return rate < -MARGIN * size ? excess : Double.POSITIVE_INFINITY;
    }
}
