package ordinate.spark.engine;

import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import ordinate.model.distributed.RowQuery;
import ordinate.model.path.Pending;
import ordinate.model.path.Progress;
import ordinate.spark.cluster.Cancellation;
import org.apache.spark.SparkEnv;
import org.apache.spark.storage.BlockManagerId;
import org.jspecify.annotations.Nullable;

/**
 * The {@link RowWork} that waits in this JVM for the sums of the next pass. It is only a cache: work that is not found here, because its
 * executor was lost, its task ran twice or memory ran short, starts over. So what a cancelled job leaves behind is held only softly.
 */
final class RunningWork {
    /** A new token for each pass ensures that sums reach only the very work that asked for them. */
    private static final Map<UUID, SoftReference<Running>> WAITING = new ConcurrentHashMap<>();

    private record Running(Pending.Waiting<?> pending, RowWork.Channel channel) {}

    /**
     * What a task is to do with one piece of work.
     *
     * @param token null to start it
     * @param firstQuery the number that the first of its queries has in the pass
     */
    record Order(int work, @Nullable UUID token, int firstQuery, int queries, double secondsPerQuery)
            implements Serializable {}

    /** What the driver knows of one piece of work. With neither queries nor a result, it is not running. */
    record State<R>(
            int work,
            @Nullable UUID token,
            List<RowQuery<?>> queries,
            @Nullable R result,
            List<Progress.Position> positions)
            implements Serializable {
        static <R> State<R> before(int work) {
            return new State<>(work, null, List.of(), null, List.of());
        }
    }

    /** @param executor where the task ran, as Spark names a preferred location */
    record Reply<R>(List<State<R>> states, String executor) implements Serializable {}

    private RunningWork() {}

    static List<RowQuery<?>> queries(Pending.Waiting<?> waiting) {
        return waiting.queries().stream()
                .<RowQuery<?>>map(query -> (RowQuery<?>) query)
                .toList();
    }

    /** Takes each piece of work to its next pass, or to its end. */
    static <R> Reply<R> advance(
            List<Order> orders, Map<Integer, Object> sums, Supplier<List<? extends RowWork<R>>> works) {
        WAITING.values().removeIf(reference -> reference.get() == null);
        BlockManagerId here = SparkEnv.get().blockManager().blockManagerId();
        return new Reply<>(
                orders.stream().map(order -> advance(order, sums, works)).toList(),
                "executor_" + here.host() + "_" + here.executorId());
    }

    @SuppressWarnings("unchecked")
    private static <R> State<R> advance(
            Order order, Map<Integer, Object> sums, Supplier<List<? extends RowWork<R>>> works) {
        Cancellation.check();
        if (order.token == null) {
            RowWork.Channel channel = new RowWork.Channel();
            return keep(order.work, works.get().get(order.work).start(channel), channel);
        }
        SoftReference<Running> reference = WAITING.remove(order.token);
        Running running = reference == null ? null : reference.get();
        if (running == null) {
            return State.before(order.work);
        }
        running.channel.secondsPerQuery = order.secondsPerQuery;
        List<Object> own = IntStream.range(order.firstQuery, order.firstQuery + order.queries)
                .mapToObj(sums::remove)
                .toList();
        return keep(order.work, (Pending<R>) running.pending.resume().apply(own), running.channel);
    }

    private static <R> State<R> keep(int work, Pending<R> pending, RowWork.Channel channel) {
        List<Progress.Position> positions = List.copyOf(channel.positions);
        channel.positions.clear();
        if (!(pending instanceof Pending.Waiting<R> waiting)) {
            return new State<>(work, null, List.of(), pending.value(), positions);
        }
        UUID token = UUID.randomUUID();
        WAITING.put(token, new SoftReference<>(new Running(waiting, channel)));
        return new State<>(work, token, queries(waiting), null, positions);
    }
}
