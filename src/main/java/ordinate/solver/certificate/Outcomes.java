package ordinate.solver.certificate;

import ordinate.solver.Outcome;
import ordinate.solver.Status;

/** The changes that code outside this package may make to an outcome. None of them can raise a status to {@code OPTIMAL}. */
public final class Outcomes {
    private Outcomes() {}

    /** The same outcome with another message. */
    public static Outcome noted(Outcome outcome, String message) {
        return outcome.withStatus(outcome.status(), message);
    }

    /** The same numbers, of a solve that has ended with a status other than {@code OPTIMAL}. */
    public static Outcome endedBy(Outcome outcome, Status status, String message) {
        if (status.isOptimal()) {
            throw new IllegalArgumentException("only a certificate can say OPTIMAL");
        }
        return outcome.withStatus(status, message);
    }

    /** The outcome of maximising a function, from that of minimising its negative. */
    public static Outcome negated(Outcome outcome) {
        return new Outcome(
                outcome.status(),
                -outcome.objective(),
                outcome.gap(),
                outcome.primalInfeasibility(),
                outcome.dualInfeasibility(),
                outcome.message(),
                outcome.epochs(),
                outcome.solveSeconds());
    }
}
