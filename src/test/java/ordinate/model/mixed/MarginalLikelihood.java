package ordinate.model.mixed;

import java.util.Arrays;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Response;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Twice the negative marginal log-likelihood of an unpenalised mixed model, from its definition on dense arrays: the restricted one for
 * the squared loss, and else Laplace's approximation at the joint mode. Of the product it takes only the loss's value and gradient.
 *
 * @param termOf for each column its random effect, or −1
 */
@SuppressWarnings("ArrayRecordComponent")
record MarginalLikelihood(Loss loss, double[][] x, int[] termOf, Response response, double[] weights, int outputs) {
    private static final double STEP = 1e-5;

    /** The penalised loss, and the coefficients at its minimum. */
    record Mode(double objective, RealVector coefficients, RealMatrix hessian) {}

    private double[] scores(RealVector beta) {
        double[] scores = new double[x.length * outputs];
        double[] all = beta.toArray();
        for (int k = 0; k < outputs; k++) {
            double[] own = Arrays.copyOfRange(all, k * termOf.length, (k + 1) * termOf.length);
            for (int i = 0; i < x.length; i++) {
                scores[k * x.length + i] = Randoms.dot(x[i], own);
            }
        }
        return scores;
    }

    private RealVector gradient(RealVector beta, RealVector ridge) {
        double[] slopes = loss.gradient(response, weights, scores(beta));
        double[] gradient = ridge.ebeMultiply(beta).toArray();
        for (int at = 0; at < slopes.length; at++) {
            for (int j = 0; j < termOf.length; j++) {
                gradient[at / x.length * termOf.length + j] += x[at % x.length][j] * slopes[at];
            }
        }
        return new ArrayRealVector(gradient);
    }

    /** Newton's method. A trace of a ridge on the other columns takes care of those that are aliased. */
    Mode mode(double[] variances, double dispersion) {
        int size = termOf.length * outputs;
        RealVector ridge = new ArrayRealVector(IntStream.range(0, size)
                .map(j -> termOf[j % termOf.length])
                .mapToDouble(k -> k < 0 ? 1e-7 : dispersion / variances[k])
                .toArray());
        RealVector beta = new ArrayRealVector(size);
        RealMatrix hessian = new Array2DRowRealMatrix(size, size);
        for (double move = 1; move > 1e-6; ) {
            for (int j = 0; j < size; j++) {
                RealVector step = new ArrayRealVector(size);
                step.setEntry(j, STEP);
                hessian.setColumnVector(
                        j,
                        gradient(beta.add(step), ridge)
                                .subtract(gradient(beta.subtract(step), ridge))
                                .mapDivide(2 * STEP));
            }
            RealVector step = new LUDecomposition(hessian, 0).getSolver().solve(gradient(beta, ridge));
            move = step.getLInfNorm();
            beta = beta.subtract(step.mapDivide(Math.max(1, move)));
        }
        return new Mode(
                loss.total(response, weights, scores(beta))
                        + ridge.ebeMultiply(beta).dotProduct(beta) / 2,
                beta,
                hessian);
    }

    double deviance(double[] variances, double dispersion) {
        Mode mode = mode(variances, dispersion);
        int[] all = IntStream.range(0, termOf.length * outputs).toArray();
        int[] random =
                IntStream.of(all).filter(j -> termOf[j % termOf.length] >= 0).toArray();
        int[] integrated = loss.isQuadratic() ? all : random;
        RealMatrix upper = new LUDecomposition(mode.hessian.getSubMatrix(integrated, integrated), 0).getU();
        return 2 * mode.objective / dispersion
                + x.length * Math.log(dispersion)
                + IntStream.of(random)
                        .mapToDouble(j -> Math.log(variances[termOf[j % termOf.length]]))
                        .sum()
                + IntStream.range(0, integrated.length)
                        .mapToDouble(j -> Math.log(Math.abs(upper.getEntry(j, j)) / dispersion))
                        .sum();
    }
}
