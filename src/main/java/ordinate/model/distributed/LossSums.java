package ordinate.model.distributed;

import java.util.function.IntFunction;
import ordinate.model.design.Fit;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** The sums over the rows that a fit needs. An additive loss takes one pass for each, and a coupled loss, such as Cox's, two or three. */
sealed interface LossSums permits AdditiveSums, RiskSetSums {
    static LossSums of(RowData data, Loss loss) {
        return loss instanceof CoupledLoss ? new RiskSetSums(data) : new AdditiveSums(data);
    }

    /** The arrays of a {@link DerivativeQuery}. */
    Pending<ArraySums> derivatives(
            RowLoss rows, Loss smoothed, double[] point, StoredDesign differentiated, DerivativeQuery.Second second);

    /** The {@link #derivatives} on the training rows of each fold. The weights stay divided by the total weight of all the rows. */
    Pending<IntFunction<ArraySums>> derivativesByFold(RowLoss all, double[] point, DerivativeQuery.Second second);

    /** The array of a {@link HessianProductQuery}. */
    Pending<ArraySums> hessianTimes(RowLoss rows, Loss smoothed, double[] point, double[] vector);

    /** The arrays of a {@link DualQuery}. */
    Pending<ArraySums> dual(
            RowLoss rows,
            Loss smoothed,
            DualQuery.Points points,
            double shrinkage,
            StoredDesign multiplied,
            StoredDesign sized);

    /** The approximate duality gap, relative to the loss, of the dual point (1 − share) × gradient. */
    double gapOfShrinking(double share);

    /** The directional derivative along a step, at each of these step lengths. */
    Pending<double[]> slopes(RowLoss rows, Loss smoothed, double[] point, double[] step, double[] stepLengths);

    /** The loss of a fit on the training rows. */
    Pending<Double> value(ModelSpec spec, Fit fit);

    /** The score of a fit on the rows that the fold leaves out, which have this weight. */
    Pending<HeldOutScore> score(ModelSpec spec, Fit fit, Metric metric, double weight);
}
