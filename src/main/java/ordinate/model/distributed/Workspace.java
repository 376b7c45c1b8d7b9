package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import ordinate.linalg.Lanes;
import ordinate.linalg.Products;
import ordinate.linalg.RowEntries;
import ordinate.linalg.SelectedColumns;

/** The buffers that one task uses for block after block, so that they stay in the cache. */
final class Workspace {
    /** Room for the dense columns of a Hessian, and for their products. */
    @SuppressWarnings("ArrayRecordComponent")
    record DenseColumns(double[][] cells, Products products) {}

    /** Arrays that are lent out, and all taken back at once. */
    static final class Pool {
        private final List<double[]> arrays = new ArrayList<>();
        private int lent;

        double[] lend(int length) {
            int found = lent;
            while (found < arrays.size() && arrays.get(found).length != length) {
                found++;
            }
            if (found == arrays.size()) {
                arrays.add(new double[length]);
            }
            Collections.swap(arrays, lent, found);
            return arrays.get(lent++);
        }

        void takeBack() {
            lent = 0;
        }

        private void clear() {
            arrays.clear();
            lent = 0;
        }
    }

    /** The arrays of the current group of queries, and of the current query. */
    final Pool ofGroup = new Pool();

    final Pool ofQuery = new Pool();
    final Lanes lanes = new Lanes();
    final SelectedColumns selected = new SelectedColumns();
    final RowEntries.Builder entries = new RowEntries.Builder();

    private DenseColumns dense = new DenseColumns(new double[0][], new Products(0, 0));
    private double[] panel = {};
    private int height;

    /** Takes the height of the next block. The pools' arrays have exact lengths, so they serve only while that stays the same. */
    void setHeight(int rows) {
        if (rows != height) {
            ofGroup.clear();
            ofQuery.clear();
        }
        height = rows;
    }

    /** A buffer that starts with so many zeros, and is valid until the next call. */
    double[] zeros(int length) {
        panel = panel.length < length ? new double[length] : panel;
        Arrays.fill(panel, 0, length, 0);
        return panel;
    }

    /** A buffer of at least {@code columns} columns, with the first {@code rows} entries of each set to 0. */
    DenseColumns dense(int rows, int columns) {
        if (dense.cells.length < columns || dense.cells[0].length < rows) {
            // Blocks differ a little in height.
            int room = rows + rows / 8;
            dense = new DenseColumns(new double[columns][room], new Products(room, columns));
        }
        for (int c = 0; c < columns; c++) {
            Arrays.fill(dense.cells[c], 0, rows, 0);
        }
        return dense;
    }
}
