package ordinate.model.loss;

/** What a loss may need to know of a row's outcome, beside its label. */
public enum ResponseColumn {
    /** The number of trials. The label is then their share of successes, and the row's weight has been multiplied by them. */
    TRIALS,
    /** 1 if the label is the time of an event, and 0 if it is censored. */
    EVENT,
    /** The number of the row's stratum, from 0. Without this column there is one stratum. */
    STRATUM,
    /** The time after which the row is at risk, which lies before its label. Without this column every row is at risk from the start. */
    START
}
