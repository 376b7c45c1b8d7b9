package ordinate.solver.certificate;

/** What the {@link Judge} needs of Q or a term of f. The rows may be in memory, or may have been summed over a cluster. */
public interface SmoothEvidence {
    /** The term's value at x. */
    double value();

    /**
     * An upper bound on the Fenchel-Young gap of x and the dual point, once that has been shrunk by the factor t toward the point
     * nearest to 0 at which the conjugate is finite. It is infinite outside the domain of the conjugate.
     */
    double gap(double t);

    /** The squared norm of the dual point. */
    double dualSquares();

    /** The ∞-norm of the dual point. */
    double largestDual();

    /** Σᵢ|aᵢⱼ · dual pointᵢ|, the scale of the rounding error in this term's part of vⱼ. */
    double termSize(int j);

    /** The ∞-norm of column j. */
    double largestEntry(int j);
}
