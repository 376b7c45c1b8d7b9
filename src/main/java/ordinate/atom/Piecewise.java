package ordinate.atom;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

/**
 * The sum over a block of ½ρu² + max(left · u, right · u), with u = x − kink and x kept within [lower, upper]. Every
 * built-in scalar atom of g and h has this form, so the coordinate loop calls final methods of one class and never
 * dispatches on the atom.
 */
public sealed class Piecewise implements ProxAtom permits Parabola {
    private static final long serialVersionUID = 1L;

    private final String name;
    private final double curvature;
    private final double kink;
    private final double left;
    private final double right;
    private final double lower;
    private final double upper;

    /** The function with its kink at 0. It needs ρ ≥ 0, left ≤ right and lower ≤ upper. */
    public Piecewise(String name, double curvature, double left, double right, double lower, double upper) {
        this(name, curvature, 0, left, right, lower, upper);
    }

    private Piecewise(
            String name, double curvature, double kink, double left, double right, double lower, double upper) {
        this.name = name;
        this.curvature = curvature;
        this.kink = kink;
        this.left = left;
        this.right = right;
        this.lower = lower;
        this.upper = upper;
    }

    /** The function x ↦ φ(scale · x − offset). */
    public final Piecewise composed(double scale, double offset) {
        if (scale == 1 && offset == 0) {
            return this;
        }
        double first = (lower + offset) / scale;
        double second = (upper + offset) / scale;
        return new Piecewise(
                name,
                curvature * scale * scale,
                (kink + offset) / scale,
                Math.min(left * scale, right * scale),
                Math.max(left * scale, right * scale),
                Math.min(first, second),
                Math.max(first, second));
    }

    @Override
    public final String name() {
        return name;
    }

    /** ρ. */
    public final double curvature() {
        return curvature;
    }

    public final double kink() {
        return kink;
    }

    public final double lower() {
        return lower;
    }

    public final double upper() {
        return upper;
    }

    /** The larger slope beside the kink, in size. */
    public final double steepestSlope() {
        return Math.max(Math.abs(left), Math.abs(right));
    }

    /** Whether there is no kink and no bound. */
    public final boolean isSmooth() {
        return left == right && lower == -INFINITY && upper == INFINITY;
    }

    public final double valueAt(double x) {
        double u = x - kink;
        return u * (0.5 * curvature * u + (u > 0 ? right : left));
    }

    /** φ(to) − φ(from), without the cancellation of two values where both lie on one piece. */
    public final double change(double from, double to) {
        double u = from - kink;
        double w = to - kink;
        if (u * w < 0) {
            return valueAt(to) - valueAt(from);
        }
        return (to - from) * (0.5 * curvature * (u + w) + (u + w > 0 ? right : left));
    }

    public final double proxAt(double step, double x) {
        return minimiser(1, x, 0, step);
    }

    /**
     * The minimiser of ½ · quadratic · (u − x)² + slope · (u − x) + weight · φ(u): one coordinate step. It is infinite
     * if there is no curvature and nothing else stops the descent.
     */
    public final double minimiser(double quadratic, double x, double slope, double weight) {
        double subgradient = quadratic * (x - kink) - slope;
        double total = quadratic + weight * curvature;
        double side = subgradient > weight * right ? right : left;
        if (subgradient >= weight * left && subgradient <= weight * right) {
            return clip(total == 0 && left == right ? x : kink, lower, upper);
        }
        // As an increment to x, so that a point which is already the minimiser stays exactly where it is.
        return clip(x - (slope + weight * (side + curvature * (x - kink))) / total, lower, upper);
    }

    /** The least subgradient at x. */
    public final double slopeBelow(double x) {
        return x <= lower ? -INFINITY : curvature * (x - kink) + (x > kink ? right : left);
    }

    /** The greatest subgradient at x. */
    public final double slopeAbove(double x) {
        return x >= upper ? INFINITY : curvature * (x - kink) + (x < kink ? left : right);
    }

