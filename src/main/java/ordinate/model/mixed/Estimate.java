package ordinate.model.mixed;

import java.io.Serializable;
import java.util.List;
import ordinate.model.design.Fit;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.RandomEffects;

/**
 * The estimated variances or overdispersion of a path.
 *
 * @param overdispersion θ of the negative binomial loss; NaN unless it was estimated
 * @param akaike Akaike's criterion at the last fit
 * @param fit a warm start: close to the fit with these estimates, at the regParam where they were estimated
 * @param isSettled whether the estimates have converged
 * @param isCapped whether they are held at the largest ratio of a variance to the noise, short of the maximum
 */
public record Estimate(
        RandomEffects variances, double overdispersion, double akaike, Fit fit, boolean isSettled, boolean isCapped)
        implements Serializable {
    /** Whether a model leaves anything to estimate. */
    public static boolean isNeeded(ModelSpec spec) {
        return !spec.penalty().randomEffects().isKnown()
                || (spec.loss() instanceof NegativeBinomialLoss counts && counts.isOpen());
    }

    public boolean hasOverdispersion() {
        return !Double.isNaN(overdispersion);
    }

    public Estimate withOverdispersionOf(Estimate other) {
        return new Estimate(variances, other.overdispersion, akaike, fit, other.isSettled, isCapped);
    }

    /** The model with these estimates filled in. */
    public ModelSpec in(ModelSpec spec) {
        return hasOverdispersion() ? spec.withLoss(spec.loss().withParameter(overdispersion)) : spec.with(variances);
    }

    /** The warnings for estimates that are no maximum of the likelihood. */
    public static List<String> warnings(List<Estimate> estimates) {
        return estimates.stream()
                .filter(estimate -> !estimate.isSettled || estimate.isCapped)
                .map(Estimate::warning)
                .distinct()
                .toList();
    }

    private String warning() {
        if (hasOverdispersion()) {
            return "the overdispersion has not settled, so the fits use its last estimate";
        }
        return isCapped
                ? "the labels have almost no noise beside the random effects, so the variances are held at their largest ratio and are no estimates; fixedEffects suit such data"
                : "the variances of the random effects have not settled, so the fits use the last estimates; the data may not tell them apart, and randomEffectVariances can give them";
    }
}
