package ordinate.solver.method;

import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import ordinate.InputException;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.problem.Blocks;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Sampling;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.newton.Sampler;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;
import ordinate.solver.state.SmoothTerm;
import org.jspecify.annotations.Nullable;

/** What the paper's two algorithms share: epochs in periods, a certificate after each, screening and restarts. */
abstract sealed class CoordinateMethod extends Method permits PdCd, SmartCd {
    /** σ stays within this factor of its first guess. */
    private static final double WEIGHT_RANGE = 1e6;

    /** Stands in for σ of a block of h that no variable touches, whose dual variable may jump to its optimum. */
    private static final double ISOLATED_STEP = 1e6;

    /** One restart changes σ by at most this factor, as one period is a noisy guide. */
    private static final double LARGEST_CHANGE = 10;

    /** Stands in for an infinite step, and is still far from overflow. */
    private static final double LONG_STEP = 1e12;

    final Blocks blocks;
    final EnvelopeTerm[] envelopes;
    final Incidence[] incidences;
    final PartialGradients gradients;
    final Sampler sampler;
    final DualStepSizes stepSizes;

    /** The blocks that screening has not fixed. */
    final IntList live = new IntList();

    /** The paper's β of each block. */
    final double[] smoothness;

    /** Holds one block during a step. */
    final double[] next;

    /** The ergodic average, which only PD-CD with h adds to. */
    final ErgodicAverage average;

    private final @Nullable GapSafeScreen screen;
    private final double[][] multipliers;
    private final double[] restartX;
    private final double[][] restartY;
    private double[] couplings = {};
    private boolean started;

    CoordinateMethod(Iterate iterate, Options options, Accuracy accuracy, Budget budget, Sampling preferred) {
        super(iterate, options, accuracy, budget, false);
        blocks = iterate.blocks;
        envelopes = iterate.envelopes;
        SmoothTerm[] smooth = Arrays.copyOf(iterate.terms, iterate.terms.length - envelopes.length);
        for (SmoothTerm term : smooth) {
            if (term instanceof LossTerm loss && loss.atomWithoutLipschitz() != null) {
                throw new InputException("the gradient of '" + loss.atomWithoutLipschitz()
                        + "' has no Lipschitz constant, which pd-cd and smart-cd need; use algorithm auto");
            }
        }
        incidences = Arrays.stream(envelopes)
                .map(term -> new Incidence(blocks, term))
                .toArray(Incidence[]::new);
        gradients = new PartialGradients(iterate);
        sampler = new Sampler(options, preferred);
        stepSizes = DualStepSizes.forFirstOrder(iterate);
        smoothness = BlockSpectralRadii.of(
                blocks, smooth, Arrays.stream(smooth).map(term -> term.bound).toArray(double[][]::new));
        screen = options.screening() && envelopes.length == 0 ? new GapSafeScreen(iterate) : null;
        average = new ErgodicAverage(iterate);
        multipliers = Arrays.stream(envelopes).map(term -> term.multiplier).toArray(double[][]::new);
        next = new double[iterate.x.length];
        restartX = new double[next.length];
        restartY = Arrays.stream(envelopes)
                .map(term -> new double[term.image.length])
                .toArray(double[][]::new);
    }

    /** Starts afresh from the iterate's evaluated point and multipliers. */
    abstract void begin();

    /** Iteration k of the algorithm, on block b. */
    abstract void step(int b);

    void endEpoch() {}

    /** Writes the current point to the iterate, and evaluates it there with fresh images. */
    abstract void publish();

    /** Goes on after {@link #publish} without a restart. */
    abstract void resume();

    /** The weight of each row of one term of h in the bound on the primal steps, for the current σ. */
    abstract double[] couplingWeights(int term);

    /** ρ(Σⱼ weightⱼ · Ahⱼᵢᵀ·Ahⱼᵢ) of block b. */
    final double coupling(int b) {
        return stepSizes.weight() * couplings[b];
    }

    @Override
    final void restart() {
        started = false;
    }

    @Override
    final Outcome solve(double factor) {
        Certificate certificate = start(factor);
        RestartSchedule schedule = new RestartSchedule(options, envelopes.length > 0, residual(certificate));
        while (!isFinal(certificate)) {
            runEpochs(schedule.nextEpochs());
            publish();
            certificate = judge();
            if (isFinal(certificate)) {
                break;
            }
            double residual = residual(certificate);
            Certificate ofAverage = average.visit() ? judge() : certificate;
            double averageResidual = average.isEmpty() ? residual : residual(ofAverage);
            boolean due = schedule.isDue(Math.min(residual, averageResidual));
            if (ofAverage.isOptimal() || (due && averageResidual < residual)) {
                certificate = ofAverage;
            } else if (average.leave() && (due || budget.exhausted())) {
                certificate = judge();
            }
            if (!due || isFinal(certificate)) {
                resume();
                continue;
            }
            Status proof = certificate.isBound() ? null : findRay();
            if (proof != null) {
                return end(proof, certificate);
            }
            restartAt(certificate);
            if (envelopes.length > 0) {
                iterate.evaluate();
                certificate = judge();
                schedule.restartedAt(residual(certificate));
            }
        }
        return conclude(certificate);
    }