    /** Where the smooth piece that holds x ends, going up or down. */
    public final double pieceEnd(double x, boolean upward) {
        if (upward) {
            return left < right && x < kink && kink < upper ? kink : upper;
        }
        return left < right && x > kink && kink > lower ? kink : lower;
    }

    /** The lower end of the conjugate's domain. */
    public final double dualLower() {
        return curvature == 0 && lower == -INFINITY ? left : -INFINITY;
    }

    /** The upper end of the conjugate's domain. */
    public final double dualUpper() {
        return curvature == 0 && upper == INFINITY ? right : INFINITY;
    }

    /**
     * The limit on v above (or below) that keeps {@link #gapAt} small. It is the end of the conjugate's domain, or the
     * kink's own slope where only a bound makes the conjugate finite, and that bound is further from x than the kink is.
     */
    public final double dualLimit(double x, boolean upward) {
        boolean norm = curvature == 0 && left < 0 && right > 0;
        if (upward) {
            return norm && upper - x > Math.abs(x - kink) ? right : dualUpper();
        }
        return norm && x - lower > Math.abs(x - kink) ? left : dualLower();
    }

    /** The Fenchel-Young gap φ(x) + φ*(v) − xv, for v in the conjugate's domain. */
    public final double gapAt(double x, double v) {
        double best = v >= left && v <= right ? kink : kink + (v - (v > right ? right : left)) / curvature;
        best = clip(best, lower, upper);
        return v * (best - x) - change(x, best);
    }

    public final double conjugateAt(double y) {
        double inside = clip(y, dualLower(), dualUpper());
        if (!(Math.abs(inside - y) <= EDGE * Math.abs(inside))) {
            return INFINITY;
        }
        double x = clip(kink, lower, upper);
        return gapAt(x, inside) + x * inside - valueAt(x);
    }

    /** One minus the derivative of the prox, given its result. */
    public final double envelopeCurvatureAt(double step, double result) {
        return slopeBelow(result) < slopeAbove(result) ? 1 : step * curvature / (1 + step * curvature);
    }

    @Override
    public final double value(double[] x, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += valueAt(x[i]);
        }
        return sum;
    }

    @Override
    public final double conjugate(double[] y, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += conjugateAt(y[i]);
        }
        return sum;
    }

    @Override
    public final void prox(double step, double[] x, int from, int to) {
        for (int i = from; i < to; i++) {
            x[i] = proxAt(step, x[i]);
        }
    }

    @Override
    public final void projectOnConjugateDomain(double[] y, int from, int to) {
        clip(y, from, to, dualLower(), dualUpper());
    }

    @Override
    public final double kinkMargin(double[] x, double[] v, int from, int to) {
        double margin = INFINITY;
        for (int i = from; i < to; i++) {
            margin = Math.min(margin, Math.min(v[i] - slopeBelow(x[i]), slopeAbove(x[i]) - v[i]));
        }
        return margin;
    }

    @Override
    public final double envelopeHessian(
            double step, double[] x, int from, int to, double[] diagonal, double[] direction) {
        for (int i = from; i < to; i++) {
            diagonal[i] = envelopeCurvatureAt(step, proxAt(step, x[i]));
        }
        return 0;
    }

    @Override
    public final double recession(double[] d, int from, int to) {
        return support(d, from, to, dualLower(), dualUpper());
    }

    @Override
    public final double domainSupport(double[] y, int from, int to) {
        return support(y, from, to, lower, upper);
    }

    /** The support function of an interval, after zeroing the entries that point to an open end. */
    static double support(double[] d, int from, int to, double lower, double upper) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            double end = d[i] > 0 ? upper : lower;
            if (Double.isInfinite(end)) {
                d[i] = 0;
            } else {
                sum += d[i] * end;
            }
        }
        return sum;
    }
}
