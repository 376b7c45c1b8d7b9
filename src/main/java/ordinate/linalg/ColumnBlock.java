package ordinate.linalg;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import ordinate.InputException;

/**
 * Compressed sparse columns in four arrays. A column at least half full is stored dense, without indices (8 bytes a
 * cell); a sparse column of ones without values (4 bytes an entry); any other with both (12 bytes an entry).
 */
public final class ColumnBlock extends Matrix {
    private static final long serialVersionUID = 1L;
    private static final int MAX_ARRAY = Integer.MAX_VALUE - 16;

    private final int rows;
    private transient int[] indexStarts;
    private transient int[] valueStarts;
    private transient int[] indices;
    private transient double[] values;

    private ColumnBlock(int rows, int[] counts, boolean[] valued) {
        this.rows = rows;
        indexStarts = new int[counts.length + 1];
        valueStarts = new int[counts.length + 1];
        long indexCount = 0;
        long valueCount = 0;
        for (int j = 0; j < counts.length; j++) {
            boolean dense = counts[j] > 0 && 2L * counts[j] >= rows;
            indexCount += dense ? 0 : counts[j];
            valueCount += dense ? rows : valued[j] ? counts[j] : 0;
            if (Math.max(indexCount, valueCount) > MAX_ARRAY) {
                throw new InputException("one block of a matrix holds at most " + MAX_ARRAY + " entries");
            }
            indexStarts[j + 1] = (int) indexCount;
            valueStarts[j + 1] = (int) valueCount;
        }
        indices = new int[(int) indexCount];
        values = new double[(int) valueCount];
    }

    private ColumnBlock(int rows, int columns, double[] cells) {
        this.rows = rows;
        indexStarts = new int[columns + 1];
        valueStarts = new int[columns + 1];
        Arrays.setAll(valueStarts, j -> j * rows);
        indices = new int[0];
        values = cells;
    }

    /** Wraps cells that are laid out column after column, without a copy or a check. */
    public static ColumnBlock dense(int rows, int columns, double[] cells) {
        return new ColumnBlock(rows, columns, cells);
    }

    /**
     * Builds a block from entries that are replayed twice, to count and to fill. Each column's rows must ascend, though
     * columns may interleave. Zeros are dropped.
     */
    public static ColumnBlock of(int rows, int columns, Consumer<EntrySink> entries) {
        int[] counts = new int[columns];
        boolean[] valued = new boolean[columns];
        entries.accept((i, j, value) -> {
            check(rows, columns, i, j, value);
            if (value != 0) {
                counts[j]++;
                valued[j] |= value != 1;
            }
        });
        ColumnBlock block = new ColumnBlock(rows, counts, valued);
        Arrays.fill(counts, 0);
        entries.accept((i, j, value) -> {
            if (value != 0) {
                block.put(i, j, counts[j]++, value);
            }
        });
        return block;
    }

    /** As {@link #of}, for entries in any order; those of one cell are added up. */
    public static ColumnBlock ofUnordered(int rows, int columns, Consumer<EntrySink> entries) {
        if (rows < 0 || columns < 0) {
            throw new InputException("a matrix cannot be " + rows + " x " + columns);
        }
        int[] starts = new int[rows + 1];
        entries.accept((i, j, value) -> {
            check(rows, columns, i, j, value);
            starts[i + 1]++;
        });
        for (int i = 0; i < rows; i++) {
            starts[i + 1] = Math.addExact(starts[i + 1], starts[i]);
        }
        int[] next = starts.clone();
        int[] column = new int[starts[rows]];
        double[] stored = new double[column.length];
        entries.accept((i, j, value) -> {
            column[next[i]] = j;
            stored[next[i]++] = value;
        });
        double[] cells = new double[columns];
        return of(rows, columns, sink -> {
            for (int i = 0; i < rows; i++) {
                for (int k = starts[i]; k < starts[i + 1]; k++) {
                    cells[column[k]] += stored[k];
                }
                for (int k = starts[i]; k < starts[i + 1]; k++) {
                    sink.accept(i, column[k], cells[column[k]]);
                    cells[column[k]] = 0;
                }
            }
        });
    }

