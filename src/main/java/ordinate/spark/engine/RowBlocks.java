package ordinate.spark.engine;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import ordinate.linalg.IntList;
import ordinate.model.distributed.RowBlock;
import ordinate.model.distributed.TimeSlicer;
import ordinate.spark.assemble.FeatureBlock;
import ordinate.spark.assemble.Observations;
import ordinate.spark.assemble.TimeSlices;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.FallibleRdd.Addressed;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Meters;
import ordinate.spark.cluster.Shared;
import ordinate.spark.plan.Folds;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Data;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Turns the tiles into blocks of one fold each. Random folds need a shuffle of the rows' keys, but no row moves unless the loss needs the rows
 * sorted by time.
 */
final class RowBlocks {
    /** The keys that one partition sends to one dealer, a task that assigns the folds of some buckets. Rows are numbered in the partition. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Keys(int partition, int[] rows, long[] keys) implements Serializable {}

    /** The folds of some rows of a partition. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Dealt(int partition, int[] rows, int[] folds) implements Serializable {}

    /** What a task needs to read a tile's targets. */
    private record Reading(List<Classes> classes, int indexBase, Folds folds) implements Serializable {
        Observations observations(Tile tile, boolean withHashes) {
            return Observations.of(tile, classes, indexBase, withHashes);
        }
    }

    private final Data data;
    private final Reading reading;
    private final @Nullable FallibleRdd<Dealt> dealt;

    RowBlocks(Cluster cluster, Data data, Folds folds) {
        this.data = data;
        reading = new Reading(data.description().classes(), data.description().indexBase(), folds);
        dealt = folds.isDrawn() ? deal(data.tiles(), reading, Math.min(folds.buckets(), cluster.slots())) : null;
    }

    private static FallibleRdd<Dealt> deal(FallibleRdd<Data.Placed> tiles, Reading reading, int dealers) {
        return tiles.shuffle(dealers, (partition, own) -> send(partition, own, reading, dealers))
                .shuffle(tiles.partitions(), (dealer, messages) -> deal(messages, reading.folds));
    }

    /** Sends each key to the dealer of its bucket. Rows with repeated keys get their folds here, which a dealer only forwards. */
    private static Iterator<Addressed<Object>> send(
            int partition, Iterator<Data.Placed> tiles, Reading reading, int dealers) {
        List<IntList> rows = Stream.generate(IntList::new).limit(dealers).toList();
        List<LongStream.Builder> keys =
                Stream.generate(LongStream::builder).limit(dealers).toList();
        IntList repeatedRows = new IntList();
        IntList repeatedFolds = new IntList();
        int row = 0;
        while (tiles.hasNext()) {
            long[] own = reading.folds.keys(
                    reading.observations(tiles.next().tile(), true),
                    reading.classes.get(0).size() > 0);
            int[] folds = reading.folds.dealRepeats(own);
            for (int i = 0; i < own.length; i++, row++) {
                if (folds[i] >= 0) {
                    repeatedRows.add(row);
                    repeatedFolds.add(folds[i]);
                } else if (own[i] != Folds.UNDEALT) {
                    int dealer = reading.folds.bucket(own[i]) % dealers;
                    rows.get(dealer).add(row);
                    keys.get(dealer).add(own[i]);
                }
            }
        }
        List<Addressed<Object>> messages = new ArrayList<>();
        messages.add(new Addressed<>(
                partition % dealers, new Dealt(partition, repeatedRows.toArray(), repeatedFolds.toArray())));
        for (int dealer = 0; dealer < dealers; dealer++) {
            messages.add(new Addressed<>(
                    dealer,
                    new Keys(
                            partition,
                            rows.get(dealer).toArray(),
                            keys.get(dealer).build().toArray())));
        }
        return messages.iterator();
    }

