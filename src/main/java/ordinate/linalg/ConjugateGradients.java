package ordinate.linalg;

/**
 * Conjugate gradients for A·x = b from x = 0, preconditioned by a part D of A. A is positive semi-definite, and b is in its range.
 * The caller multiplies each {@link #direction} by A and decides when to stop, so a product may be a pass over a cluster.
 */
public final class ConjugateGradients {
    /** A curvature this small beside that of D is rounding. */
    private static final double SINGULAR = 1e-13;

    private final BlockInverse inverse;
    private final double[] residual;
    private final double[] solution;
    private double[] direction;
    private double error;
    private int steps;

    /** @param inverse of D. An unknown that it leaves at 0 stays there */
    public ConjugateGradients(double[] b, BlockInverse inverse) {
        this.inverse = inverse;
        residual = b.clone();
        solution = new double[b.length];
        direction = new double[b.length];
        turn(Double.POSITIVE_INFINITY);
    }

    /** The vector whose product the next step needs. Each step has an array of its own. */
    public double[] direction() {
        return direction;
    }

    /** Takes a step, given A times the direction. It returns false if A has no curvature along that, and the solve is at its end. */
    public boolean step(double[] product) {
        double curvature = Dense.dot(direction, product);
        if (!(curvature > SINGULAR * error)) {
            return false;
        }
        Dense.axpy(error / curvature, direction, solution);
        Dense.axpy(-error / curvature, product, residual);
        steps++;
        turn(error);
        return true;
    }

    private void turn(double previousError) {
        double[] next = inverse.times(residual);
        error = Dense.dot(residual, next);
        Dense.axpy(error / previousError, direction, next);
        direction = next;
    }

    public double[] solution() {
        return solution;
    }

    /** r = b − A·x. */
    public double[] residual() {
        return residual;
    }

    /** rᵀD⁻¹r. */
    public double error() {
        return error;
    }

    public int steps() {
        return steps;
    }
}
