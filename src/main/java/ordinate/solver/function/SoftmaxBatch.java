package ordinate.solver.function;

import static ordinate.atom.Numbers.EDGE;
import static ordinate.atom.Numbers.INFINITY;
import static ordinate.atom.Numbers.SIMPLEX_EDGE;

import java.util.Arrays;
import ordinate.atom.SmoothAtom;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;

/** {@code logsumexp} on all the interleaved blocks of a term, one class at a time, so that every inner loop runs over all blocks. */
final class SoftmaxBatch extends AtomBatch {
    private final int count;
    private final double[] maxima;
    private final double[] sums;

    SoftmaxBatch(SmoothAtom atom, Blocks blocks) {
        super(atom, blocks, 0, blocks.count());
        count = blocks.count();
        maxima = new double[count];
        sums = new double[count];
    }

    @Override
    public void evaluate(double[] u, double[] values, double[] slopes) {
        softmax(u, slopes);
        Dense.log(sums, 0, count);
        Arrays.fill(values, count, values.length, 0);
        for (int b = 0; b < count; b++) {
            values[b] = maxima[b] + sums[b];
        }
    }

    private void softmax(double[] u, double[] out) {
        System.arraycopy(u, 0, maxima, 0, count);
        for (int at = count; at < u.length; at += count) {
            for (int b = 0; b < count; b++) {
                maxima[b] = Math.max(maxima[b], u[at + b]);
            }
        }
        for (int at = 0; at < u.length; at += count) {
            for (int b = 0; b < count; b++) {
                out[at + b] = u[at + b] - maxima[b];
            }
        }
        Dense.exp(out, 0, out.length);
        sumBlocks(out);
        for (int at = 0; at < u.length; at += count) {
            for (int b = 0; b < count; b++) {
                out[at + b] /= sums[b];
            }
        }
    }

    private void sumBlocks(double[] byRow) {
        Arrays.fill(sums, 0);
        for (int at = 0; at < byRow.length; at += count) {
            for (int b = 0; b < count; b++) {
                sums[b] += byRow[at + b];
            }
        }
    }

    @Override
    public void conjugates(double[] y, double[] values) {
        for (int i = 0; i < y.length; i++) {
            values[i] = Math.max(y[i], Double.MIN_NORMAL);
        }
        Dense.log(values, 0, values.length);
        for (int i = 0; i < y.length; i++) {
            values[i] = y[i] >= -EDGE ? y[i] * values[i] : INFINITY;
        }
        sumBlocks(y);
        for (int b = 0; b < count; b++) {
            values[b] = Math.abs(sums[b] - 1) <= SIMPLEX_EDGE ? values[b] : INFINITY;
        }
    }

    @Override
    public void hessian(double[] u, Curvature curvature) {
        softmax(u, curvature.diagonal);
        Dense.copy(curvature.diagonal, curvature.direction);
        Arrays.fill(curvature.gains, -1);
    }
}
