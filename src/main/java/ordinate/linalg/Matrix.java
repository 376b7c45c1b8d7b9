package ordinate.linalg;

import java.io.Serializable;
import java.util.List;
import ordinate.InputException;

/** An immutable matrix of finite numbers, stored by columns. Each column is kept dense or sparse, whichever suits it. */
public abstract class Matrix implements Serializable {
    private static final long serialVersionUID = 1L;

    /** For the views that Ordinate itself puts over stored columns. */
    protected Matrix() {}

    public abstract int rows();

    public abstract int columns();

    /** Internal: points {@code view} at column j. */
    public abstract void load(int j, Column view);

    /**
     * Internal: for each column the number of its one-hot field, or −1. Adjacent columns with one number share no row. It is empty if
     * the fields are not known.
     */
    public int[] fields() {
        return new int[0];
    }

    /** Internal: the stored columns that this matrix is made of, with its own in their places. Only a {@link RampMatrix} has others. */
    public Matrix base() {
        return this;
    }

    /** Whether column j stores a value for each row. */
    boolean isDense(int j) {
        Column view = new Column();
        load(j, view);
        return view.isDense();
    }

    /** The matrix with these rows, which must be of one length. */
    public static Matrix ofRows(double[]... rows) {
        int width = rows.length == 0 ? 0 : rows[0].length;
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != width) {
                throw new InputException("row " + i + " has " + rows[i].length + " entries, but row 0 has " + width);
            }
        }
        return ColumnBlock.of(rows.length, width, sink -> {
            for (int i = 0; i < rows.length; i++) {
                for (int j = 0; j < width; j++) {
                    sink.accept(i, j, rows[i][j]);
                }
            }
        });
    }

    /** The matrix with these 0-based entries, in any order. Entries of one cell are added up. */
    public static Matrix ofTriplets(int rows, int columns, int[] row, int[] column, double[] value) {
        if (row.length != value.length || column.length != value.length) {
            throw new InputException("triplets need as many rows (" + row.length + ") and columns (" + column.length
                    + ") as values (" + value.length + ")");
        }
        return ColumnBlock.ofUnordered(rows, columns, sink -> {
            for (int k = 0; k < value.length; k++) {
                sink.accept(row[k], column[k], value[k]);
            }
        });
    }

    public static Matrix identity(int size) {
        return ColumnBlock.of(size, size, sink -> {
            for (int i = 0; i < size; i++) {
                sink.accept(i, i, 1);
            }
        });
    }

    /** The columns of all the blocks, one block after another, without a copy. */
    public static Matrix sideBySide(List<? extends Matrix> blocks) {
        return blocks.size() == 1 ? blocks.get(0) : new ConcatenatedBlocks(blocks);
    }

    /** Internal: a view of the given columns, where a negative number stands for a column of zeros. */
    public static Matrix picked(Matrix source, int[] columns) {
        return new ColumnSubset(source, columns);
    }

    /** The transpose, as a copy. */
    public final Matrix transpose() {
        return ColumnBlock.of(columns(), rows(), sink -> forEach((i, j, value) -> sink.accept(j, i, value)));
    }

    /** This matrix times x. */
    public final double[] times(double[] x) {
        double[] product = new double[rows()];
        Column view = new Column();
        for (int j = 0; j < columns(); j++) {
            if (x[j] != 0) {
                load(j, view);
                view.addTo(product, x[j]);
            }
        }
        return product;
    }

    /** The transpose of this matrix times y. */
    public final double[] transposeTimes(double[] y) {
        double[] product = new double[columns()];
        new ColumnPasses(this, OneHotFields.NONE).addDots(IntList.range(product.length), 1, y, product);
        return product;
    }

    /** Visits the nonzero entries, column after column and down each. */
    public final void forEach(EntrySink sink) {
        Column view = new Column();
        for (int j = 0; j < columns(); j++) {
            load(j, view);
            for (int k = 0; k < view.count(); k++) {
                double value = view.value(k);
                if (value != 0) {
                    sink.accept(view.row(k), j, value);
                }
            }
        }
    }

    /** Takes the entries of a matrix. */
    @FunctionalInterface
    public interface EntrySink {
        void accept(int row, int column, double value);
    }
}
