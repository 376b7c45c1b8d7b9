package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import ordinate.InputException;
import ordinate.linalg.Dense;
import ordinate.model.design.Features;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.RowQuery;
import ordinate.spark.assemble.FeatureBlock;
import ordinate.spark.assemble.Observations;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/** Passes over the cached tiles, each of which answers a list of queries. */
final class RowPasses {
    /** A task sums at least its share of the partitions for one core, but no more than so many, so that a retry stays short. */
    private static final int PARTITIONS_PER_TASK = 16;

    /** The sums that the driver takes in one pass, in bytes, and that one node of the tree below it does, in number. */
    private static final long DRIVER_BYTES = 64L << 20;

    private static final int FAN_IN = 8;

    /** What is worked out once for each tile, and cached beside it. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Annex(long checksum, int[] ids, int[] columns, double[][] labels, int[] folds)
            implements Serializable {}

    private final Cluster cluster;
    private final FallibleRdd<Annex> annexes;
    private final FallibleRdd<RowBlock> blocks;
    private final long memory;
    private final int mostClasses;

    /**
     * @param ids the features in use
     * @param loneClasses for each label column, the classes whose rows always train
     * @param memory the bytes that the sums of one pass may take in each task
     */
    RowPasses(
            Cluster cluster, Data data, Shared<int[]> ids, Folds folds, List<List<Integer>> loneClasses, long memory) {
        this.cluster = cluster;
        this.memory = memory;
        List<Classes> classes = data.description().classes();
        mostClasses = classes.stream().mapToInt(Classes::size).max().orElse(0);
        int base = data.description().indexBase();
        int width = data.description().features();
        annexes = cluster.cache(
                data.tiles().map(placed -> annex(placed.tile(), classes, base, ids.get(), folds, loneClasses)));
        blocks = data.tiles().zip(annexes, (placed, annex) -> block(placed.tile(), annex, base, width));
    }

    private static Annex annex(
            Tile tile, List<Classes> classes, int base, int[] used, Folds scheme, List<List<Integer>> loneClasses) {
        int[] ids = base == 0
                ? tile.ids()
                : Arrays.stream(tile.ids()).map(id -> id - base).toArray();
        Observations rows = Observations.of(tile, classes, base, scheme.count() > 0);
        int[] folds = scheme.count() > 0 ? scheme.independent(rows) : new int[0];
        for (int label = 0; label < loneClasses.size(); label++) {
            Folds.keepInTraining(folds, rows.labels()[label], loneClasses.get(label));
        }
        return new Annex(
                tile.checksum(), base == 0 ? new int[0] : ids, FeatureBlock.places(ids, used), rows.labels(), folds);
    }

    private static RowBlock block(Tile tile, @Nullable Annex annex, int base, int width) {
        if (annex == null || annex.checksum() != tile.checksum()) {
            throw new InputException(Data.CHANGED);
        }
        Meters.MATRIX_BYTES.set(tile.matrix().bytes());
        return new RowBlock(
                new Features(tile.matrix(), base == 0 ? tile.ids() : annex.ids(), width),
                annex.columns(),
                annex.labels(),
                tile.weights().length > 0 ? tile.weights() : Dense.filled(tile.rows(), 1),
                tile.offsets(),
                annex.folds());
    }

    void release() {
        cluster.release(annexes);
    }

    /** The sum of each query, from as few passes as memory allows. */
    List<Object> sum(List<RowQuery<?>> queries) {
        List<Object> sums = new ArrayList<>();
        long limit = Math.min(memory, cluster.taskResultLimit() / 2);
        while (sums.size() < queries.size()) {
            int end = sums.size() + 1;
            long bytes = queries.get(end - 1).bytes();
            for (; end < queries.size() && bytes + queries.get(end).bytes() <= limit; end++) {
                bytes += queries.get(end).bytes();
            }
            sums.addAll(pass(new Batch(List.copyOf(queries.subList(sums.size(), end)), mostClasses), bytes));
        }
        return sums;
    }

    private List<Object> pass(Batch batch, long bytes) {
        cluster.requireResultFits("a sum over the rows", bytes);
        Shared<Batch> shared = cluster.broadcast(batch);
        try {
            // The tasks are cut anew for each pass, as executors come and go.
            int tasks = Math.max(cluster.slots(), blocks.partitions() / PARTITIONS_PER_TASK);
            FallibleRdd<List<Object>> sums = blocks.coalesce(tasks)
                    .mapPartitions((index, own) -> Iterators.of(shared.get().sum(own)));
            while (sums.partitions() > 2 && sums.partitions() * bytes > DRIVER_BYTES) {
                int nodes = (sums.partitions() + FAN_IN - 1) / FAN_IN;
                sums = sums.reduce(
                        nodes,
                        (index, own) -> Iterators.of(new FallibleRdd.Addressed<>(index % nodes, own.next())),
                        (first, second) -> shared.get().merge(first, second));
            }
            long[] sizes = new long[sums.partitions()];
            Arrays.fill(sizes, bytes);
            List<Object> total = new ArrayList<>();
            cluster.collect(sums, sizes, part -> {
                if (total.isEmpty()) {
                    total.addAll(part);
                } else {
                    batch.merge(total, part);
                }
            });
            return total;
        } finally {
            cluster.release(shared);
        }
    }

    /** The queries of one pass. */
    private record Batch(List<RowQuery<?>> queries, int classes) implements Serializable {
        @SuppressWarnings("unchecked")
        private RowQuery<Object> query(int k) {
            return (RowQuery<Object>) queries.get(k);
        }

        List<Object> sum(Iterator<RowBlock> blocks) {
            List<Object> sums = new ArrayList<>();
            queries.forEach(query -> sums.add(query.zero()));
            blocks.forEachRemaining(whole -> whole.forEachRun(classes, block -> {
                for (int k = 0; k < sums.size(); k++) {
                    Cancellation.check();
                    query(k).add(block, sums.get(k));
                }
            }));
            return sums;
        }

        List<Object> merge(List<Object> first, List<Object> second) {
            for (int k = 0; k < first.size(); k++) {
                first.set(k, query(k).merge(first.get(k), second.get(k)));
            }
            return first;
        }
    }
}
