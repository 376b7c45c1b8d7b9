package ordinate.spark.assemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Shared;
import ordinate.spark.cluster.Sizes;

/** The columns that have been fetched from cached blocks. Each round's are one more broadcast, so none travels twice. */
public final class GatheredColumns {
    private static final long BLOCK_BYTES = 16L << 20;

    private final Cluster cluster;
    private final FallibleRdd<FeatureBlock> source;
    private final int rows;
    private final int width;
    private final long budget;
    private final List<Shared<FeatureBlock>> blocks = new ArrayList<>();
    private Shared<SharedMatrix> matrix;
    private int[] ids = {};
    private boolean whole;
    private int count;
    private long bytes;

    /** @param budget the bytes that the columns may take */
    public GatheredColumns(Cluster cluster, FallibleRdd<FeatureBlock> source, int rows, int width, long budget) {
        this.cluster = cluster;
        this.source = source;
        this.rows = rows;
        this.width = width;
        this.budget = budget;
        matrix = cluster.broadcast(new SharedMatrix(blocks, rows, width));
    }

    public Shared<SharedMatrix> matrix() {
        return matrix;
    }

    /** The features that have been asked for, ascending. */
    public int[] ids() {
        return ids;
    }

    /** The number of columns that were found for them. */
    public int count() {
        return count;
    }

    /** Whether {@link #addAll} has left nothing outside. */
    public boolean isWhole() {
        return whole;
    }

    public void addAll() {
        fetch(source);
        whole = true;
    }

    public void add(IntStream features) {
        int[] known = ids;
        int[] fresh = features.filter(id -> Arrays.binarySearch(known, id) < 0)
                .distinct()
                .sorted()
                .toArray();
        if (fresh.length > 0) {
            ids = IntStream.concat(Arrays.stream(known), Arrays.stream(fresh))
                    .sorted()
                    .toArray();
            fetch(source.map(block -> block.select(id -> Arrays.binarySearch(fresh, id) >= 0)));
        }
    }

    private void fetch(FallibleRdd<FeatureBlock> lazy) {
        FallibleRdd<FeatureBlock> wanted = lazy == source ? lazy : cluster.cache(lazy);
        cluster.stage("scan", "gathering columns", () -> {
            long[] sizes = wanted
                    .mapPartitions((partition, own) ->
                            Iterators.of(own.hasNext() ? own.next().bytes() : 0L))
                    .collect()
                    .stream()
                    .mapToLong(Long::longValue)
                    .toArray();
            bytes += Arrays.stream(sizes).sum();
            if (bytes > budget) {
                throw new InputException(
                        "the features in play take " + Sizes.of(bytes) + ", more than the " + Sizes.of(budget)
                                + " that the heaps leave for them; raise spark.driver.memory and spark.executor.memory, or end the path at a larger regParam");
            }
            List<FeatureBlock> pending = new ArrayList<>();
            cluster.collect(wanted, sizes, block -> {
                pending.add(block);
                if (pending.stream().mapToLong(FeatureBlock::bytes).sum() >= BLOCK_BYTES) {
                    publish(pending);
                }
            });
            publish(pending);
            return sizes;
        });
        if (wanted != source) {
            cluster.release(wanted);
        }
        cluster.release(matrix);
        matrix = cluster.broadcast(new SharedMatrix(blocks, rows, width));
    }

    private void publish(List<FeatureBlock> pending) {
        FeatureBlock joined = FeatureBlock.stack(pending, rows);
        pending.clear();
        if (joined.ids().length > 0) {
            count += joined.ids().length;
            blocks.add(cluster.broadcast(joined));
        }
    }
}
