package ordinate.model.mixed;

import ordinate.model.design.Fit;
import ordinate.model.design.Layout;
import ordinate.model.path.Pending;

/** The mean loss of the training rows, as a function of the variables of a {@link Layout}. */
public interface SmoothLoss {
    Layout layout();

    double[] toPoint(Fit fit);

    /** The fit at x, with the regParam and the outcome of another. */
    Fit toFit(double[] x, Fit like);

    /** The loss at x. The caller must not change x afterwards. */
    At at(double[] x);

    /** The value, the gradient and the diagonal of the Hessian, which for the variables of a curve may be an estimate. */
    @SuppressWarnings("ArrayRecordComponent")
    record Slopes(double value, double[] gradient, double[] diagonal) {}

    /** The loss at one point. */
    interface At {
        /** The gradient, and the Hessian's diagonal if that is asked for; otherwise it is empty. */
        Pending<Slopes> slopes(boolean withDiagonal);

        /** The Hessian times a vector. */
        Pending<double[]> times(double[] vector);

        /** The Hessian's block for the variables of some ascending positions, in column-major order. */
        Pending<double[]> hessian(int[] positions);

        /** {@link ordinate.model.loss.AdditiveLoss#pearson}, with weights that sum to 1. */
        Pending<Double> pearson();
    }
}
