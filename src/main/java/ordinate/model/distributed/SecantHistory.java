package ordinate.model.distributed;

import java.util.ArrayList;
import java.util.List;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Dense;

/**
 * The last few steps, which correct an inexact Hessian as conjugate gradients would. Within their span the objective's curvature
 * is known from the changes of its subgradient, so the next step can start from the minimiser there.
 */
final class SecantHistory {
    /** More steps gain little, and each takes three vectors. */
    private static final int DEPTH = 6;

    /** A step whose Cholesky pivot is below this fraction of its curvature is nearly in the span of the newer ones, and is dropped with all older. */
    private static final double DEPENDENT = 1e-6;

    /** The changes of x, of the loss's gradient, and of the objective's subgradient. */
    @SuppressWarnings("ArrayRecordComponent")
    private record Change(double[] x, double[] gradient, double[] residual) {}

    private final List<Change> changes = new ArrayList<>();
    private double[] residual = {};

    void clear() {
        changes.clear();
        residual = new double[0];
    }

    /** @param subgradient of the penalty at {@code to} */
    void add(Point from, Point to, double[] subgradient) {
        double[] next = to.gradient().clone();
        Dense.axpy(1, subgradient, next);
        if (residual.length > 0) {
            changes.add(
                    0,
                    new Change(
                            difference(to.x(), from.x()),
                            difference(to.gradient(), from.gradient()),
                            difference(next, residual)));
            changes.subList(Math.min(DEPTH, changes.size()), changes.size()).clear();
        }
        residual = next;
    }

    private static double[] difference(double[] first, double[] second) {
        double[] difference = first.clone();
        Dense.axpy(-1, second, difference);
        return difference;
    }

    /** Moves x and the loss's gradient, in place, to the minimiser over the span of the stored steps. Returns false if there are none. */
    boolean extrapolate(double[] x, double[] gradient) {
        Cholesky factor = new Cholesky();
        double[] row = new double[changes.size()];
        double[] shares = new double[changes.size()];
        for (int a = 0; a < changes.size(); a++) {
            Change change = changes.get(a);
            for (int b = 0; b <= a; b++) {
                row[b] = 0.5
                        * (Dense.dot(change.x(), changes.get(b).residual())
                                + Dense.dot(changes.get(b).x(), change.residual()));
            }
            if (!(factor.append(row, Double.MIN_NORMAL) > DEPENDENT * Math.abs(row[a]))) {
                factor.remove(a);
                changes.subList(a, changes.size()).clear();
            } else {
                shares[a] = -Dense.dot(change.x(), residual);
            }
        }
        factor.solve(shares);
        for (int a = 0; a < changes.size(); a++) {
            Dense.axpy(shares[a], changes.get(a).x(), x);
            Dense.axpy(shares[a], changes.get(a).gradient(), gradient);
        }
        return !changes.isEmpty();
    }
}
