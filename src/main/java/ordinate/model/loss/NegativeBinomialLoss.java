package ordinate.model.loss;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * Half the deviance of counts whose variance is μ + θμ²: y·log(y/μ) − (y + 1/θ)·log((1 + θy)/(1 + θμ)). Up to a constant
 * it is a logistic loss of u = η + log θ, with y successes in y + 1/θ trials.
 *
 * @param overdispersion θ
 */
public record NegativeBinomialLoss(double overdispersion) implements LogLinkLoss {
    /** Newton's method takes about five; the rest are for offsets that lie very far apart. */
    private static final int NEWTON_STEPS = 100;

    /** The error after a Newton step is about the square of the step. */
    private static final double LAST_STEP = 1e-9;

    @Override
    public String name() {
        return "negativeBinomial";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.KNOWN;
    }

    @Override
    public String parameter() {
        return "overdispersion";
    }

    @Override
    public Loss withParameter(double value) {
        return new NegativeBinomialLoss(value);
    }

    @Override
    public Atom atom() {
        return Atoms.LOG1PEXP;
    }

    @Override
    public double offset(double y) {
        return -Math.log(overdispersion);
    }

    @Override
    public double factor(double y) {
        return y + 1 / overdispersion;
    }

    @Override
    public double tilt(double y) {
        return y / factor(y);
    }

    @Override
    public double constant(double y) {
        return y > 0 ? y * Math.log(overdispersion * y) - factor(y) * Math.log1p(overdispersion * y) : 0;
    }

    /** Newton's method on log(Σ w·y/(1 + θμ)) − log(Σ w·μ/(1 + θμ)), which is nearly linear, from Poisson's intercept. */
    @Override
    public double[] nullIntercepts(Targets targets) {
        double intercept = LogLinkLoss.nullIntercept(targets, 1);
        if (targets.offsets().length == 0 || Dense.dot(targets.weights(), targets.labels()) == 0) {
            return new double[] {intercept};
        }
        double[] exposures = targets.offsets().clone();
        Dense.exp(exposures, 0, exposures.length);
        double step = 1;
        for (int round = 0; round < NEWTON_STEPS && Math.abs(step) > LAST_STEP; round++) {
            step = newtonStep(targets, exposures, Math.exp(intercept));
            intercept += step;
        }
        return new double[] {intercept};
    }

    private double newtonStep(Targets targets, double[] exposures, double rate) {
        double observed = 0;
        double expected = 0;
        double observedSlope = 0;
        double expectedSlope = 0;
        for (int i = 0; i < exposures.length; i++) {
            if (targets.weights()[i] > 0) {
                double mean = rate * exposures[i];
                double damping = 1 / (1 + overdispersion * mean);
                double weight = targets.weights()[i] * damping;
                observed += weight * targets.labels()[i];
                expected += weight * mean;
                observedSlope += weight * targets.labels()[i] * (1 - damping);
                expectedSlope += weight * mean * damping;
            }
        }
        double residual = Math.log(observed / expected);
        double reach = Math.max(1, Math.abs(residual));
        return Numbers.clip(residual / (observedSlope / observed + expectedSlope / expected), -reach, reach);
    }

    /** The loss is a difference of terms of the size 1/θ. */
    @Override
    public double rounding(double labelSize) {
        return LogLinkLoss.super.rounding(labelSize) + 0.01 * ROUNDING / overdispersion;
    }
}
