package ordinate.spark.cluster;

import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import ordinate.solver.Monitor;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Ends an operation of many jobs at the first cancellation. Spark itself cancels only the jobs that are active at that
 * moment, and lets the job of an interrupted thread run on.
 *
 * <p>An instance is the state of one operation, whose jobs all carry its tag. {@link CancelRequests} tells it of the
 * requests that reach the scheduler.
 */
public final class Cancellation {
    /** Ends a solve when its task is killed or its operation is cancelled. */
    public static final Monitor MONITOR = new Monitor() {
        @Override
        public boolean cancelled() {
            check();
            return false;
        }
    };

    private static final ThreadLocal<@Nullable Cancellation> CURRENT = new ThreadLocal<>();

    private final JavaSparkContext context;
    private final String ownTag = "ordinate-" + UUID.randomUUID();
    private final @Nullable String group;
    private final Set<String> tags;
    private volatile boolean requested;

    private Cancellation(JavaSparkContext context) {
        this.context = context;
        group = context.getLocalProperty("spark.jobGroup.id");
        tags = Set.copyOf(context.getJobTags());
    }

    /** Runs work on the driver as one operation, or as part of the one that this thread is in. */
    public static <T> T scope(SparkContext spark, Supplier<T> work) {
        Cancellation outer = CURRENT.get();
        if (outer != null) {
            return outer.run(work);
        }
        Cancellation operation = new Cancellation(JavaSparkContext.fromSparkContext(spark));
        CancelRequests.subscribe(spark, operation);
        operation.context.addJobTag(operation.ownTag);
        CURRENT.set(operation);
        try {
            return operation.run(work);
        } finally {
            CURRENT.remove();
            operation.context.removeJobTag(operation.ownTag);
            CancelRequests.unsubscribe(operation);
        }
    }

    private <T> T run(Supplier<T> work) {
        try {
            check();
            return work.get();
        } catch (Exception e) {
            // Scala throws InterruptedException without declaring it.
            if (isInterrupt(e) || Thread.currentThread().isInterrupted()) {
                request();
                cancelJobsIfRequested();
            }
            if (e instanceof InterruptedException) {
                Thread.currentThread().interrupt();
                CancellationException cancelled = new CancellationException("the work was cancelled");
                cancelled.initCause(e);
                throw cancelled;
            }
            throw e;
        }
    }

    static boolean isInterrupt(@Nullable Throwable failure) {
        return failure != null && (failure instanceof InterruptedException || isInterrupt(failure.getCause()));
    }

    /** Throws if the current task has been killed or, on the driver, if the thread's operation has been cancelled. */
    public static void check() {
        TaskContext task = TaskContext.get();
        if (task != null) {
            task.killTaskIfInterrupted();
        } else if (isRequested()) {
            throw new CancellationException("the work was cancelled");
        }
    }

    /** Whether this thread of the driver is in an operation that is to end. */
    static boolean isRequested() {
        Cancellation operation = CURRENT.get();
        return operation != null
                && (operation.requested || Thread.currentThread().isInterrupted());
    }

    boolean runsOn(SparkContext spark) {
        return context.sc().equals(spark);
    }

    boolean isInGroup(String id) {
        return group != null && group.equals(id);
    }

    boolean hasTag(String tag) {
        return tags.contains(tag);
    }

    void request() {
        requested = true;
    }

    void cancelJobsIfRequested() {
        if (requested && !context.sc().isStopped()) {
            context.cancelJobsWithTag(ownTag);
        }
    }
}
