package ordinate.model.mixed;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Optional;
import ordinate.atom.Numbers;
import ordinate.model.design.Fit;
import ordinate.model.loss.NegativeBinomialLoss;
import ordinate.model.path.Pending;
import ordinate.model.spec.ModelSpec;

/**
 * The θ of negative binomial counts, by maximum likelihood. Each step maximises over t = log θ with the means held, by Newton's method
 * on central differences. As θ is orthogonal to the coefficients, a few such steps between fits reach the joint maximum.
 */
final class Overdispersion implements OpenVariances {
    /** Counts that vary no more than Poisson's have their maximum at θ = 0, and end at the lower limit. */
    private static final double LEAST_LOG_THETA = Math.log(1e-8);

    private static final double LARGEST_LOG_THETA = Math.log(1e6);

    /** The spacing h of the differences, whose relative error is about h². */
    private static final double SPACING = 1e-3;

    private static final double LONGEST_STEP = 3;

    /** The tolerance on the change of t, both within one maximisation and from one fit to the next. */
    private static final double TOLERANCE = 1e-5;

    private final MixedRows rows;
    private final ModelSpec spec;
    private final long seed;
    private double logTheta;

    /** The bracket of the maximum over t, for the current means. */
    private double low;

    private double high;

    /** @param seed of the probes, where a ridge term's degrees of freedom are estimated */
    Overdispersion(MixedRows rows, ModelSpec spec, NegativeBinomialLoss start, long seed) {
        this.seed = seed;
        this.rows = rows;
        this.spec = spec;
        logTheta = Numbers.clip(Math.log(start.overdispersion()), LEAST_LOG_THETA, LARGEST_LOG_THETA);
    }

    @Override
    public ModelSpec current() {
        return spec.withLoss(spec.loss().withParameter(Math.exp(logTheta)));
    }

    @Override
    public Pending<Optional<Step>> step(Fit fit) {
        double before = logTheta;
        ModelSpec fitted = current();
        low = -INFINITY;
        high = INFINITY;
        Pending<Double> maximum = Pending.repeat(
                () -> rows.mean(current(), fit, 3, likelihoodsAround(logTheta)).map(this::newtonStep));
        return maximum.then(likelihood -> !Double.isFinite(likelihood)
                ? Pending.done(Optional.empty())
                : freedom(fitted, fit)
                        .map(freedom -> Optional.of(
                                new Step(akaike(likelihood, freedom), Math.abs(logTheta - before) <= TOLERANCE, fit))));
    }

    /** The effective degrees of freedom. A ridge term leaves no coefficient at 0, so a count would charge all its fits alike. */
    private Pending<Double> freedom(ModelSpec fitted, Fit fit) {
        return fitted.penalty().mix() < 1 && fit.regParam() > 0
                ? Laplace.at(rows, fitted, fit, seed).map(Laplace::modelFreedom)
                : Pending.done(fit.nonzeros() + (fitted.fitIntercept() ? 1.0 : 0));
    }

    /** Akaike's criterion, corrected for few rows. Uncorrected it prefers a fit that interpolates the counts, where θ is 0. */
    private double akaike(double meanLikelihood, double freedom) {
        double n = rows.totalWeight();
        double parameters = freedom + 1;
        return n > parameters + 1 ? 2 * n * (parameters / (n - parameters - 1) - meanLikelihood) : INFINITY;
    }

    private static MixedRows.Measure likelihoodsAround(double t) {
        return (k, labels, weights, scores) ->
                new NegativeBinomialLoss(Math.exp(t + (k - 1) * SPACING)).logLikelihood(labels, weights, scores);
    }

    /** Takes a Newton step on t, or bisects if that would leave the bracket. Gives the mean log-likelihood once t has converged. */
    private Optional<Double> newtonStep(double[] likelihoods) {
        double slope = (likelihoods[2] - likelihoods[0]) / (2 * SPACING);
        double curvature = (2 * likelihoods[1] - likelihoods[0] - likelihoods[2]) / (SPACING * SPACING);
        if (!Double.isFinite(slope + curvature)) {
            return Optional.of(Double.NaN);
        }
        low = slope >= 0 ? logTheta : low;
        high = slope <= 0 ? logTheta : high;
        double step = curvature > 0
                ? Numbers.clip(slope / curvature, -LONGEST_STEP, LONGEST_STEP)
                : Math.copySign(LONGEST_STEP, slope);
        double next = Numbers.clip(logTheta + step, LEAST_LOG_THETA, LARGEST_LOG_THETA);
        if (next != logTheta && (next <= low || next >= high)) {
            next = (low + high) / 2;
        }
        boolean hasConverged = Math.abs(next - logTheta) <= TOLERANCE;
        logTheta = next;
        return hasConverged ? Optional.of(likelihoods[1]) : Optional.empty();
    }

    @Override
    public Estimate result(Fit fit, double akaike, boolean isSettled) {
        return new Estimate(spec.penalty().randomEffects(), Math.exp(logTheta), akaike, fit, isSettled, false);
    }
}
