package ordinate.linalg;

import java.util.Arrays;

/**
 * Conjugate gradients for A·x = b from x = 0, preconditioned by the diagonal D of A. A is positive semi-definite, and b is in its range.
 * The caller multiplies each {@link #direction} by A and decides when to stop, so a product may be a pass over a cluster.
 */
public final class ConjugateGradients {
    /** A curvature this small beside the diagonal's is rounding. */
    private static final double SINGULAR = 1e-13;

    private final double[] inverse;
    private final double[] residual;
    private final double[] solution;
    private double[] direction;
    private double error;
    private int steps;

    /** An unknown whose entry of the diagonal is 0 stays at 0. */
    public ConjugateGradients(double[] b, double[] diagonal) {
        inverse =
                Arrays.stream(diagonal).map(entry -> entry > 0 ? 1 / entry : 0).toArray();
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
        double[] next = new double[residual.length];
        Dense.weightedAxpy(1, residual, inverse, next);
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
