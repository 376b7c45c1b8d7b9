package ordinate.model.distributed;

import ordinate.model.design.Moments;

/**
 * The training rows of one fit, as the driver knows them.
 *
 * @param ids the features in use
 * @param width the number of features, used or not
 * @param rows the number of rows in all folds
 * @param moments of the sample; see {@link RowStatistics}
 * @param gatherBytes the memory of the rows that the fit may bring to the driver
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowData(
        int[] ids,
        int width,
        long rows,
        RowStatistics statistics,
        Moments moments,
        Sample sample,
        RowSums sums,
        long gatherBytes) {
    /** The column of the moments that holds label − offset. */
    int targetColumn() {
        return ids.length + sample.label();
    }

    int labelColumn() {
        return (moments.columns() + ids.length) / 2 + sample.label();
    }

    double[] classWeights() {
        return statistics.trainingClassWeights(sample.fold(), sample.label());
    }
}
