package ordinate.model.path;

import java.io.Serializable;

/** The metric and the mean loss of a fit on the rows that its fold leaves out. Early stopping looks at both. */
public record HeldOutScore(double metric, double loss) implements Serializable {
    /** Of a fit that has failed, or that leaves no row out. */
    public static final HeldOutScore NONE = new HeldOutScore(Double.NaN, Double.NaN);
}
