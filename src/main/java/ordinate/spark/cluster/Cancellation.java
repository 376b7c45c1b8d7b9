package ordinate.spark.cluster;

import ordinate.solver.Monitor;
import org.apache.spark.TaskContext;

/** Ends the work of a task that Spark has killed. */
public final class Cancellation {
    /** Ends a solve when the current task is killed. */
    public static final Monitor MONITOR = new Monitor() {
        @Override
        public boolean cancelled() {
            check();
            return false;
        }
    };

    private Cancellation() {}

    /** Throws if the current task has been killed. */
    public static void check() {
        TaskContext task = TaskContext.get();
        if (task != null) {
            task.killTaskIfInterrupted();
        }
    }
}
