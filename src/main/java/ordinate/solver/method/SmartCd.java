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

    /** Newton iterations that solve the cubic for the next θ to machine precision. */
    private static final int NEWTON_STEPS = 4;

    /** For a smaller θ the first guess is so close that one Newton iteration is enough. */
    private static final double SMALL_THETA = 1e-3;

    /** x̃. */
    private final double[] base;

    /** x̂. */
    private final double[] extra;

    private final double[][] baseImages;
    private final double[][] extraImages;
    private final double[][] images;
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
                .map(term -> new double[term.image.length])
                .toArray(double[][]::new);
        images = Arrays.stream(baseImages).map(double[]::clone).toArray(double[][]::new);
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
            for (EnvelopeTerm term : envelopes) {
                slope += term.column(j).dot(term.dual);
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
        EnvelopeTerm term = envelopes[p];
        for (int pair = incidences[p].starts[b]; pair < incidences[p].starts[b + 1]; pair++) {
            int block = incidences[p].touched[pair];
            for (int i = term.blocks.first(block); i < term.blocks.end(block); i++) {
                images[p][i] = baseImages[p][i] + c * extraImages[p][i];
            }
            term.evaluateBlock(block, images[p], 1 / smoothing);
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
        for (int round = theta < SMALL_THETA ? NEWTON_STEPS - 1 : 0; round < NEWTON_STEPS; round++) {
            t -= (t * t * (t + 1) + square * (t - 1)) / (t * (3 * t + 2) + square);
        }
        return t;
    }

    @Override
    void publish() {
        for (int j = 0; j < base.length; j++) {
            iterate.set(j, base[j] + lastC * extra[j]);
        }
        for (int b = 0; b < blocks.count(); b++) {
            iterate.project(b);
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
