package ordinate.model.distributed;

import java.io.Serializable;

/** A sum over all the rows. Any number of queries can share one pass. */
public interface RowQuery<T> extends Serializable {
    T zero();

    void add(RowBlock block, T sum);

    /** The sum of two sums, which may reuse either. */
    T merge(T first, T second);

    /** The memory of one sum. */
    long bytes();
}
