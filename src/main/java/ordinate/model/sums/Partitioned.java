package ordinate.model.sums;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/** Blocks of rows, which may be spread over a cluster. An algorithm that is written against this also serves the rows of one key. */
public interface Partitioned<E> {
    /** A function that can be sent to where the blocks are. */
    interface Step<A, B> extends Function<A, B>, Serializable {}

    /** Cuts a block into one piece for each partition, given their number. */
    interface Deal<E, P> extends BiFunction<E, Integer, List<P>>, Serializable {}

    /** A single block in this thread's memory. */
    static <E> Partitioned<E> of(E block) {
        return new AtHand<>(List.of(block));
    }

    /**
     * Many sums, in as few passes as memory allows.
     *
     * @param totals is given each total and the place of its sum, in order
     */
    <T> void sums(List<Sum<E, T>> sums, ObjIntConsumer<T> totals);

    default <T> T sum(Sum<E, T> sum) {
        List<T> total = new ArrayList<>();
        sums(List.of(sum), (own, place) -> total.add(own));
        return total.get(0);
    }

    /** Maps each block lazily: the function runs again in every pass. */
    <F> Partitioned<F> map(Step<E, F> step);

    /**
     * Deals the rows to new partitions.
     *
     * @param bytes about the size of all the pieces, which sets the number of partitions
     * @param join makes blocks of all the pieces of one partition
     */
    <P, F> Partitioned<F> shuffle(long bytes, Deal<E, P> deal, Step<List<P>, List<F>> join);

    /** Maps each block to a piece, and joins all the pieces into one block. */
    <P, F> Partitioned<F> gather(Step<E, P> piece, Step<List<P>, F> join);

    /** The same blocks, kept from their first pass until {@link #release}. */
    Partitioned<E> cached();

    /** Frees the blocks, if they were {@link #cached}. */
    void release();
}