    private static Iterator<Addressed<Dealt>> deal(Iterator<Object> messages, Folds scheme) {
        List<Dealt> replies = new ArrayList<>();
        List<Keys> all = new ArrayList<>();
        messages.forEachRemaining(message -> {
            if (message instanceof Keys keys) {
                all.add(keys);
            } else {
                replies.add((Dealt) message);
            }
        });
        // Equal keys are dealt in this order, which must be the same if the task runs again.
        all.sort(Comparator.comparingInt(Keys::partition));
        int[] folds = scheme.deal(
                all.stream().flatMapToLong(own -> LongStream.of(own.keys)).toArray());
        int from = 0;
        for (Keys own : all) {
            replies.add(new Dealt(own.partition, own.rows, Arrays.copyOfRange(folds, from, from + own.rows.length)));
            from += own.rows.length;
        }
        return replies.stream()
                .map(reply -> new Addressed<>(reply.partition, reply))
                .iterator();
    }

    /**
     * The blocks, not yet cached.
     *
     * @param ids the features in use
     * @param loneClasses for each label column, the classes whose rows always train
     */
    FallibleRdd<RowBlock> cut(Shared<int[]> ids, List<List<Integer>> loneClasses, int mostRows) {
        return read(ids, (placed, places, rows, folds) -> {
            Folds.keepInTraining(folds, rows.labels(), loneClasses);
            return RowBlock.cut(
                            placed.tile().matrix(),
                            places,
                            rows.labels(),
                            rows.weights(),
                            rows.offsets(),
                            folds,
                            mostRows)
                    .iterator();
        });
    }

    /** The blocks of a loss that compares rows, not yet cached: slices of time, by the one label column. */
    FallibleRdd<RowBlock> sort(Cluster cluster, Shared<int[]> ids) {
        long count = data.description().rows();
        return TimeSlices.of(
                cluster,
                read(
                        ids,
                        (placed, places, rows, folds) -> Iterators.of(new TimeSlicer.Rows(
                                placed.tile().matrix(),
                                places,
                                rows.response(0),
                                rows.weights(),
                                rows.offsets(),
                                folds,
                                placed.firstRow()))),
                count,
                TimeSlicer.slices(count, data.description().entries(), ids.get().length, cluster.slots()));
    }

    /** What is made of a tile, given the places of its columns among the features in use, and the fold of each row. */
    private interface Cutter<T> extends Serializable {
        Iterator<T> cut(Data.Placed placed, int[] places, Observations rows, int[] folds);
    }

    private <T> FallibleRdd<T> read(Shared<int[]> ids, Cutter<T> each) {
        Reading own = reading;
        FallibleRdd.Zip<Data.Placed, Dealt, T> cutter = (tiles, folds) -> read(tiles, folds, own, ids.get(), each);
        return dealt != null
                ? data.tiles().zip(dealt, cutter)
                : data.tiles().mapPartitions((partition, tiles) -> cutter.apply(tiles, Collections.emptyIterator()));
    }

    private static <T> Iterator<T> read(
            Iterator<Data.Placed> tiles, Iterator<Dealt> messages, Reading reading, int[] ids, Cutter<T> cutter) {
        IntList drawn = new IntList();
        messages.forEachRemaining(message -> {
            for (int k = 0; k < message.rows.length; k++) {
                while (drawn.size() <= message.rows[k]) {
                    drawn.add(-1);
                }
                drawn.set(message.rows[k], message.folds[k]);
            }
        });
        int[] firstRow = {0};
        return Iterators.flatMap(tiles, placed -> {
            Tile tile = placed.tile();
            Meters.MATRIX_BYTES.set(tile.matrix().bytes());
            Observations rows = reading.observations(tile, false);
            int[] folds = reading.folds.isDrawn()
                    ? IntStream.range(firstRow[0], firstRow[0] + tile.rows())
                            .map(row -> row < drawn.size() ? drawn.get(row) : -1)
                            .toArray()
                    : reading.folds.of(rows, false);
            firstRow[0] += tile.rows();
            int[] places = FeatureBlock.places(
                    IntStream.of(tile.ids()).map(id -> id - reading.indexBase).toArray(), ids);
            return cutter.cut(placed, places, rows, folds);
        });
    }
}
