package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;

/**
 * Anderson extrapolation. With U the matrix of the last differences xₖ − xₖ₋₁, it proposes Σ cₖxₖ for the c that
 * minimises ‖Uc‖ under Σc = 1, which is c ∝ (UᵀU)⁻¹·1. Each variable is weighed by the root of its curvature.
 */
final class Anderson {

    /** As in Bertrand and Massias; more differences make the small system singular and gain little. */
    private static final int DEPTH = 5;

    /** The least pivot, relatively, as differences of a converging sequence are nearly dependent. */
    private static final double RIDGE = 1e-12;

    private final double[][] points = new double[DEPTH + 1][0];
    private final double[][] differences = new double[DEPTH][0];
    private final double[] entries = new double[DEPTH];
    private final double[] mix = new double[DEPTH];
    private final Cholesky factor = new Cholesky();
    private int count;

    /** Forgets the points so far, and makes room for this many variables. */
    void restart(int variables) {
        count = 0;
        if (points[0].length < variables) {
            Arrays.setAll(points, k -> new double[variables + variables / 2]);
            Arrays.setAll(differences, k -> new double[points[0].length]);
        }
    }

    /** Records x. After every {@value #DEPTH} differences it writes a proposal and returns true. */
    boolean propose(double[] x, IntList variables, QuadraticModel model, double[] proposal) {
        int size = variables.size();
        for (int k = 0; k < size; k++) {
            points[count][k] = x[variables.get(k)];
        }
        if (++count <= DEPTH) {
            return false;
        }
        count = 0;
        double total = solve(variables, model);
        for (int k = 0; k < size; k++) {
            double last = points[DEPTH][k];
            double shift = 0;
            for (int d = 0; d < DEPTH - 1; d++) {
                shift += mix[d] / total * (points[d + 1][k] - last);
            }
            proposal[variables.get(k)] = last + shift;
        }
        return Double.isFinite(total) && total > 0;
    }

    private double solve(IntList variables, QuadraticModel model) {
        for (int k = 0; k < variables.size(); k++) {
            double root = Math.sqrt(model.hessianDiagonal(variables.get(k)));
            for (int d = 0; d < DEPTH; d++) {
                differences[d][k] = root * (points[d + 1][k] - points[d][k]);
            }
        }
        factor.clear();
        for (int d = 0; d < DEPTH; d++) {
            for (int e = 0; e <= d; e++) {
                entries[e] = Dense.dot(differences[d], differences[e], variables.size());
            }
            factor.append(entries, RIDGE * entries[d]);
            mix[d] = 1;
        }
        factor.solve(mix);
        double total = 0;
        for (double share : mix) {
            total += share;
        }
        return total;
    }
}
