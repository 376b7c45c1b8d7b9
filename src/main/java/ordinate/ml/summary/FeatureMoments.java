package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.model.design.ColumnStats;
import ordinate.spark.read.Tile;

/** The weighted mean and population standard deviation of some features, merged tile by tile without cancellation. */
final class FeatureMoments implements Serializable {
    private static final long serialVersionUID = 1L;

    private double totalWeight;

    /** By feature, over the tiles that store it; it is 0 in the others. */
    private final double[] weights;

    private final double[] means;
    private final double[] squares;

    private FeatureMoments(int features) {
        weights = new double[features];
        means = new double[features];
        squares = new double[features];
    }

    /** Of a model's {@link FittedModel#support support}. */
    static FeatureMoments of(FittedModel model, Pass<Tile> tiles) {
        int[] ids = IntStream.of(model.support())
                .map(feature -> feature + model.indexBase())
                .toArray();
        FeatureMoments all = tiles.sum(
                () -> new FeatureMoments(ids.length), (moments, tile) -> moments.add(tile, ids), FeatureMoments::merge);
        for (int j = 0; j < ids.length; j++) {
            all.add(j, Math.max(0, all.totalWeight - all.weights[j]), 0, 0);
        }
        return all;
    }

    private void add(Tile tile, int[] ids) {
        double[] own = FittedModel.weights(tile);
        double weight = Arrays.stream(own).sum();
        if (weight > 0) {
            ColumnStats stats = ColumnStats.of(
                    tile.matrix(), Arrays.stream(own).map(each -> each / weight).toArray());
            for (int column = 0; column < tile.ids().length; column++) {
                int j = Arrays.binarySearch(ids, tile.ids()[column]);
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

    double[] means() {
        return means;
    }

    double[] deviations() {
        return IntStream.range(0, means.length)
                .mapToDouble(j -> Math.sqrt(squares[j] / weights[j]))
                .toArray();
    }
}
