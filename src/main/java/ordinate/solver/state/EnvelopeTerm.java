package ordinate.solver.state;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.linalg.Dense;
import ordinate.linalg.OneHotFields;
import ordinate.problem.AtomSum;
import ordinate.solver.function.Curvature;
import ordinate.solver.function.ProxSum;

/**
 * A term of h, smoothed around a multiplier ẏ: max over y of yᵀ·image − H*(y) − ‖y − ẏ‖²/(2σ). That is the paper's
 * smoothing with γ = 1/σ, and also the augmented Lagrangian. Its gradient is the paper's ȳ.
 */
public final class EnvelopeTerm extends SmoothTerm {
    public final ProxSum h;

    final boolean isPenalty;

    /** ẏ. */
    public final double[] multiplier;

    /** σ of each block. */
    private final double[] dualSteps;

    /** The point at which {@link #dual} is a subgradient of H. */
    public final double[] nearest;

    private final double[] scratch;

    /** The lower and the upper end of each row in turn, if the term only keeps rows within intervals; otherwise empty. */
    private final double[] intervals;

    EnvelopeTerm(AtomSum sum) {
        super(sum.matrix(), sum.matrix(), sum.blocks(), OneHotFields.NONE);
        h = new ProxSum(sum);

        isPenalty = sum.isPenalty();
        multiplier = new double[image.length];
        dualSteps = new double[blocks.count()];
        nearest = new double[image.length];

        scratch = new double[image.length];
        intervals = intervals(h);
    }

    private static double[] intervals(ProxSum h) {
        double[] ends = new double[2 * h.blocks.count()];
        for (int b = 0; b < h.blocks.count(); b++) {
            Piecewise atom = h.scalar(b);
            if (atom == null || atom.curvature() != 0 || atom.steepestSlope() != 0) {
                return new double[0];
            }
            ends[2 * b] = atom.lower();
            ends[2 * b + 1] = atom.upper();
        }
        return ends;
    }

    public void setDualStep(int b, double sigma) {
        dualSteps[b] = sigma;
        Arrays.fill(bound, blocks.first(b), blocks.end(b), sigma);
    }

    /** Computes block b of ȳ alone, at this image and with σ multiplied by the factor. */
    public void evaluateBlock(int b, double[] at, double stepFactor) {
        double sigma = stepFactor * dualSteps[b];
        if (intervals.length == 0) {
            h.conjugateProx(b, sigma, multiplier, at, nearest, dual);
        } else {
            dual[b] = Math.min(0, multiplier[b] + sigma * (at[b] - intervals[2 * b]))
                    + Math.max(0, multiplier[b] + sigma * (at[b] - intervals[2 * b + 1]));
        }
    }

    /** ẏ ← ȳ. */
    public void updateMultiplier() {
        Dense.copy(dual, multiplier);
    }

    public void moveMultiplier(int i, double delta) {
        multiplier[i] += delta;
    }

    /** Makes ẏ, projected on the domain of H*, the dual point. */
    public void proposeMultiplier() {
        Dense.copy(multiplier, dualPoint);
        for (int b = 0; b < blocks.count(); b++) {
            h.projectOnConjugateDomain(b, dualPoint);
        }
    }

    @Override
    public void evaluate(double[] x) {
        double sum = 0;
        for (int b = 0; b < blocks.count(); b++) {
            h.conjugateProx(b, dualSteps[b], multiplier, image, nearest, dual);
            sum += h.value(b, nearest);
        }
        for (int i = 0; i < image.length; i++) {
            double excess = image[i] - nearest[i];
            sum += excess * (multiplier[i] + 0.5 * bound[i] * excess);
        }
        value = sum;
    }

    @Override
    public boolean isQuadratic() {
        return false;
    }

    @Override
    public Curvature newCurvature() {
        return Curvature.of(blocks, h.hasCones());
    }

    @Override
    public void measure(Curvature curvature) {
        for (int i = 0; i < image.length; i++) {
            scratch[i] = image[i] + multiplier[i] / bound[i];
        }
        boolean scalar = blocks.largest() == 1;
        double[] direction = scalar ? scratch : curvature.direction;
        for (int b = 0; b < blocks.count(); b++) {
            double gain = h.envelopeHessian(b, dualSteps[b], scratch, curvature.diagonal, direction);
            if (scalar) {
                curvature.diagonal[b] += gain == 0 ? 0 : gain * direction[b] * direction[b];
            } else {
                curvature.gains[b] = gain * dualSteps[b];
                if (curvature.rays.length > 0) {
                    double overstated = gain != 0 && h.nearestRay(b, scratch, curvature.rays)
                            ? curvature.diagonal[blocks.first(b)]
                            : 0;
                    curvature.gains[blocks.count() + b] = -overstated * dualSteps[b];
                }
            }
        }
        for (int i = 0; i < image.length; i++) {
            curvature.diagonal[i] *= bound[i];
        }
        curvature.seal();
    }
}
