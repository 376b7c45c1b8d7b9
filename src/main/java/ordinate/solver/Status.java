package ordinate.solver;

/** How a solve ended. */
public enum Status {
    /** The certificate meets the tolerance on the whole, unscaled problem. */
    OPTIMAL,
    /** {@code maxIter} epochs were spent first. */
    ITERATION_LIMIT,
    /** {@code maxSeconds} passed first. */
    TIME_LIMIT,
    /** A checked ray proves that no point meets the constraints. */
    INFEASIBLE,
    /** A feasible point and a checked ray prove that the objective has no lower bound. */
    UNBOUNDED,
    /** The numbers overflowed, or rounding keeps the certificate above the tolerance. */
    NUMERICAL_ERROR,
    /** One problem among many could not be posed. */
    INVALID_INPUT;

    /** Whether this is {@link #OPTIMAL}. */
    public boolean isOptimal() {
        return this == OPTIMAL;
    }
}
