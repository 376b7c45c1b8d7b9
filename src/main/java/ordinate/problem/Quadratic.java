package ordinate.problem;

import java.io.Serializable;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;

/**
 * The sum of squares ½xᵀQx + linearᵀx + constant, which is nowhere negative. The paper's Q term has neither of the last
 * two. The Gram form of ½‖Ax − b‖² has −Aᵀb and ½bᵀb, and a duality gap needs both.
 *
 * @param isModel whether it only approximates a loss, so that its own rounding error is of no concern
 */
@SuppressWarnings("ArrayRecordComponent")
public record Quadratic(Matrix matrix, double[] linear, double constant, boolean isModel) implements Serializable {
    public Quadratic(Matrix matrix, double[] linear, double constant) {
        this(matrix, linear, constant, false);
    }

    /** The model with this value, gradient and Hessian at x. */
    public static Quadratic around(double[] x, double value, double[] gradient, Matrix hessian) {
        double[] image = hessian.times(x);
        double[] linear = gradient.clone();
        Dense.axpy(-1, image, linear);
        return new Quadratic(hessian, linear, value - 0.5 * Dense.dot(x, image) - Dense.dot(x, linear), true);
    }
}
