package ordinate.model.mixed;

import java.util.function.IntPredicate;
import ordinate.model.design.Fit;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/** All the training rows of one model, wherever they lie. Each method takes that model with some variances. */
public interface MixedRows {
    /** The number of rows with any weight. */
    long rows();

    double totalWeight();

    /** The fit of the intercept alone. */
    Fit nullFit();

    /** Where the automatic grid starts; 0 if nothing ever enters. */
    Pending<Double> largestRegParam(ModelSpec spec);

    Pending<Fit> fit(ModelSpec spec, double regParam, Fit start);

    /** The loss as a function of the intercepts and of the coefficients of some features, with all others at 0. */
    SmoothLoss loss(ModelSpec spec, IntPredicate features);
}
