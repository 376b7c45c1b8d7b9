package ordinate.model.sums;

import java.util.AbstractList;
import java.util.List;
import java.util.function.ObjIntConsumer;

/** Blocks in this thread's memory, which are one partition. */
record AtHand<E>(List<E> blocks) implements Partitioned<E> {
    @Override
    public <T> void sums(List<Sum<E, T>> sums, ObjIntConsumer<T> totals) {
        for (int k = 0; k < sums.size(); k++) {
            T total = sums.get(k).zero().get();
            for (E block : blocks) {
                sums.get(k).add().accept(total, block);
            }
            totals.accept(total, k);
        }
    }

    /** A lazy view, because a mapped block may be much larger than the original. */
    @Override
    public <F> Partitioned<F> map(Step<E, F> step) {
        return new AtHand<>(new AbstractList<>() {
            @Override
            public F get(int k) {
                return step.apply(blocks.get(k));
            }

            @Override
            public int size() {
                return blocks.size();
            }
        });
    }

    @Override
    public <P, F> Partitioned<F> shuffle(long bytes, Deal<E, P> deal, Step<List<P>, List<F>> join) {
        return new AtHand<>(join.apply(
                blocks.stream().map(block -> deal.apply(block, 1).get(0)).toList()));
    }

    @Override
    public <P, F> Partitioned<F> gather(Step<E, P> piece, Step<List<P>, F> join) {
        return Partitioned.of(join.apply(blocks.stream().map(piece).toList()));
    }

    @Override
    public Partitioned<E> cached() {
        return new AtHand<>(List.copyOf(blocks));
    }

    @Override
    public void release() {
        // The garbage collector frees the blocks.
    }
}
