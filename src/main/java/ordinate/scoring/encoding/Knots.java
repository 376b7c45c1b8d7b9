package ordinate.scoring.encoding;

import java.io.Serializable;
import java.time.Instant;
import ordinate.linalg.Curve;

/**
 * Where a curve over a number or a date changes: the cuts of steps, or the knots of a smooth curve. It has a slot, and so a coefficient, for
 * each band or knot.
 *
 * <p>Band k holds the values from cut k − 1 (inclusive) to cut k (exclusive), and the first and last have no end. A smooth curve is straight
 * between neighbouring knots, and level outside them all.
 *
 * @param points ascending; a smooth curve has at least one. Dates are days since 1970
 */
@SuppressWarnings("ArrayRecordComponent")
public record Knots(boolean isSmooth, double[] points) implements Serializable {
    private static final double MILLIS_PER_DAY = 86_400_000;

    /** What saved and exported models call the points. */
    public static String member(boolean isSmooth) {
        return isSmooth ? "knots" : "cuts";
    }

    /** Whether the points keep the rules above, and the distances between knots are finite. */
    public boolean isValid() {
        for (int k = 1; k < points.length; k++) {
            if (!(points[k - 1] < points[k]) || (isSmooth && Double.isInfinite(points[k] - points[0]))) {
                return false;
            }
        }
        return slots() > 0;
    }

    public int slots() {
        return isSmooth ? points.length : points.length + 1;
    }

    /** Where a slot starts: its knot, or its band's lower end. */
    public double from(int slot) {
        return isSmooth ? points[slot] : slot == 0 ? Double.NEGATIVE_INFINITY : points[slot - 1];
    }

    /** Where it ends: its knot, or its band's upper end. */
    public double to(int slot) {
        return slot < points.length ? points[slot] : Double.POSITIVE_INFINITY;
    }

    /** The band of a value, or the last knot that is not above it, or else the first. */
    public int slot(double value) {
        int low = 0;
        int high = points.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (points[middle] <= value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return isSmooth ? Math.max(0, low - 1) : low;
    }

    /** The share of a value that goes to the knot after its {@link #slot}; that keeps the rest. It is 0 for steps. */
    public double share(double value, int slot) {
        return isSmooth && slot + 1 < points.length && value > points[slot]
                ? (value - points[slot]) / (points[slot + 1] - points[slot])
                : 0;
    }

    /** The solver's form of such a curve, whose features start here. */
    Curve curve(boolean hasLevel) {
        return isSmooth ? new Curve(0, points, true, hasLevel) : Curve.ofSteps(0, slots(), hasLevel);
    }

    /** A slot as features name it: {@code 30} for a knot, or {@code [30,35)} for a band. */
    public String label(int slot, Variable.Type type) {
        return isSmooth
                ? show(points[slot], type)
                : (slot == 0 ? "(" : "[") + show(from(slot), type) + "," + show(to(slot), type) + ")";
    }

    private static String show(double point, Variable.Type type) {
        if (Double.isInfinite(point)) {
            return point < 0 ? "-inf" : "inf";
        }
        return type == Variable.Type.DATE
                ? Instant.ofEpochMilli(Math.round(point * MILLIS_PER_DAY))
                        .toString()
                        .replace("T00:00:00Z", "")
                : Levels.of(point);
    }
}
