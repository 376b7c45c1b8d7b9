package ordinate.model.distributed;

import java.io.Serializable;
import java.util.List;
import ordinate.model.path.Pending;

/** A sum over a sample of the rows. Any number of queries share one pass, as a {@link QueryBatch}. */
public abstract class RowQuery<T> implements Pending.Query<T>, Serializable {
    private static final long serialVersionUID = 1L;

    final RowLoss rows;

    /** The vectors on the stored design whose {@link BlockScores#product} it reads. */
    @SuppressWarnings("serial")
    final List<double[]> vectors;

    RowQuery(RowLoss rows, List<double[]> vectors) {
        this.rows = rows;
        this.vectors = vectors;
    }

    /** A key that two queries share only if they have the same sum, so that one need not be computed. */
    Object content() {
        return this;
    }

    abstract T zero();

    /** Adds a block of the sample. */
    abstract void add(BlockScores block, T sum);

    /** Compacts a task's sum before it is serialized. */
    void finish(T sum) {}

    /** The sum of two sums, which may reuse either. */
    abstract T merge(T first, T second);

    /** As {@link #merge}, for sums held as {@code Object}. */
    @SuppressWarnings("unchecked")
    public final Object mergeSums(Object first, Object second) {
        return merge((T) first, (T) second);
    }

    /** The memory of one sum. */
    public abstract long bytes();
}
