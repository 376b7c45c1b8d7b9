package ordinate.solver.function;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.clip;

import java.util.stream.IntStream;
import ordinate.atom.Cone;
import ordinate.atom.Piecewise;
import ordinate.atom.ProxAtom;
import ordinate.linalg.Dense;
import ordinate.problem.AtomSum;
import ordinate.problem.Blocks;
import org.jspecify.annotations.Nullable;

/**
 * G, or one term of H, block by block and in terms of its own argument: each method undoes the block's weight, scale
 * and offset around the call of the atom. Methods touch only the block's own entries of their arrays.
 */
public final class ProxSum {
    /** How far, relative to its norm, a block may lie from the domain that it has just been projected on. */
    private static final double PROJECTION_ROUNDING = 1e-12;

    public final Blocks blocks;
    private final AtomSum sum;
    private final @Nullable Piecewise[] scalars;
    private final double[] weights;
    private final double[] first;
    private final double[] second;
    private final double[] third;
    private double factor = 1;

    public ProxSum(AtomSum sum) {
        this.sum = sum;
        blocks = sum.blocks();
        scalars = new Piecewise[blocks.count()];
        weights = new double[blocks.count()];
        for (int b = 0; b < weights.length; b++) {
            weights[b] = sum.weight(b) == 0 ? 1 : sum.weight(b);
            if (blocks.size(b) == 1 && sum.proxAtom(b) instanceof Piecewise atom) {
                scalars[b] = atom.composed(sum.scale(b), sum.offset(blocks.first(b)));
            }
        }
        first = new double[blocks.largest()];
        second = new double[blocks.largest()];
        third = new double[blocks.largest()];
    }

    /** Multiplies the sum, but for its exempt blocks, as along a path. */
    public void setFactor(double factor) {
        this.factor = factor;
    }

    public double factor() {
        return factor;
    }

    /** Whether the factor multiplies a block's weight. */
    public boolean followsFactor(int b) {
        return !sum.isExempt(b);
    }

    public double weight(int b) {
        return sum.isExempt(b) ? weights[b] : factor * weights[b];
    }

    /** The block as a function of one number, before its weight; null for a block of any other kind. */
    @Nullable
    public Piecewise scalar(int b) {
        return scalars[b];
    }

    /** The atom of a block whose argument is neither scaled nor offset; otherwise null. */
    @Nullable
    public ProxAtom bareAtom(int b) {
        for (int i = blocks.first(b); i < blocks.end(b); i++) {
            if (sum.offset(i) != 0) {
                return null;
            }
        }
        return sum.scale(b) == 1 ? sum.proxAtom(b) : null;
    }

    public double value(int b, double[] x) {
        Piecewise scalar = scalars[b];
        return weight(b)
                * (scalar != null
                        ? scalar.valueAt(x[blocks.first(b)])
                        : sum.proxAtom(b).value(argument(b, x), 0, blocks.size(b)));
    }

    /** The value at {@code to} minus that at {@code from}. */
    public double change(int b, double[] from, double[] to) {
        Piecewise scalar = scalars[b];
        int at = blocks.first(b);
        return scalar != null ? weight(b) * scalar.change(from[at], to[at]) : value(b, to) - value(b, from);
    }

    /** The prox in place; with step 0, the projection on the domain. */
    public void prox(int b, double step, double[] x) {
        Piecewise scalar = scalars[b];
        int at = blocks.first(b);
        if (scalar != null) {
            x[at] = scalar.proxAt(step * weight(b), x[at]);
            return;
        }
        double scale = sum.scale(b);
        System.arraycopy(argument(b, x), 0, second, 0, blocks.size(b));
        sum.proxAtom(b).prox(step * weight(b) * scale * scale, first, 0, blocks.size(b));
        for (int k = 0; k < blocks.size(b); k++) {
            if (first[k] != second[k]) {
                x[at + k] = (first[k] + sum.offset(at + k)) / scale;
            }
        }
    }

