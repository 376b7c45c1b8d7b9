package ordinate.spark.cluster;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;

/**
 * The wrapper around everything that Spark serializes for us. Spark registers {@link SerializableWritable} with Kryo
 * and hands it to Java serialization. So our records, which Kryo cannot write, travel under any serializer, and nothing
 * has to be registered where registration is required.
 */
public final class Serialized implements Writable {
    private Object content = "";

    static SerializableWritable<Serialized> wrap(Object content) {
        Serialized element = new Serialized();
        element.content = content;
        return new SerializableWritable<>(element);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    static <T> T open(SerializableWritable<Serialized> wrapped) {
        return (T) wrapped.value().content;
    }

    @Override
    public void write(DataOutput out) throws IOException {
        ((ObjectOutput) out).writeObject(content);
    }

    @Override
    public void readFields(DataInput in) throws IOException {
        try {
            content = ((ObjectInput) in).readObject();
        } catch (ClassNotFoundException e) {
            throw new IOException(e.getMessage() + " is not on this JVM's class path; pass its jar with --jars", e);
        }
    }
}
