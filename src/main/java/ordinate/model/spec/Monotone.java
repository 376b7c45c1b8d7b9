package ordinate.model.spec;

import java.io.Serializable;
import ordinate.linalg.Curve;

/**
 * A smooth curve that never falls, or never rises. The slope between two knots is a sum of its variables, so each pair of neighbours is a
 * linear constraint. Monotone steps need none: they are bounds on the jumps.
 *
 * @param sign 1 if it never falls, and else −1
 */
public record Monotone(Curve curve, int sign) implements Serializable {
    /** The number of constraints. The slope that starts at the middle knot is one variable, so it gets a bound instead. */
    public int rows() {
        return curve.size() - 2;
    }

    /** The coefficient of the curve's variable j in a constraint, whose sum must not be negative. */
    public int entry(int row, int j) {
        int knot = row < curve.middle() ? row : row + 1;
        return j != curve.middle() && curve.rampStart(j) <= knot && knot < curve.rampEnd(j) ? sign : 0;
    }

    /** Makes the curve's values exactly monotone, where rounding has left a step in the wrong direction. */
    public void enforce(double[] values) {
        for (int j = curve.middle() + 1; j < curve.size(); j++) {
            values[j] = sign * values[j] < sign * values[j - 1] ? values[j - 1] : values[j];
        }
        for (int j = curve.middle() - 1; j >= 0; j--) {
            values[j] = sign * values[j] > sign * values[j + 1] ? values[j + 1] : values[j];
        }
    }
}
