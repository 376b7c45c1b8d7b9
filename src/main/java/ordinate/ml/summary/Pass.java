package ordinate.ml.summary;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import ordinate.linalg.Dense;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;

/** Sums over elements that lie on the cluster, or over one that is at hand. */
interface Pass<E> {
    /** Partitions send their sums to the driver themselves while they are no more than this. */
    int FAN_IN = 8;

    /** Each share of the elements is added to a new sum, and the sums are merged. */
    <T> T sum(Start<T> start, Add<T, E> add, FallibleRdd.Merge<T> merge);

    interface Start<T> extends Supplier<T>, Serializable {}

    interface Add<T, E> extends BiConsumer<T, E>, Serializable {}

    /** What a task makes of each element, in no particular order. */
    default <T> List<T> collect(FallibleRdd.Task<E, T> task) {
        return this.<List<T>>sum(ArrayList::new, (all, element) -> all.add(task.apply(element)), (all, more) -> {
            all.addAll(more);
            return all;
        });
    }

    /** Sums an array of so many numbers. */
    default double[] total(int length, Add<double[], E> add) {
        return sum(() -> new double[length], add, (sums, more) -> {
            Dense.axpy(1, more, sums);
            return sums;
        });
    }

    static <E> Pass<E> of(E element) {
        return new Pass<>() {
            @Override
            public <T> T sum(Start<T> start, Add<T, E> add, FallibleRdd.Merge<T> merge) {
                T sum = start.get();
                add.accept(sum, element);
                return sum;
            }
        };
    }

    static <E> Pass<E> over(FallibleRdd<E> elements) {
        return new Pass<>() {
            @Override
            public <T> T sum(Start<T> start, Add<T, E> add, FallibleRdd.Merge<T> merge) {
                return sums(elements, start, add, merge).stream().reduce(start.get(), merge);
            }
        };
    }

    private static <E, T> List<T> sums(
            FallibleRdd<E> elements, Start<T> start, Add<T, E> add, FallibleRdd.Merge<T> merge) {
        FallibleRdd<T> sums = elements.mapPartitions((index, own) -> {
            T sum = start.get();
            own.forEachRemaining(element -> add.accept(sum, element));
            return Iterators.of(sum);
        });
        return (sums.partitions() <= FAN_IN
                        ? sums
                        : sums.<T>reduce(
                                FAN_IN,
                                (index, own) ->
                                        Iterators.map(own, sum -> new FallibleRdd.Addressed<>(index % FAN_IN, sum)),
                                merge))
                .collect();
    }
}
