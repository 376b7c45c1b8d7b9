package ordinate.atom;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.linalg.Dense;

/** eˣ, for the Poisson loss. Its gradient has no Lipschitz constant, so only Newton steps can use it. */
record Exp() implements Elementwise {
    /** A zero that has been through a subtraction of the label may come back this far below. */
    private static final double ROUNDING = 1e-12;

    @Override
    public String name() {
        return "exp";
    }

    @Override
    public double valueAt(double x) {
        return Math.exp(x);
    }

    @Override
    public double slopeAt(double x) {
        return Math.exp(x);
    }

    @Override
    public double curvatureAt(double x) {
        return Math.exp(x);
    }

    @Override
    public double conjugateAt(double y) {
        return y >= -ROUNDING ? Numbers.entropy(y) - y : INFINITY;
    }

    @Override
    public double lipschitz() {
        return INFINITY;
    }

    @Override
    public void evaluate(double[] x, int from, int to, double[] values, double[] slopes) {
        System.arraycopy(x, from, values, from, to - from);
        Dense.exp(values, from, to);
        System.arraycopy(values, from, slopes, from, to - from);
    }

    @Override
    public double hessian(double[] x, int from, int to, double[] diagonal, double[] direction) {
        System.arraycopy(x, from, diagonal, from, to - from);
        Dense.exp(diagonal, from, to);
        return 0;
    }

    @Override
    public void conjugates(double[] y, int from, int to, double[] values) {
        for (int i = from; i < to; i++) {
            values[i] = Math.max(y[i], 1e-300);
        }
        Dense.log(values, from, to);
        for (int i = from; i < to; i++) {
            values[i] = y[i] >= -ROUNDING ? y[i] * (values[i] - 1) : INFINITY;
        }
    }

    @Override
    public void projectOnConjugateDomain(double[] y, int from, int to) {
        Numbers.clip(y, from, to, 0, INFINITY);
    }

    @Override
    public double recession(double[] d, int from, int to) {
        return Piecewise.support(d, from, to, 0, INFINITY);
    }
}
