package ordinate.atom;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.Arrays;
import ordinate.linalg.Dense;

/**
 * a‖x‖₂ + ½ Σ ρᵢxᵢ², with each xᵢ kept within its bounds: {@code norm2}, and a group of the elastic net.
 *
 * <p>Both the prox and the conjugate maximise vᵀx − t · φ(x) − ½κ‖x‖². The solution is xᵢ(μ) = clip(vᵢ / (κ + tρᵢ + μ))
 * at the μ where μ‖x(μ)‖ = ta. Without bounds and with one ρ, μ has a closed form; otherwise it is found by bisection,
 * the left side being monotone.
 */
public final class GroupNorm implements ProxAtom {
    private static final long serialVersionUID = 1L;
    private static final double SMALLEST_MULTIPLIER = 1e-140;

    private final double weight;
    private final double[] ridges;
    private final double[] lowers;
    private final double[] uppers;
    private final boolean plain;

    /** Each array has one entry for the whole block or one for each of its entries; the weight a is positive. */
    public GroupNorm(double weight, double[] ridges, double[] lowers, double[] uppers) {
        this.weight = weight;
        this.ridges = ridges;
        this.lowers = lowers;
        this.uppers = uppers;
        plain = Arrays.stream(ridges).allMatch(ridge -> ridge == ridges[0])
                && Arrays.stream(lowers).allMatch(Double::isInfinite)
                && Arrays.stream(uppers).allMatch(Double::isInfinite);
    }

    @Override
    public String name() {
        return "norm2";
    }

    /** a. */
    public double weight() {
        return weight;
    }

    /** ρ of entry k. */
    public double ridge(int k) {
        return ridges[ridges.length == 1 ? 0 : k];
    }

    public double lower(int k) {
        return lowers[lowers.length == 1 ? 0 : k];
    }

    public double upper(int k) {
        return uppers[uppers.length == 1 ? 0 : k];
    }

    @Override
    public double value(double[] x, int from, int to) {
        double squares = 0;
        for (int i = from; i < to; i++) {
            squares += ridge(i - from) * x[i] * x[i];
        }
        return weight * Dense.norm(x, from, to) + 0.5 * squares;
    }

    @Override
    public void prox(double step, double[] x, int from, int to) {
        if (plain) {
            double norm = Dense.norm(x, from, to);
            Numbers.scale(x, from, to, norm <= step * weight ? 0 : (1 - step * weight / norm) / (1 + step * ridges[0]));
            return;
        }
        double multiplier = step == 0 ? 0 : multiplier(1, step, x, from, to);
        for (int i = from; i < to; i++) {
            x[i] = entry(1, step, multiplier, x[i], i - from);
        }
    }

    @Override
    public double conjugate(double[] y, int from, int to) {
        double open = openNorm(y, from, to);
        if (open > weight * (1 + EDGE)) {
            return INFINITY;
        }
        if (plain) {
            double excess = Math.max(0, Dense.norm(y, from, to) - weight);
            return ridges[0] == 0 ? 0 : 0.5 * excess * excess / ridges[0];
        }
        double multiplier = multiplier(0, 1, y, from, to);
        double sum = 0;
        double squares = 0;
        for (int i = from; i < to; i++) {
            double x = entry(0, 1, multiplier, y[i], i - from);
            sum += x * (y[i] - 0.5 * ridge(i - from) * x);
            squares += x * x;
        }
        return sum - weight * Math.sqrt(squares);
    }

    private double entry(double kappa, double step, double multiplier, double v, int k) {
        return clip(v / (kappa + step * ridge(k) + multiplier), lower(k), upper(k));
    }

    private double multiplier(double kappa, double step, double[] v, int from, int to) {
        if (distanceFromKink(v, from, to) <= step * weight) {
            return INFINITY;
        }
        double low = SMALLEST_MULTIPLIER;
        double high = 1 / SMALLEST_MULTIPLIER;
        for (int round = 0; round < 64; round++) {
            double middle = Math.sqrt(low * high);
            double squares = 0;
            for (int i = from; i < to; i++) {
                double term = middle * entry(kappa, step, middle, v[i], i - from);
                squares += term * term;
            }
            if (Math.sqrt(squares) > step * weight * (kappa == 0 ? 1 + EDGE : 1)) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return high;
    }

    /** The norm of what the bounds that touch 0 do not absorb of v; infinite if 0 is out of bounds. */
    private double distanceFromKink(double[] v, int from, int to) {
        double squares = 0;
        for (int i = from; i < to; i++) {
            double lower = lower(i - from);
            double upper = upper(i - from);
            if (lower > 0 || upper < 0) {
                return INFINITY;
            }
            squares += (v[i] > 0 ? upper : lower) == 0 ? 0 : v[i] * v[i];
        }
        return Math.sqrt(squares);
    }

    /** Whether neither a ridge nor a bound stops entry k in the direction of v. */
    private boolean isOpen(int k, double v) {
        return ridge(k) == 0 && Double.isInfinite(v > 0 ? upper(k) : lower(k));
    }

    private double openNorm(double[] v, int from, int to) {
        double squares = 0;
        for (int i = from; i < to; i++) {
            squares += isOpen(i - from, v[i]) ? v[i] * v[i] : 0;
        }
        return Math.sqrt(squares);
    }

    @Override
    public void projectOnConjugateDomain(double[] y, int from, int to) {
        double open = openNorm(y, from, to);
        for (int i = from; open > weight && i < to; i++) {
            y[i] *= isOpen(i - from, y[i]) ? weight / open : 1;
        }
    }

    @Override
    public double kinkMargin(double[] x, double[] v, int from, int to) {
        for (int i = from; i < to; i++) {
            if (x[i] != 0) {
                return -INFINITY;
            }
        }
        return weight - (plain ? Dense.norm(v, from, to) : distanceFromKink(v, from, to));
    }

    @Override
    public double envelopeHessian(double step, double[] x, int from, int to, double[] diagonal, double[] direction) {
        double norm = Dense.norm(x, from, to);
        if (!plain || ridges[0] > 0 || norm <= step * weight) {
            return ProxAtom.super.envelopeHessian(step, x, from, to, diagonal, direction);
        }
        for (int i = from; i < to; i++) {
            diagonal[i] = step * weight / norm;
            direction[i] = x[i] / norm;
        }
        return -step * weight / norm;
    }

    @Override
    public double recession(double[] d, int from, int to) {
        for (int i = from; i < to; i++) {
            d[i] = isOpen(i - from, d[i]) ? d[i] : 0;
        }
        return weight * Dense.norm(d, from, to);
    }

    @Override
    public double domainSupport(double[] y, int from, int to) {
        double sum = 0;
        for (int i = from; i < to; i++) {
            sum += Piecewise.support(y, i, i + 1, lower(i - from), upper(i - from));
        }
        return sum;
    }
}
