package ordinate.model.sums;

import java.io.Serializable;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import ordinate.linalg.Dense;

/**
 * A sum of type {@code T} over elements of type {@code E}, in any order. {@link Partitioned#sums} takes many in one pass.
 *
 * @param bytes the memory of one partial sum
 * @param add adds an element to a partial sum, in place
 */
public record Sum<E, T>(long bytes, Zero<T> zero, Add<T, E> add, Merge<T> merge) implements Serializable {
    /** Makes an empty sum. */
    public interface Zero<T> extends Supplier<T>, Serializable {}

    /** Adds an element to a sum. */
    public interface Add<T, E> extends BiConsumer<T, E>, Serializable {}

    /** Merges two partial sums, and may reuse either. */
    public interface Merge<T> extends BinaryOperator<T>, Serializable {}

    /** A sum of arrays of the given length. */
    public static <E> Sum<E, double[]> ofNumbers(int length, Add<double[], E> add) {
        return new Sum<>((long) Double.BYTES * length, () -> new double[length], add, (sums, more) -> {
            Dense.axpy(1, more, sums);
            return sums;
        });
    }

    /** This sum, with a function applied to each element first. */
    public <A> Sum<A, T> after(Partitioned.Step<A, E> step) {
        Add<T, E> own = add;
        return new Sum<>(bytes, zero, (sum, element) -> own.accept(sum, step.apply(element)), merge);
    }

    /** The sum over a single element. */
    public T over(E element) {
        T sum = zero.get();
        add.accept(sum, element);
        return sum;
    }
}
