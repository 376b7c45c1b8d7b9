package ordinate.model.loss;

import ordinate.linalg.Matrix;

/**
 * Each row's term of the gradient of a loss by some coefficients, which is what a sandwich estimator squares. Row i's term for
 * coefficient j is factors[i] · columns(i, j), its weight included, so the residuals of sparse columns stay sparse.
 */
@SuppressWarnings("ArrayRecordComponent")
public record ScoreResiduals(Matrix columns, double[] factors) {}
