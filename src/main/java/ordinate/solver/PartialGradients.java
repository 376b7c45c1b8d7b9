package ordinate.solver;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;

/**
 * The paper's residual updates for F, at points of the form base + c · extra. Algorithm 1 has a base alone. For a
 * quadratic part the residual is kept as the gradient by the image, so a partial derivative is one product.
 */
final class PartialGradients {
    private final SmoothTerm[] parts;
    private final boolean[] quadratic;
    private final Curvature[] curvatures;
    private final double[][] bases;
    private final double[][] extras;

    PartialGradients(Iterate objective) {
        parts = Arrays.copyOf(objective.parts, objective.parts.length - objective.envelopes.length);
        quadratic = new boolean[parts.length];
        curvatures = new Curvature[parts.length];
        bases = Arrays.stream(parts).map(part -> new double[part.image.length]).toArray(double[][]::new);
        extras = Arrays.stream(bases).map(double[]::clone).toArray(double[][]::new);
        for (int p = 0; p < parts.length; p++) {
            quadratic[p] = parts[p].isQuadratic();
            curvatures[p] = new Curvature(bases[p].length);
            Dense.copy(parts[p].bound, curvatures[p].diagonal);
            curvatures[p].seal();
        }
    }

    /** Makes the objective's evaluated point the base, and the extra 0. */
    void reset() {
        for (int p = 0; p < parts.length; p++) {
            Dense.copy(quadratic[p] ? parts[p].dual : parts[p].image, bases[p]);
            Arrays.fill(extras[p], 0);
        }
    }

    /** ∂F/∂xⱼ at base + c · extra. */
    double partial(int j, double c) {
        double sum = 0;
        for (int p = 0; p < parts.length; p++) {
            Column probe = parts[p].probe(j);
            if (quadratic[p]) {
                sum += c == 0 ? probe.dot(bases[p]) : probe.dot(bases[p]) + c * probe.dot(extras[p]);
            } else {
                sum += ((LossTerm) parts[p]).partialAt(probe, bases[p], c, extras[p]);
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
        for (int p = 0; p < parts.length; p++) {
            if (quadratic[p]) {
                curvatures[p].addDiagonal(parts[p].column(j), delta, residuals[p]);
            } else {
                parts[p].column(j).addTo(residuals[p], delta);
            }
        }
    }
}
