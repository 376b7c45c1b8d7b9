package ordinate.spark.cluster;

import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.AllJobsCancelled$;
import org.apache.spark.scheduler.DAGSchedulerEvent;
import org.apache.spark.scheduler.DAGSchedulerEventProcessLoop;
import org.apache.spark.scheduler.JobGroupCancelled;
import org.apache.spark.scheduler.JobSubmitted;
import org.apache.spark.scheduler.JobTagCancelled;
import org.apache.spark.scheduler.MapStageSubmitted;
import org.slf4j.LoggerFactory;

/**
 * Hears every request to cancel jobs, including one that finds no active job. No listener is told of such a request, so
 * this puts a relay before the scheduler's event loop, which passes every event on unchanged and in order.
 *
 * <p>The event loop is internal to Spark, and the same in 3.5 and 4. Where a vendor's Spark has another, a warning is
 * logged and only requests that meet an active job take effect.
 */
final class CancelRequests {
    private static final Set<SparkContext> RELAYED = Collections.newSetFromMap(new WeakHashMap<>());
    private static final Set<Cancellation> OPERATIONS = ConcurrentHashMap.newKeySet();

    private CancelRequests() {}

    static synchronized void subscribe(SparkContext spark, Cancellation operation) {
        if (!spark.isStopped() && RELAYED.add(spark)) {
            try {
                Relay.install(spark);
            } catch (LinkageError e) {
                LoggerFactory.getLogger("ordinate")
                        .warn("on this Spark, a cancellation between two jobs of a fit must be sent again", e);
            }
        }
        OPERATIONS.add(operation);
    }

    static void unsubscribe(Cancellation operation) {
        OPERATIONS.remove(operation);
    }

    /** It is never started: the scheduler's own loop goes on handling the events. */
    private static final class Relay extends DAGSchedulerEventProcessLoop {
        private final SparkContext spark;
        private final DAGSchedulerEventProcessLoop loop;

        private Relay(SparkContext spark) {
            super(spark.dagScheduler());
            this.spark = spark;
            loop = spark.dagScheduler().eventProcessLoop();
        }

        static void install(SparkContext spark) {
            // Whatever post() refers to must link before other threads' events depend on it.
            try {
                JobGroupCancelled.class.getMethod("groupId");
                JobTagCancelled.class.getMethod("tagName");
            } catch (NoSuchMethodException e) {
                throw new LinkageError(e.getMessage(), e);
            }
            spark.dagScheduler().setEventProcessLoop(new Relay(spark));
        }

        @Override
        public void post(DAGSchedulerEvent event) {
            if (event instanceof JobGroupCancelled request) {
                cancel(operation -> operation.isInGroup(request.groupId()));
            } else if (event instanceof JobTagCancelled request) {
                cancel(operation -> operation.hasTag(request.tagName()));
            } else if (event instanceof AllJobsCancelled$) {
                cancel(operation -> true);
            }
            loop.post(event);
            // A request is noted before it is queued, and looked for after a job is queued, so no job slips past it.
            if (event instanceof JobSubmitted || event instanceof MapStageSubmitted) {
                OPERATIONS.forEach(Cancellation::cancelJobsIfRequested);
            }
        }

        private void cancel(Predicate<Cancellation> isMeant) {
            OPERATIONS.stream()
                    .filter(operation -> operation.runsOn(spark) && isMeant.test(operation))
                    .forEach(Cancellation::request);
        }

        @Override
        public void stop() {
            loop.stop();
        }

        @Override
        public boolean isActive() {
            return loop.isActive();
        }
    }
}
