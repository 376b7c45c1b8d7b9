package ordinate.solver.method;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.Iterate;
import ordinate.solver.state.LossTerm;
import ordinate.solver.state.SmoothTerm;

/**
 * The paper's residual updates for F, at points of the form base + c · extra. Algorithm 1 has a base alone. For a
 * quadratic term the residual is kept as the gradient by the image, so a partial derivative is one product.
 */
final class PartialGradients {
    private final SmoothTerm[] terms;
    private final boolean[] quadratic;
    private final Curvature[] curvatures;
    private final double[][] bases;
    private final double[][] extras;

    PartialGradients(Iterate iterate) {
        terms = Arrays.copyOf(iterate.terms, iterate.terms.length - iterate.envelopes.length);
        quadratic = new boolean[terms.length];
        curvatures = new Curvature[terms.length];
        bases = Arrays.stream(terms).map(term -> new double[term.image.length]).toArray(double[][]::new);
        extras = Arrays.stream(bases).map(double[]::clone).toArray(double[][]::new);
        for (int p = 0; p < terms.length; p++) {
            quadratic[p] = terms[p].isQuadratic();
            curvatures[p] = Curvature.ofDiagonal(terms[p].bound);
        }
    }

    /** Makes the iterate's evaluated point the base, and the extra 0. */
    void reset() {
        for (int p = 0; p < terms.length; p++) {
            Dense.copy(quadratic[p] ? terms[p].dual : terms[p].image, bases[p]);
            Arrays.fill(extras[p], 0);
        }
    }

    /** ∂F/∂xⱼ at base + c · extra. */
    double partial(int j, double c) {
        double sum = 0;
        for (int p = 0; p < terms.length; p++) {
            Column column = terms[p].gradientColumn(j);
            if (quadratic[p]) {
                sum += c == 0 ? column.dot(bases[p]) : column.dot(bases[p]) + c * column.dot(extras[p]);
            } else {
                sum += ((LossTerm) terms[p]).partialAt(column, bases[p], c, extras[p]);
            }
        }
        return sum;
    }

    void moveBase(int j, double delta) {
        move(bases, j, delta);
    }

    void moveExtra(int j, double delta) {
        move(extras, j, delta);
    }

    private void move(double[][] residuals, int j, double delta) {
        for (int p = 0; p < terms.length; p++) {
            if (quadratic[p]) {
                curvatures[p].addDiagonal(terms[p].column(j), delta, residuals[p]);
            } else {
                terms[p].column(j).addTo(residuals[p], delta);
            }
        }
    }
}
