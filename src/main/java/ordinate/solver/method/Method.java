package ordinate.solver.method;

import java.util.Arrays;
import ordinate.solver.Options;
import ordinate.solver.Outcome;
import ordinate.solver.Status;
import ordinate.solver.certificate.Accuracy;
import ordinate.solver.certificate.Certificate;
import ordinate.solver.state.Budget;
import ordinate.solver.state.Iterate;

/** A way to minimise an {@link Iterate}. It keeps its state, so each solve starts where the last one ended. */
abstract sealed class Method permits WorkingSetMethod, MultiplierMethod, CoordinateMethod {
    final Iterate iterate;
    final Options options;
    final Budget budget;
    final DualProposal proposal;

    Method(Iterate iterate, Options options, Accuracy accuracy, Budget budget, boolean maySleep) {
        this.iterate = iterate;
        this.options = options;
        this.budget = budget;
        proposal = new DualProposal(iterate, accuracy, options.tol(), budget, maySleep);
    }

    /** The name in the {@code algorithm} column. */
    abstract String name();

    /** Solves with the penalty multiplied by this factor. {@code UNBOUNDED} here only says that there is a ray. */
    abstract Outcome solve(double factor);

    /** Forgets what was learnt from the points so far, because the objective has been moved to another. */
    abstract void restart();

    final boolean isFinal(Certificate certificate) {
        return certificate.isOptimal() || certificate.isFailure() || budget.exhausted();
    }

    final Outcome end(Status status, Certificate certificate) {
        return certificate.outcome(status, "", budget.epochs(), budget.seconds());
    }

    /** The end of a solve that is optimal, has failed, has met a limit, or else has stalled. */
    final Outcome conclude(Certificate certificate) {
        Certificate best = certificate;
        if (!best.isOptimal() && !best.isFailure()) {
            iterate.resetCandidates();
            best = proposal.certify(true);
        }
        return budget.exhausted()
                ? end(budget.limit(), best)
                : best.outcome(
                        Status.NUMERICAL_ERROR,
                        "rounding errors stop the progress before tol is met; rescale the data or raise tol",
                        budget.epochs(),
                        budget.seconds());
    }

    final boolean provesInfeasible(double[][] direction) {
        double[][] stepSizes =
                Arrays.stream(iterate.envelopes).map(term -> term.bound).toArray(double[][]::new);
        return proposal.judge.provesInfeasible(direction, stepSizes, iterate.x);
    }

    final boolean descendsForever(double[] direction) {
        return proposal.judge.descendsForever(direction, iterate.g.factor());
    }
}
