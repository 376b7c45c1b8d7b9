package ordinate.spark.engine;

import java.util.List;
import ordinate.model.loss.Metric;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.plan.Folds;
import ordinate.spark.plan.PathSpec;

/** A strategy at work: it holds the data in its own form, and fits cases on it. */
public sealed interface Engine permits BroadcastEngine, RowsEngine, ColumnsEngine {
    /** The {@link TaskResult.Fits} of every case and its {@link TaskResult.Scores} on every fold. They may be yet to compute. */
    FallibleRdd<TaskResult> run(List<PathSpec> cases, Folds folds, Metric metric);
}