    /**
     * Writes dual = the prox of σH* at y + σ · image, by Moreau's identity, and nearest = the point at which it is a
     * subgradient.
     */
    public void conjugateProx(int b, double sigma, double[] y, double[] image, double[] nearest, double[] dual) {
        Piecewise scalar = scalars[b];
        int at = blocks.first(b);
        if (scalar != null) {
            double weight = weight(b);
            double point = scalar.proxAt(weight / sigma, image[at] + y[at] / sigma);
            nearest[at] = point;
            dual[at] = clip(
                    y[at] + sigma * (image[at] - point),
                    weight * scalar.slopeBelow(point),
                    weight * scalar.slopeAbove(point));
            return;
        }
        for (int i = at; i < blocks.end(b); i++) {
            nearest[i] = image[i] + y[i] / sigma;
            third[i - at] = nearest[i];
        }
        prox(b, 1 / sigma, nearest);
        for (int i = at; i < blocks.end(b); i++) {
            dual[i] = sigma * (third[i - at] - nearest[i]);
        }
        projectOnConjugateDomain(b, dual);
    }

    /** Writes the Hessian of the Moreau envelope with parameter 1/σ at x, divided by σ, as diagonal + gain · direction·directionᵀ. Returns the gain. */
    public double envelopeHessian(int b, double sigma, double[] x, double[] diagonal, double[] direction) {
        int at = blocks.first(b);
        int size = blocks.size(b);
        double step = weight(b) / sigma;
        Piecewise scalar = scalars[b];
        if (scalar != null) {
            diagonal[at] = scalar.envelopeCurvatureAt(step, scalar.proxAt(step, x[at]));
            return 0;
        }
        double scale = sum.scale(b);
        double gain = sum.proxAtom(b).envelopeHessian(step * scale * scale, argument(b, x), 0, size, second, third);
        System.arraycopy(second, 0, diagonal, at, size);
        System.arraycopy(third, 0, direction, at, size);
        return gain;
    }

    /** Whether any block's atom is a {@link Cone}. */
    public boolean hasCones() {
        return IntStream.range(0, scalars.length).anyMatch(b -> sum.proxAtom(b) instanceof Cone);
    }

    /** Writes the unit vector along the ray of a {@link Cone} that is nearest to x. Returns false if the block has none. */
    public boolean nearestRay(int b, double[] x, double[] ray) {
        if (!(sum.proxAtom(b) instanceof Cone cone)) {
            return false;
        }
        cone.prox(0, argument(b, x), 0, blocks.size(b));
        double length = Dense.norm(first, 0, blocks.size(b));
        if (length > 0) {
            for (int k = 0; k < blocks.size(b); k++) {
                ray[blocks.first(b) + k] = first[k] / length;
            }
        }
        return length > 0;
    }

    /** The Fenchel-Young gap of x and v, which is infinite if v is outside the conjugate's domain. */
    public double gap(int b, double[] x, double[] v) {
        Piecewise scalar = scalars[b];
        double weight = weight(b);
        if (scalar != null) {
            double slope = v[blocks.first(b)] / weight;
            double inside = clip(slope, scalar.dualLower(), scalar.dualUpper());
            return Math.abs(slope - inside) > EDGE * Math.abs(inside)
                    ? INFINITY
                    : weight * scalar.gapAt(x[blocks.first(b)], inside);
        }
        int size = blocks.size(b);
        ProxAtom atom = sum.proxAtom(b);
        double gap = atom.value(argument(b, x), 0, size) + atom.conjugate(slope(b, v), 0, size);
        for (int k = 0; k < size; k++) {
            gap -= first[k] * second[k];
        }
        return weight * gap;
    }

    /** Whether x lies in the domain, up to the rounding of a projection on it. */
    public boolean isInDomain(int b, double[] x) {
        Piecewise scalar = scalars[b];
        if (scalar != null) {
            return !(x[blocks.first(b)] < scalar.lower() || x[blocks.first(b)] > scalar.upper());
        }
        int size = blocks.size(b);
        System.arraycopy(argument(b, x), 0, second, 0, size);
        sum.proxAtom(b).prox(0, second, 0, size);
        double allowed = PROJECTION_ROUNDING
                * (Dense.norm(first, 0, size) + Math.abs(sum.scale(b)) * Dense.norm(x, blocks.first(b), blocks.end(b)));
        for (int k = 0; k < size; k++) {
            if (Math.abs(first[k] - second[k]) > allowed) {
                return false;
            }
        }
        return true;
    }

