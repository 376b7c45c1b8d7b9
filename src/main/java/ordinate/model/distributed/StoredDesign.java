package ordinate.model.distributed;

import java.io.Serializable;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.SparsePoint;

/**
 * The design matrix as tasks know it: the stored columns on their own scale, and then a column of ones. A vector on it has entry
 * column · outputs + k for output k.
 *
 * @param columns the number of stored columns, or 0 for a model without features
 * @param shifts what is taken from the few columns that lie far from 0, so that they keep their digits
 */
record StoredDesign(int columns, int outputs, SparsePoint shifts) implements Serializable {
    /** What is done with one column of a block. */
    interface ColumnVisitor {
        void visit(int column, Column view);
    }

    /** The length of a vector. */
    int size() {
        return (columns + 1) * outputs;
    }

    /** Visits those columns of the block that are wanted, in ascending order; the last is the column of ones. */
    void forEachColumn(RowBlock block, IntPredicate wanted, ColumnVisitor visitor) {
        Column view = new Column();
        int[] shifted = shifts.indices();
        int next = 0;
        for (int c = 0; columns > 0 && c < block.columns().length; c++) {
            int column = block.columns()[c];
            for (; next < shifted.length && shifted[next] < column; next++) {
                visitAbsent(block, next, wanted, visitor);
            }
            double shift = next < shifted.length && shifted[next] == column ? shifts.values()[next++] : 0;
            if (wanted.test(column)) {
                block.load(c, shift, view);
                visitor.visit(column, view);
            }
        }
        for (; next < shifted.length; next++) {
            visitAbsent(block, next, wanted, visitor);
        }
        if (wanted.test(columns)) {
            visitor.visit(columns, constant(block, 1));
        }
    }

    /** A shifted column is not 0 even where a block has no entry in it. */
    private void visitAbsent(RowBlock block, int k, IntPredicate wanted, ColumnVisitor visitor) {
        if (wanted.test(shifts.indices()[k])) {
            visitor.visit(shifts.indices()[k], constant(block, -shifts.values()[k]));
        }
    }

    private static Column constant(RowBlock block, double value) {
        Column view = new Column();
        view.setDense(Dense.filled(block.rows(), value), 0, block.rows());
        return view;
    }

    /** The matrix times a vector, output after output. */
    double[] times(RowBlock block, double[] vector) {
        int rows = block.rows();
        double[] product = new double[rows * outputs];
        forEachColumn(
                block, column -> !Dense.isZero(vector, column * outputs, (column + 1) * outputs), (column, view) -> {
                    for (int k = 0; k < outputs; k++) {
                        view.moveTo(k * rows);
                        view.addTo(product, vector[column * outputs + k]);
                    }
                });
        return product;
    }

    /** The scores of these coefficients, with the offsets. */
    double[] scores(RowBlock block, double[] coefficients) {
        double[] scores = times(block, coefficients);
        Dense.axpy(1, block.offsets(), scores, block.offsets().length);
        return scores;
    }

    /** Adds, to each entry of {@code sum}, what {@code product} makes of its column in the rows of its output. */
    void addProducts(RowBlock block, IntPredicate wanted, ToDoubleFunction<Column> product, double[] sum) {
        forEachColumn(block, wanted, (column, view) -> {
            for (int k = 0; k < outputs; k++) {
                view.moveTo(k * block.rows());
                sum[column * outputs + k] += product.applyAsDouble(view);
            }
        });
    }
}
