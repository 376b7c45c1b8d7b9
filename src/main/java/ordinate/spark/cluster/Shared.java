package ordinate.spark.cluster;

import java.io.Serializable;
import java.util.function.Supplier;
import org.apache.spark.SerializableWritable;
import org.apache.spark.broadcast.Broadcast;

/** A broadcast value. All the tasks of an executor see one copy. */
public final class Shared<T> implements Supplier<T>, Serializable {
    private static final long serialVersionUID = 1L;

    final Broadcast<SerializableWritable<Serialized>> broadcast;

    Shared(Broadcast<SerializableWritable<Serialized>> broadcast) {
        this.broadcast = broadcast;
    }

    @Override
    public T get() {
        return Serialized.open(broadcast.value());
    }
}
