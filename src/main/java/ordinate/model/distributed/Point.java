package ordinate.model.distributed;

import ordinate.model.loss.Loss;
import org.jspecify.annotations.Nullable;

/**
 * The loss and its derivatives at x, from one pass.
 *
 * @param stored the same point on the stored design
 * @param loss the value of the smoothed loss, whose gradient this is
 * @param smoothingGap what the smoothing adds to the duality gap
 * @param free the positions on which the exact Hessian was asked for, and {@code freeHessian} its cells; null if none was
 */
@SuppressWarnings("ArrayRecordComponent")
record Point(
        double[] x,
        double[] stored,
        Loss smoothed,
        double loss,
        double smoothingGap,
        double[] gradient,
        @Nullable CoarseSpace free,
        double[] freeHessian) {}
