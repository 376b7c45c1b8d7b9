package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/**
 * Algorithm 2 of the paper: APPROX without h, SMART-CD with it. The point is x̃ + c·x̂, and is formed only for a
 * certificate. The smoothing γ of each block of h is {@link #smoothing} over that block's σ.
 */
final class SmartCd extends CoordinateMethod {
    /** x̃. */
    private final double[] base;

    /** x̂. */
    private final double[] extra;

    private final double[][] baseImages;
    private final double[][] extraImages;
    private double theta;
    private double c;
    private double lastC;

    /** γₖ₊₁/γ₁. */
    private double smoothing;

    SmartCd(Iterate iterate, Options options, Accuracy accuracy, Budget budget) {
        super(iterate, options, accuracy, budget, Sampling.UNIFORM);
        base = new double[iterate.x.length];
        extra = new double[base.length];
        baseImages = Arrays.stream(envelopes)
                .map(part -> new double[part.image.length])
                .toArray(double[][]::new);
        extraImages = Arrays.stream(baseImages).map(double[]::clone).toArray(double[][]::new);
    }

    @Override
    String name() {
        return "smart-cd";
    }

    @Override
    double[] couplingWeights(int term) {
        return envelopes[term].bound.clone();
    }

    @Override
    void begin() {
        gradients.reset();
        Dense.copy(iterate.x, base);
        Arrays.fill(extra, 0);
        for (int p = 0; p < envelopes.length; p++) {
            Dense.copy(envelopes[p].image, baseImages[p]);
            Arrays.fill(extraImages[p], 0);
        }
        theta = sampler.leastProbability(live.size());
        c = 1;
        lastC = 1;
        smoothing = 1;
    }

    @Override
    void step(int b) {
        // The paper's θ₀ is the chance of drawing the block.
        double probability = sampler.probability(b, live.size());
        double tau = probability / theta * inverse(smoothness[b] + coupling(b) / smoothing);
        for (int p = 0; p < envelopes.length; p++) {
            computeDuals(p, b);
        }
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            double slope = gradients.partial(j, c);
            for (EnvelopeTerm part : envelopes) {
                slope += part.column(j).dot(part.dual);
            }
            next[j] = base[j] - tau * slope;
        }
        iterate.g.prox(b, tau, next);
        for (int j = blocks.first(b); j < blocks.end(b); j++) {
            if (next[j] != base[j]) {
                move(j, -(1 - theta / probability) / c);
            }
        }
        theta = nextTheta();
        smoothing /= 1 + theta;
        lastC = c;
        c *= 1 - theta;
    }

    private void computeDuals(int p, int b) {
        EnvelopeTerm part = envelopes[p];
        for (int pair = incidences[p].starts[b]; pair < incidences[p].starts[b + 1]; pair++) {
            int block = incidences[p].touched[pair];
            for (int i = part.blocks.first(block); i < part.blocks.end(block); i++) {
                part.image[i] = baseImages[p][i] + c * extraImages[p][i];
            }
            part.h.conjugateProx(
                    block, part.dualSteps[block] / smoothing, part.multiplier, part.image, part.nearest, part.dual);
        }
    }

    private void move(int j, double extraShare) {
        double delta = next[j] - base[j];
        base[j] = next[j];
        extra[j] += extraShare * delta;
        gradients.moveBase(j, delta);
        gradients.moveExtra(j, extraShare * delta);
        for (int p = 0; p < envelopes.length; p++) {
            envelopes[p].column(j).addTo(baseImages[p], delta);
            envelopes[p].column(j).addTo(extraImages[p], extraShare * delta);
        }
    }

    /** The positive root of t² + θ²t − θ², with t³ added if there is an h. */
    private double nextTheta() {
        double square = theta * theta;
        if (envelopes.length == 0) {
            return 0.5 * theta * (Math.sqrt(square + 4) - theta);
        }
        double t = theta / (1 + theta);
        for (int round = theta < 1e-3 ? 3 : 0; round < 4; round++) {
            t -= (t * t * (t + 1) + square * (t - 1)) / (t * (3 * t + 2) + square);
        }
        return t;
    }

    @Override
    void publish() {
        Dense.copy(base, iterate.x);
        Dense.axpy(lastC, extra, iterate.x);
        for (int b = 0; b < blocks.count(); b++) {
            iterate.g.prox(b, 0, iterate.x);
        }
        double weight = stepSizes.weight();
        stepSizes.setWeight(weight / smoothing);
        iterate.refresh(iterate.allBlocks);
        stepSizes.setWeight(weight);
    }

    @Override
    void resume() {
        // The momentum lives in x̃ and x̂, which a certificate leaves alone.
    }
}
