package ordinate.spark.engine;

import java.util.List;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.Progress;
import ordinate.model.path.Stretch;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;

/** A strategy at work: it holds the data in its own form, for any number of jobs. */
public sealed interface Engine permits BroadcastEngine, RowsEngine, ColumnsEngine {
    /** Enough Spark tasks for the scheduler to even out, and few enough for short ones to be worth scheduling. */
    int TASKS_PER_SLOT = 16;

    Job open(List<PathSpec> paths, Folds folds, Progress progress);

    /** Some paths and their folds. Its results stay on the executors; {@code ResultCollector} gathers them for the path driver. */
    interface Job {
        /** Runs a {@link VarianceSearch} for each of these paths. It comes before any other work. */
        List<Estimate> estimateVariances(List<Integer> paths);

        /** Goes on with these paths, which differ from the job's own only in their variances and starts. */
        void replace(List<PathSpec> paths);

        List<Double> largestRegParams(List<Integer> paths);

        /** The results may be yet to compute. */
        FallibleRdd<TaskResult> fit(List<Stretch> stretches);
    }
}
