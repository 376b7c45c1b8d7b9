package ordinate.model.loss;

import ordinate.linalg.Matrix;

/** A loss that compares rows with each other. It is not a sum over the rows, so its rows must be in one place, or in slices of time. */
public interface CoupledLoss extends Loss {
    /**
     * One of its {@link #metrics} on some of the rows.
     *
     * @param rows those that were held out, which all have positive weights
     * @param scores of all the rows
     */
    double heldOut(Metric metric, Response response, double[] weights, int[] rows, double[] scores);

    /**
     * This loss on one slice of the rows.
     *
     * @param weights 0 for the rows that are left out
     * @param unit the least weight of all the slices
     */
    SliceLoss on(TimeSlice slice, double[] weights, double unit);

    /** The baseline hazard that goes with these scores. */
    BaselineHazard baseline(Response response, double[] weights, double[] scores);

    /** The lower triangle of the Hessian of {@link #total} by the coefficients of some columns. */
    double[][] information(Response response, double[] weights, double[] scores, Matrix columns);
}
