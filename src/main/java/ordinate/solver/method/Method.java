package ordinate.solver.method;

import java.util.Arrays;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.state.Budget;
import ordinate.solver.state.EnvelopeTerm;
import ordinate.solver.state.Iterate;

/** A way to minimise an {@link Iterate}. It keeps its state, so each solve starts where the last one ended. */
abstract sealed class Method permits WorkingSetMethod, MultiplierMethod, CoordinateMethod, InteriorPointMethod {
    final Iterate iterate;
    final Options options;
    final Budget budget;
    final DualProposal proposal;
    final BestPoint best;
    private final Polish polish;

    /** The proof of the last {@code INFEASIBLE}, with one value for each row of h. */
    double[] farkasRay = {};

    Method(Iterate iterate, Options options, Accuracy accuracy, Budget budget, boolean maySkip) {
        this.iterate = iterate;
        this.options = options;
        this.budget = budget;
        proposal = new DualProposal(iterate, accuracy, options.tol(), budget, maySkip);
        best = new BestPoint(options.tol());
        polish = new Polish(iterate, proposal, budget, options.tol(), accuracy.isAuxiliary());
    }

    /** The name in the {@code algorithm} column. */
    abstract String name();

    /** Solves with the penalty multiplied by this factor. {@code UNBOUNDED} here only says that there is a ray. */
    abstract Outcome solve(double factor);

    /** Discards the state that depends on earlier iterates, after x has been set from outside. */
    abstract void restart();

    final void moveTo(double[] x, double[] y) {
        iterate.moveTo(x, y);
        restart();
    }

    /** The verdict on the iterate and its dual points, which are remembered if they are the best so far. */
    final Certificate certifyAndRemember() {
        return certifyAndRemember(false);
    }

    /** Whether further steps should remove a constraint violation more cheaply than a repair. Called for each certificate before the last. */
    boolean defersRepair(Certificate certificate) {
        return false;
    }

    /** Remembers x as it was before any repair, since the dual points of f are the gradients there. */
    private Certificate certifyAndRemember(boolean last) {
        Certificate certificate = proposal.certify(last);
        double[] unrepaired = certificate.needsRepair() ? iterate.x.clone() : iterate.x;
        certificate = !last && defersRepair(certificate) ? certificate : polish.repair(certificate, last);
        best.offer(unrepaired, iterate, certificate);
        return certificate;
    }

    /** The verdict on x as it is, with the multipliers themselves as the dual point of h. */
    final Certificate certifyWithMultipliers() {
        proposeMultipliers();
        return certifyAndRemember();
    }

    private void proposeMultipliers() {
        iterate.refresh(iterate.allBlocks);
        iterate.resetDualPoints();
        for (EnvelopeTerm term : iterate.envelopes) {
            term.proposeMultiplier();
        }
    }

    final boolean isFinal(Certificate certificate) {
        return certificate.isSettled() || certificate.isFailure() || budget.exhausted();
    }

    final Outcome end(Status status, Certificate certificate) {
        return certificate.outcome(status, "", budget.epochs(), budget.seconds());
    }

    /** The end of a solve that is optimal, has failed, has met a limit, has stalled, or else is paused where it stands. */
    final Outcome conclude(Certificate last) {
        if (last.isSettled() || (budget.exhausted() && !budget.isAtLimit())) {
            return end(Status.ITERATION_LIMIT, polish.roundToZeros(last));
        }
        Certificate certificate = last;
        if (best.beats(last) && !last.isContradiction()) {
            best.moveInto(this);
            proposeMultipliers();
            certificate = certifyAndRemember(true);
        } else if (!last.isFailure()) {
            if (iterate.envelopes.length == 0) {
                iterate.resetDualPoints();
            } else {
                proposal.undoProjection();
            }
            certificate = certifyAndRemember(true);
        }
        certificate = polish.roundToZeros(certificate);
        return budget.isAtLimit()
                ? end(budget.limit(), certificate)
                : certificate.outcome(
                        Status.NUMERICAL_ERROR,
                        "rounding errors stop the progress before tol is met; rescale the data or raise tol",
                        budget.epochs(),
                        budget.seconds());
    }

    final boolean provesInfeasible(double[][] direction) {
        double[][] stepSizes =
                Arrays.stream(iterate.envelopes).map(term -> term.bound).toArray(double[][]::new);
        double[][] ray = proposal.judge.farkasRay(direction, stepSizes, iterate.x);
        if (ray != null) {
            farkasRay = Arrays.stream(ray).flatMapToDouble(Arrays::stream).toArray();
        }
        return ray != null;
    }

    final boolean descendsForever(double[] direction) {
        return proposal.judge.descendsForever(direction, iterate.g.factor());
    }
}
