package ordinate.model.distributed;

/** One fit's access to the rows. */
public interface RowSums {
    <T> T sum(RowQuery<T> query);

    /** A clock that counts only this fit's share of the passes that it has shared with others. */
    double seconds();
}
