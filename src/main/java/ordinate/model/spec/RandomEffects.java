package ordinate.model.spec;

import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Curves;

/**
 * The Gaussian priors of the random effects, as a part of the penalty: φ/(2W) · Σₖ ‖bₖ‖²/σₖ², where bₖ has the coefficients of term k on
 * the data's own scale and W is the weight of the training rows. NaN stands for a number that is yet to be estimated.
 *
 * @param variances σₖ². A term whose variance is not positive is held at 0
 * @param dispersion φ, which is the residual variance of the squared loss. A loss without one has 1
 */
@SuppressWarnings("ArrayRecordComponent")
public record RandomEffects(Terms terms, double[] variances, double dispersion) implements Penalty.Part {
    /** The name of the dispersion's row among the variance components. */
    public static final String RESIDUAL = "(residual)";

    public static final RandomEffects NONE =
            new RandomEffects(new Terms(List.of(), false, Curves.NONE), new double[0], 1);

    public boolean isEmpty() {
        return variances.length == 0;
    }

    public boolean isKnown() {
        return !Double.isNaN(dispersion) && Arrays.stream(variances).noneMatch(Double::isNaN);
    }

    /** φ/σ² of a feature's term: infinite if that is held at 0, and 0 for a feature of no random effect. */
    public double precision(int feature) {
        int k = terms.placeOf(feature);
        return k < 0 ? 0 : variances[k] > 0 && dispersion > 0 ? dispersion / variances[k] : Double.POSITIVE_INFINITY;
    }

    public RandomEffects with(double[] otherVariances, double otherDispersion) {
        return new RandomEffects(terms, otherVariances.clone(), otherDispersion);
    }
}
