package ordinate.spark.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import ordinate.Sparks;
import ordinate.ml.Fitting;
import ordinate.ml.OrdinateRegressor;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each cancellation is sent once. */
@Timeout(120)
class CancellationTest {
    private static final Semaphore STARTED = new Semaphore(0);
    private static final Semaphore ENDED = new Semaphore(0);

    private final JavaSparkContext context =
            JavaSparkContext.fromSparkContext(Sparks.session().sparkContext());

    @BeforeEach
    void name() {
        context.setJobGroup("group", "");
        context.addJobTag("tag");
    }

    @AfterEach
    void forget() {
        context.clearJobGroup();
        context.clearJobTags();
        Thread.interrupted();
    }

    private void cancel(String way, Thread worker) {
        switch (way) {
            case "group" -> context.cancelJobGroup("group");
            case "tag" -> context.cancelJobsWithTag("tag");
            case "all" -> context.cancelAllJobs();
            default -> worker.interrupt();
        }
    }

    /** The strategy is announced after the jobs that read the data have ended. */
    @ParameterizedTest
    @CsvSource({"rows,group", "rows,tag", "rows,all", "rows,interrupt", "broadcast,group", "columns,tag"})
    void aFitEndsThoughNoJobWasActive(String strategy, String way) {
        Listener cancelling = new Listener() {
            @Override
            public void note(String message) {
                cancel(way, Thread.currentThread());
            }
        };
        OrdinateRegressor regressor =
                new OrdinateRegressor().setStrategy(strategy).setRegParam(0.1);
        assertThatThrownBy(() -> Fitting.fit(List.of(regressor), Sparks.sample(50, 3), cancelling))
                .isInstanceOf(CancellationException.class);
        Thread.interrupted();
        assertThat(regressor.fit(Sparks.sample(50, 3)).certificate().status().isOptimal())
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"group", "tag", "all", "interrupt"})
    void runningTasksEndAndTheirCacheIsNotWaitedFor(String way) throws InterruptedException {
        FutureTask<Object> work = new FutureTask<>(() -> {
            try (Cluster cluster = new Cluster(Sparks.session())) {
                return cluster.cache(cluster.tasks(2, 1, k -> k))
                        .map(k -> endless())
                        .collect();
            }
        });
        Thread worker = new Thread(work);
        worker.start();
        STARTED.acquire();
        cancel(way, worker);
        assertThatThrownBy(work::get).hasMessageMatching("(?s).*(cancel|Interrupted).*");
        ENDED.acquire();
    }

    private static int endless() {
        STARTED.release();
        try {
            return untilKilled();
        } finally {
            ENDED.release();
        }
    }

    private static int untilKilled() {
        while (true) {
            Cancellation.check();
            LockSupport.parkNanos(1_000_000);
        }
    }

    @Test
    void aJobThatSparkStartsForACancelledOperationIsCancelled() {
        try (Cluster cluster = new Cluster(Sparks.session())) {
            assertThatThrownBy(() -> cluster.cancellable(() -> {
                        context.cancelJobGroup("group");
                        return context.parallelize(List.of(1), 1)
                                .map(k -> untilKilled())
                                .collect();
                    }))
                    .hasMessageContaining("cancelled");
        }
    }

    @Test
    void requestsForOtherJobsChangeNothingAndNoTagStays() {
        try (Cluster cluster = new Cluster(Sparks.session())) {
            assertThat(cluster.<List<Integer>>cancellable(() -> {
                        context.cancelJobGroup("other");
                        context.cancelJobsWithTag("other");
                        return cluster.each(2, k -> k);
                    }))
                    .containsExactly(0, 1);
        }
        assertThat(context.getJobTags()).containsExactly("tag");
    }
}
