package ordinate.linalg;

import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Internal: the change of variable β = T·θ of one curve. β holds its values, one for each band or knot, and multiplies the stored columns,
 * of which a row has one or two. θ holds as many variables, in which its penalty is separable. With c the middle place:
 *
 * <ul>
 *   <li>θ_c is the value at c.
 *   <li>For steps, any other θⱼ is the jump between band j and its neighbour toward c.
 *   <li>For a smooth curve, θ_c+1 is a slope over the whole range. Any other θⱼ adds to the slope from j's neighbour toward c outward, so it
 *       is a bend at that neighbour.
 * </ul>
 *
 * The column of each θⱼ but the level is a <em>ramp</em>: a row's position on the curve, clipped to an interval. Working from the middle
 * treats both ends alike, and keeps the ramps of the tails short.
 *
 * <p>Vectors have the entry (first + j) · outputs + k for place j and output k.
 *
 * @param knots ascending; for steps they are 0, 1, …
 * @param hasLevel false if the value at c is held at 0, as the intercept stands for it
 */
@SuppressWarnings("ArrayRecordComponent")
public record Curve(int first, double[] knots, boolean isSmooth, boolean hasLevel) implements Serializable {
    public static Curve ofSteps(int first, int bands, boolean hasLevel) {
        return new Curve(first, IntStream.range(0, bands).asDoubleStream().toArray(), false, hasLevel);
    }

    /** This curve in another place. */
    public Curve at(int otherFirst) {
        return new Curve(otherFirst, knots, isSmooth, hasLevel);
    }

    public int size() {
        return knots.length;
    }

    public int end() {
        return first + knots.length;
    }

    /** The place c. */
    public int middle() {
        return (knots.length - 1) / 2;
    }

    /** Whether θⱼ is the slope over the whole range. */
    public boolean isSlope(int j) {
        return isSmooth && j == middle() + 1;
    }

    /** Knot j, measured from the middle one. */
    double position(int j) {
        return knots[j] - knots[middle()];
    }

    /** The first knot of the interval over which θⱼ raises the curve. */
    public int rampStart(int j) {
        return j > middle() ? (isSlope(j) ? 0 : j - 1) : isSmooth ? 0 : j;
    }

    /** Its last knot. */
    public int rampEnd(int j) {
        return j < middle() ? j + 1 : isSmooth ? knots.length - 1 : j;
    }

    /** The entry of T: what θⱼ adds to the value at place k. */
    public double entry(int k, int j) {
        if (j == middle()) {
            return hasLevel ? 1 : 0;
        }
        return knots[Math.max(rampStart(j), Math.min(k, rampEnd(j)))]
                - knots[Math.max(rampStart(j), Math.min(middle(), rampEnd(j)))];
    }

    /** θ becomes T·θ. */
    public void toValues(double[] v, int outputs, int output) {
        int at = first * outputs + output;
        int c = middle();
        double common = isSmooth && knots.length > 1 ? v[at + (c + 1) * outputs] : 0;
        v[at + c * outputs] = hasLevel ? v[at + c * outputs] : 0;
        double slope = 0;
        for (int j = c + 1; j < knots.length; j++) {
            slope = (isSmooth ? slope : 0) + v[at + j * outputs];
            v[at + j * outputs] = v[at + (j - 1) * outputs] + slope * (knots[j] - knots[j - 1]);
        }
        slope = common;
        for (int j = c - 1; j >= 0; j--) {
            slope = (isSmooth ? slope : 0) + v[at + j * outputs];
            v[at + j * outputs] = v[at + (j + 1) * outputs] - slope * (knots[j + 1] - knots[j]);
        }
    }

    /** The inverse of {@link #toValues}. It leaves the value at c in its place, even if the curve has no level. */
    public void toVariables(double[] v, int outputs, int output) {
        int at = first * outputs + output;
        int c = middle();
        double[] slopes = new double[knots.length - 1];
        for (int j = 0; j < slopes.length; j++) {
            slopes[j] = (v[at + (j + 1) * outputs] - v[at + j * outputs]) / (knots[j + 1] - knots[j]);
        }
        for (int j = 0; j < slopes.length; j++) {
            double inner = !isSmooth || j == c ? 0 : slopes[j < c ? j + 1 : j - 1];
            v[at + (j < c ? j : j + 1) * outputs] = slopes[j] - inner;
        }
    }

    /** g becomes Tᵀ·g: a derivative by the values turns into one by the variables. */
    public void toDerivatives(double[] g, int outputs, int output) {
        int at = first * outputs + output;
        int c = middle();
        double above = 0;
        double moment = 0;
        for (int j = knots.length - 1; j > c; j--) {
            above += g[at + j * outputs];
            moment = (isSmooth ? moment : 0) + above * (knots[j] - knots[j - 1]);
            g[at + j * outputs] = moment;
        }
        double below = 0;
        moment = 0;
        for (int j = 0; j < c; j++) {
            below += g[at + j * outputs];
            moment = (isSmooth ? moment : 0) - below * (knots[j + 1] - knots[j]);
            g[at + j * outputs] = moment;
        }
        if (isSmooth && knots.length > 1) {
            g[at + (c + 1) * outputs] += moment;
        }
        g[at + c * outputs] = hasLevel ? g[at + c * outputs] + above + below : 0;
    }

    /** Sizes that are not negative become |T|ᵀ times them. */
    public void toSizes(double[] sizes, int outputs, int output) {
        int at = first * outputs + output;
        // T is negative exactly in the rows below c, apart from the level's column.
        double below = 0;
        for (int j = 0; j < middle(); j++) {
            below += sizes[at + j * outputs];
            sizes[at + j * outputs] *= -1;
        }
        toDerivatives(sizes, outputs, output);
        sizes[at + middle() * outputs] += hasLevel ? 2 * below : 0;
    }
}
