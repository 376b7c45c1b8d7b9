package ordinate.ml.summary;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.read.LabelRule;
import ordinate.spark.read.Source;
import ordinate.spark.read.Survey;
import ordinate.spark.read.Tile;

/** A source in which some rows have no weight: those of its first fold if it has folds, and else a fifth, by their content. */
public record Holdout(Source whole, double firstFold) implements Source {
    private static final int ONE_IN = 5;

    public static Holdout of(Cluster cluster, Source whole, LabelRule rule, boolean hasFolds) {
        return new Holdout(
                whole,
                !hasFolds
                        ? 0
                        : whole
                                .read(cluster, rule)
                                .map(tile -> Arrays.stream(tile.folds())
                                        .filter(fold -> fold >= 0)
                                        .min()
                                        .orElse(INFINITY))
                                .collect()
                                .stream()
                                .min(Double::compare)
                                .orElse(0.0));
    }

    /** The rows that are held out. */
    static int[] rows(Tile tile, double firstFold) {
        double[] hashes = tile.folds().length > 0 ? new double[0] : tile.hashes(0);
        return IntStream.range(0, tile.rows())
                .filter(i -> tile.weight(i) > 0
                        && (hashes.length > 0 ? (long) hashes[i] % ONE_IN == 0 : tile.folds()[i] == firstFold))
                .toArray();
    }

    @Override
    public FallibleRdd<Tile> read(Cluster cluster, LabelRule rule) {
        double fold = firstFold;
        return whole.read(cluster, rule).map(tile -> {
            double[] weights = FittedModel.weights(tile).clone();
            IntStream.of(rows(tile, fold)).forEach(i -> weights[i] = 0);
            return tile.withTargets(tile.labels(), weights, tile.offsets(), tile.folds());
        });
    }

    @Override
    public List<LabelColumn> labels() {
        return whole.labels();
    }

    @Override
    public List<String> featureNames() {
        return List.of();
    }

    @Override
    public int indexBase(Survey survey) {
        return whole.indexBase(survey);
    }

    @Override
    public String describe(String failure, long rowsBefore) {
        return whole.describe(failure, rowsBefore);
    }
}
