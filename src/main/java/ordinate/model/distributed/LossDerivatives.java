package ordinate.model.distributed;

import java.io.Serializable;
import ordinate.linalg.Dense;
import ordinate.solver.newton.Derivatives;

/** The value and derivatives of a loss at one point, summed over pieces of the rows. */
public final class LossDerivatives implements Serializable {
    private static final long serialVersionUID = 1L;

    /**
     * What is wanted at a point, beside the value and the gradient.
     *
     * @param columns the variables whose columns of the Hessian are
     * @param wholeHessian whether all of it is
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Request(double[] x, int[] columns, boolean wholeHessian) implements Serializable {
        /** The memory of the answer. */
        public long bytes() {
            return 8L * x.length * (1 + columns.length + (wholeHessian ? x.length : 0));
        }
    }

    final Request request;
    double value;
    final double[] gradient;
    final double[][] columns;

    /** Only the lower triangle has a meaning. */
    private double[][] hessian;

    public LossDerivatives(Request request) {
        this.request = request;
        int size = request.x().length;
        gradient = new double[size];
        columns = new double[request.columns().length][size];
        hessian = new double[request.wholeHessian() ? size : 0][size];
    }

    public double value() {
        return value;
    }

    public double[] gradient() {
        return gradient;
    }

    /** Adds some rows. The caller flushes {@code rows} after its last point. */
    public void add(Derivatives rows, Runnable checkCancelled) {
        value += rows.moveTo(request.x());
        rows.addGradient(gradient);
        for (int k = 0; k < columns.length; k++) {
            rows.addHessianColumn(request.columns()[k], columns[k]);
        }
        if (request.wholeHessian()) {
            rows.addHessian(hessian, checkCancelled);
        }
    }

    public LossDerivatives merge(LossDerivatives other) {
        value += other.value;
        Dense.axpy(1, other.gradient, gradient);
        for (int k = 0; k < columns.length; k++) {
            Dense.axpy(1, other.columns[k], columns[k]);
        }
        for (int j = 0; j < hessian.length; j++) {
            Dense.axpy(1, other.hessian[j], hessian[j]);
        }
        return this;
    }

    /** Gives up the whole Hessian, column after column; it is empty if it was not asked for. */
    public double[] takeHessian() {
        int size = hessian.length;
        double[] cells = new double[size * size];
        for (int j = 0; j < size; j++) {
            for (int i = 0; i <= j; i++) {
                cells[j * size + i] = hessian[j][i];
                cells[i * size + j] = hessian[j][i];
            }
        }
        hessian = new double[0][];
        return cells;
    }
}
