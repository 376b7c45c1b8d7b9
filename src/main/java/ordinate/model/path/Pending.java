package ordinate.model.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A value that may first need sums over rows that lie elsewhere. It names the sums, and goes on once it is given them, so any number
 * of fits can wait for one pass without a thread each. Work on rows in memory is always {@link Done}.
 */
public sealed interface Pending<T> {
    /** A request for a sum of type S. */
    @SuppressWarnings("UnusedTypeParameter")
    interface Query<S> {}

    record Done<T>(T value) implements Pending<T> {}

    /** A computation that goes on when {@code resume} is given the sum of each query, which may happen once. */
    record Waiting<T>(List<Query<?>> queries, Function<List<Object>, Pending<T>> resume) implements Pending<T> {}

    static <T> Pending<T> done(T value) {
        return new Done<>(value);
    }

    @SuppressWarnings("unchecked")
    static <S> Pending<S> sum(Query<S> query) {
        return new Waiting<>(List.of(query), sums -> done((S) sums.get(0)));
    }

    /** The value of work that needs no pass. */
    default T value() {
        throw new IllegalStateException("the value still waits for a pass over the rows");
    }

    default <U> Pending<U> then(Function<? super T, Pending<U>> next) {
        return this instanceof Waiting<T> waiting
                ? new Waiting<>(
                        waiting.queries(), sums -> waiting.resume().apply(sums).then(next))
                : next.apply(value());
    }

    default <U> Pending<U> map(Function<? super T, U> next) {
        return then(value -> done(next.apply(value)));
    }

    /** A loop: it takes the step again and again, until that has a result. */
    static <T> Pending<T> repeat(Supplier<Pending<Optional<T>>> step) {
        Pending<Optional<T>> last = step.get();
        while (last instanceof Done && last.value().isEmpty()) {
            last = step.get();
        }
        return last.then(result -> result.isPresent() ? done(result.get()) : repeat(step));
    }

    /** The values of several computations, which share their passes. */
    static <T> Pending<List<T>> all(List<Pending<T>> parts) {
        List<Query<?>> queries = new ArrayList<>();
        for (Pending<T> part : parts) {
            if (part instanceof Waiting<T> waiting) {
                queries.addAll(waiting.queries());
            }
        }
        return queries.isEmpty()
                ? done(parts.stream().map(Pending::value).toList())
                : new Waiting<>(queries, sums -> all(resumeEach(parts, sums)));
    }

    private static <T> List<Pending<T>> resumeEach(List<Pending<T>> parts, List<Object> sums) {
        List<Pending<T>> resumed = new ArrayList<>();
        int from = 0;
        for (Pending<T> part : parts) {
            if (part instanceof Waiting<T> waiting) {
                int to = from + waiting.queries().size();
                resumed.add(waiting.resume().apply(sums.subList(from, to)));
                from = to;
            } else {
                resumed.add(part);
            }
        }
        return resumed;
    }
}
