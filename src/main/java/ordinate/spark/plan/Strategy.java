package ordinate.spark.plan;

/** How the data is held while it is fitted. */
public enum Strategy {
    AUTO,
    BROADCAST,
    ROWS,
    COLUMNS
}
