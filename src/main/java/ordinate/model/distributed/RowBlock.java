package ordinate.model.distributed;

import java.util.Arrays;
import java.util.function.Consumer;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;
import ordinate.model.design.Features;

/**
 * Some of the rows, as a task sees them.
 *
 * @param features with a column for each feature that these rows use
 * @param columns the place of each of those among the features that any row uses
 * @param labels for each label column
 * @param folds the fold that leaves out each row, or −1; empty without folds
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowBlock(
        Features features, int[] columns, double[][] labels, double[] weights, double[] offsets, int[] folds) {
    /** The most that a task keeps in one array by row and class: 16 MB. */
    static final int MOST_CELLS = 1 << 21;

    /** Hands over these rows in runs that are short enough to be scored for so many classes. */
    public void forEachRun(int classes, Consumer<RowBlock> action) {
        int most = Math.max(1, MOST_CELLS / Math.max(1, classes));
        for (int from = 0; from < rows(); from += most) {
            action.accept(rows() <= most ? this : run(from, Math.min(rows(), from + most)));
        }
    }

    private RowBlock run(int from, int to) {
        Matrix matrix = ColumnBlock.of(
                to - from,
                columns.length,
                sink -> features.matrix().forEach((i, c, value) -> {
                    if (i >= from && i < to) {
                        sink.accept(i - from, c, value);
                    }
                }));
        return new RowBlock(
                new Features(matrix, features.ids(), features.width()),
                columns,
                Arrays.stream(labels)
                        .map(own -> Arrays.copyOfRange(own, from, to))
                        .toArray(double[][]::new),
                Arrays.copyOfRange(weights, from, to),
                offsets.length == 0 ? offsets : Arrays.copyOfRange(offsets, from, to),
                folds.length == 0 ? folds : Arrays.copyOfRange(folds, from, to));
    }

    int rows() {
        return weights.length;
    }

    /** Points {@code view} at this block's column c, less {@code shift} in every row. */
    void load(int c, double shift, Column view) {
        features.matrix().load(c, view);
        if (shift != 0 && !view.isDense()) {
            double[] cells = new double[rows()];
            view.addTo(cells, 1);
            view.setDense(cells, 0, cells.length);
        }
        view.transform(shift, 1, 0);
    }
}
