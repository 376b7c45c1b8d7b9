package ordinate.scoring.encoding;

/** What becomes of a gap among numbers. */
public enum Missing {
    ERROR,
    /** The weighted mean takes its place, and an indicator marks it. */
    IMPUTE,
    /** Its row is dropped, as is one with a gap among levels. */
    SKIP
}
