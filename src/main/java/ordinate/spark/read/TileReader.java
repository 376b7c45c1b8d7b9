package ordinate.spark.read;

import java.io.Serializable;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.InternalRow;

/** Makes one tile of the rows of one key. */
public interface TileReader {
    /** Makes a reader on an executor. */
    interface Factory extends Supplier<TileReader>, Serializable {}

    /** A refusal has the bare reason as its cause. */
    void add(InternalRow row);

    Tile build();

    /** Forgets the rows so far, and the size of their vectors. */
    void reset();
}
