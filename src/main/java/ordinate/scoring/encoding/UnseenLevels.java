package ordinate.scoring.encoding;

/** What becomes of a row with a level that the training rows did not have. */
public enum UnseenLevels {
    /** The level adds 0 to the score. */
    IGNORE,
    ERROR,
    /** The row has no prediction. */
    SKIP;

    /** The end of a message that refuses an unseen level. */
    public static final String ADVICE = "; to score such rows, set unseenLevels to ignore or skip";
}
