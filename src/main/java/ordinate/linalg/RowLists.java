package ordinate.linalg;

/**
 * Some sparse columns, copied row by row. The products of a column with all of them then cost only the pairs of entries
 * that share a row, which on text is tens of times less than a pass over their entries.
 *
 * <p>The lists lie in one pool, in the order of the rows, so that a column walks through memory in one direction. A list
 * that outgrows its room moves to the pool's end, until the pool is full and is laid out anew.
 */
public final class RowLists {
    /** The most entries to copy. With their room to grow they take 100 MB. */
    public static final int MOST_ENTRIES = 4 << 20;

    private final int[] starts;
    private final int[] ends;
    private final int[] limits;
    private char[] slots = {};
    private double[] values = {};
    private int used;
    private int columns;

    public RowLists(int rows) {
        starts = new int[rows];
        ends = new int[rows];
        limits = new int[rows];
    }

    /** The number of columns so far, which must stay below 2¹⁶. */
    public int columns() {
        return columns;
    }

    /** Drops the columns, and keeps each row's room for the next ones. */
    public void clear() {
        System.arraycopy(starts, 0, ends, 0, ends.length);
        columns = 0;
    }

    public void append(Column column) {
        for (int k = 0; k < column.count(); k++) {
            put(column.row(k), column.value(k));
        }
        columns++;
    }

    /** Appends a column, and adds Σ weights ∘ column ∘ (column c) to out[c] for every column c, itself included. */
    public void appendAndMultiply(Column column, double[] weights, double[] out) {
        for (int k = 0; k < column.count(); k++) {
            int row = column.row(k);
            put(row, column.value(k));
            addList(weights[row] * column.value(k), starts[row], ends[row], out);
        }
        columns++;
    }

    /** out[a][b] += Σ weights ∘ (column a) ∘ (column b) for all b ≤ a, in one pass down the rows. */
    public void addAllProducts(double[] weights, double[][] out) {
        for (int row = 0; row < starts.length; row++) {
            for (int at = starts[row]; weights[row] != 0 && at < ends[row]; at++) {
                addList(weights[row] * values[at], starts[row], at + 1, out[slots[at]]);
            }
        }
    }

    private void addList(double factor, int from, int to, double[] out) {
        for (int at = from; at < to; at++) {
            out[slots[at]] += factor * values[at];
        }
    }

    private void put(int row, double value) {
        if (ends[row] == limits[row]) {
            makeRoom(row);
        }
        int at = ends[row]++;
        slots[at] = (char) columns;
        values[at] = value;
    }

    private void makeRoom(int row) {
        if (used + room(row) <= slots.length) {
            place(row, slots, values);
            return;
        }
        char[] oldSlots = slots;
        double[] oldValues = values;
        int size = 0;
        for (int i = 0; i < starts.length; i++) {
            size += room(i);
        }
        slots = new char[size + size / 4];
        values = new double[slots.length];
        used = 0;
        for (int i = 0; i < starts.length; i++) {
            place(i, oldSlots, oldValues);
        }
    }

    private int room(int row) {
        return 2 * (ends[row] - starts[row]) + 4;
    }

    /** Copies a row's list from these arrays to the pool's end. */
    private void place(int row, char[] fromSlots, double[] fromValues) {
        int length = ends[row] - starts[row];
        System.arraycopy(fromSlots, starts[row], slots, used, length);
        System.arraycopy(fromValues, starts[row], values, used, length);
        limits[row] = used + room(row);
        starts[row] = used;
        ends[row] = used + length;
        used = limits[row];
    }
}
