package ordinate.format;

import java.util.Arrays;

/** Rows that are being collected in compressed form. Each row's features ascend, and zeros are not stored. */
public final class SparseRows {
    /** Rows that are transposed together, so that each cache line is written whole. */
    private static final int BAND = 32;

    private int[] starts = new int[64];
    private int[] features = new int[256];
    private double[] values = new double[256];
    private int rows;
    private int size;

    public int rows() {
        return rows;
    }

    /** The number of entries, those of an unfinished row included. */
    public int size() {
        return size;
    }

    public void add(int feature, double value) {
        if (size == features.length) {
            features = Arrays.copyOf(features, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        features[size] = feature;
        values[size++] = value;
    }

    /** Adds the first {@code row.length} of these features with their values. */
    public void addAll(int[] indices, double[] row) {
        if (size + row.length > features.length) {
            features = Arrays.copyOf(features, 2 * (size + row.length));
            values = Arrays.copyOf(values, features.length);
        }
        System.arraycopy(indices, 0, features, size, row.length);
        System.arraycopy(row, 0, values, size, row.length);
        size += row.length;
    }

    /** Sorts the unfinished row, and returns a feature that it has twice, or −1. */
    int sortRow() {
        int from = starts[rows];
        long[] order = new long[size - from];
        Arrays.setAll(order, k -> (long) features[from + k] << 32 | k);
        Arrays.sort(order);
        double[] unsorted = Arrays.copyOfRange(values, from, size);
        for (int k = 0; k < order.length; k++) {
            features[from + k] = (int) (order[k] >> 32);
            values[from + k] = unsorted[(int) order[k]];
            if (k > 0 && features[from + k] == features[from + k - 1]) {
                return features[from + k];
            }
        }
        return -1;
    }

    /** Ends the row. */
    public void endRow() {
        int kept = starts[rows];
        while (kept < size && values[kept] != 0) {
            kept++;
        }
        for (int k = kept; k < size; k++) {
            features[kept] = features[k];
            values[kept] = values[k];
            kept += values[k] != 0 ? 1 : 0;
        }
        size = kept;
        if (++rows == starts.length) {
            starts = Arrays.copyOf(starts, 2 * rows);
        }
        starts[rows] = size;
    }

    public int[] starts() {
        return Arrays.copyOf(starts, rows + 1);
    }

    public int[] features() {
        return Arrays.copyOf(features, size);
    }

    public double[] values() {
        return Arrays.copyOf(values, size);
    }

    /** The cells column after column, if every row has an entry for each of so many features; otherwise none. */
    public double[] denseColumns(int width) {
        double[] cells = new double[size == (long) rows * width ? size : 0];
        for (int first = 0; cells.length > 0 && first < rows; first += BAND) {
            int end = Math.min(rows, first + BAND);
            for (int j = 0; j < width; j++) {
                for (int i = first; i < end; i++) {
                    cells[j * rows + i] = values[i * width + j];
                }
            }
        }
        return cells;
    }

    public void clear() {
        rows = 0;
        size = 0;
    }
}
