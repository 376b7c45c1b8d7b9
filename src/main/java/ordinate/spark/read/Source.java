package ordinate.spark.read;

import java.io.Serializable;
import java.util.List;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;

/** Training data that has not been read yet. */
public interface Source extends AutoCloseable {
    FallibleRdd<Tile> read(Cluster cluster, LabelRule rule);

    /** The label columns. */
    List<LabelColumn> labels();

    /** The name of each feature; empty if they have none. */
    List<String> featureNames();

    /** The index of the first feature in the tiles. */
    int indexBase(Survey survey);

    /** Words an error that was met after {@code rowsBefore} rows were read. */
    String describe(String failure, long rowsBefore);

    /** Releases whatever it keeps on the cluster. */
    @Override
    default void close() {}

    /**
     * A label column, as far as its type tells.
     *
     * @param declaredClasses the number of classes in the column's metadata, or 0
     */
    record LabelColumn(String name, boolean isBoolean, int declaredClasses) implements Serializable {}

    /** The source that this one takes its rows from, if it only reweighs them. */
    default Source whole() {
        return this;
    }
}
