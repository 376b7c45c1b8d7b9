package ordinate.spark.cluster;

import com.esotericsoftware.kryo.DefaultSerializer;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.serializer.Serializer;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * The wrapper around everything that Spark serializes for us. Kryo cannot write records, so it is told to hand this
 * class to Java serialization.
 *
 * <p>Where Kryo takes only registered classes, this travels inside a {@link SerializableWritable}, which Spark
 * registers. That finds classes through the reading thread and not through Spark's class loader, so it is not used
 * elsewhere.
 */
@DefaultSerializer(com.esotericsoftware.kryo.serializers.JavaSerializer.class)
public final class Serialized implements Serializable, Writable {
    private static final long serialVersionUID = 1L;

    private Object content = "";

    /** Whether this is on its way into a cache, and if that has spilled it, the stream that it went to. */
    private transient boolean watched;

    private transient @Nullable ObjectOutputStream spilledTo;

    static Object wrap(Object content) {
        Serialized element = new Serialized();
        element.content = content;
        return requiresRegistration() ? new SerializableWritable<>(element) : element;
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    static <T> T open(Object wrapped) {
        return (T) ((Serialized) (wrapped instanceof SerializableWritable<?> outer ? outer.value() : wrapped)).content;
    }

    private static boolean usesJava() {
        return SparkEnv.get().serializer() instanceof JavaSerializer;
    }

    private static boolean requiresRegistration() {
        return !usesJava() && SparkEnv.get().conf().getBoolean("spark.kryo.registrationRequired", false);
    }

    /** How to cache. The threads that receive a migrated block could not open a {@link SerializableWritable} of ours. */
    static StorageLevel storageLevel() {
        return requiresRegistration() && SparkEnv.get().conf().getBoolean("spark.storage.decommission.enabled", false)
                ? StorageLevel.MEMORY_AND_DISK_SER()
                : StorageLevel.MEMORY_AND_DISK();
    }

    /** The serializer of a shuffle. By default both ends of each stream would hold its last hundred elements. */
    static Serializer forShuffles() {
        return new JavaSerializer(new SparkConf(false).set("spark.serializer.objectStreamReset", "1"));
    }

    /**
     * The same elements, for a cache. Its serializer cannot be chosen, and Java's holds the last hundred elements
     * while a block is spilled and while it is read back. So the stream of a spill is reset between two elements.
     */
    static Iterator<Object> forCache(Iterator<Object> elements) {
        if (!usesJava()) {
            return elements;
        }
        Serialized[] last = {new Serialized()};
        return Iterators.untilNull(() -> {
            last[0].resetSpill();
            if (!elements.hasNext()) {
                return null;
            }
            last[0] = (Serialized) elements.next();
            last[0].watched = true;
            return last[0];
        });
    }

    private void resetSpill() {
        ObjectOutputStream stream = spilledTo;
        watched = false;
        spilledTo = null;
        try {
            if (stream != null) {
                stream.reset();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void writeObject(ObjectOutputStream out) throws IOException {
        out.defaultWriteObject();
        spilledTo = watched ? out : null;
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
