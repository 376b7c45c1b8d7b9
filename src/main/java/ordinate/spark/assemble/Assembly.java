package ordinate.spark.assemble;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import ordinate.model.loss.ResponseColumn;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.FallibleRdd.Addressed;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;

/**
 * The shuffle that turns tiles into whole columns. Each range of features goes to a partition of its own, and so does
 * each array of the {@link Observations}; the driver never sees a row.
 */
public final class Assembly {
    private static final long BLOCK_BYTES = 16L << 20;
    private static final long SMALLEST_BLOCK = 1L << 20;

    /** Part of one array of the observations. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Stretch(int firstRow, double[] values) implements Serializable {}

    private final Cluster cluster;
    private final FallibleRdd<Object> pieces;
    private final int rows;
    private final int blocks;
    private final int arrays;
    private final List<ResponseColumn> responseColumns;
    private final long blockBytes;

    public Assembly(Cluster cluster, Data data, boolean drawsFolds) {
        this.cluster = cluster;
        Data.Description description = data.description();
        rows = Math.toIntExact(description.rows());
        long target = Math.min(
                Math.min(BLOCK_BYTES, cluster.taskResultLimit() / 8),
                Math.max(SMALLEST_BLOCK, data.survey().bytes / cluster.slots() + 1));
        // A block ends with a whole column, and columns that are sparse in tiles may be stored dense.
        blockBytes = Math.min(2 * data.survey().bytes + 1024, 2 * target + 8L * rows);
        cluster.requireResultFits("a block of columns", Math.max(blockBytes, 8L * rows));
        int[] cuts = data.cuts(target);
        blocks = cuts.length + 1;
        responseColumns = List.copyOf(data.survey().responseColumns);
        arrays = Observations.OTHER_ARRAYS
                + responseColumns.size()
                + description.labels().size();
        var classes = description.classes();
        int base = description.indexBase();
        pieces = data.tiles()
                .shuffle(
                        blocks + arrays,
                        (index, tiles) -> Iterators.flatMap(
                                tiles,
                                placed -> cut(
                                        placed.tile(),
                                        (int) placed.firstRow(),
                                        cuts,
                                        base,
                                        Observations.of(placed.tile(), classes, base, drawsFolds))));
    }

    private static Iterator<Addressed<Object>> cut(
            Tile tile, int firstRow, int[] cuts, int base, Observations observations) {
        List<Addressed<Object>> pieces = new ArrayList<>();
        int[] ids = tile.ids();
        for (int block = 0, from = 0, to = 0; block <= cuts.length; block++, from = to) {
            while (to < ids.length && (block == cuts.length || ids[to] < cuts[block])) {
                to++;
            }
            if (to > from) {
                int[] own = Arrays.stream(ids, from, to).map(id -> id - base).toArray();
                pieces.add(new Addressed<>(
                        block,
                        new FeatureBlock(
                                own,
                                tile.matrix().select(IntStream.range(from, to).toArray()),
                                firstRow)));
            }
        }
        List<double[]> arrays = observations.arrays();
        for (int k = 0; k < arrays.size(); k++) {
            if (arrays.get(k).length > 0) {
                pieces.add(new Addressed<>(cuts.length + 1 + k, new Stretch(firstRow, arrays.get(k))));
            }
        }
        return pieces.iterator();
    }

    /** One element for each partition: a {@link FeatureBlock}, or further on an array of the observations. */
    private FallibleRdd<Object> joined() {
        int height = rows;
        int blockCount = blocks;
        return pieces.mapPartitions((index, own) -> {
            List<Object> all = new ArrayList<>();
            own.forEachRemaining(all::add);
            if (index < blockCount) {
                return Iterators.of(FeatureBlock.stack(
                        all.stream().map(FeatureBlock.class::cast).toList(), height));
            }
            double[] array = new double[all.isEmpty() ? 0 : height];
            all.stream()
                    .map(Stretch.class::cast)
                    .forEach(part -> System.arraycopy(part.values(), 0, array, part.firstRow(), part.values().length));
            return Iterators.of(array);
        });
    }

    /** Brings the blocks to the driver, a few at a time, and returns the observations. */
    public Observations collect(Consumer<FeatureBlock> consumer) {
        return collect(joined(), consumer);
    }

    /** Caches the blocks where they are built, and returns the observations with them. */
    public Distributed distribute() {
        FallibleRdd<Object> cached = cluster.cache(joined());
        FallibleRdd<FeatureBlock> columns = cached.mapPartitions((index, own) ->
                own.next() instanceof FeatureBlock block ? Iterators.of(block) : Collections.emptyIterator());
        FallibleRdd<Object> targets =
                cached.mapPartitions((index, own) -> Iterators.of(own.next() instanceof double[] array ? array : ""));
        return new Distributed(columns, collect(targets, block -> {}));
    }

    /** Column blocks that stay on the executors. */
    public record Distributed(FallibleRdd<FeatureBlock> blocks, Observations observations) {}

    private Observations collect(FallibleRdd<Object> elements, Consumer<FeatureBlock> consumer) {
        List<double[]> collected = new ArrayList<>();
        long[] bytes = IntStream.range(0, blocks + arrays)
                .mapToLong(k -> k < blocks ? blockBytes : 8L * rows)
                .toArray();
        cluster.collect(elements, bytes, element -> {
            if (element instanceof FeatureBlock block) {
                consumer.accept(block);
            } else if (element instanceof double[] array) {
                collected.add(array);
            }
        });
        return Observations.of(collected, responseColumns);
    }
}