    /** Transposes rows in compressed form, whose entries have been checked and are not 0. */
    public static ColumnBlock ofCompressedRows(int columns, int[] starts, int[] column, double[] value) {
        int[] counts = new int[columns];
        boolean[] valued = new boolean[columns];
        for (int k = 0; k < value.length; k++) {
            counts[column[k]]++;
            valued[column[k]] |= value[k] != 1;
        }
        ColumnBlock block = new ColumnBlock(starts.length - 1, counts, valued);
        Arrays.fill(counts, 0);
        for (int i = 0; i < block.rows; i++) {
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                block.put(i, column[k], counts[column[k]]++, value[k]);
            }
        }
        return block;
    }

    /**
     * Puts blocks one above another.
     *
     * @param firstRows where each starts, ascending
     * @param places the column that each of its columns goes to
     */
    public static ColumnBlock stack(
            int rows, int columns, List<? extends Matrix> pieces, int[] firstRows, int[][] places) {
        int[] counts = new int[columns];
        boolean[] valued = new boolean[columns];
        Column view = new Column();
        for (int p = 0; p < firstRows.length; p++) {
            for (int j = 0; j < places[p].length; j++) {
                pieces.get(p).load(j, view);
                counts[places[p][j]] += view.nonzeros();
                valued[places[p][j]] = valued[places[p][j]] || !view.isIndicator();
            }
        }
        ColumnBlock block = new ColumnBlock(rows, counts, valued);
        Arrays.fill(counts, 0);
        for (int p = 0; p < firstRows.length; p++) {
            for (int j = 0; j < places[p].length; j++) {
                pieces.get(p).load(j, view);
                counts[places[p][j]] = block.append(view, firstRows[p], places[p][j], counts[places[p][j]]);
            }
        }
        return block;
    }

    /** Copies a column's nonzeros to column j, from a position on, and returns the next position. */
    private int append(Column source, int firstRow, int j, int position) {
        if (source.isDense() && isDense(j)) {
            System.arraycopy(source.values, source.valueAt, values, valueStarts[j] + firstRow, source.count);
            return position;
        }
        int next = position;
        for (int k = 0; k < source.count; k++) {
            if (source.stored(k) != 0) {
                put(firstRow + source.row(k), j, next++, source.stored(k));
            }
        }
        return next;
    }

    /** A copy of some columns. */
    public ColumnBlock select(int[] columns) {
        int[] counts = new int[columns.length];
        boolean[] valued = new boolean[columns.length];
        for (int k = 0; k < columns.length; k++) {
            int j = columns[k];
            valued[k] = valueStarts[j + 1] > valueStarts[j];
            counts[k] = valued[k] ? valueStarts[j + 1] - valueStarts[j] : indexStarts[j + 1] - indexStarts[j];
        }
        ColumnBlock copy = new ColumnBlock(rows, counts, valued);
        for (int k = 0; k < columns.length; k++) {
            int j = columns[k];
            System.arraycopy(
                    indices, indexStarts[j], copy.indices, copy.indexStarts[k], indexStarts[j + 1] - indexStarts[j]);
            System.arraycopy(
                    values, valueStarts[j], copy.values, copy.valueStarts[k], valueStarts[j + 1] - valueStarts[j]);
        }
        return copy;
    }

    /**
     * Deals the rows to several blocks, each with all the columns.
     *
     * @param partOf the block of each row, or −1 to drop it
     */
    public List<ColumnBlock> splitRows(int[] partOf, int parts) {
        int[] heights = new int[parts];
        int[] ownRow = new int[rows];
        Arrays.setAll(ownRow, i -> partOf[i] < 0 ? -1 : heights[partOf[i]]++);
        int[][] counts = new int[parts][columns()];
        boolean[] valued = new boolean[columns()];
        Column view = new Column();
        for (int j = 0; j < columns(); j++) {
            load(j, view);
            valued[j] = !view.isIndicator();
            for (int k = 0; k < view.count; k++) {
                int part = partOf[view.row(k)];
                if (part >= 0 && view.stored(k) != 0) {
                    counts[part][j]++;
                }
            }
        }
        ColumnBlock[] blocks = new ColumnBlock[parts];
        Arrays.setAll(blocks, part -> new ColumnBlock(heights[part], counts[part], valued));
        int[] filled = new int[parts];
        for (int j = 0; j < columns(); j++) {
            load(j, view);
            Arrays.fill(filled, 0);
            for (int k = 0; k < view.count; k++) {
                int i = view.row(k);
                if (partOf[i] >= 0 && view.stored(k) != 0) {
                    blocks[partOf[i]].put(ownRow[i], j, filled[partOf[i]]++, view.stored(k));
                }
            }
        }
        return List.of(blocks);
    }

    private static void check(int rows, int columns, int i, int j, double value) {
        if (i < 0 || i >= rows || j < 0 || j >= columns) {
            throw new InputException(
                    "entry (" + i + ", " + j + ") lies outside a " + rows + " x " + columns + " matrix");
        }
        if (!Double.isFinite(value)) {
            throw new InputException("entry (" + i + ", " + j + ") is " + value);
        }
    }

    private void put(int i, int j, int position, double value) {
        if (indexStarts[j] == indexStarts[j + 1]) {
            values[valueStarts[j] + i] = value;
            return;
        }
        indices[indexStarts[j] + position] = i;
        if (valueStarts[j] < valueStarts[j + 1]) {
            values[valueStarts[j] + position] = value;
        }
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return indexStarts.length - 1;
    }

    @Override
    public void load(int j, Column view) {
        int indexAt = indexStarts[j];
        int valueAt = valueStarts[j];
        int count = indexStarts[j + 1] - indexAt;
        if (valueAt == valueStarts[j + 1]) {
            view.setOnes(indices, indexAt, count);
        } else if (count == 0) {
            view.setDense(values, valueAt, rows);
        } else {
            view.setSparse(indices, indexAt, values, valueAt, count);
        }
    }

    @Override
    boolean isDense(int j) {
        return indexStarts[j] == indexStarts[j + 1] && valueStarts[j] < valueStarts[j + 1];
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        for (int[] numbers : List.of(indexStarts, valueStarts, indices)) {
            BulkIo.write(out, numbers, numbers.length);
        }
        BulkIo.write(out, values, values.length);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
        in.defaultReadObject();
        indexStarts = BulkIo.readInts(in);
        valueStarts = BulkIo.readInts(in);
        indices = BulkIo.readInts(in);
        values = BulkIo.readDoubles(in);
    }

    /** A hash of the content. */
    public long checksum() {
        long sum = 0;
        for (int k = 0; k < values.length; k++) {
            sum += Double.doubleToRawLongBits(values[k]) * (2L * k + 1);
        }
        for (int k = 0; k < indices.length; k++) {
            sum += indices[k] * (2L * k + 1);
        }
        return sum;
    }

    /** The memory of one column's entries. */
    public long bytes(int j) {
        return 4L * (indexStarts[j + 1] - indexStarts[j]) + 8L * (valueStarts[j + 1] - valueStarts[j]);
    }

    /** The memory that the arrays take. */
    public long bytes() {
        return 8L * indexStarts.length + 4L * indices.length + 8L * values.length;
    }
}
