package ordinate.model.distributed;

import java.util.function.IntFunction;
import ordinate.model.design.Fit;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.path.HeldOutScore;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** What a fit asks of its loss. A sum over the rows answers in one pass, and a loss that compares rows in two or three. */
sealed interface LossSums permits AdditiveSums, RiskSetSums {
    static LossSums of(RowData data, Loss loss) {
        return loss instanceof CoupledLoss ? new RiskSetSums(data) : new AdditiveSums(data);
    }

    /** The arrays of a {@link DerivativeQuery}. */
    Pending<ArraySums> derivatives(
            RowLoss rows, Loss smoothed, double[] point, StoredDesign differentiated, DerivativeQuery.Second second);

    /** The same on the training rows of each fold, given those of all the rows, whose total the weights stay divided by. */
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

    /** About the gap that shrinking the gradient by this share of itself opens, over the loss. */
    double gapOfShrinking(double share);

    /** The derivative along a step, at some shares of its length. */
    Pending<double[]> slopes(RowLoss rows, Loss smoothed, double[] point, double[] step, double[] shares);

    /** The loss of a fit on the training rows. */
    Pending<Double> value(ModelSpec spec, Fit fit);

    /** The score of a fit on the rows that the fold leaves out, which have this weight. */
    Pending<HeldOutScore> score(ModelSpec spec, Fit fit, Metric metric, double weight);
}
