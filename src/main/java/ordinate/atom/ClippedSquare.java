package ordinate.atom;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

/** Internal: x²/2 within [lower, upper], continued along its tangents: the Huber loss, and half the squared hinge. */
public record ClippedSquare(String name, double lower, double upper) implements Elementwise {
    @Override
    public double valueAt(double x) {
        double slope = slopeAt(x);
        return slope * (x - 0.5 * slope);
    }

    @Override
    public double slopeAt(double x) {
        return clip(x, lower, upper);
    }

    @Override
    public double curvatureAt(double x) {
        return x >= lower && x <= upper ? 1 : 0;
    }

    @Override
    public double conjugateAt(double y) {
        return y >= lower * (1 + EDGE) && y <= upper * (1 + EDGE) ? 0.5 * y * y : INFINITY;
    }

    @Override
    public double lipschitz() {
        return 1;
    }

    @Override
    public void projectOnConjugateDomain(double[] y, int from, int to) {
        clip(y, from, to, lower, upper);
    }

    @Override
    public double recession(double[] d, int from, int to) {
        return Piecewise.support(d, from, to, lower, upper);
    }
}
