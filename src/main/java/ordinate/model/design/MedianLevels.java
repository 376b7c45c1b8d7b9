package ordinate.model.design;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.SparsePoint;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;

/**
 * The indicators of a fixed effect sum to the intercept's column, so its levels are identified only up to a constant. This class puts the median
 * level at 0. A level that the rows do not have is at 0 too, and so scores as a typical one, however far off a level with no finite optimum has
 * drifted.
 */
final class MedianLevels implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The rounding error of the sum of the levels' shares of the weight. */
    private static final double ROUNDING = 1e-10;

    /** For each fixed effect of which every row has a level in play, the features of those levels. */
    private final int[][] fields;

    private final boolean hasIntercept;

    /** @param features and their stored {@code columns}, by position */
    MedianLevels(ModelSpec spec, int[] features, int[] columns, ColumnStats stats) {
        hasIntercept = spec.fitIntercept();
        List<int[]> found = new ArrayList<>();
        for (ModelTerm term : spec.terms().in(ModelTerm.Role.FIXED).list()) {
            int[] positions = IntStream.range(0, features.length)
                    .filter(at -> features[at] >= term.from() && features[at] < term.to() && columns[at] >= 0)
                    .toArray();
            double covered = IntStream.of(positions)
                    .mapToDouble(at -> stats.means()[columns[at]])
                    .sum();
            if ((hasIntercept || spec.loss().ignoresIntercept()) && Math.abs(covered - 1) <= ROUNDING) {
                found.add(IntStream.of(positions).map(at -> features[at]).toArray());
            }
        }
        fields = found.toArray(new int[0][]);
    }

    Fit centre(Fit fit) {
        if (fields.length == 0) {
            return fit;
        }
        SparsePoint given = fit.coefficients();
        // The cost is proportional to the levels in play, because one key has few of the levels of all the keys.
        int[] indices = IntStream.concat(
                        IntStream.of(given.indices()),
                        IntStream.range(0, fit.intercepts().length)
                                .flatMap(output -> Stream.of(fields)
                                        .flatMapToInt(IntStream::of)
                                        .map(j -> output * fit.width() + j)))
                .sorted()
                .distinct()
                .toArray();
        double[] values = new double[indices.length];
        for (int k = 0; k < given.indices().length; k++) {
            values[Arrays.binarySearch(indices, given.indices()[k])] = given.values()[k];
        }
        double[] intercepts = fit.intercepts().clone();
        for (int output = 0; output < intercepts.length; output++) {
            int first = output * fit.width();
            for (int[] field : fields) {
                int[] places = IntStream.of(field)
                        .map(j -> Arrays.binarySearch(indices, first + j))
                        .toArray();
                double median = IntStream.of(places)
                        .mapToDouble(place -> values[place])
                        .sorted()
                        .toArray()[places.length / 2];
                IntStream.of(places).forEach(place -> values[place] -= median);
                // Where the loss ignores the intercept, an intercept of 0 stays 0.
                intercepts[output] += hasIntercept || intercepts[output] != 0 ? median : 0;
            }
        }
        SparsePoint nonzeros = SparsePoint.of(values);
        return new Fit(
                fit.regParam(),
                intercepts,
                new SparsePoint(
                        given.size(),
                        IntStream.of(nonzeros.indices()).map(k -> indices[k]).toArray(),
                        nonzeros.values()),
                fit.outcome());
    }
}
