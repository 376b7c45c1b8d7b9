package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import ordinate.linalg.Dense;

/**
 * A sum of type {@code T} over elements of type {@code E}, in any order. {@link Reductions#sums} takes many in one pass.
 *
 * @param bytes the memory of one partial sum
 * @param add adds an element to a partial sum, in place
 */
public record Sum<E, T>(long bytes, Zero<T> zero, Add<T, E> add, FallibleRdd.Merge<T> merge) implements Serializable {
    /** Makes an empty sum. */
    public interface Zero<T> extends Supplier<T>, Serializable {}

    /** Adds an element to a sum. */
    public interface Add<T, E> extends BiConsumer<T, E>, Serializable {}

    /** A sum of so many numbers. */
    public static <E> Sum<E, double[]> ofNumbers(int length, Add<double[], E> add) {
        return new Sum<>((long) Double.BYTES * length, () -> new double[length], add, (sums, more) -> {
            Dense.axpy(1, more, sums);
            return sums;
        });
    }

    /** The sum over one element that is at hand. */
    public T over(E element) {
        T sum = zero.get();
        add.accept(sum, element);
        return sum;
    }
}
