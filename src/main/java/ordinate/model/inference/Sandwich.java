package ordinate.model.inference;

import ordinate.linalg.Dense;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;

/**
 * The covariance of the {@link Regressors}' coefficients, from its bread B = information⁻¹ and any meat M: φ·B, or c·B·M·B. As in R's {@code
 * coxph}, a {@link CoupledLoss} takes no small-sample factor c, and has z statistics.
 *
 * @param parameters k, with the fixed effects
 * @param clusters G, or 0
 */
record Sandwich(Regression regression, Information information, long parameters, Gram meat, long clusters) {
    private boolean hasSmallSampleFactor() {
        return !(regression.loss() instanceof CoupledLoss);
    }

    private boolean estimatesDispersion() {
        return regression.loss().dispersion() == Loss.Dispersion.ESTIMATED;
    }

    /** n − k. */
    private double residualFreedom() {
        return (double) (information.rows - parameters);
    }

    /** Why there is no covariance, or empty. */
    String obstacle() {
        if (regression.covariance() == Covariance.CLUSTERED && clusters < 2) {
            return "the rows are all in one cluster";
        }
        boolean needsResiduals = hasSmallSampleFactor() && (estimatesDispersion() || regression.isSandwich());
        return needsResiduals && residualFreedom() <= 0 ? "there are no more rows than coefficients" : "";
    }

    double degreesOfFreedom() {
        if (regression.covariance() == Covariance.CLUSTERED && hasSmallSampleFactor()) {
            return (double) (clusters - 1);
        }
        return estimatesDispersion() ? residualFreedom() : Double.POSITIVE_INFINITY;
    }

    /** φ or c. */
    private double factor() {
        double n = (double) information.rows;
        return !hasSmallSampleFactor()
                ? 1
                : switch (regression.covariance()) {
                    case CLASSICAL -> estimatesDispersion() ? information.pearson / residualFreedom() : 1;
                    case ROBUST -> n / residualFreedom();
                    case CLUSTERED -> clusters / (clusters - 1.0) * (n - 1) / residualFreedom();
                };
    }

    /**
     * The covariance of some linear combinations of the coefficients.
     *
     * @param contrasts C, a row for each
     */
    double[][] covariance(double[][] contrasts, double[][] bread) {
        double[][] left = product(contrasts, bread);
        double[][] right = regression.isSandwich() ? product(left, meat.toSquare()) : contrasts;
        double[][] covariance = new double[left.length][left.length];
        double factor = factor();
        for (int j = 0; j < left.length; j++) {
            for (int k = 0; k <= j; k++) {
                covariance[j][k] = factor * Dense.dot(left[j], right[k]);
                covariance[k][j] = covariance[j][k];
            }
            // A true variance of 0, as of one cluster's indicator, may round to just below 0.
            covariance[j][j] = Math.max(0, covariance[j][j]);
        }
        return covariance;
    }

    private static double[][] product(double[][] left, double[][] square) {
        double[][] product = new double[left.length][square.length];
        for (int j = 0; j < left.length; j++) {
            for (int k = 0; k < square.length; k++) {
                if (left[j][k] != 0) {
                    Dense.axpy(left[j][k], square[k], product[j]);
                }
            }
        }
        return product;
    }
}
