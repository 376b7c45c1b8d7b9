package ordinate.solver.method;

import java.util.Arrays;
import ordinate.atom.Piecewise;
import ordinate.problem.Blocks;
import ordinate.solver.Options;
import ordinate.solver.Sampling;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.newton.Sampler;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/**
 * Algorithm 1 of the paper: primal-dual coordinate descent with duplicated dual variables and long steps. The
 * multipliers of the terms of h are its z, their duals its ȳ.
 */
final class PdCd extends CoordinateMethod {
    /** With h, τ must stay strictly below its bound. */
    private static final double STEP_SHARE = 0.95;

    /** 1/τ of each block. */
    private final double[] inverseSteps;

    /** The paper's bold y: for each term, one copy of a block of duals for each pair of its {@link Incidence}. */
    private final double[][] duplicates;

    /** Where the copies of each block of x start. */
    private final int[][] duplicateStarts;

    /** w = Σ Ahᵀ · (a variable's own copy of y). */
    private final double[] dualProducts;

    PdCd(Iterate iterate, Options options, Accuracy accuracy, Budget budget) {
        // With h, the proof of convergence needs independent draws.
        super(
                iterate,
                options,
                accuracy,
                budget,
                iterate.envelopes.length == 0 ? Sampler.forDescent(iterate) : Sampling.UNIFORM);
        inverseSteps = new double[blocks.count()];
        dualProducts = new double[iterate.x.length];
        duplicates = new double[envelopes.length][];
        duplicateStarts = new int[envelopes.length][blocks.count() + 1];
        for (int p = 0; p < envelopes.length; p++) {
            int at = 0;
            for (int b = 0; b < blocks.count(); b++) {
                for (int pair = incidences[p].starts[b]; pair < incidences[p].starts[b + 1]; pair++) {
                    at = Math.addExact(at, envelopes[p].blocks.size(incidences[p].touched[pair]));
                }
                duplicateStarts[p][b + 1] = at;
            }
            duplicates[p] = new double[at];
        }
    }

    @Override
    String name() {
        return "pd-cd";
    }

    @Override
    double[] couplingWeights(int term) {
        int[] owners = envelopes[term].blocks.owners();
        double[] weights = new double[owners.length];
        Arrays.setAll(weights, i -> incidences[term].counts[owners[i]] * envelopes[term].bound[i]);
        return weights;
    }

    @Override
    void begin() {
        gradients.reset();
        Arrays.fill(dualProducts, 0);
        for (int b = 0; b < blocks.count(); b++) {
            inverseSteps[b] = 1 / ((envelopes.length == 0 ? 1 : STEP_SHARE) * inverse(smoothness[b] + coupling(b)));
            for (int p = 0; p < envelopes.length; p++) {
                Blocks dualBlocks = envelopes[p].blocks;
                for (int pair = incidences[p].starts[b], at = duplicateStarts[p][b];
                        pair < incidences[p].starts[b + 1];
                        pair++) {
                    int block = incidences[p].touched[pair];
                    System.arraycopy(
                            envelopes[p].multiplier,
                            dualBlocks.first(block),
                            duplicates[p],
                            at,
                            dualBlocks.size(block));
                    at += dualBlocks.size(block);
                }
                for (int j = blocks.first(b); j < blocks.end(b); j++) {
                    dualProducts[j] += envelopes[p].column(j).dot(envelopes[p].multiplier);
                }
            }
        }
    }

    @Override
    void step(int b) {
        double[] x = iterate.x;
        int first = blocks.first(b);
        for (int p = 0; p < envelopes.length; p++) {
            stepDuals(p, b);
        }
        Piecewise atom = iterate.g.scalar(b);
        if (atom != null) {
            moveTo(first, atom.minimiser(inverseSteps[b], x[first], slope(first), iterate.g.weight(b)));
            return;
        }
        double tau = 1 / inverseSteps[b];
        for (int j = first; j < blocks.end(b); j++) {
            next[j] = x[j] - tau * slope(j);
        }
        iterate.g.prox(b, tau, next);
        for (int j = first; j < blocks.end(b); j++) {
            moveTo(j, next[j]);
        }
    }

    /** ∂F/∂xⱼ + 2(Ahᵀȳ)ⱼ − wⱼ, after which wⱼ is that of the new copies. */
    private double slope(int j) {
        double slope = gradients.partial(j, 0);
        if (envelopes.length > 0) {
            double product = 0;
            for (EnvelopeTerm term : envelopes) {
                product += term.column(j).dot(term.dual);
            }
            slope += 2 * product - dualProducts[j];
            dualProducts[j] = product;
        }
        return slope;
    }

    private void moveTo(int j, double value) {
        double delta = value - iterate.x[j];
        if (delta != 0) {
            iterate.set(j, value);
            gradients.moveBase(j, delta);
            for (EnvelopeTerm term : envelopes) {
                term.moveImage(j, delta);
            }
        }
    }

    /** Computes ȳ on J(b), makes it block b's copy, and keeps z the mean of the copies. */
    private void stepDuals(int p, int b) {
        EnvelopeTerm term = envelopes[p];
        Incidence incidence = incidences[p];
        double[] copies = duplicates[p];
        int at = duplicateStarts[p][b];
        for (int pair = incidence.starts[b]; pair < incidence.starts[b + 1]; pair++) {
            int block = incidence.touched[pair];
            term.evaluateBlock(block, term.image, 1);
            for (int i = term.blocks.first(block); i < term.blocks.end(block); i++) {
                term.moveMultiplier(i, (term.dual[i] - copies[at]) * incidence.shares[block]);
                copies[at++] = term.dual[i];
            }
        }
    }

    @Override
    void endEpoch() {
        if (envelopes.length > 0) {
            average.add();
        }
    }

    @Override
    void publish() {
        iterate.refresh(iterate.allBlocks);
    }

    @Override
    void resume() {
        gradients.reset();
        findKinks();
    }
}
