package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.function.Supplier;
import org.apache.spark.broadcast.Broadcast;

/** A broadcast value. All the tasks of an executor see one copy. */
public final class Shared<T> implements Supplier<T>, Serializable {
    private static final long serialVersionUID = 1L;

    final Broadcast<Object> broadcast;

    Shared(Broadcast<Object> broadcast) {
        this.broadcast = broadcast;
    }

    @Override
    public T get() {
        return Serialized.open(broadcast.value());
    }
}
