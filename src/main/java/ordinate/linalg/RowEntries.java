package ordinate.linalg;

import java.util.Arrays;

/**
 * A sparse matrix by rows, for its weighted Gram matrices Σᵢ wᵢ · xᵢxᵢᵀ. Several sets of weights share each product of two entries.
 * A Gram matrix is its lower triangle, line after line, with the sets of weights side by side in each cell.
 */
public final class RowEntries {
    private final int[] starts;
    private final int[] ends;
    private final int[] columns;
    private final double[] values;

    /** Collects columns in any order. Entries of one cell are added up. */
    public static final class Builder {
        private int height;
        private int[] rows = {};
        private int[] columns = {};
        private double[] values = {};
        private int size;

        /** Starts over with a matrix of so many rows, in the same buffers. */
        public void reset(int newHeight) {
            height = newHeight;
            size = 0;
        }

        /** Adds a multiple of a column, whose row i goes to rowOf[i]. It is dropped if that is −1, or past the end. */
        public void addColumn(Column source, int[] rowOf, int column, double factor) {
            if (size + Math.min(source.count, height) >= rows.length) {
                rows = Arrays.copyOf(rows, 2 * rows.length + height + 1);
                columns = Arrays.copyOf(columns, rows.length);
                values = Arrays.copyOf(values, rows.length);
            }
            // Each entry is written and then kept or not, as a branch on a sampled row would often be mispredicted.
            int next = size;
            for (int k = 0; k < source.count && source.row(k) < rowOf.length; k++) {
                int row = rowOf[source.row(k)];
                double value = source.value(k);
                rows[next] = row;
                columns[next] = column;
                values[next] = factor * value;
                next += (~row >>> 31) & (value != 0 ? 1 : 0);
            }
            size = next;
        }

        public RowEntries build() {
            int[] counts = new int[height];
            for (int e = 0; e < size; e++) {
                counts[rows[e]]++;
            }
            RowEntries entries = new RowEntries(counts, size);
            for (int e = 0; e < size; e++) {
                entries.insert(rows[e], columns[e], values[e]);
            }
            return entries;
        }
    }

    private RowEntries(int[] counts, int size) {
        starts = new int[counts.length];
        for (int i = 1; i < starts.length; i++) {
            starts[i] = starts[i - 1] + counts[i - 1];
        }
        ends = starts.clone();
        columns = new int[size];
        values = new double[size];
    }

    /** An insertion sort, as the entries of a row come nearly in order. */
    private void insert(int i, int j, double value) {
        int at = ends[i];
        while (at > starts[i] && columns[at - 1] > j) {
            at--;
        }
        if (at > starts[i] && columns[at - 1] == j) {
            values[at - 1] += value;
            return;
        }
        for (int later = ends[i]++; later > at; later--) {
            columns[later] = columns[later - 1];
            values[later] = values[later - 1];
        }
        columns[at] = j;
        values[at] = value;
    }

    /** The cells of a lower triangle. */
    public static int triangle(int size) {
        return size * (size + 1) / 2;
    }

    /** Adds row i to as many Gram matrices as it is given weights. */
    public void addOuterProduct(int i, double[] weights, double[] grams) {
        if (weights.length > 1) {
            Kernels.BEST.outer(columns, values, starts[i], ends[i], weights, grams);
            return;
        }
        for (int e = starts[i]; e < ends[i]; e++) {
            int line = triangle(columns[e]);
            double weighted = weights[0] * values[e];
            for (int other = starts[i]; other <= e; other++) {
                grams[line + columns[other]] += weighted * values[other];
            }
        }
    }
}
