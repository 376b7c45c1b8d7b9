package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Atom;
import ordinate.atom.Atoms;
import ordinate.atom.Elementwise;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;

/**
 * Half the deviance of counts whose variance is μ + θμ²: y·log(y/μ) − (y + 1/θ)·log((1 + θy)/(1 + θμ)). Up to a constant
 * it is a logistic loss of u = η + log θ, with y successes in y + 1/θ trials. That form is a difference of terms of the
 * size 1/θ, so a small θ takes another, which tends to the Poisson loss term by term: (1 + θy) · log(1 + θμ)/θ − y·η.
 *
 * @param overdispersion θ
 * @param isOpen whether θ is yet to be estimated, starting from the given value
 */
public record NegativeBinomialLoss(double overdispersion, boolean isOpen) implements LogLinkLoss {
    /** Below this θ, the logistic form would lose more than three digits. */
    private static final double NEARLY_POISSON = 1e-3;

    /** A smaller θ gives the same loss to the last digit, but θμ might underflow. */
    private static final double LEAST_OVERDISPERSION = 1e-100;

    /** The limit on Newton steps for the intercept. About five suffice, unless the offsets lie very far apart. */
    private static final int NEWTON_STEPS = 100;

    /** The error after a Newton step is about the square of the step. */
    private static final double LAST_STEP = 1e-9;

    /** For x at least this large, three terms of Stirling's series give log Γ(x) to twelve digits. */
    private static final double STIRLING_FROM = 16;

    public NegativeBinomialLoss(double overdispersion) {
        this(overdispersion, false);
    }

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

    /** The weighted log-likelihood of some rows, without the terms log y! that depend on neither θ nor the scores. */
    public double logLikelihood(double[] labels, double[] weights, double[] scores) {
        double size = 1 / theta();
        double sum = 0;
        for (int i = 0; i < labels.length; i++) {
            if (weights[i] > 0) {
                double y = labels[i];
                sum += weights[i]
                        * (logRising(size, y) + y * scores[i] - (y + size) * Math.log1p(theta() * Math.exp(scores[i])));
            }
        }
        return sum;
    }

    /** log(Γ(r + y) / (Γ(r) · rʸ)), in a form that keeps its digits as it tends to 0 with 1/r. */
    private static double logRising(double r, double y) {
        if (y == 0) {
            return 0;
        }
        double shifted = r;
        double ratios = 1;
        for (; shifted < STIRLING_FROM; shifted++) {
            ratios *= shifted / (shifted + y);
        }
        return (shifted + y - 0.5) * Math.log1p(y / shifted)
                - y
                + stirling(shifted + y)
                - stirling(shifted)
                + y * Math.log(shifted / r)
                + Math.log(ratios);
    }

    /** The remainder log Γ(x) − ((x − ½)·log x − x + ½·log 2π). */
    private static double stirling(double x) {
        double square = 1 / (x * x);
        return (1.0 / 12 - square * (1.0 / 360 - square / 1260)) / x;
    }

    private boolean isNearlyPoisson() {
        return overdispersion < NEARLY_POISSON;
    }

    private double theta() {
        return Math.max(overdispersion, LEAST_OVERDISPERSION);
    }

    @Override
    public Atom atom() {
        return isNearlyPoisson() ? new DampedExp(theta()) : Atoms.LOG1PEXP;
    }

    @Override
    public double offset(double y) {
        return isNearlyPoisson() ? 0 : -Math.log(overdispersion);
    }

    @Override
    public double factor(double y) {
        return isNearlyPoisson() ? 1 + theta() * y : y + 1 / overdispersion;
    }

    @Override
    public double tilt(double y) {
        return y / factor(y);
    }

    @Override
    public double constant(double y) {
        double theta = theta();
        return y > 0 ? y * (Math.log(y) - offset(y)) - (y + 1 / theta) * Math.log1p(theta * y) : 0;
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

    @Override
    public double rounding(double labelSize) {
        return LogLinkLoss.super.rounding(labelSize) + (isNearlyPoisson() ? 0 : 0.01 * ROUNDING / overdispersion);
    }

    /** log(1 + θ·eᵘ)/θ. Its conjugate is s·log s + (1/θ − s)·log(1 − θs) on [0, 1/θ]. */
    private record DampedExp(double theta) implements Elementwise {
        /** The tolerance on a negative slope: subtracting the label and adding it back may round 0 to just below. */
        private static final double BELOW_ZERO = 1e-12;

        @Override
        public String name() {
            return "negativeBinomial";
        }

        @Override
        public double valueAt(double u) {
            double odds = theta * Math.exp(u);
            return (odds < INFINITY ? Math.log1p(odds) : u + Math.log(theta)) / theta;
        }

        @Override
        public double slopeAt(double u) {
            return 1 / (theta + Math.exp(-u));
        }

        @Override
        public double curvatureAt(double u) {
            return slopeAt(u) / (1 + theta * Math.exp(u));
        }

        @Override
        public double lipschitz() {
            return 0.25 / theta;
        }

        @Override
        public double conjugateAt(double slope) {
            double share = theta * slope;
            if (!(slope >= -BELOW_ZERO && share <= 1 + Numbers.EDGE)) {
                return INFINITY;
            }
            return (slope > 0 ? slope * Math.log(slope) : 0)
                    + (share < 1 ? (1 - share) * Math.log1p(-share) / theta : 0);
        }

        @Override
        public void projectOnConjugateDomain(double[] y, int from, int to) {
            for (int i = from; i < to; i++) {
                y[i] = Numbers.clip(y[i], 0, 1 / theta);
            }
        }
    }
}
