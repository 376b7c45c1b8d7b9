package ordinate.solver.newton;

import ordinate.linalg.IntList;

/**
 * The second-order model of the differentiable terms around the current point, on the working set. It tracks a trial point, and gives the
 * partial derivatives there.
 */
sealed interface QuadraticModel permits ResidualModel, GramModel {
    /** Says in which order the blocks are about to be visited. It changes the cost of the visits alone. */
    default void expect(IntList order) {}

    /** The partial derivative by variable j at the trial point. */
    double slope(int j);

    /** The second derivative by variable j. */
    double hessianDiagonal(int j);

    void move(int j, double delta);

    /** Roughly the nanoseconds of a step on variable j. */
    double cost(int j);
}
