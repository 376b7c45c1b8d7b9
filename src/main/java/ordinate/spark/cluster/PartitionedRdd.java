package ordinate.spark.cluster;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import ordinate.model.sums.Partitioned;
import ordinate.model.sums.Sum;

/** The elements of an RDD, for an algorithm that knows no Spark. What it broadcasts lasts until the cluster is closed. */
public record PartitionedRdd<E>(Cluster cluster, FallibleRdd<E> elements) implements Partitioned<E> {
    /** What the sums of one pass may take in a task. */
    private static final long PASS_BYTES = 32L << 20;

    /** A task holds its partition of a shuffle whole, and a copy. */
    private static final long PARTITION_BYTES = 64L << 20;

    @Override
    public <T> void sums(List<Sum<E, T>> sums, ObjIntConsumer<T> totals) {
        new Reductions(cluster).sums(elements, sums, PASS_BYTES, totals);
    }

    @Override
    public <F> Partitioned<F> map(Step<E, F> step) {
        Shared<Step<E, F>> shared = cluster.broadcast(step);
        return new PartitionedRdd<>(
                cluster, elements.map(element -> shared.get().apply(element)));
    }

    @Override
    public <P, F> Partitioned<F> shuffle(long bytes, Deal<E, P> deal, Step<List<P>, List<F>> join) {
        return shuffleTo(Math.toIntExact(Math.max(cluster.slots(), bytes / PARTITION_BYTES)), deal, join);
    }

    @Override
    public <P, F> Partitioned<F> gather(Step<E, P> piece, Step<List<P>, F> join) {
        return this.<P, F>shuffleTo(
                1, (element, one) -> List.of(piece.apply(element)), pieces -> List.of(join.apply(pieces)));
    }

    private <P, F> Partitioned<F> shuffleTo(int partitions, Deal<E, P> deal, Step<List<P>, List<F>> join) {
        Shared<Deal<E, P>> dealer = cluster.broadcast(deal);
        Shared<Step<List<P>, List<F>>> joiner = cluster.broadcast(join);
        FallibleRdd<P> dealt = elements.shuffle(
                partitions,
                (index, own) -> Iterators.flatMap(own, element -> {
                    List<P> pieces = dealer.get().apply(element, partitions);
                    return IntStream.range(0, partitions)
                            .mapToObj(k -> new FallibleRdd.Addressed<>(k, pieces.get(k)))
                            .iterator();
                }));
        return new PartitionedRdd<>(cluster, dealt.mapPartitions((index, own) -> {
            List<P> pieces = new ArrayList<>();
            own.forEachRemaining(pieces::add);
            return pieces.isEmpty()
                    ? Collections.emptyIterator()
                    : joiner.get().apply(pieces).iterator();
        }));
    }

    @Override
    public Partitioned<E> cached() {
        return new PartitionedRdd<>(cluster, cluster.cache(elements));
    }

    @Override
    public void release() {
        cluster.release(elements);
    }
}
