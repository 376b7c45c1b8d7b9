package ordinate.solver.method;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import ordinate.linalg.Dense;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.newton.NewtonStep;
import ordinate.solver.newton.WorkingSet;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/**
 * {@code auto} with h: the method of multipliers. It is Algorithm 2's outer loop, in which h is smoothed around ẏ and
 * each restart moves ẏ to ȳ, with Newton steps in the place of accelerated ones. A restart comes when the smoothed
 * problem is solved well enough for the move of ẏ that it asks for, and σ is rebalanced at each.
 */
final class MultiplierMethod extends Method {
    private static final int MOST_STEPS = 60;
    private static final int PATIENCE = 2000;
    private static final double FIRST_DAMPING = 1e-6;

    /** The error allowed in a smoothed problem, as a share of ‖ȳ − ẏ‖²/σ. */
    private static final double INEXACTNESS = 0.01;

    /** σ grows if a restart leaves more than this share of the last violation. */
    private static final double SLOW = 0.25;

    private static final double GROWTH = 5;

    /** σ shrinks if the dual infeasibility is this many times the primal one. */
    private static final double LAG = 1e3;

    /** Beyond this multiple of its first value, σ would multiply the rounding of the images into ȳ. */
    private static final double LARGEST_WEIGHT = 1e8;

    private final WorkingSet set;
    private final NewtonStep newton;
    private final DualStepSizes stepSizes;
    private final double[][] changes;

    private final DoubleUnaryOperator stoppingRule = this::motionWanted;
    private boolean started;

    /** The motion of an epoch that is too small to matter to the target. It falls while the certificates make slow progress. */
    private double leastMotion;

    MultiplierMethod(Iterate iterate, Options options, Accuracy accuracy, Budget budget) {
        super(iterate, options, accuracy, budget, false);
        set = new WorkingSet(iterate, proposal.scan, options.screening());
        newton = new NewtonStep(iterate, options, budget);
        stepSizes = new DualStepSizes(iterate);
        changes = Arrays.stream(iterate.envelopes)
                .map(part -> new double[part.image.length])
                .toArray(double[][]::new);
    }

    @Override
    String name() {
        return "multipliers";
    }

    @Override
    void restart() {
        started = false;
    }

    @Override
    Outcome solve(double factor) {
        iterate.setFactor(factor);
        iterate.refresh(iterate.allBlocks);
        if (started) {
            stepSizes.setWeight(stepSizes.weight() / Math.pow(Math.max(1, stepSizes.relativeWeight()), 0.5));
        } else {
            stepSizes.guessWeight();
            started = true;
        }
        newton.hessian.setDamping(FIRST_DAMPING);
        StallDetector stall = new StallDetector(PATIENCE);
        double lastViolation = Double.POSITIVE_INFINITY;
        Certificate certificate = begin();
        double share = 0.01;
        while (!isFinal(certificate) && !stall.after(certificate)) {
            double lastError = certificate.error();
            leastMotion = Double.isFinite(certificate.target()) ? share * Math.sqrt(certificate.target()) : 0;
            int steps = minimise();
            certificate = certifyAndRemember();
            share *= certificate.error() < 0.01 * lastError ? 1 : 0.3;
            moveMultipliers();
            if (certificate.isOptimal()) {
                break;
            }
            if (certificate.primalInfeasibility() > options.tol() && provesInfeasible(changes)) {
                return end(Status.INFEASIBLE, certificate);
            }
            if (certificate.dualInfeasibility() > options.tol() && descendsForever(newton.ray())) {
                return end(Status.UNBOUNDED, certificate);
            }
            double violation = stepSizes.dualNorm(changes) / stepSizes.weight();
            rebalance(steps, violation > SLOW * lastViolation, certificate);
            lastViolation = violation;
            if (isFinal(certificate)) {
                break;
            }
            prepare();
        }
        return conclude(certificate);
    }

    /** Certifies the starting point as it is, with the given multipliers. */
    private Certificate begin() {
        Certificate certificate = certifyWithMultipliers();
        if (!certificate.isOptimal()) {
            prepare();
        }
        return certificate;
    }

    private void prepare() {
        newton.hessian.forgetBounds();
        newton.hessian.setDamping(Math.min(FIRST_DAMPING, newton.hessian.damping()));
        iterate.evaluate();
        iterate.resetCandidates();
        proposal.scan.update();
        set.choose(0.1);
    }

    /** Minimises the smoothed problem, and returns the number of steps that it took. */
    private int minimise() {
        for (int steps = 1; ; steps++) {

            newton.distrustHessian();
            newton.take(set, iterate.allBlocks, proposal.scan.v, stoppingRule);
            iterate.resetCandidates();
            proposal.scan.update();
            boolean truncated = set.truncated;
            set.choose(0.1);
            double remaining = newton.modelError
                    + (set.newViolators > 0 || truncated || !newton.converged || newton.wasDamped()
                            ? newton.decrease
                            : 0);
            double rounding = 1e-16 * Math.abs(iterate.smoothValue());
            if (!(remaining > INEXACTNESS * multiplierMove())
                    || newton.decrease <= Math.max(rounding, leastMotion * leastMotion)
                    || newton.length == 0
                    || steps == MOST_STEPS
                    || budget.exhausted()) {
                return steps;
            }
        }
    }

    private double motionWanted(double decrease) {
        return Math.max(leastMotion, 0.01 * Math.sqrt(Math.max(0, decrease)));
    }

    /** ‖ȳ − ẏ‖²/σ. */
    private double multiplierMove() {
        double sum = 0;
        for (EnvelopeTerm part : iterate.envelopes) {
            for (int i = 0; i < part.dual.length; i++) {
                double change = part.dual[i] - part.multiplier[i];
                sum += change * change / part.bound[i];
            }
        }
        return sum;
    }

    private void moveMultipliers() {
        for (int p = 0; p < changes.length; p++) {
            EnvelopeTerm part = iterate.envelopes[p];
            Dense.copy(part.dual, changes[p]);
            Dense.axpy(-1, part.multiplier, changes[p]);
            Dense.copy(part.dual, part.multiplier);
        }
    }

    private void rebalance(int steps, boolean slow, Certificate certificate) {
        boolean dualLags =
                certificate.dualInfeasibility() > Math.max(options.tol(), LAG * certificate.primalInfeasibility());
        if (dualLags && stepSizes.relativeWeight() > 1) {
            stepSizes.setWeight(stepSizes.weight() / GROWTH);
        } else if (steps == MOST_STEPS || !newton.converged) {
            stepSizes.setWeight(stepSizes.weight() / 2);
        } else if (slow && !dualLags && steps < MOST_STEPS / 3 && stepSizes.relativeWeight() < LARGEST_WEIGHT) {
            stepSizes.setWeight(stepSizes.weight() * GROWTH);
        }
    }
}
