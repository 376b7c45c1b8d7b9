package ordinate.spark.cluster;

import java.io.Serializable;
import org.apache.spark.SerializableWritable;
import org.apache.spark.broadcast.Broadcast;

/** A broadcast value. All the tasks of an executor see one copy. */
public final class Shared<T> implements Serializable {
    private static final long serialVersionUID = 1L;

    final Broadcast<SerializableWritable<Serialized>> broadcast;

    Shared(Broadcast<SerializableWritable<Serialized>> broadcast) {
        this.broadcast = broadcast;
    }

    public T get() {
        return Serialized.open(broadcast.value());
    }
}
