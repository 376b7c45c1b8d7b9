package ordinate.model.mixed;

import java.io.Serializable;
import ordinate.model.design.Fit;
import ordinate.model.spec.RandomEffects;

/**
 * The variances of a path, and how they were reached.
 *
 * @param fit about the one with these variances, at the regParam that they are estimated at. It only serves as a start
 * @param isSettled whether the steps have converged
 */
public record Estimate(RandomEffects variances, Fit fit, boolean isSettled) implements Serializable {
    /** What a person is told of a search that has not converged. */
    public static final String UNSETTLED =
            "the variances of the random effects have not settled, so the fits use the last estimates; the data may not tell them apart, and randomEffectVariances can give them";
}
