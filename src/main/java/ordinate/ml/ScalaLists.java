package ordinate.ml;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Scala's sequences, through only what links under both Scala 2.12 and 2.13. */
final class ScalaLists {
    private ScalaLists() {}

    /** Applies a function of lists to a Scala sequence. */
    static <A, B> scala.collection.immutable.List<B> mapAll(
            scala.collection.Iterator<A> items, Function<List<A>, List<B>> function) {
        List<A> inputs = new ArrayList<>();
        while (items.hasNext()) {
            inputs.add(items.next());
        }
        List<B> outputs = function.apply(inputs);
        @SuppressWarnings("unchecked")
        scala.collection.immutable.List<B> list =
                (scala.collection.immutable.List<B>) (Object) scala.collection.immutable.Nil$.MODULE$;
        for (int k = outputs.size() - 1; k >= 0; k--) {
            list = new scala.collection.immutable.$colon$colon<>(outputs.get(k), list);
        }
        return list;
    }
}
