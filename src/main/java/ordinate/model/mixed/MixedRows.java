package ordinate.model.mixed;

import java.io.Serializable;
import java.util.function.IntPredicate;
import ordinate.model.design.Fit;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** All the training rows of one model, wherever they lie. The methods take the model's spec with the current variances. */
public interface MixedRows {
    /** The number of rows with any weight. */
    long rows();

    double totalWeight();

    /** The fit of the intercept alone. */
    Fit nullFit();

    /** The first regParam of the automatic grid; 0 if no penalised coefficient ever leaves 0. */
    Pending<Double> largestRegParam(ModelSpec spec);

    Pending<Fit> fit(ModelSpec spec, double regParam, Fit start);

    /** The k-th of some weighted sums over rows, from their labels and their scores with the offsets. */
    interface Measure extends Serializable {
        double sum(int k, double[] labels, double[] weights, double[] scores);
    }

    /** The first {@code count} sums of a measure at a fit, in one pass, with weights that add up to 1. */
    Pending<double[]> mean(ModelSpec spec, Fit fit, int count, Measure measure);

    /** The loss as a function of the intercepts and of the coefficients of some features, with all others at 0. */
    SmoothLoss loss(ModelSpec spec, IntPredicate features);
}
