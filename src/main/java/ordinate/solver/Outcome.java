package ordinate.solver;

import java.io.Serializable;

/**
 * How a solve ended, and how far from optimal its point can be.
 *
 * @param objective the objective at the point, without its constraints
 * @param gap an upper bound on objective − optimum if both infeasibilities are 0; otherwise the smoothed gap
 * @param primalInfeasibility the largest violation of a constraint, relative to its size
 * @param dualInfeasibility the largest violation of a dual constraint, relative to its column's terms
 * @param message empty, or what a person should know about this result
 */
public record Outcome(
        Status status,
        double objective,
        double gap,
        double primalInfeasibility,
        double dualInfeasibility,
        String message,
        long epochs,
        double solveSeconds)
        implements Serializable {

    /** An end without a point. */
    public static Outcome failure(Status status, String message) {
        if (status.isOptimal()) {
            throw new IllegalArgumentException("an end without a point cannot be OPTIMAL");
        }
        return new Outcome(status, Double.NaN, Double.NaN, Double.NaN, Double.NaN, message, 0, 0);
    }

    /** The same certificate with another status. */
    public Outcome withStatus(Status status, String message) {
        return new Outcome(
                status, objective, gap, primalInfeasibility, dualInfeasibility, message, epochs, solveSeconds);
    }

    /** The same certificate with another account of the work. */
    public Outcome withWork(long epochs, double seconds) {
        return new Outcome(status, objective, gap, primalInfeasibility, dualInfeasibility, message, epochs, seconds);
    }
}
