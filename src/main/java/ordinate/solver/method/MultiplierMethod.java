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
 * {@code auto} with h: the method of multipliers. It is Algorithm 2's outer loop, in which h is smoothed around ẏ and each restart moves ẏ to
 * ȳ, with Newton steps in the place of accelerated ones. A restart comes when the smoothed problem's error is small beside ‖ȳ − ẏ‖²/σ, and
 * rebalances σ.
 */
final class MultiplierMethod extends Method {

    /** A smoothed problem that needs more Newton steps has too large a σ. */
    private static final int MOST_STEPS = 60;

    /** Restarts without progress that count as a stall. The multipliers of a linear program can drift for long before x moves. */
    private static final int PATIENCE = 2000;

    /** The error allowed in a smoothed problem, as a share of ‖ȳ − ẏ‖²/σ. */
    private static final double INEXACTNESS = 0.01;

    /** σ grows if a restart leaves more than this share of the last violation. */
    private static final double SLOW_CONTRACTION = 0.25;

    /** The factor by which σ changes: enough to matter within a few restarts, while the last point stays a good start. */
    private static final double GROWTH = 5;

    /** σ shrinks if the dual infeasibility is this many times the primal one. */
    private static final double DUAL_LAG = 1e3;

    /** Beyond this multiple of its first value, σ would multiply the rounding of the images into ȳ. */
    private static final double LARGEST_WEIGHT = 1e8;

    /** A descent stops at a step norm of this multiple of √decrease. The floor on that starts at the same multiple of √(gap target). */
    private static final double STEP_SHARE = 0.01;

    /** The floor on the step norm is tightened unless a restart cuts the certificate's error to this fraction. */
    private static final double FAST_CONTRACTION = 0.01;

    /** The factor by which that floor is tightened. */
    private static final double TIGHTENING = 0.3;

    /** Blocks at 0 whose relative KKT margin is below this may join the working set, as each restart changes their gradients. */
    private static final double SLACK = 0.1;

    private final WorkingSet set;
    private final NewtonStep newton;
    private final DualStepSizes stepSizes;
    private final double[][] changes;

    private final DoubleUnaryOperator stoppingRule = this::stepNormWanted;
    private boolean started;

    /** The floor on the descent's step-norm tolerance. It falls while the certificates make slow progress. */
    private double leastStepNorm;

    MultiplierMethod(Iterate iterate, Options options, Accuracy accuracy, Budget budget) {
        super(iterate, options, accuracy, budget, false);
        set = new WorkingSet(iterate, proposal.scan, options.screening());
        newton = new NewtonStep(iterate, options, budget);
        stepSizes = DualStepSizes.forNewton(iterate);
        changes = Arrays.stream(iterate.envelopes)
                .map(term -> new double[term.image.length])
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
        // A warm start takes σ half way back to its first value, in the logarithm.
        if (started) {
            stepSizes.setWeight(stepSizes.weight() / Math.sqrt(Math.max(1, stepSizes.relativeWeight())));
        } else {
            stepSizes.guessWeight();
            started = true;
        }
        newton.restartDamping(false);
        StallDetector stall = new StallDetector(PATIENCE);
        double lastViolation = Double.POSITIVE_INFINITY;
        Certificate certificate = begin();
        double share = STEP_SHARE;
        while (!isFinal(certificate) && !stall.after(certificate)) {
            double lastError = certificate.error();
            leastStepNorm = Double.isFinite(certificate.target()) ? share * Math.sqrt(certificate.target()) : 0;
            int steps = minimise();
            moveMultipliers();
            certificate = certifyAndRemember();
            share *= certificate.error() < FAST_CONTRACTION * lastError ? 1 : TIGHTENING;
            if (certificate.isSettled()) {
                break;
            }
            if (certificate.primalInfeasibility() > options.tol() && provesInfeasible(changes)) {
                return end(Status.INFEASIBLE, certificate);
            }
            if (certificate.dualInfeasibility() > options.tol() && descendsForever(newton.ray())) {
                return end(Status.UNBOUNDED, certificate);
            }
            double violation = stepSizes.dualNorm(changes) / stepSizes.weight();
            rebalance(steps, violation > SLOW_CONTRACTION * lastViolation, certificate);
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
        newton.restartDamping(true);
        iterate.evaluate();
        iterate.resetDualPoints();
        proposal.scan.update();
        set.choose(SLACK);
    }

    /** Minimises the smoothed problem, and returns the number of steps that it took. */
    private int minimise() {
        for (int steps = 1; ; steps++) {
            newton.invalidateHessian();
            newton.take(set, iterate.allBlocks, proposal.scan.v, stoppingRule);
            iterate.resetDualPoints();
            proposal.scan.update();
            boolean truncated = set.isTruncated();
            set.choose(SLACK);
            double remaining = newton.modelError()
                    + (set.newViolators() > 0 || truncated || !newton.converged() || newton.wasDamped()
                            ? newton.decrease()
                            : 0);
            double rounding = Math.ulp(iterate.smoothValue()) / 2;
            if (!(remaining > INEXACTNESS * multiplierMove())
                    || newton.decrease() <= Math.max(rounding, leastStepNorm * leastStepNorm)
                    || !newton.hasMoved()
                    || steps == MOST_STEPS
                    || budget.exhausted()) {
                return steps;
            }
        }
    }

    private double stepNormWanted(double decrease) {
        return Math.max(leastStepNorm, STEP_SHARE * Math.sqrt(Math.max(0, decrease)));
    }

    /** ‖ȳ − ẏ‖²/σ. */
    private double multiplierMove() {
        double sum = 0;
        for (EnvelopeTerm term : iterate.envelopes) {
            for (int i = 0; i < term.dual.length; i++) {
                double change = term.dual[i] - term.multiplier[i];
                sum += change * change / term.bound[i];
            }
        }
        return sum;
    }

    private void moveMultipliers() {
        for (int p = 0; p < changes.length; p++) {
            EnvelopeTerm term = iterate.envelopes[p];
            Dense.copy(term.dual, changes[p]);
            Dense.axpy(-1, term.multiplier, changes[p]);
            term.updateMultiplier();
        }
    }

    private void rebalance(int steps, boolean slow, Certificate certificate) {
        boolean dualLags =
                certificate.dualInfeasibility() > Math.max(options.tol(), DUAL_LAG * certificate.primalInfeasibility());
        if (dualLags && stepSizes.relativeWeight() > 1) {
            stepSizes.setWeight(stepSizes.weight() / GROWTH);
        } else if (steps == MOST_STEPS || !newton.converged()) {
            stepSizes.setWeight(stepSizes.weight() / 2);
        } else if (slow && !dualLags && steps < MOST_STEPS / 3 && stepSizes.relativeWeight() < LARGEST_WEIGHT) {
            stepSizes.setWeight(stepSizes.weight() * GROWTH);
        }
    }
}
