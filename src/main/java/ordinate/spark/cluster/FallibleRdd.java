package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.ShuffledRDD;
import scala.Option;
import scala.Tuple2;

/**
 * An RDD whose elements travel as {@link Serialized}s. An {@link InputException} in a task travels as a value too, and is
 * thrown again where the element is used. Spark therefore spends no retries on bad input, and the driver gets the
 * message as it was.
 */
public final class FallibleRdd<T> {
    /** A function that can be sent to executors. */
    public interface Task<A, B> extends Function<A, B>, Serializable {}

    /** A function of a partition's number and elements. */
    public interface PartitionTask<A, B> extends BiFunction<Integer, Iterator<A>, Iterator<B>>, Serializable {}

    /** Merges two values of one key, and may reuse either. */
    public interface Merge<A> extends BinaryOperator<A>, Serializable {}

    /** A value on its way to the partition of this number. */
    public record Addressed<V>(int partition, V value) {}

    private record Failure(String message) implements Serializable {}

    final JavaRDD<Object> rdd;

    /** The cached RDDs that the partitions are made from, one for one, the nearest first. */
    private final List<Integer> cacheIds;

    private FallibleRdd(JavaRDD<Object> rdd, List<Integer> cacheIds) {
        this.rdd = rdd;
        this.cacheIds = cacheIds;
    }

    private FallibleRdd(JavaRDD<Object> rdd) {
        this(rdd, List.of());
    }

    /** What a task makes of each partition of a plain RDD. */
    public static <A, B> FallibleRdd<B> from(JavaRDD<A> source, PartitionTask<A, B> task) {
        return new FallibleRdd<>(source.mapPartitionsWithIndex(
                (index, elements) -> new Guarded<>(() -> task.apply(index, elements)), false));
    }

    public int partitions() {
        return rdd.getNumPartitions();
    }

    /** Whether the partitions are made one for one from a cache. */
    boolean isCached() {
        return !cacheIds.isEmpty();
    }

    public <B> FallibleRdd<B> mapPartitions(PartitionTask<T, B> task) {
        FallibleRdd<B> mapped =
                from(rdd, (index, wrapped) -> task.apply(index, Iterators.map(wrapped, FallibleRdd::open)));
        return new FallibleRdd<>(mapped.rdd, cacheIds);
    }

    public <B> FallibleRdd<B> map(Task<T, B> task) {
        return mapPartitions((index, elements) -> Iterators.map(elements, task));
    }

    /** The elements of this and then of the other. */
    public FallibleRdd<T> union(FallibleRdd<T> other) {
        return new FallibleRdd<>(rdd.union(other.rdd));
    }

    /** The same elements in about so many partitions, each of which stays on the executor that has now cached its parts. */
    public FallibleRdd<T> coalesce(int partitions) {
        return partitions >= partitions()
                ? this
                : new FallibleRdd<>(rdd.rdd()
                        .coalesce(partitions, false, Option.apply(new ExecutorCoalescer(cacheIds)), null)
                        .toJavaRDD());
    }

    /** The same partitions, each with the executor that its task should run on, or an empty name for any. */
    public FallibleRdd<T> placedOn(List<String> executors) {
        return new FallibleRdd<>(rdd.rdd()
                .coalesce(partitions(), false, Option.apply(new ExecutorCoalescer.Placement(executors)), null)
                .toJavaRDD());
    }

    /** A function of two partitions that have the same number. */
    public interface Zip<A, B, C> extends BiFunction<Iterator<A>, Iterator<B>, Iterator<C>>, Serializable {}

    public <B, C> FallibleRdd<C> zip(FallibleRdd<B> other, Zip<T, B, C> zip) {
        return new FallibleRdd<>(
                rdd.zipPartitions(
                        other.rdd,
                        (own, others) -> new Guarded<>(() -> zip.apply(
                                Iterators.map(own, FallibleRdd::open), Iterators.map(others, FallibleRdd::open)))),
                cacheIds);
    }

    /** The plain RDD of what a task makes of each element. */
    public <B> JavaRDD<B> unwrap(Task<T, Iterator<B>> task) {
        return rdd.flatMap(element -> task.apply(open(element)));
    }

    /** Sends what a task makes of each partition to the partitions that it names. */
    public <V> FallibleRdd<V> shuffle(int partitions, PartitionTask<T, Addressed<V>> task) {
        return shuffled(addressed(task).partitionBy(new HashPartitioner(partitions)));
    }

    /** As {@link #shuffle}, merging all values of an address on the way. Addresses may pass the number of partitions. */
    public <V> FallibleRdd<V> reduce(int partitions, PartitionTask<T, Addressed<V>> task, Merge<V> merge) {
        return shuffled(addressed(task)
                .reduceByKey(
                        (a, b) -> {
                            boolean failed = Serialized.open(a) instanceof Failure;
                            return failed
                                    ? a
                                    : Serialized.open(b) instanceof Failure
                                            ? b
                                            : Serialized.wrap(merge.apply(open(a), open(b)));
                        },
                        partitions));
    }

    private static <V> FallibleRdd<V> shuffled(JavaPairRDD<Integer, Object> pairs) {
        ((ShuffledRDD<?, ?, ?>) pairs.rdd()).setSerializer(Serialized.forShuffles());
        return new FallibleRdd<>(pairs.values());
    }

    /** The same elements, kept once they have been computed. */
    FallibleRdd<T> cached() {
        JavaRDD<Object> kept = rdd.mapPartitions(Serialized::forCache).persist(Serialized.storageLevel());
        return new FallibleRdd<>(
                kept, Stream.concat(Stream.of(kept.id()), cacheIds.stream()).toList());
    }

    private <V> JavaPairRDD<Integer, Object> addressed(PartitionTask<T, Addressed<V>> task) {
        return mapPartitions(task)
                .rdd
                .mapToPair(element -> Serialized.open(element) instanceof Addressed<?> addressed
                        ? new Tuple2<>(addressed.partition(), Serialized.wrap(addressed.value()))
                        : new Tuple2<>(0, element));
    }

    /** All elements, in order. */
    public List<T> collect() {
        return collect(0, partitions());
    }

    /** The elements of some partitions, in one job. */
    public List<T> collect(int from, int to) {
        List<T> elements = new ArrayList<>();
        int[] wanted = IntStream.range(from, to).toArray();
        for (List<Object> partition : Cancellation.scope(rdd.context(), () -> rdd.collectPartitions(wanted))) {
            partition.forEach(element -> elements.add(open(element)));
        }
        return elements;
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private static <T> T open(Object element) {
        if (Serialized.open(element) instanceof Failure failure) {
            throw new InputException(failure.message());
        }
        return Serialized.open(element);
    }

    /** Wraps a task's elements, and ends with a {@link Failure} if the task meets bad input. */
    private static final class Guarded<B> implements Iterator<Object> {
        private Iterator<?> elements;
        private final List<Object> ahead = new ArrayList<>(1);

        Guarded(Supplier<Iterator<B>> task) {
            try {
                elements = task.get();
            } catch (InputException e) {
                elements = failure(e);
            }
        }

        private static Iterator<?> failure(InputException e) {
            return List.of(new Failure(String.valueOf(e.getMessage()))).iterator();
        }

        @Override
        public boolean hasNext() {
            Cancellation.check();
            try {
                if (ahead.isEmpty() && elements.hasNext()) {
                    ahead.add(elements.next());
                }
            } catch (InputException e) {
                elements = failure(e);
                ahead.add(elements.next());
            }
            return !ahead.isEmpty();
        }

        @Override
        public Object next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            return Serialized.wrap(ahead.remove(0));
        }
    }
}
