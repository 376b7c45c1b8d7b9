package ordinate.solver.method;

import java.util.Arrays;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.interior.KktSystem;
import ordinate.solver.interior.PredictorCorrector;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/**
 * What {@code auto} turns to when its epochs have cost as much as factorizations would: interior-point steps, whose number hardly
 * depends on the conditioning. It cannot use a warm start.
 */
final class InteriorPointMethod extends Method {
    /** Steps without progress that count as a stall. The certificate can worsen for half as many while multipliers grow. */
    private static final int PATIENCE = 80;

    /** The limit on steps: twice what hard programs take. */
    private static final int MOST_STEPS = 200;

    /** The most extra steps from an optimal point, to find one that stays optimal when rounded to its kinks and bounds. */
    private static final int ROUNDING_STEPS = 6;

    /** Repair is deferred while each step cuts the primal infeasibility to less than this fraction. */
    private static final double FAST_CONTRACTION = 0.1;

    private final KktSystem system;
    private double lastBreach = Double.POSITIVE_INFINITY;

    InteriorPointMethod(Iterate iterate, KktSystem system, Options options, Accuracy accuracy, Budget budget) {
        super(iterate, options, accuracy, budget, false);
        this.system = system;
    }

    @Override
    String name() {
        return "interior-point";
    }

    @Override
    void restart() {}

    @Override
    Outcome solve(double factor) {
        iterate.setFactor(factor);
        PredictorCorrector path = new PredictorCorrector(iterate.structure, factor, system, budget::checkCancelled);
        double[][] dualSteps = byTerm(path.dualSteps());
        for (int p = 0; p < dualSteps.length; p++) {
            EnvelopeTerm term = iterate.envelopes[p];
            for (int b = 0; b < term.blocks.count(); b++) {
                term.setDualStep(b, dualSteps[p][term.blocks.first(b)]);
            }
        }
        StallDetector stall = new StallDetector(PATIENCE);
        Certificate certificate = certify(path, false);
        for (int steps = 0; steps < MOST_STEPS && !isFinal(certificate) && !stall.after(certificate); steps++) {
            Certificate last = certificate;
            advance(path);
            certificate = certify(path, false);
            if (persists(last.primalInfeasibility(), certificate.primalInfeasibility())
                    && (provesInfeasible(byTerm(path.yDirection())) || provesInfeasible(byTerm(path.y())))) {
                return end(Status.INFEASIBLE, certificate);
            }
            if (persists(last.dualInfeasibility(), certificate.dualInfeasibility())
                    && descendsForever(path.xDirection())) {
                return end(Status.UNBOUNDED, certificate);
            }
        }
        return conclude(certificate.isOptimal() ? round(path) : certificate);
    }

    /** Goes on from an optimal point until it is optimal with its exact zeros and bounds. If it never is, the first is the best. */
    private Certificate round(PredictorCorrector path) {
        lastBreach = Double.POSITIVE_INFINITY;
        Certificate certificate = certify(path, true);
        for (int steps = 0; steps < ROUNDING_STEPS && !isFinal(certificate); steps++) {
            advance(path);
            certificate = certify(path, true);
        }
        return certificate;
    }

    @Override
    boolean defersRepair(Certificate certificate) {
        boolean falling = certificate.primalInfeasibility() < FAST_CONTRACTION * lastBreach;
        lastBreach = certificate.primalInfeasibility();
        return falling;
    }

    /** Whether an infeasibility matters and has not been halved, so that a ray is worth looking for. */
    private boolean persists(double before, double after) {
        return after > Math.max(options.tol(), 0.5 * before);
    }

    private void advance(PredictorCorrector path) {
        path.advance(budget::checkCancelled);
        budget.countEpoch();
        budget.spend(system.stepCost());
    }

    private Certificate certify(PredictorCorrector path, boolean rounded) {
        double[] y = path.y();
        iterate.moveTo(path.x(rounded), Arrays.copyOfRange(y, y.length - iterate.multipliers(), y.length));
        return certifyWithMultipliers();
    }

    /** The entries for the rows of h, which come last, term by term. */
    private double[][] byTerm(double[] byRow) {
        double[][] terms = new double[iterate.envelopes.length][];
        for (int p = 0, at = byRow.length - iterate.multipliers(); p < terms.length; at += terms[p++].length) {
            terms[p] = Arrays.copyOfRange(byRow, at, at + iterate.envelopes[p].image.length);
        }
        return terms;
    }
}
