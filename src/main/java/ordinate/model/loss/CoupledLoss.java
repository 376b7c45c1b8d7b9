package ordinate.model.loss;

/** A loss that compares rows with each other. It is no sum over them, so all its rows must be in one place. */
public interface CoupledLoss extends Loss {
    /**
     * One of its {@link #metrics} on some of the rows.
     *
     * @param rows those that were held out, which all have positive weights
     * @param scores of all the rows
     */
    double heldOut(Metric metric, Response response, double[] weights, int[] rows, double[] scores);

    /** The hazard that makes these scores into the rows' own hazards. */
    BaselineHazard baseline(Response response, double[] weights, double[] scores);

    /** The lower triangle of the Hessian of {@link #total} by the coefficients of some columns. */
    double[][] information(Response response, double[] weights, double[] scores, double[][] columns);
}
