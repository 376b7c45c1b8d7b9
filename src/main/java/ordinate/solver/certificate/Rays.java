package ordinate.solver.certificate;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.problem.AtomSum;
import ordinate.problem.Structure;
import ordinate.solver.function.AtomBatch;
import ordinate.solver.function.ProxSum;
import org.jspecify.annotations.Nullable;

/**
 * Checks directions that would prove a problem infeasible or unbounded, on the unscaled data. A ray passes if it is
 * exact for data that differs from the problem's by {@value #SLACK} of each entry, and its proof has a margin a thousand
 * times that.
 */
final class Rays {

    /** About the accuracy of a ray that is the difference of two iterates. */
    private static final double SLACK = 1e-10;

    /** The least relative margin of a proof, far more than a perturbation by {@link #SLACK} can explain. */
    private static final double MARGIN = 1e3 * SLACK;

    /** Thresholds, tried in turn, below which a ray's entries are set to 0, relative to its largest. */
    private static final double[] NOISE = {1e-12, 1e-9, 1e-6};

    private final Structure problem;
    private final ProxSum g;
    private final NonsmoothTerm[] h;

    Rays(Structure problem, ProxSum g, NonsmoothTerm[] h) {
        this.problem = problem;
        this.g = g;
        this.h = h;
    }

    /** Farkas's lemma: no x meets the constraints if sup yᵀz over dom H and sup −yᵀAx over dom G add up below 0. */
    double @Nullable [][] farkasRay(double[][] changes, double[][] stepSizes, double[] x) {
        double largest = 0;
        for (int p = 0; p < changes.length; p++) {
            for (int i = 0; i < changes[p].length; i++) {
                largest = Math.max(largest, Math.abs(changes[p][i]) / Math.sqrt(stepSizes[p][i]));
            }
        }
        for (double noise : NOISE) {
            double[][] ray = new double[changes.length][];
            for (int p = 0; p < changes.length; p++) {
                ray[p] = changes[p].clone();
                for (int i = 0; i < ray[p].length; i++) {
                    ray[p][i] *= Math.abs(ray[p][i]) > noise * largest * Math.sqrt(stepSizes[p][i]) ? 1 : 0;
                }
            }
            double excess = farkasExcess(ray, x);
            if (excess <= SLACK || excess == Double.POSITIVE_INFINITY) {
                return excess <= SLACK ? ray : null;
            }
        }
        return null;
    }

    /** The largest relative residual of a column, or infinity if the supremum is not clearly negative. */
    private double farkasExcess(double[][] ray, double[] x) {
        double support = 0;
        double size = 0;
        double[] v = new double[x.length];
        for (int p = 0; p < ray.length; p++) {
            for (int b = 0; b < h[p].h.blocks.count(); b++) {
                double share = h[p].h.domainSupport(b, ray[p]);
                support += share;
                size += Math.abs(share);
            }
            Dense.axpy(-1, h[p].matrix.transposeTimes(ray[p]), v);
        }
        double[] bounded = v.clone();
        for (int b = 0; b < g.blocks.count(); b++) {
            double share = g.domainSupport(b, bounded);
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
                terms += h[p].column(j).absoluteDot(ray[p]);
            }
            excess = Math.max(excess, v[j] == bounded[j] ? 0 : Math.abs(v[j] - bounded[j]) / terms);
            // The sum must stay negative under the rounding of v, for points of the size of x.
            support += SLACK * terms * Math.abs(x[j]);
        }
        return support < 0 ? excess : Double.POSITIVE_INFINITY;
    }

    /** Whether the objective falls without limit along the direction, from any feasible point. */
    boolean descendsForever(double[] direction) {
        double largest = Dense.maxAbs(direction);
        if (!(largest > 0 && Double.isFinite(largest))) {
            return false;
        }
        for (int k = 0; k < NOISE.length; k++) {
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

    /** The largest relative residual of a row, or infinity if the rate is not clearly negative. */
    private double descentExcess(double[] ray) {
        Slope slope = new Slope();
        for (int b = 0; b < g.blocks.count(); b++) {
            slope.add(g.recession(b, ray));
        }
        if (problem.quadratic() != null) {
            Matrix q = problem.quadratic().matrix();
            slope.compare(q.times(ray), new double[ray.length], NonsmoothTerm.rowTerms(q, ray, new double[ray.length]));
            double[] linear = problem.quadratic().linear();
            IntStream.range(0, ray.length).forEach(j -> slope.add(linear[j] * ray[j]));
        }
        for (AtomSum term : problem.f()) {
            addSmooth(term, ray, slope);
        }
        for (NonsmoothTerm term : h) {
            double[] image = term.matrix.times(ray);
            double[] terms = NonsmoothTerm.rowTerms(term.matrix, ray, new double[image.length]);
            double[] allowed = image.clone();
            double[] upward = terms.clone();
            double[] downward = Arrays.stream(terms).map(size -> -size).toArray();
            for (int b = 0; b < term.h.blocks.count(); b++) {
                slope.add(term.h.recession(b, allowed));
                // What the rate could be if the terms of these rows did not cancel.
                slope.size += Math.abs(term.h.recession(b, upward)) + Math.abs(term.h.recession(b, downward));
            }
            slope.compare(image, allowed, terms);
        }
        return slope.rate < -MARGIN * slope.size ? slope.excess : Double.POSITIVE_INFINITY;
    }

    private static void addSmooth(AtomSum term, double[] ray, Slope slope) {
        double[] image = term.matrix().times(ray);
        double[] terms = NonsmoothTerm.rowTerms(term.matrix(), ray, new double[image.length]);
        int[] owners = term.blocks().owners();
        double[] allowed = new double[image.length];
        double[] rates = new double[image.length];
        Arrays.setAll(image, i -> term.weight(owners[i]) == 0 ? 0 : term.scale(owners[i]) * image[i]);
        Arrays.setAll(terms, i -> Math.abs(term.scale(owners[i])) * terms[i]);
        Dense.copy(image, allowed);
        AtomBatch.all(term).forEach(batch -> batch.recession(allowed, rates));
        for (int i = 0; i < image.length; i++) {
            slope.rate += term.weight(owners[i]) * (rates[i] - term.tilt(i) * allowed[i]);
            slope.size += term.weight(owners[i]) * terms[i];
        }
        slope.compare(image, allowed, terms);
    }

    /** The objective's rate of change far along a ray, the size of its terms, and the largest relative residual of a row. */
    private static final class Slope {
        double rate;
        double size;
        double excess;

        void add(double share) {
            rate += share;
            size += Math.abs(share);
        }

        /** Compares a ray's image with the nearest one along which the term grows at most linearly. */
        void compare(double[] image, double[] allowed, double[] terms) {
            for (int i = 0; i < image.length; i++) {
                excess = Math.max(excess, image[i] == allowed[i] ? 0 : Math.abs(image[i] - allowed[i]) / terms[i]);
            }
        }
    }
}
