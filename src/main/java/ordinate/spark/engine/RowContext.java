package ordinate.spark.engine;

import java.io.Serializable;
import java.util.List;
import ordinate.model.distributed.RowData;
import ordinate.model.distributed.RowStatistics;
import ordinate.model.path.Stretch;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;

/**
 * What all the fits of a job know of the rows. Each JVM has one copy.
 *
 * @param ids the features in use
 * @param loneClasses for each label column, the classes whose rows always train
 * @param tasks the number of tasks that sum a pass
 * @param gatherBytes the memory of the rows that one fit may gather
 */
@SuppressWarnings("ArrayRecordComponent")
record RowContext(
        int[] ids,
        int width,
        RowStatistics statistics,
        List<PathSpec> paths,
        int folds,
        List<List<Integer>> loneClasses,
        int tasks,
        long gatherBytes)
        implements Serializable {
    /** @param fits the approximate number of fits that share a pass */
    RowData data(int path, int fold, int fits, boolean anchored, RowWork.Channel channel) {
        int label = paths.get(path).label();
        RowData data = new RowData(
                ids,
                width,
                statistics,
                label,
                fold,
                loneClasses.get(label),
                new RowData.Passes(tasks, fits, gatherBytes, anchored, () -> channel.secondsPerQuery));
        if (data.weight() == 0) {
            throw Folds.nothingToTrainOn();
        }
        return data;
    }

    /** All the rows of a path, for questions that take no pass. */
    RowData whole(int path) {
        return data(path, Stretch.ALL_ROWS, 1, false, new RowWork.Channel());
    }

    RowContext with(List<PathSpec> others) {
        return new RowContext(ids, width, statistics, others, folds, loneClasses, tasks, gatherBytes);
    }
}
