package ordinate.atom;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import ordinate.linalg.Dense;

/**
 * The indicator of s · exp(r / s) ≤ t with s > 0, closed, for a block (r, s, t).
 *
 * <p>A point outside both the cone and its polar is the sum of two orthogonal ones on their boundaries: a · (ρ, 1, e^ρ) and
 * b · (1, 1 − ρ, −e^−ρ), with a and b positive. So a projection is a search for the one number ρ (Friberg, 2023).
 */
record ExponentialCone() implements Cone {
    /** Beyond ±this, e^−|ρ| is far below the rounding of the other entries. */
    private static final double FLAT = 50;

    /** Enough for bisection alone to reach the rounding of ρ. */
    private static final int MOST_STEPS = 70;

    /** Keeps the square of ρ finite. */
    private static final double LARGEST_RATIO = 1e100;

    @Override
    public String name() {
        return "exponential_cone";
    }

    @Override
    public double conjugate(double[] y, int from, int to) {
        double[] outside = Arrays.copyOfRange(y, from, to);
        prox(0, outside, 0, 3);
        return Dense.norm(outside, 0, 3) <= EDGE * Dense.norm(y, from, to) ? 0 : INFINITY;
    }

    @Override
    public void prox(double step, double[] x, int from, int to) {
        if (isInCone(x, from)) {
            return;
        }
        if (isInPolar(x, from)) {
            Arrays.fill(x, from, to, 0);
        } else if (isBesideFlatFace(x, from)) {
            x[from + 1] = 0;
            x[from + 2] = Math.max(0, x[from + 2]);
        } else {
            projectOnRay(coneRay(ratio(x, from)), x, from);
        }
    }

    @Override
    public void projectOnConjugateDomain(double[] y, int from, int to) {
        if (isInPolar(y, from)) {
            return;
        }
        if (isInCone(y, from)) {
            Arrays.fill(y, from, to, 0);
        } else if (isBesideFlatFace(y, from)) {
            y[from] = 0;
            y[from + 2] = Math.min(0, y[from + 2]);
        } else {
            projectOnRay(polarRay(ratio(y, from)), y, from);
        }
    }

    @Override
    public double envelopeHessian(double step, double[] x, int from, int to, double[] diagonal, double[] direction) {
        if (isInCone(x, from) || isInPolar(x, from)) {
            Arrays.fill(diagonal, from, to, isInPolar(x, from) ? 1 : 0);
            return 0;
        }
        if (isBesideFlatFace(x, from)) {
            diagonal[from] = 0;
            diagonal[from + 1] = 1;
            diagonal[from + 2] = x[from + 2] < 0 ? 1 : 0;
            return 0;
        }
        double rho = ratio(x, from);
        double[] ray = coneRay(rho);
        double[] normal = polarRay(rho);
        double rayLength = Dense.norm(ray, 0, 3);
        double normalLength = Dense.norm(normal, 0, 3);
        // As the point moves sideways, each of its two parts turns in proportion to its length.
        double polarTurn = overlap(normal, x, from) * Math.pow(rayLength / normalLength, 4) * Math.exp(rho);
        double share = polarTurn / (polarTurn + overlap(ray, x, from));
        double tangential = Double.isNaN(share) ? 1 : share;
        Arrays.fill(diagonal, from, to, tangential);
        System.arraycopy(normal, 0, direction, from, 3);
        return (1 - tangential) / (normalLength * normalLength);
    }

    private static boolean isInCone(double[] x, int at) {
        return x[at + 1] > 0
                ? x[at + 1] * Math.exp(x[at] / x[at + 1]) <= x[at + 2]
                : x[at + 1] == 0 && x[at] <= 0 && x[at + 2] >= 0;
    }

    private static boolean isInPolar(double[] x, int at) {
        return x[at] > 0
                ? x[at] * Math.exp(x[at + 1] / x[at] - 1) <= -x[at + 2]
                : x[at] == 0 && x[at + 1] <= 0 && x[at + 2] <= 0;
    }

    /** Whether the nearest point of the cone is on its face s = 0. */
    private static boolean isBesideFlatFace(double[] x, int at) {
        return x[at] <= 0 && x[at + 1] <= 0;
    }

    /** A positive multiple of (ρ, 1, e^ρ) that cannot overflow. */
    private static double[] coneRay(double rho) {
        double factor = Math.exp(-Math.max(0, rho));
        return new double[] {factor * rho, factor, Math.exp(Math.min(0, rho))};
    }

    /** A positive multiple of (1, 1 − ρ, −e^−ρ) that cannot overflow. */
    private static double[] polarRay(double rho) {
        double factor = Math.exp(Math.min(0, rho));
        return new double[] {factor, factor * (1 - rho), -Math.exp(-Math.max(0, rho))};
    }

    private static double overlap(double[] ray, double[] x, int at) {
        return Math.max(0, ray[0] * x[at] + ray[1] * x[at + 1] + ray[2] * x[at + 2]);
    }

    private static void projectOnRay(double[] ray, double[] x, int at) {
        double length = overlap(ray, x, at) / Dense.dot(ray, ray);
        for (int k = 0; k < 3; k++) {
            x[at + k] = length * ray[k];
        }
    }

    /**
     * ρ of a point outside both cones. r and s fix a and b for each ρ, and the third entry of the sum rises with ρ on the interval
     * where both are positive. Newton's method finds where it is t, and bisection keeps it in that interval.
     */
    private static double ratio(double[] x, int at) {
        double size = Math.max(Math.abs(x[at]), Math.max(Math.abs(x[at + 1]), Math.abs(x[at + 2])));
        double r = x[at] / size;
        double s = x[at + 1] / size;
        double t = x[at + 2] / size;
        double lower = r > 0 ? Math.max(-FLAT, 1 - s / r) : -FLAT;
        double upper = s > 0 ? Math.min(FLAT, r / s) : FLAT;
        if (lower >= FLAT || upper <= -FLAT) {
            return Numbers.clip(lower >= FLAT ? lower : upper, -LARGEST_RATIO, LARGEST_RATIO);
        }
        double rho = Numbers.clip(0, lower, upper);
        double lastMove = 2 * (upper - lower);
        for (int steps = 0; steps < MOST_STEPS && lastMove > Math.ulp(1 + Math.abs(rho)); steps++) {
            double growth = Math.exp(rho);
            double miss = ((rho - 1) * r + s) * growth - (r - rho * s) / growth - t * (rho * (rho - 1) + 1);
            double slope = (rho * r + s) * growth + (r + (1 - rho) * s) / growth - t * (2 * rho - 1);
            lower = miss <= 0 ? rho : lower;
            upper = miss >= 0 ? rho : upper;
            double newton = rho - miss / slope;
            boolean trusted = newton >= lower && newton <= upper && Math.abs(newton - rho) <= 0.5 * lastMove;
            double next = trusted ? newton : 0.5 * (lower + upper);
            lastMove = Math.abs(next - rho);
            rho = next;
        }
        return rho;
    }
}
