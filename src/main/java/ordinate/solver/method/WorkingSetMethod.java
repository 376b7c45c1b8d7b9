package ordinate.solver.method;

import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.newton.NewtonStep;
import ordinate.solver.newton.WorkingSet;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/**
 * {@code auto} without h: Newton steps on a working set, each followed by a certificate over all blocks, whose scan
 * also chooses the next set.
 *
 * <p>How small an epoch's motion must be for the gap to meet its target depends on the problem. The ratio is learnt
 * from each certificate and carried along the path, so that the first certificate of a solve is usually its last.
 */
final class WorkingSetMethod extends Method {
    /** The share of the target that a descent aims for. */
    private static final double AIM = 0.5;

    /** The share that is left to the error of a Newton model. One more step removes most of it, so it gets little. */
    private static final double MODEL_SHARE = 0.03;

    /** Blocks within this share of leaving 0 join the working set between the rounds of one solve. */
    private static final double SLACK = 0.02;

    /** Newton steps in a row, at the most, before a certificate. */
    private static final int UNCERTIFIED_STEPS = 8;

    /** The passes over the working set from which a descent is worth interrupting for a scan. */
    private static final double LONG_DESCENT = 24;

    private static final int PATIENCE = 40;

    private static final double[] UNKNOWN = {};

    private final WorkingSet set;
    private final NewtonStep newton;
    private final Extrapolation extrapolation;
    private final boolean quadratic;
    private final DoubleUnaryOperator stoppingRule = this::motionWanted;
    private double lastFactor = Double.NaN;
    private double tolerance = Double.NaN;
    private double target;

    /** Whether the next descent stops early, so that a scan can complete the working set before its long tail. */
    private boolean scouting;

    /** Whether the last scan was of the gradient at the current point. */
    private boolean scanIsGradient;

    WorkingSetMethod(Iterate iterate, Options options, Accuracy accuracy, Budget budget) {
        super(iterate, options, accuracy, budget, options.screening());
        set = new WorkingSet(iterate, proposal.scan, options.screening());
        newton = new NewtonStep(iterate, options, budget);
        extrapolation = new Extrapolation(iterate);
        quadratic = iterate.isQuadratic();
    }

    @Override
    String name() {
        return "working-set";
    }

    @Override
    void restart() {
        lastFactor = Double.NaN;
        scanIsGradient = false;
        extrapolation.forget();
        proposal.scan.wakeAll();
        newton.distrustHessian();
    }

    @Override
    Outcome solve(double factor) {
        iterate.setFactor(factor);
        if (Double.isNaN(lastFactor)) {
            iterate.refresh(iterate.allBlocks);
            iterate.resetCandidates();
            Certificate certificate = proposal.certify(false);
            target = certificate.target();
            tolerance = Double.isNaN(tolerance) ? 0.01 * Math.sqrt(target) : tolerance;
            lastFactor = factor;
            if (isFinal(certificate)) {
                return conclude(certificate);
            }
            set.choose(SLACK);
        } else {
            // The strong rule: a slope is taken to move no faster than the penalty does.
            set.choose(clip(lastFactor / factor - 1, SLACK, 0.2));
            // A better start needs a new gradient, which is not worth it for a descent that is exact or cheap.
            if (scanIsGradient && (newton.isExact() || newton.isCheap())) {
                extrapolation.forget();
            } else {
                extrapolation.apply(lastFactor, factor, proposal.scan.seen);
                scanIsGradient = false;
            }
            lastFactor = factor;
        }
        return iterate();
    }

    private Outcome iterate() {
        StallDetector stall = new StallDetector(PATIENCE);
        scouting = !newton.usedGram && newton.descent.operations > LONG_DESCENT * set.chosen.size();
        while (true) {
            step();
            Certificate certificate = certify();
            boolean complete = !isProvisional();
            scouting = false;
            boolean last = isFinal(certificate) || stall.after(certificate);
            boolean suspect = !certificate.isOptimal() && (last || !certificate.isBound());
            if (suspect && (descendsForever(newton.ray()) || descendsForever(iterate.x))) {
                return end(Status.UNBOUNDED, certificate);
            }
            if (last) {
                learn(certificate, complete);
                return conclude(certificate);
            }
            // A projection hides the pull on a variable that only a bound holds.
            proposal.undoProjection();
            set.choose(SLACK);
            learn(certificate, complete && set.newViolators == 0);
        }
    }

    private void step() {
        for (int steps = 1; ; steps++) {
            newton.take(set, proposal.scan.seen, scanIsGradient ? proposal.scan.v : UNKNOWN, stoppingRule);
            scanIsGradient = false;
            if (isProvisional()
                    || steps == UNCERTIFIED_STEPS
                    || !(newton.modelError > MODEL_SHARE * target)
                    || budget.exhausted()) {
                return;
            }
            newton.blameHessian();
        }
    }

    /** Whether the working set may yet grow, so that a rough descent on it will do. */
    private boolean isProvisional() {
        return set.truncated || scouting;
    }

    private Certificate certify() {
        Certificate certificate = proposal.certify(false);
        if (!quadratic && certificate.error() == Double.POSITIVE_INFINITY) {
            // The model's dual point has left the domain of f*, which the true gradient never does.
            newton.distrustHessian();
            iterate.resetCandidates();
            certificate = proposal.certify(false);
        }
        target = certificate.target();
        scanIsGradient =
                quadratic && Arrays.stream(iterate.terms).allMatch(part -> Arrays.equals(part.candidate, part.dual));
        return certificate;
    }

    /** There is no use in solving a model more exactly than it, or its working set, stands for the problem. */
    private double motionWanted(double decrease) {
        double root = Math.sqrt(Math.max(0, decrease));
        if (isProvisional()) {
            return Math.max(tolerance, (set.truncated ? 0.3 : 0.02) * root);
        }
        return quadratic
                ? tolerance
                : Math.max(tolerance, root * Math.min(0.1, 0.3 * root / Math.sqrt(target / options.tol())));
    }

    /** @param fair whether the gap is the descent's doing, not that of blocks outside the working set */
    private void learn(Certificate certificate, boolean fair) {
        double motion = newton.descent.lastMotion;
        double ratio = AIM * target / certificate.error();
        if (!fair || !newton.converged || Double.isNaN(ratio)) {
            return;
        }
        if (!certificate.isOptimal()) {
            tolerance = Math.max(1e-3 * tolerance, Math.min(tolerance, motion * clip(ratio, 0.01, 0.5)));
        } else if (motion > 0.01 * tolerance) {
            tolerance = Math.sqrt(tolerance * clip(motion * ratio, 0.25 * tolerance, 16 * tolerance));
        } else {
            tolerance = Math.max(tolerance, 1e-4 * Math.sqrt(target));
        }
    }
}