    public boolean isInConjugateDomain(int b, double[] v) {
        Piecewise scalar = scalars[b];
        if (scalar != null) {
            double slope = v[blocks.first(b)] / weight(b);
            return slope >= scalar.dualLower() && slope <= scalar.dualUpper();
        }
        return sum.proxAtom(b).conjugate(slope(b, v), 0, blocks.size(b)) < INFINITY;
    }

    public void projectOnConjugateDomain(int b, double[] v) {
        Piecewise scalar = scalars[b];
        int at = blocks.first(b);
        if (scalar != null) {
            v[at] = clip(v[at], weight(b) * scalar.dualLower(), weight(b) * scalar.dualUpper());
            return;
        }
        System.arraycopy(slope(b, v), 0, first, 0, blocks.size(b));
        sum.proxAtom(b).projectOnConjugateDomain(second, 0, blocks.size(b));
        for (int k = 0; k < blocks.size(b); k++) {
            if (first[k] != second[k]) {
                v[at + k] = second[k] * weight(b) * sum.scale(b);
            }
        }
    }

    /** The KKT margin: the distance from v to the boundary of the subdifferential at x, negative outside it; −∞ where x is at no kink. */
    public double margin(int b, double[] x, double[] v) {
        Piecewise scalar = scalars[b];
        double weight = weight(b);
        if (scalar != null) {
            int at = blocks.first(b);
            double below = scalar.slopeBelow(x[at]);
            double above = scalar.slopeAbove(x[at]);
            return below == above ? -INFINITY : Math.min(v[at] - weight * below, weight * above - v[at]);
        }
        return weight
                * Math.abs(sum.scale(b))
                * sum.proxAtom(b).kinkMargin(argument(b, x), slope(b, v), 0, blocks.size(b));
    }

    /** Keeps an extrapolated block in the domain, and on the smooth piece, or at the kink, that x is on. */
    public void keepOnFace(int b, double[] x, double[] proposal) {
        Piecewise atom = scalars[b];
        int j = blocks.first(b);
        if (atom == null) {
            if (Dense.isZero(x, j, blocks.end(b))) {
                System.arraycopy(x, j, proposal, j, blocks.size(b));
            }
            prox(b, 0, proposal);
        } else if (atom.slopeBelow(x[j]) < atom.slopeAbove(x[j])) {
            proposal[j] = x[j];
        } else {
            proposal[j] = clip(proposal[j], atom.pieceEnd(x[j], false), atom.pieceEnd(x[j], true));
        }
    }

    /** Moves d to the nearest direction of at most linear growth, and returns the rate. */
    public double recession(int b, double[] d) {
        int at = blocks.first(b);
        double scale = sum.scale(b);
        for (int k = 0; k < blocks.size(b); k++) {
            first[k] = scale * d[at + k];
        }
        double rate = sum.proxAtom(b).recession(first, 0, blocks.size(b));
        for (int k = 0; k < blocks.size(b); k++) {
            d[at + k] = first[k] / scale;
        }
        return weight(b) * rate;
    }

    /** Moves y to the nearest direction in which the domain is bounded, and returns the supremum of yᵀx on it. */
    public double domainSupport(int b, double[] y) {
        int at = blocks.first(b);
        double scale = sum.scale(b);
        for (int k = 0; k < blocks.size(b); k++) {
            first[k] = y[at + k] / scale;
        }
        double support = sum.proxAtom(b).domainSupport(first, 0, blocks.size(b));
        for (int k = 0; k < blocks.size(b); k++) {
            y[at + k] = first[k] * scale;
            support += first[k] * sum.offset(at + k);
        }
        return support;
    }

    private double[] argument(int b, double[] x) {
        int at = blocks.first(b);
        double scale = sum.scale(b);
        for (int k = 0; k < blocks.size(b); k++) {
            first[k] = scale * x[at + k] - sum.offset(at + k);
        }
        return first;
    }

    private double[] slope(int b, double[] v) {
        int at = blocks.first(b);
        double inverse = 1 / (weight(b) * sum.scale(b));
        for (int k = 0; k < blocks.size(b); k++) {
            second[k] = inverse * v[at + k];
        }
        return second;
    }
}
