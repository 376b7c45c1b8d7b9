package ordinate.model.distributed;

import java.util.Arrays;
import ordinate.linalg.Lanes;
import ordinate.linalg.Products;
import ordinate.linalg.RowEntries;
import ordinate.linalg.SelectedColumns;

/** The buffers that one task uses for block after block, so that they stay in the cache. */
final class Workspace {
    /** Room for the dense columns of a Hessian, and for their products. */
    @SuppressWarnings("ArrayRecordComponent")
    record DenseColumns(double[][] cells, Products products) {}

    final Lanes lanes = new Lanes();
    final SelectedColumns selected = new SelectedColumns();
    final RowEntries.Builder entries = new RowEntries.Builder();

    private DenseColumns dense = new DenseColumns(new double[0][], new Products(0, 0));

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
