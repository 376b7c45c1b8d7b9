package ordinate.model.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import ordinate.model.design.Fit;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.spec.Terms;

/**
 * The covariance of a fit's coefficients, and why some or all have none.
 *
 * @param fit the given fit with its aliased coefficients moved to 0. Its loss is the same, up to rounding
 * @param baseline the baseline hazard of that fit, if the loss has one and the fit has moved; else empty
 * @param features those that have errors, ascending, after any {@link Regression#INTERCEPT}
 * @param covariance in the order of {@code features}
 * @param degreesOfFreedom of the t statistics; infinite for z statistics
 * @param clusters 0 unless the errors are clustered
 * @param omissions why a feature has no error, for those that occur in the rows and are not fixed effects
 * @param obstacle why no coefficient has an error, or empty
 */
@SuppressWarnings("ArrayRecordComponent")
public record StandardErrors(
        Fit fit,
        BaselineHazard baseline,
        int[] features,
        double[][] covariance,
        double degreesOfFreedom,
        long clusters,
        Map<Integer, Omission> omissions,
        String obstacle)
        implements Serializable {
    public static StandardErrors none(Fit fit, String obstacle) {
        return new StandardErrors(
                fit, BaselineHazard.NONE, new int[0], new double[0][], Double.NaN, 0, Map.of(), obstacle);
    }

    /** The place of a feature in the covariance; negative if it has none. */
    public int place(int feature) {
        return Arrays.binarySearch(features, feature);
    }

    /** Why a feature has no {@link #place}. */
    public String note(int feature, Terms terms) {
        if (!omissions.containsKey(feature) && !obstacle.isEmpty()) {
            return obstacle;
        }
        return omissions
                .getOrDefault(feature, terms.isByLevel(feature) ? Omission.FIXED_EFFECT : Omission.ABSENT)
                .note();
    }
}
