package ordinate.model.path;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The regParams of a path: those given, or else a geometric grid down from the first at which nothing is in the model.
 *
 * @param given empty for the automatic grid
 * @param minRatio the last regParam over the first, or NaN to go by the shape of the data
 * @param earlyStopping whether a costly path on the automatic grid may end once further points are of no use
 * @param maxNonzeros the path ends with the first fit that has more
 */
@SuppressWarnings("ArrayRecordComponent")
public record RegGrid(double[] given, int count, double minRatio, boolean earlyStopping, int maxNonzeros)
        implements Serializable {
    /** glmnet's defaults: with fewer rows than features, smaller regParams only interpolate the labels. */
    private static final double WIDE_RATIO = 1e-2;

    private static final double TALL_RATIO = 1e-4;

    /** A grid without a given minRatio is extended by the factor EXTENSION at a time, until it reaches LEAST_RATIO times its first regParam. */
    private static final double EXTENSION = 0.1;

    private static final double LEAST_RATIO = 1e-12;

    public static RegGrid of(double... regParams) {
        double[] falling = Arrays.stream(regParams)
                .map(value -> -value)
                .sorted()
                .map(value -> 0 - value)
                .toArray();
        return new RegGrid(falling, falling.length, Double.NaN, false, Integer.MAX_VALUE);
    }

    public static RegGrid automatic(int count, double minRatio) {
        return new RegGrid(new double[0], count, minRatio, false, Integer.MAX_VALUE);
    }

    public RegGrid stopping(boolean early, int mostNonzeros) {
        return new RegGrid(given, count, minRatio, early, mostNonzeros);
    }

    public boolean stopsEarly() {
        return earlyStopping && isAutomatic();
    }

    /** The regParams with further ones at the same spacing; the same if the user has fixed the end, or if it has reached its limit. */
    public double[] extend(double[] regParams) {
        int length = regParams.length;
        if (!isAutomatic() || !Double.isNaN(minRatio) || regParams[length - 1] <= LEAST_RATIO * regParams[0]) {
            return regParams;
        }
        double step = regParams[1] / regParams[0];
        double[] longer = new double[length + (int) Math.ceil(Math.log(EXTENSION) / Math.log(step))];
        Arrays.setAll(longer, k -> k < length ? regParams[k] : regParams[0] * Math.pow(step, k));
        return longer;
    }

    public boolean isAutomatic() {
        return given.length == 0;
    }

    /** The automatic grid. If no regParam makes a difference, as with a constant label, it starts at 1. */
    public double[] from(double largest, long rows, int features) {
        double first = largest > 0 && Double.isFinite(largest) ? largest : 1;
        double ratio = !Double.isNaN(minRatio) ? minRatio : rows < features ? WIDE_RATIO : TALL_RATIO;
        double[] grid = new double[count];
        Arrays.setAll(grid, k -> k == 0 ? first : first * Math.pow(ratio, k / (count - 1.0)));
        return grid;
    }
}
