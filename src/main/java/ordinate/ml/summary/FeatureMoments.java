package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collection;
import java.util.stream.IntStream;
import ordinate.model.design.ColumnStats;
import ordinate.model.sums.Sum;
import ordinate.spark.read.Tile;

/** The weighted mean and population standard deviation of some features, merged tile by tile without cancellation. */
final class FeatureMoments implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Ascending. */
    private final int[] features;

    private final int indexBase;

    private double totalWeight;

    /** By feature, over the tiles that store it; it is 0 in the others. */
    private final double[] weights;

    private final double[] means;
    private final double[] squares;

    private FeatureMoments(int[] features, int indexBase) {
        this.features = features;
        this.indexBase = indexBase;
        weights = new double[features.length];
        means = new double[features.length];
        squares = new double[features.length];
    }

    /** Of every feature that is {@link FittedModel#measured measured} for some models of one data set. */
    static Sum<Tile, FeatureMoments> sum(Collection<FittedModel> models) {
        int[] features = models.stream()
                .flatMapToInt(model -> IntStream.of(model.measured()))
                .sorted()
                .distinct()
                .toArray();
        int base = models.stream().mapToInt(FittedModel::indexBase).findAny().orElse(0);
        return new Sum<>(
                4L * Double.BYTES * features.length,
                () -> new FeatureMoments(features, base),
                FeatureMoments::add,
                FeatureMoments::merge);
    }

    private void add(Tile tile) {

        double[] own = FittedModel.weights(tile);
        double weight = Arrays.stream(own).sum();
        if (weight > 0) {
            ColumnStats stats = ColumnStats.of(
                    tile.matrix(), Arrays.stream(own).map(each -> each / weight).toArray());
            for (int column = 0; column < tile.ids().length; column++) {
                int j = Arrays.binarySearch(features, tile.ids()[column] - indexBase);
                if (j >= 0) {
                    add(j, weight, stats.means()[column], weight * Math.pow(stats.deviations()[column], 2));
                }
            }
            totalWeight += weight;
        }
    }

    private void add(int j, double weight, double mean, double squaresAboutMean) {
        if (weight > 0) {
            double share = weight / (weights[j] + weight);
            double shift = mean - means[j];
            squares[j] += squaresAboutMean + weights[j] * share * shift * shift;
            means[j] += share * shift;
            weights[j] += weight;
        }
    }

    private FeatureMoments merge(FeatureMoments other) {
        for (int j = 0; j < means.length; j++) {
            add(j, other.weights[j], other.means[j], other.squares[j]);
        }

        totalWeight += other.totalWeight;
        return this;
    }

    double[] means(int[] wanted) {
        return places(wanted)
                .mapToDouble(j -> means[j] * (weights[j] / totalWeight))
                .toArray();
    }

    /** The zeros of the tiles that do not store a feature join here. */
    double[] deviations(int[] wanted) {
        return places(wanted)
                .mapToDouble(j -> {
                    double shareOfZeros = Math.max(0, totalWeight - weights[j]) / totalWeight;
                    return Math.sqrt((squares[j] + weights[j] * shareOfZeros * means[j] * means[j]) / totalWeight);
                })
                .toArray();
    }

    private IntStream places(int[] wanted) {
        return IntStream.of(wanted).map(feature -> Arrays.binarySearch(features, feature));
    }
}
