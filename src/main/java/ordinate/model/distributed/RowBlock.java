package ordinate.model.distributed;

import ordinate.linalg.Column;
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
