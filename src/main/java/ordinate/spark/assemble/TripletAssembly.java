package ordinate.spark.assemble;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.FallibleRdd.Addressed;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;

/** Builds a matrix from a table of 0-based {@code row}, {@code col} and {@code value}, block by block on the executors. */
public final class TripletAssembly {
    private static final int CHUNK = 1 << 18;
    private static final int MOST_BLOCKS = 64;

    @SuppressWarnings("ArrayRecordComponent")
    private record Chunk(int[] rows, int[] columns, double[] values) implements Serializable {}

    private TripletAssembly() {}

    public static Matrix assemble(Cluster cluster, Dataset<?> triplets, int rows, int columns) {
        if (rows < 0 || columns < 0) {
            throw new InputException("a matrix cannot be " + rows + " x " + columns);
        }
        var schema = triplets.schema();
        Dataset<Row> selected = triplets.select(
                Columns.number(schema, "row", "triplet"),
                Columns.number(schema, "col", "triplet"),
                Columns.number(schema, "value", "triplet"));
        int span = Math.max(1, (columns - 1) / Math.min(MOST_BLOCKS, 4 * cluster.slots()) + 1);
        int blocks = Math.max(1, (columns + span - 1) / span);
        FallibleRdd<InternalRow> entries =
                FallibleRdd.from(selected.queryExecution().toRdd().toJavaRDD(), (index, own) -> own);
        FallibleRdd<ColumnBlock> built = cluster.cache(entries.<Chunk>shuffle(
                        blocks,
                        (index, own) -> Iterators.flatMap(
                                Iterators.untilNull(
                                        () -> own.hasNext() ? deal(own, rows, columns, span, blocks) : null),
                                List::iterator))
                .mapPartitions((index, chunks) ->
                        Iterators.of(build(chunks, rows, Math.min(span, columns - index * span)))));
        List<ColumnBlock> collected = new ArrayList<>();
        return cluster.stage("assemble", "assembling a " + rows + " x " + columns + " matrix", () -> {
            long[] bytes = built.map(ColumnBlock::bytes).collect().stream()
                    .mapToLong(Long::longValue)
                    .toArray();
            cluster.requireResultFits(
                    "a block of the matrix", Arrays.stream(bytes).max().orElse(0));
            cluster.collect(built, bytes, collected::add);
            cluster.release(built);
            return Matrix.sideBySide(collected);
        });
    }

    private static List<Addressed<Chunk>> deal(
            Iterator<InternalRow> entries, int rows, int columns, int span, int blocks) {
        List<IntList> rowLists = Stream.generate(IntList::new).limit(blocks).toList();
        List<IntList> columnLists = Stream.generate(IntList::new).limit(blocks).toList();
        List<DoubleList> valueLists =
                Stream.generate(DoubleList::new).limit(blocks).toList();
        for (int count = 0; count < CHUNK && entries.hasNext(); count++) {
            InternalRow entry = entries.next();
            if (entry.anyNull()) {
                throw new InputException("a triplet has a null");
            }
            double i = entry.getDouble(0);
            double j = entry.getDouble(1);
            double value = entry.getDouble(2);
            if (i != (int) i
                    || j != (int) j
                    || i < 0
                    || i >= rows
                    || j < 0
                    || j >= columns
                    || !Double.isFinite(value)) {
                throw new InputException("the triplet (" + i + ", " + j + ", " + value + ") is not a finite entry of a "
                        + rows + " x " + columns + " matrix, whose indices start at 0");
            }
            int block = (int) j / span;
            rowLists.get(block).add((int) i);
            columnLists.get(block).add((int) j - block * span);
            valueLists.get(block).add(value);
        }
        return IntStream.range(0, blocks)
                .mapToObj(b -> new Addressed<>(
                        b,
                        new Chunk(
                                rowLists.get(b).toArray(),
                                columnLists.get(b).toArray(),
                                valueLists.get(b).toArray())))
                .toList();
    }

    private static ColumnBlock build(Iterator<Chunk> chunks, int rows, int columns) {
        List<Chunk> all = new ArrayList<>();
        chunks.forEachRemaining(all::add);
        return ColumnBlock.ofUnordered(
                rows,
                columns,
                sink -> all.forEach(chunk -> {
                    for (int k = 0; k < chunk.values().length; k++) {
                        sink.accept(chunk.rows()[k], chunk.columns()[k], chunk.values()[k]);
                    }
                }));
    }
}
