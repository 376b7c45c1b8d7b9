package ordinate.spark.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import ordinate.model.distributed.RowQuery;
import ordinate.model.distributed.RowSums;
import org.jspecify.annotations.Nullable;

/**
 * Lets several fits share passes over the rows. Each runs on a thread of its own, as if it were alone; the calling thread waits
 * until all have asked for a sum, and answers them in one pass. So Spark's jobs keep the caller's group and description.
 */
final class SharedPasses {
    /** A fit asks for a sum, or has ended if there is no query. */
    private record Event(@Nullable RowQuery<?> query, CompletableFuture<Object> reply, Client client) {}

    private final Function<List<RowQuery<?>>, List<Object>> passes;
    private final BlockingQueue<Event> events = new LinkedBlockingQueue<>();

    private SharedPasses(Function<List<RowQuery<?>>, List<Object>> passes) {
        this.passes = passes;
    }

    /** The result of each fit, of which at most {@code threads} run at a time. */
    static <R> List<R> run(
            Function<List<RowQuery<?>>, List<Object>> passes, List<Function<RowSums, R>> fits, int threads) {
        SharedPasses shared = new SharedPasses(passes);
        ExecutorService pool = Executors.newCachedThreadPool(work -> {
            Thread thread = new Thread(work, "ordinate-rows");
            thread.setDaemon(true);
            return thread;
        });
        try {
            return shared.serve(fits, threads, pool);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the fit was cancelled");
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            // Interrupts end the solves and the waits of the fits that are left.
            pool.shutdownNow();
        }
    }

    private <R> List<R> serve(List<Function<RowSums, R>> fits, int threads, ExecutorService pool)
            throws InterruptedException {
        List<CompletableFuture<R>> results = new ArrayList<>();
        List<Event> waiting = new ArrayList<>();
        for (int running = 0; running > 0 || results.size() < fits.size(); ) {
            for (; running < threads && results.size() < fits.size(); running++) {
                Function<RowSums, R> fit = fits.get(results.size());
                Client client = new Client();
                CompletableFuture<R> result = CompletableFuture.supplyAsync(() -> fit.apply(client), pool);
                results.add(result.whenComplete(
                        (value, failure) -> events.add(new Event(null, result.thenApply(done -> ""), client))));
            }
            if (waiting.size() == running) {
                answer(waiting);
                waiting.clear();
            }
            Event event = events.take();
            if (event.query() != null) {
                waiting.add(event);
            } else {
                event.reply().join();
                running--;
            }
        }
        return results.stream().map(CompletableFuture::join).toList();
    }

    private void answer(List<Event> waiting) {
        long start = System.nanoTime();
        List<Object> sums =
                passes.apply(waiting.stream().<RowQuery<?>>map(Event::query).toList());
        long share = (System.nanoTime() - start) / waiting.size();
        for (int k = 0; k < sums.size(); k++) {
            waiting.get(k).client().passNanos = share;
            waiting.get(k).reply().complete(sums.get(k));
        }
    }

    private final class Client implements RowSums {
        /** This fit's share of the last pass. The reply publishes it. */
        long passNanos;

        /** The time that it has waited for others. */
        private long idleNanos;

        @Override
        @SuppressWarnings("unchecked")
        public <T> T sum(RowQuery<T> query) {
            long start = System.nanoTime();
            CompletableFuture<Object> reply = new CompletableFuture<>();
            events.add(new Event(query, reply, this));
            try {
                T sum = (T) reply.get();
                idleNanos += System.nanoTime() - start - passNanos;
                return sum;
            } catch (InterruptedException | ExecutionException e) {
                throw new CancellationException("the fit was cancelled");
            }
        }

        @Override
        public double seconds() {
            return (System.nanoTime() - idleNanos) * 1e-9;
        }
    }
}
