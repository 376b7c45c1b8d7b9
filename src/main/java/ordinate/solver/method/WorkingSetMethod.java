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
 */
final class WorkingSetMethod extends Method {

    /** The fraction of the gap target allowed for a Newton model's error. It is small, as one more step removes most of that error. */
    private static final double MODEL_SHARE = 0.03;

    /** Blocks at 0 whose relative KKT margin is below this may join the working set between the rounds of one solve. */
    private static final double SLACK = 0.02;

    /** Newton steps in a row, at the most, before a certificate. */
    private static final int UNCERTIFIED_STEPS = 8;

    /** Certificates without progress that count as a stall. */
    private static final int PATIENCE = 40;

    private static final double[] UNKNOWN = {};

    /** The cap on the strong rule's slack, which would admit nearly every block after a long step of the path. */
    private static final double LARGEST_SLACK = 0.2;

    /** The forcing term, step norm / √decrease, at which a descent stops if the working set had to leave out KKT violators. */
    private static final double ROUGH_FORCING = 0.3;

    /** The largest forcing term of an inexact Newton step. The term falls with the decrease, for superlinear convergence. */
    private static final double LARGEST_FORCING = 0.1;

    private final WorkingSet set;
    private final NewtonStep newton;
    private final Extrapolation extrapolation;
    private final boolean quadratic;
    private final DoubleUnaryOperator stoppingRule = this::stepNormWanted;
    private double lastFactor = Double.NaN;
    private final StepTolerance tolerance = new StepTolerance();
    private double target;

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
        proposal.scan.includeAll();
        newton.invalidateHessian();
    }

    @Override
    Outcome solve(double factor) {
        iterate.setFactor(factor);
        if (Double.isNaN(lastFactor)) {
            iterate.refresh(iterate.allBlocks);
            iterate.resetDualPoints();
            Certificate certificate = proposal.certify(false);
            target = certificate.target();
            tolerance.guess(target);
            lastFactor = factor;
            if (isFinal(certificate)) {
                return finish(certificate);
            }
            set.choose(SLACK);
        } else {
            // The strong rule: the gradient is assumed to change no faster than the penalty factor.
            set.choose(clip(lastFactor / factor - 1, SLACK, LARGEST_SLACK));
            // A better start needs a new gradient, which is not worth it for a descent that is exact or cheap.
            if (scanIsGradient && (newton.isExact() || newton.isCheap())) {
                extrapolation.forget();
            } else {
                extrapolation.apply(lastFactor, factor, proposal.scan.scanned);
                scanIsGradient = false;
            }
            lastFactor = factor;
        }
        return iterate();
    }

    private Outcome iterate() {
        StallDetector stall = new StallDetector(PATIENCE);
        while (true) {
            step();
            Certificate certificate = certify();
            boolean complete = !set.isTruncated();
            boolean last = isFinal(certificate) || stall.after(certificate);
            boolean suspect = !certificate.isOptimal() && (last || !certificate.isBound());
            if (suspect && (descendsForever(newton.ray()) || descendsForever(iterate.x))) {
                return end(Status.UNBOUNDED, certificate);
            }
            if (last) {
                learn(certificate, complete);
                return finish(certificate);
            }
            // The working set is chosen by the KKT violations, which a projection of the dual point has removed.
            proposal.undoProjection();
            set.choose(SLACK);
            learn(certificate, complete && set.newViolators() == 0);
        }
    }

    /** The last point of a descent is its best. Interior-point steps that follow must beat it to replace it. */
    private Outcome finish(Certificate certificate) {
        if (!certificate.isOptimal()) {
            best.offer(iterate.x, iterate, certificate);
        }
        return conclude(certificate);
    }

    private void step() {
        for (int steps = 1; ; steps++) {
            newton.take(set, proposal.scan.scanned, scanIsGradient ? proposal.scan.v : UNKNOWN, stoppingRule);
            scanIsGradient = false;
            if (set.isTruncated()
                    || steps == UNCERTIFIED_STEPS
                    || !(newton.modelError() > MODEL_SHARE * target)
                    || budget.exhausted()) {
                return;
            }
            newton.chargeStaleHessian();
        }
    }

    private Certificate certify() {
        Certificate certificate = proposal.certify(false);
        if (!quadratic && certificate.error() == Double.POSITIVE_INFINITY) {
            // The model's dual point has left the domain of f*, which the true gradient never does.
            newton.invalidateHessian();
            iterate.resetDualPoints();
            certificate = proposal.certify(false);
        }
        target = certificate.target();
        scanIsGradient =
                quadratic && Arrays.stream(iterate.terms).allMatch(term -> Arrays.equals(term.dualPoint, term.dual));
        return certificate;
    }

    /** The descent's step-norm tolerance. It is loose while the working set is incomplete or the quadratic model is inexact. */
    private double stepNormWanted(double decrease) {
        double root = Math.sqrt(Math.max(0, decrease));
        if (set.isTruncated()) {
            return Math.max(tolerance.value(), ROUGH_FORCING * root);
        }
        return quadratic
                ? tolerance.value()
                : Math.max(
                        tolerance.value(),
                        root * Math.min(LARGEST_FORCING, ROUGH_FORCING * root / Math.sqrt(target / options.tol())));
    }

    /** @param complete whether the gap is due to the descent's tolerance alone, and not to blocks outside the working set */
    private void learn(Certificate certificate, boolean complete) {
        if (complete && newton.converged()) {
            tolerance.learn(certificate, newton.stepNorm());
        }
    }
}
