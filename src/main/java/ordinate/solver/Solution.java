package ordinate.solver;

import java.io.Serializable;
import ordinate.linalg.SparsePoint;

/** The best point of a solve, with its certificate. */
public final class Solution implements Serializable {
    private static final long serialVersionUID = 1L;

    private final SparsePoint x;
    private final double[] y;
    private final Outcome outcome;
    private final String algorithm;
    private final boolean screened;

    Solution(SparsePoint x, double[] y, Outcome outcome, String algorithm, boolean screened) {
        this.x = x;
        this.y = y;
        this.outcome = outcome;
        this.algorithm = algorithm;
        this.screened = screened;
    }

    public double[] x() {
        return x.toArray();
    }

    /** One value for each row of h, term after term, with y ∈ ∂H(Ah·x). */
    public double[] y() {
        return y.clone();
    }

    /** The status and the certificate. */
    public Outcome outcome() {
        return outcome;
    }

    public Status status() {
        return outcome.status();
    }

    public double objective() {
        return outcome.objective();
    }

    public double gap() {
        return outcome.gap();
    }

    /** The method that ran: {@code pd-cd}, {@code smart-cd}, or for auto {@code working-set}, {@code multipliers} or {@code interior-point}. */
    public String algorithm() {
        return algorithm;
    }

    /** Whether screening was in force. It holds only without h. */
    public boolean screened() {
        return screened;
    }

    @Override
    public String toString() {
        return algorithm + ": " + outcome;
    }
}
