package ordinate.solver.state;

import java.util.Arrays;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.linalg.OneHotFields;
import ordinate.problem.Blocks;
import ordinate.problem.Quadratic;
import ordinate.solver.certificate.SmoothEvidence;
import ordinate.solver.function.Curvature;

/** S(x) = ½xᵀQx + qᵀx + k. Its dual points are multiples of gradients, so Q is never inverted. */
public final class QuadraticTerm extends SmoothTerm implements SmoothEvidence {
    /** The rounding error of S, that of Q included, relative to (√(2|k|) + Σⱼ|xⱼ|·√Qⱼⱼ)². */
    private static final double ROUNDING = 1e-15;

    private final Quadratic quadratic;
    private final double[] diagonal;
    private final double[] roots;
    private double[] point = {};
    private final double[] shift;

    QuadraticTerm(Quadratic quadratic) {
        super(
                quadratic.matrix(),
                Matrix.identity(quadratic.matrix().columns()),
                Blocks.interleaved(quadratic.matrix().rows(), 1),
                OneHotFields.NONE);
        this.quadratic = quadratic;
        diagonal = new double[image.length];
        matrix.forEach((i, j, entry) -> diagonal[j] += i == j ? entry : 0);
        roots = Arrays.stream(diagonal).map(Math::sqrt).toArray();
        shift = new double[image.length];
        Arrays.fill(bound, 1);
    }

    @Override
    public void evaluate(double[] x) {
        point = x;
        Dense.copy(quadratic.linear(), dual);
        Dense.axpy(1, image, dual);
        value = 0.5 * Dense.dot(x, image) + Dense.dot(x, quadratic.linear()) + quadratic.constant();
    }

    @Override
    public boolean isQuadratic() {
        return true;
    }

    @Override
    public void measure(Curvature curvature) {
        Arrays.fill(curvature.diagonal, 1);
        curvature.seal();
    }

    /** With S = ½‖r(x)‖² and the dual point ∇S(x + d), this is ½‖r(x) − t·r(x + d)‖². */
    @Override
    public double gap(double t) {
        double slope = Dense.dot(shift, dual);
        double bend = Math.abs(Dense.dot(shift, dualPoint) - slope);

        return (1 - t) * (1 - t) * Math.abs(value)
                - t * (1 - t) * slope
                + 0.5 * t * t * bend
                + (quadratic.isModel() ? 0 : rounding());
    }

    /** A bound on the cancellation error of a Gram form, which is added to the gap. */
    private double rounding() {
        double size = Math.sqrt(2 * Math.abs(quadratic.constant()));
        for (int j = 0; j < point.length; j++) {
            size += Math.abs(point[j]) * roots[j];
        }
        return ROUNDING * size * size;
    }

    @Override
    public double hessianDiagonal(int j, Curvature curvature) {
        return diagonal[j];
    }

    @Override
    public double diagonalBound(int j) {
        return diagonal[j];
    }

    @Override
    public double slopeAlong(double[] step, double[] stepImage) {
        return Dense.dot(dual, step);
    }

    @Override
    public double termSize(int j) {
        return column(j).absoluteDot(point) + Math.abs(quadratic.linear()[j]);
    }

    @Override
    public void shiftDualPoint(double[] step, double[] stepImage, Curvature curvature) {
        super.shiftDualPoint(step, stepImage, curvature);
        Dense.axpy(1, step, shift);
    }

    @Override
    public void holdDualPoint(double[] step) {
        Dense.axpy(-1, step, shift);
    }

    @Override
    public Runnable saveDualPoint() {
        Runnable restore = super.saveDualPoint();
        double[] saved = shift.clone();
        return () -> {
            restore.run();
            Dense.copy(saved, shift);
        };
    }

    @Override
    public void setDualPoint(double[] dualPoint) {
        super.setDualPoint(dualPoint);
        Arrays.fill(shift, 0);
    }
}
