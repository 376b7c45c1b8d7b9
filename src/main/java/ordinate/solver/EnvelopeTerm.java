package ordinate.solver;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.problem.AtomSum;

/**
 * A term of h, smoothed around a multiplier ẏ: max over y of yᵀ·image − H*(y) − ‖y − ẏ‖²/(2σ). That is the paper's
 * smoothing with γ = 1/σ, and also the augmented Lagrangian. Its gradient is the paper's ȳ.
 */
final class EnvelopeTerm extends SmoothTerm {
    final ProxSum h;

    final boolean isPenalty;

    /** ẏ. */
    final double[] multiplier;

    /** σ of each block. */
    final double[] dualSteps;

    /** The point at which {@link #dual} is a subgradient of H. */
    final double[] nearest;

    /** The image projected on the domain of H, as of the last {@link #project}. */
    final double[] feasible;

    private final double[] scratch;

    EnvelopeTerm(AtomSum sum) {
        super(sum.matrix(), sum.matrix(), sum.blocks());
        h = new ProxSum(sum);

        isPenalty = sum.isPenalty();
        multiplier = new double[image.length];
        dualSteps = new double[blocks.count()];
        nearest = new double[image.length];
        feasible = new double[image.length];
        scratch = new double[image.length];
    }

    void setDualStep(int b, double sigma) {
        dualSteps[b] = sigma;
        Arrays.fill(bound, blocks.first(b), blocks.end(b), sigma);
    }

    /** Computes block b of ȳ alone. */
    void evaluateBlock(int b, double[] at) {
        h.conjugateProx(b, dualSteps[b], multiplier, at, nearest, dual);
    }

    @Override
    void evaluate(double[] x) {
        double sum = 0;
        for (int b = 0; b < blocks.count(); b++) {
            evaluateBlock(b, image);
            sum += h.value(b, nearest);
        }
        for (int i = 0; i < image.length; i++) {
            double excess = image[i] - nearest[i];
            sum += excess * (multiplier[i] + 0.5 * bound[i] * excess);
        }
        value = sum;
    }

    /** Sets {@link #feasible}, and returns H there: the term's share of the true objective. */
    double project() {
        Dense.copy(image, feasible);
        double sum = 0;
        for (int b = 0; b < blocks.count(); b++) {
            h.prox(b, 0, feasible);
            sum += h.value(b, feasible);
        }
        return sum;
    }

    @Override
    boolean isQuadratic() {
        return false;
    }

    @Override
    void measure(Curvature curvature) {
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
            }
        }
        for (int i = 0; i < image.length; i++) {
            curvature.diagonal[i] *= bound[i];
        }
        curvature.seal();
    }

    @Override
    double gap(double t) {
        for (int i = 0; i < scratch.length; i++) {
            scratch[i] = t * candidate[i];
        }
        double gap = 0;
        for (int b = 0; b < blocks.count(); b++) {
            gap += h.gap(b, feasible, scratch);
        }
        return gap;
    }

    /** The term's share of the paper's smoothed gap with parameter β: H smoothed around the candidate y, + H*(y) − yᵀ·image. */
    double smoothedGap(double beta) {
        double gap = 0;
        for (int b = 0; b < blocks.count(); b++) {
            for (int i = blocks.first(b); i < blocks.end(b); i++) {
                scratch[i] = image[i] + beta * candidate[i];
            }
            h.prox(b, beta, scratch);
            gap += h.gap(b, scratch, candidate);
            for (int i = blocks.first(b); i < blocks.end(b); i++) {
                gap += (image[i] - scratch[i]) * (image[i] - scratch[i]) / (2 * beta);
            }
        }
        return gap;
    }

    @Override
    double recession(double[] rayImage) {
        double rate = 0;
        for (int b = 0; b < blocks.count(); b++) {
            rate += h.recession(b, rayImage);
        }
        return rate;
    }
}
