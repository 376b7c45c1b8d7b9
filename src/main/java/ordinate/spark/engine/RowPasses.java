package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.FallibleRdd.Addressed;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;

/** Passes over the cached tiles, each of which adds up a list of sums. */
final class RowPasses {
    /** A tile, with a column for every feature that any tile uses, and with the fold of each row. */
    @SuppressWarnings("ArrayRecordComponent")
    record Rows(Features features, Observations observations, int[] folds) {
        /** The weights of the rows that a fold trains on, or of those that it leaves out. */
        double[] weights(int fold, boolean heldOut) {
            return Folds.mask(observations.weights(), folds, fold, heldOut);
        }
    }

    /** What a pass computes. */
    interface Sums<T> extends Serializable {
        List<T> zero();

        void add(Rows rows, List<T> sums);

        /** Whether it looks at the folds of the rows, which take a hash of every entry to find. */
        default boolean usesFolds() {
            return true;
        }

        T merge(T first, T second);
    }

    private record Numbered<T>(int number, T sum) implements Serializable {}

    private final Cluster cluster;
    private final Data data;
    private final Folds folds;
    private final int[] ids;

    RowPasses(Cluster cluster, Data data, Folds folds) {
        this.cluster = cluster;
        this.data = data;
        this.folds = folds;
        ids = data.survey().features.stream()
                .mapToInt(id -> id - data.description().indexBase())
                .toArray();
    }

    /** The features in use. */
    int[] ids() {
        return ids;
    }

    /** @param bytes the memory of each of the sums, at the most */
    <T> List<T> run(String description, Sums<T> sums, int count, long bytes) {
        cluster.requireResultFits("a sum over the rows", bytes);
        Shared<Sums<T>> shared = cluster.broadcast(sums);
        Data.Description about = data.description();
        int[] used = ids;
        Folds scheme = sums.usesFolds() ? folds : Folds.NONE;
        int partitions = (int) Math.min(
                count,
                Math.max(
                                Math.min(cluster.slots(), (count * bytes) >> 20),
                                count * bytes * 4 / cluster.taskResultLimit())
                        + 1);
        FallibleRdd<Numbered<T>> totals = data.tiles()
                .reduce(
                        partitions,
                        (index, tiles) -> {
                            List<T> own = shared.get().zero();
                            tiles.forEachRemaining(
                                    placed -> shared.get().add(align(placed.tile(), about, used, scheme), own));
                            return IntStream.range(0, own.size())
                                    .mapToObj(k -> new Addressed<>(k, new Numbered<>(k, own.get(k))))
                                    .iterator();
                        },
                        (first, second) ->
                                new Numbered<>(first.number(), shared.get().merge(first.sum(), second.sum())));
        List<Numbered<T>> collected = new ArrayList<>();
        long[] sizes = new long[partitions];
        Arrays.fill(sizes, (count / partitions + 1) * bytes);
        try {
            return cluster.stage("passes", description, () -> {
                cluster.collect(totals, sizes, collected::add);
                return collected.stream()
                        .sorted(Comparator.comparingInt(Numbered::number))
                        .map(Numbered::sum)
                        .toList();
            });
        } finally {
            cluster.release(shared);
        }
    }

    private static Rows align(Tile tile, Data.Description about, int[] ids, Folds folds) {
        Cancellation.check();
        Meters.MATRIX_BYTES.set(tile.matrix().bytes());
        int[] columns = Arrays.stream(ids)
                .map(id -> Arrays.binarySearch(tile.ids(), id + about.indexBase()))
                .toArray();
        Observations observations = Observations.of(tile, about.classes(), about.indexBase(), folds.count() > 0);
        return new Rows(
                new Features(Matrix.picked(tile.matrix(), columns), ids, about.features()),
                observations,
                folds.independent(observations));
    }
}
