package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.ObjIntConsumer;
import ordinate.model.sums.Sum;

/** Sums over the elements of an RDD, within the limits on task results and on the driver's heap. */
public final class Reductions {
    /** A task sums its core's share of the cached partitions, but no more than so many, so that a retry stays short. */
    private static final int PARTITIONS_PER_TASK = 16;

    /** The bytes of partial sums that the driver takes in one reduction. More are first merged in a tree. */
    private static final long DRIVER_BYTES = 64L << 20;

    /** The partial sums that one node of that tree merges. */
    private static final int FAN_IN = 8;

    private final Cluster cluster;

    public Reductions(Cluster cluster) {
        this.cluster = cluster;
    }

    /** A sum over all the elements, in one pass. */
    public <E, T> T sum(FallibleRdd<E> elements, Sum<E, T> sum) {
        return pass(elements, List.of(sum), sum.bytes()).get(0);
    }

    /**
     * Many sums over the same elements, in as few passes as memory allows.
     *
     * @param memory the bytes that the sums of one pass may take in each task
     * @param totals is given each total and the place of its sum, in order, as soon as its pass has ended
     */
    public <E, T> void sums(FallibleRdd<E> elements, List<Sum<E, T>> sums, long memory, ObjIntConsumer<T> totals) {
        long limit = Math.min(memory, cluster.taskResultLimit() / 2);
        int from = 0;
        while (from < sums.size()) {
            int to = from + 1;
            long bytes = sums.get(from).bytes();
            while (to < sums.size() && bytes + sums.get(to).bytes() <= limit) {
                bytes += sums.get(to++).bytes();
            }
            for (T total : pass(elements, List.copyOf(sums.subList(from, to)), bytes)) {
                totals.accept(total, from++);
            }
        }
    }

    private <E, T> List<T> pass(FallibleRdd<E> elements, List<Sum<E, T>> sums, long bytes) {
        Shared<List<Sum<E, T>>> shared = cluster.broadcast(sums);
        try {
            return reduce(
                    elements,
                    own -> {
                        List<Sum<E, T>> batch = shared.get();
                        List<T> parts = new ArrayList<>();
                        batch.forEach(sum -> parts.add(sum.zero().get()));
                        own.forEachRemaining(element -> {
                            for (int k = 0; k < parts.size(); k++) {
                                Cancellation.check();
                                batch.get(k).add().accept(parts.get(k), element);
                            }
                        });
                        return parts;
                    },
                    (parts, more) -> {
                        for (int k = 0; k < parts.size(); k++) {
                            parts.set(k, shared.get().get(k).merge().apply(parts.get(k), more.get(k)));
                        }
                        return parts;
                    },
                    bytes);
        } finally {
            cluster.release(shared);
        }
    }

    /**
     * One pass over the elements: each task folds its share into a partial sum of about {@code bytes}, and these are
     * merged. Where together they are large, a tree of executors merges them first, which bounds the driver's traffic and heap.
     */
    public <E, T> T reduce(
            FallibleRdd<E> elements, FallibleRdd.Task<Iterator<E>, T> fold, FallibleRdd.Merge<T> merge, long bytes) {
        cluster.requireResultFits("a sum over the rows", bytes);
        FallibleRdd<Part<T>> folded =
                shares(elements).mapPartitions((index, own) -> Iterators.of(new Part<>(0, fold.apply(own))));
        FallibleRdd<T> parts = mergeInTree(folded, folded.partitions(), 1, DRIVER_BYTES / Math.max(1, bytes), merge)
                .map(Part::value);
        long[] sizes = new long[parts.partitions()];
        Arrays.fill(sizes, bytes);
        List<T> total = new ArrayList<>(1);
        cluster.collect(parts, sizes, part -> total.add(total.isEmpty() ? part : merge.apply(total.remove(0), part)));
        return total.isEmpty() ? fold.apply(Collections.emptyIterator()) : total.get(0);
    }

    /** The elements in a partition for each task of a pass. They are cut anew for each pass, as executors come and go. */
    public <E> FallibleRdd<E> shares(FallibleRdd<E> elements) {
        return elements.isCached()
                ? elements.coalesce(Math.max(cluster.slots(), elements.partitions() / PARTITIONS_PER_TASK))
                : elements;
    }

    /** A partial sum, and which of several receivers it is for. */
    public record Part<T>(int address, T value) implements Serializable {}

    /**
     * Merges partial sums on the executors, level after level, until each address has no more than {@code most} or two.
     *
     * @param senders the parts that each address has
     */
    public static <T> FallibleRdd<Part<T>> mergeInTree(
            FallibleRdd<Part<T>> parts, int senders, int addresses, long most, FallibleRdd.Merge<T> merge) {
        FallibleRdd<Part<T>> level = parts;
        int partitionsPerSender = 1;
        for (int left = senders; left > Math.max(2, most); left = (left + FAN_IN - 1) / FAN_IN) {
            int nodes = (left + FAN_IN - 1) / FAN_IN;
            int width = partitionsPerSender;
            level = level.reduce(
                    nodes * addresses,
                    (index, own) -> Iterators.map(
                            own,
                            part -> new FallibleRdd.Addressed<>(
                                    index / width % nodes * addresses + part.address, part)),
                    (first, second) -> new Part<>(first.address, merge.apply(first.value, second.value)));
            partitionsPerSender = addresses;
        }
        return level;
    }
}
