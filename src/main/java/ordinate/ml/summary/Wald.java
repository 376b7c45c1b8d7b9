package ordinate.ml.summary;

import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;

/** The law of a Wald statistic: Student's t, which is the normal law at infinite degrees of freedom. */
record Wald(double degreesOfFreedom) {
    private static final double COVERAGE = 0.95;

    /** Past this, Student's quantile is the normal one to eight digits. */
    private static final double NEARLY_NORMAL = 1e9;

    private static final double QUANTILE_ACCURACY = 1e-12;

    /** Two-sided. */
    double pValue(double statistic) {
        if (Double.isNaN(statistic)) {
            return statistic;
        }
        return Double.isInfinite(degreesOfFreedom)
                ? Erf.erfc(Math.abs(statistic) / Math.sqrt(2))
                : Beta.regularizedBeta(
                        degreesOfFreedom / (degreesOfFreedom + statistic * statistic), degreesOfFreedom / 2, 0.5);
    }

    /** The standard errors from a coefficient to each end of its 95% interval. */
    double criticalValue() {
        return degreesOfFreedom < NEARLY_NORMAL
                ? new TDistribution(degreesOfFreedom, QUANTILE_ACCURACY)
                        .inverseCumulativeProbability((1 + COVERAGE) / 2)
                : Math.sqrt(2) * Erf.erfInv(COVERAGE);
    }
}
