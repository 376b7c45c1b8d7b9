package ordinate.model.design;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;

/**
 * The means and variances of the ramps of a curve, from those of its stored columns Bₖ.
 *
 * <p>A row's nonzeros are in at most two adjacent columns, and sum to 1.
 * So cₖ = E[BₖBₖ₊₁] follows from E[Bₖ] = cₖ₋₁ + E[Bₖ²] + cₖ, and a ramp f with the values Tₖ has
 * E[f²] = Σ Tₖ²·E[Bₖ] − Σ (Tₖ₊₁ − Tₖ)²·cₖ. For steps every cₖ is 0. That difference cancels if the rows, as those of one key may,
 * lie close together between two knots. There f is linear in Bₖ, whose own variance is known.
 */
final class CurveMoments {
    /** A level's curve counts as covering all the rows if the weight outside the level is below this rounding error of the means. */
    private static final double NO_WEIGHT = 1e-11;

    /** A ramp is constant if its variance is at most ε·(the terms that cancel in it) + ε²·mean², for this ε. */
    private static final double CANCELLED = 1e-12;

    private CurveMoments() {}

    /** Changes the means and variances in place. A constant ramp gets a variance of exactly 0. */
    static void toRamps(Curves curves, double[] means, double[] variances) {
        for (Curve curve : curves.list()) {
            double[] shares = Arrays.copyOfRange(means, curve.first(), curve.end());
            double[] own = Arrays.copyOfRange(variances, curve.first(), curve.end());
            double total = Arrays.stream(shares).sum();
            double[] crossed = curve.isSmooth() ? crossed(shares, own, total) : new double[shares.length];
            double outside = curve.hasLevel() && 1 - total > NO_WEIGHT ? 1 - total : 0;
            int interval = curve.isSmooth() && outside == 0 ? onlyInterval(shares) : -1;
            // The two columns vary alike, but the one near 1 has lost the digits of that.
            double spread = interval < 0 ? 0 : own[shares[interval] < shares[interval + 1] ? interval : interval + 1];
            for (int j = 0; j < shares.length; j++) {
                double mean = 0;
                for (int k = 0; k < shares.length; k++) {
                    mean += curve.entry(k, j) * shares[k];
                }
                mean /= outside == 0 && total > 0 ? total : 1;
                means[curve.first() + j] = mean;
                variances[curve.first() + j] = interval < 0
                        ? variance(curve, j, mean, shares, crossed, outside)
                        : varianceWithin(curve.entry(interval + 1, j) - curve.entry(interval, j), spread, mean);
            }
        }
    }

    /** Each cₖ, from the end of the curve that has less weight, so that a thin tail does not inherit the rounding error of the rest. */
    private static double[] crossed(double[] shares, double[] variances, double total) {
        double[] crossed = new double[shares.length];
        int first = 0;
        double below = shares[0];
        while (first + 1 < shares.length && 2 * below <= total) {
            crossed[first] = rest(shares, variances, first, first + 1, first == 0 ? 0 : crossed[first - 1]);
            first++;
            below += shares[first];
        }
        for (int k = shares.length - 1; k > first; k--) {
            crossed[k - 1] = rest(shares, variances, k, k - 1, crossed[k]);
        }
        return crossed;
    }

    /** E[BₖBₗ] for a neighbour l, given that for the other neighbour. */
    private static double rest(double[] shares, double[] variances, int k, int l, double other) {
        double rest = shares[k] - variances[k] - shares[k] * shares[k] - other;
        return Math.max(0, Math.min(rest, Math.min(shares[k], shares[l])));
    }

    /** The lower of two adjacent knots that have all the weight between them; −1 if there are none. */
    private static int onlyInterval(double[] shares) {
        int[] used =
                IntStream.range(0, shares.length).filter(k -> shares[k] > 0).toArray();
        return used.length == 2 && used[1] == used[0] + 1 ? used[0] : -1;
    }

    private static double varianceWithin(double rise, double varianceOfShare, double mean) {
        double variance = rise * rise * varianceOfShare;
        return Double.isFinite(variance) && variance <= CANCELLED * CANCELLED * mean * mean ? 0 : variance;
    }

    private static double variance(Curve curve, int j, double mean, double[] shares, double[] crossed, double outside) {
        double atKnots = outside * mean * mean;
        double between = 0;
        for (int k = 0; k < shares.length; k++) {
            double value = curve.entry(k, j);
            double rise = crossed[k] == 0 ? 0 : curve.entry(k + 1, j) - value;
            atKnots += shares[k] * (value - mean) * (value - mean);
            between += crossed[k] * rise * rise;
        }
        double variance = atKnots - between;
        return Double.isFinite(atKnots) && variance <= CANCELLED * (atKnots + CANCELLED * mean * mean) ? 0 : variance;
    }
}