    private Certificate judge() {
        iterate.resetDualPoints();
        return certifyAndRemember();
    }

    /**
     * The restart criterion at the point last judged. With h it is the fixed-point residual: the length of one full primal-dual step, in the
     * norm of the step sizes. Unlike the gap, that falls steadily and does not depend on the units.
     */
    private double residual(Certificate certificate) {
        if (envelopes.length == 0) {
            return certificate.error();
        }
        double squares = Math.pow(stepSizes.dualNorm(dualChanges(multipliers)), 2) / stepSizes.weight();
        for (int b = 0; b < blocks.count(); b++) {
            double tau = inverse(smoothness[b] + coupling(b));
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                next[j] = iterate.x[j] + tau * proposal.scan.v[j];
            }
            iterate.g.prox(b, tau, next);
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                squares += (next[j] - iterate.x[j]) * (next[j] - iterate.x[j]) / tau;
            }
        }
        return Math.sqrt(squares);
    }

    Certificate start(double factor) {
        iterate.setFactor(factor);
        iterate.refresh(iterate.allBlocks);
        if (!started) {
            stepSizes.setWeight(1);
            double[][] weights = new double[envelopes.length][];
            Arrays.setAll(weights, this::couplingWeights);
            couplings = BlockSpectralRadii.of(blocks, envelopes, weights);
            stepSizes.guessWeight();
            started = true;
        }
        iterate.evaluate();
        iterate.resetDualPoints();
        Certificate certificate = certifyAndRemember();
        live.assign(iterate.allBlocks);
        markRestart();
        return certificate;
    }

    final void runEpochs(int epochs) {
        for (int epoch = 0; epoch < epochs && !budget.exhausted(); epoch++) {
            budget.countEpoch();
            IntList order = sampler.epoch(live);
            for (int k = 0; k < order.size(); k++) {
                step(order.get(k));
            }
            endEpoch();
        }
        for (int p = 0; p < envelopes.length; p++) {
            EnvelopeTerm term = envelopes[p];
            for (int b = 0; b < term.blocks.count(); b++) {
                if (incidences[p].counts[b] == 0) {
                    term.evaluateBlock(b, term.image, ISOLATED_STEP);
                    for (int i = term.blocks.first(b); i < term.blocks.end(b); i++) {
                        term.moveMultiplier(i, term.dual[i] - term.multiplier[i]);
                    }
                }
            }
        }
    }

    private double[] primalChange() {
        double[] change = iterate.x.clone();
        Dense.axpy(-1, restartX, change);
        return change;
    }

    /** ȳ less these multipliers. */
    private double[][] dualChanges(double[][] from) {
        double[][] changes = new double[envelopes.length][];
        for (int p = 0; p < changes.length; p++) {
            changes[p] = envelopes[p].dual.clone();
            Dense.axpy(-1, from[p], changes[p]);
        }
        return changes;
    }

    private @Nullable Status findRay() {
        if (envelopes.length > 0 && provesInfeasible(dualChanges(restartY))) {
            return Status.INFEASIBLE;
        }
        return descendsForever(primalChange()) ? Status.UNBOUNDED : null;
    }

    private void restartAt(Certificate certificate) {
        if (screen != null
                && certificate.isBound()
                && screen.apply(live, proposal.judge.feasibleV(proposal.evidence()), certificate.gap())) {
            iterate.refresh(iterate.allBlocks);
        }
        for (EnvelopeTerm term : envelopes) {
            term.updateMultiplier();
        }
        if (envelopes.length > 0) {
            rebalance();
        }
        markRestart();
    }

    /** PDLP's weight update: σ becomes the geometric mean of itself and ‖Δy‖ / ‖Δx‖, the scaled moves since the last restart. */
    private void rebalance() {
        double[] change = primalChange();
        double squares = 0;
        for (int b = 0; b < blocks.count(); b++) {
            squares += couplings[b] * Math.pow(Dense.norm(change, blocks.first(b), blocks.end(b)), 2);
        }
        double ratio = stepSizes.dualNorm(dualChanges(restartY)) / Math.sqrt(squares) / stepSizes.weight();
        if (ratio > 0 && Double.isFinite(ratio)) {
            double relative = stepSizes.relativeWeight();
            stepSizes.setWeight(stepSizes.weight()
                    * clip(
                            clip(Math.sqrt(ratio), 1 / LARGEST_CHANGE, LARGEST_CHANGE),
                            1 / (WEIGHT_RANGE * relative),
                            WEIGHT_RANGE / relative));
        }
    }

    private void markRestart() {
        average.clear();
        Dense.copy(iterate.x, restartX);
        for (int p = 0; p < envelopes.length; p++) {
            Dense.copy(envelopes[p].multiplier, restartY[p]);
        }
        findKinks();
        begin();
    }

    final void findKinks() {
        sampler.findKinks(
                live, blocks.count(), b -> iterate.g.margin(b, iterate.x, proposal.scan.v) > Double.NEGATIVE_INFINITY);
    }

    /** The step size 1 / curvature, or a very long one without curvature, where G alone decides the minimiser. */
    static double inverse(double curvature) {
        return curvature > 0 ? 1 / curvature : LONG_STEP;
    }
}
