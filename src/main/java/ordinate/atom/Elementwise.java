package ordinate.atom;

/**
 * A smooth atom that sums one scalar function over its block. The solver evaluates a whole batch of rows with one call
 * of the array methods, which the atoms on the hot paths override.
 */
public interface Elementwise extends SmoothAtom {
    double valueAt(double x);

    double slopeAt(double x);

    double curvatureAt(double x);

    double conjugateAt(double y);

    /** Writes each entry's value and slope. */
    default void evaluate(double[] x, int from, int to, double[] values, double[] slopes) {
        for (int i = from; i < to; i++) {
            values[i] = valueAt(x[i]);
            slopes[i] = slopeAt(x[i]);
        }
    }

    /** Writes each entry's conjugate, and may overwrite y. */
    default void conjugates(double[] y, int from, int to, double[] values) {
        for (int i = from; i < to; i++) {
            values[i] = conjugateAt(y[i]);
        }
    }

    @Override
    default double value(double[] x, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += valueAt(x[i]);
        }
        return sum;
    }

    @Override
    default double conjugate(double[] y, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += conjugateAt(y[i]);
        }
        return sum;
    }

    @Override
    default void gradient(double[] x, int from, int to, double[] gradient) {
        for (int i = from; i < to; i++) {
            gradient[i] = slopeAt(x[i]);
        }
    }

    @Override
    default double hessian(double[] x, int from, int to, double[] diagonal, double[] direction) {
        for (int i = from; i < to; i++) {
            diagonal[i] = curvatureAt(x[i]);
        }
        return 0;
    }
}
