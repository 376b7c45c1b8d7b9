package ordinate.spark.engine;

import java.util.List;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.Progress;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;

/** The implementation of a strategy. It holds the data in its own form, for any number of jobs. */
public sealed interface Engine permits BroadcastEngine, RowsEngine, ColumnsEngine {
    /** Enough tasks per core for the scheduler to balance the load, and few enough to keep its overhead small. */
    int TASKS_PER_SLOT = 16;

    Job open(List<PathSpec> paths, Folds folds, Progress progress);

    /** Some paths and their folds. Its results stay on the executors; {@code ResultCollector} gathers them for the path driver. */
    interface Job {
        /** Runs a {@link ordinate.model.mixed.VarianceSearch} for each of these paths. It comes before any other work. */
        List<Estimate> estimateVariances(List<Integer> paths);

        /** Goes on with these paths, which differ from the job's own only in their variances and starts. */
        void replace(List<PathSpec> paths);

        List<Double> largestRegParams(List<Integer> paths);

        /** Fits the stretches. The returned RDD may be lazy. */
        FallibleRdd<TaskResult> fit(List<Stretch> stretches);
    }
}
