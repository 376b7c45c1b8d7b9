package ordinate.solver.certificate;

import ordinate.solver.Outcome;
import ordinate.solver.Status;

/** The {@link Judge}'s verdict on a pair of points. No other class can make one. */
public final class Certificate {
    private final double objective;
    private final double gap;
    private final double primalInfeasibility;
    private final double dualInfeasibility;
    private final double shrinkage;
    private final double error;
    private final double target;
    private final int infeasibleBlocks;
    private final Verdict verdict;

    /** Empty, or why rounding keeps a point that has met the target from being optimal. */
    private final String obstacle;

    /** What the gap is. */
    enum Verdict {
        /** A true duality gap. */
        BOUND,
        /** The smoothed gap of a feasible point, with the dual infeasibility within the tolerance. */
        NEARLY_FEASIBLE,
        /** The smoothed gap of a point that breaches constraints, with both infeasibilities within the tolerance. */
        BREACHED,
        /** The smoothed gap, with an infeasibility beyond the tolerance. */
        INFEASIBLE,
        /** Negative beyond rounding, which no correct conjugate allows. */
        CONTRADICTION
    }

    Certificate(
            Verdict verdict,
            double objective,
            double gap,
            double primalInfeasibility,
            double dualInfeasibility,
            double shrinkage,
            double error,
            double target,
            int infeasibleBlocks,
            String obstacle) {
        this.verdict = verdict;
        this.obstacle = obstacle;
        this.objective = objective;
        this.gap = gap;
        this.primalInfeasibility = primalInfeasibility;
        this.dualInfeasibility = dualInfeasibility;
        this.shrinkage = shrinkage;
        this.error = error;
        this.target = target;
        this.infeasibleBlocks = infeasibleBlocks;
    }

    public boolean isOptimal() {
        return (verdict == Verdict.BOUND || verdict == Verdict.NEARLY_FEASIBLE)
                && gap <= target
                && Double.isFinite(objective)
                && obstacle.isEmpty();
    }

    /** Whether the point is optimal, or would be but for rounding errors that no further step can lessen. */
    public boolean isSettled() {
        return isOptimal() || !obstacle.isEmpty();
    }

    /**
     * Whether the point meets every tolerance, but breaches constraints. That proves nothing about how far its objective lies below
     * the optimum, as small breaches can add up. A feasible point nearby may be optimal.
     */
    public boolean needsRepair() {
        return verdict == Verdict.BREACHED && gap <= target && Double.isFinite(objective);
    }

    /** Whether {@link #gap} is a true duality gap. */
    public boolean isBound() {
        return verdict == Verdict.BOUND;
    }

    /** Whether the numbers have overflowed or contradict each other, so that a solve cannot go on. */
    public boolean isFailure() {
        return verdict == Verdict.CONTRADICTION || !Double.isFinite(objective) || Double.isNaN(error);
    }

    /** Whether the gap is negative beyond rounding, which no correct conjugate allows. */
    public boolean isContradiction() {
        return verdict == Verdict.CONTRADICTION;
    }

    public double objective() {
        return objective;
    }

    public double gap() {
        return gap;
    }

    public double primalInfeasibility() {
        return primalInfeasibility;
    }

    public double dualInfeasibility() {
        return dualInfeasibility;
    }

    /** The factor t by which the proposed dual point was shrunk to make it feasible. */
    public double shrinkage() {
        return shrinkage;
    }

    /** A measure of suboptimality for tuning a method's tolerances. Unlike the gap, it does not jump when the dual point is infeasible. */
    public double error() {
        return error;
    }

    /** A copy whose {@link #error} is at most {@code other}, the error at another dual point. */
    public Certificate withErrorAtMost(double other) {
        return new Certificate(
                verdict,
                objective,
                gap,
                primalInfeasibility,
                dualInfeasibility,
                shrinkage,
                Math.min(error, other),
                target,
                infeasibleBlocks,
                obstacle);
    }

    /** The largest gap that {@code OPTIMAL} allows. */
    public double target() {
        return target;
    }

    /** The number of blocks on which no shrinkage makes v feasible. A projection of the dual point may. */
    public int infeasibleBlocks() {
        return infeasibleBlocks;
    }

    /** The outcome of a solve that ends here: with this status and message, unless the point is optimal or the numbers failed. */
    public Outcome outcome(Status otherwise, String message, long epochs, double seconds) {
        if (otherwise.isOptimal()) {
            throw new IllegalArgumentException("only a certificate can say OPTIMAL");
        }
        Outcome outcome = new Outcome(
                otherwise, objective, gap, primalInfeasibility, dualInfeasibility, message, epochs, seconds);
        if (isOptimal()) {
            return outcome.withStatus(Status.OPTIMAL, "");
        }
        if (!obstacle.isEmpty()) {
            return outcome.withStatus(Status.NUMERICAL_ERROR, obstacle);
        }
        boolean breaches = otherwise == Status.NUMERICAL_ERROR ? verdict == Verdict.BREACHED : needsRepair();
        if (breaches && !isFailure() && otherwise != Status.UNBOUNDED && otherwise != Status.INFEASIBLE) {
            return outcome.withStatus(
                    otherwise,
                    "each constraint is met within tol, but no point was found that meets them all exactly at this objective, which may therefore lie far below the optimum; check whether rounded numbers make the constraints contradict each other");
        }
        if (verdict == Verdict.CONTRADICTION) {
            return outcome.withStatus(
                    Status.NUMERICAL_ERROR,
                    "the duality gap is " + gap
                            + ", and a negative one proves nothing; check the conjugates of custom atoms, or rescale the data");
        }
        return isFailure() && otherwise != Status.UNBOUNDED && otherwise != Status.INFEASIBLE
                ? outcome.withStatus(
                        Status.NUMERICAL_ERROR, "the objective or its gradient overflowed; rescale the data")
                : outcome;
    }
}
