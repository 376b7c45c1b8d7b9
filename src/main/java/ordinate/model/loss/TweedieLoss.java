package ordinate.model.loss;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.atom.Atom;
import ordinate.atom.Elementwise;
import ordinate.linalg.Dense;

/**
 * Half the deviance of a compound Poisson-Gamma variable, whose variance is μ to the power p, for 1 &lt; p &lt; 2. With
 * b = 2 − p and r = (p − 1)/b it is yᵇ/b · (eᵘ + e^(−ru)/r − 1 − 1/r) at u = b·(η − log y).
 *
 * @param power p
 */
public record TweedieLoss(double power) implements LogLinkLoss {
    /**
     * The yᵇ that stands in for a label of 0, so that one atom serves every row. The loss is continuous at y = 0, and changes by about this amount,
     * far below its rounding.
     */
    private static final double ZERO = 1e-30;

    private static final double LOG_ZERO = Math.log(ZERO);

    @Override
    public String name() {
        return "tweedie";
    }

    @Override
    public Dispersion dispersion() {
        return Dispersion.ESTIMATED;
    }

    @Override
    public String parameter() {
        return "variancePower";
    }

    @Override
    public Loss withParameter(double value) {
        return new TweedieLoss(value);
    }

    @Override
    public Atom atom() {
        return new TwoExponentials((power - 1) / (2 - power));
    }

    @Override
    public double scale(double y) {
        return 2 - power;
    }

    @Override
    public double offset(double y) {
        return y > 0 ? (2 - power) * Math.log(y) : LOG_ZERO;
    }

    @Override
    public double factor(double y) {
        return (y > 0 ? Math.pow(y, 2 - power) : ZERO) / (2 - power);
    }

    @Override
    public double[] nullIntercepts(Targets targets) {
        return new double[] {LogLinkLoss.nullIntercept(targets, power)};
    }

    @Override
    public double rounding(double labelSize) {
        return ROUNDING * (0.1 + Math.pow(labelSize, 2 - power)) / ((power - 1) * (2 - power));
    }

    /** eᵘ + e^(−ru)/r − 1 − 1/r, whose minimum is 0 at 0. Its slope takes every value, so its conjugate is finite. */
    private record TwoExponentials(double r) implements Elementwise {
        /** The floor of the exponent −ru. Below it the term is negligible beside eᵘ, and slow to compute. */
        private static final double LEAST_EXPONENT = -600;

        /** Past this slope the falling exponential is lost in the rounding of the rising one. */
        private static final double STEEP = 1e22;

        /** A safety limit: Newton's method converges monotonically here, in far fewer steps. */
        private static final int NEWTON_STEPS = 200;

        /** The tolerance on a Newton step. The conjugate's error is quadratic in the step that would follow. */
        private static final double LAST_STEP = 1e-7;

        @Override
        public String name() {
            return "tweedie";
        }

        @Override
        public double valueAt(double u) {
            return Math.exp(u) - 1 + (Math.exp(-r * u) - 1) / r;
        }

        @Override
        public double slopeAt(double u) {
            return Math.exp(u) - Math.exp(-r * u);
        }

        @Override
        public double curvatureAt(double u) {
            return Math.exp(u) + r * Math.exp(-r * u);
        }

        @Override
        public double lipschitz() {
            return INFINITY;
        }

        @Override
        public double conjugateAt(double slope) {
            double u = slope >= 0 ? root(slope, r) : -root(-slope, 1 / r) / r;
            return slope * u - valueAt(u);
        }

        /** The v ≥ 0 at which eᵛ − e^(−rate·v) is {@code slope}, as the root of the concave v − log(slope + e^(−rate·v)). */
        private static double root(double slope, double rate) {
            double v = Math.max(0, Math.log(slope));
            double step = 1;
            for (int round = 0; round < NEWTON_STEPS && Math.abs(step) * (1 + rate) > LAST_STEP; round++) {
                double falling = Math.exp(-rate * v);
                step = (Math.log(slope + falling) - v) / (1 + rate * falling / (slope + falling));
                v += step;
            }
            return v;
        }

        @Override
        public void evaluate(double[] u, int from, int to, double[] values, double[] slopes) {
            exponentials(u, from, to, values, slopes, from);
            double inverse = 1 / r;
            for (int i = from; i < to; i++) {
                double rising = values[i];
                values[i] = rising - 1 + (slopes[i] - 1) * inverse;
                slopes[i] = rising - slopes[i];
            }
        }

        @Override
        public double hessian(double[] u, int from, int to, double[] diagonal, double[] direction) {
            double[] falling = new double[to - from];
            exponentials(u, from, to, diagonal, falling, 0);
            for (int i = from; i < to; i++) {
                diagonal[i] += r * falling[i - from];
            }
            return 0;
        }

        private void exponentials(double[] u, int from, int to, double[] rising, double[] falling, int fallingFrom) {
            for (int i = from; i < to; i++) {
                falling[fallingFrom + i - from] = Math.max(-r * u[i], LEAST_EXPONENT);
            }
            System.arraycopy(u, from, rising, from, to - from);
            Dense.exp(rising, from, to);
            Dense.exp(falling, fallingFrom, fallingFrom + to - from);
        }

        @Override
        public void conjugates(double[] slopes, int from, int to, double[] values) {
            for (int i = from; i < to; i++) {
                values[i] = Math.max(slopes[i], 1);
            }
            Dense.log(values, from, to);
            for (int i = from; i < to; i++) {
                values[i] = slopes[i] > STEEP ? slopes[i] * (values[i] - 1) : conjugateAt(slopes[i]);
            }
        }
    }
}
