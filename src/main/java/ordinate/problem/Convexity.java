package ordinate.problem;

import java.util.SplittableRandom;
import ordinate.InputException;
import ordinate.linalg.Cholesky;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;

/**
 * Checks that Q is symmetric and positive semi-definite. Scaled to a unit diagonal, it may have eigenvalues down to
 * −{@value #SLACK}, which pass for 0. Lower ones that the rounding of printed entries explains are mended by a larger diagonal.
 */
final class Convexity {
    private static final double SLACK = 1e-7;

    /** The relative error of an entry that was printed with six digits. */
    private static final double PRINTED = 5e-6;

    /** Mirror entries that were summed in different orders differ by less than this, on a unit diagonal. */
    private static final double ASYMMETRY = 1e-10;

    /** A dense factor of this size takes about a second. */
    private static final int LARGEST_FACTORED = 3000;

    /** Enough to meet any eigenvalue below about −1e-5 of the largest. */
    private static final int KRYLOV_STEPS = 1000;

    /** The squared residual at which conjugate gradients have converged. */
    private static final double CONVERGED = 1e-20;

    private final Matrix q;
    private final double[] roots;
    private final Column view = new Column();

    private Convexity(Matrix q) {
        this.q = q;
        roots = new double[q.columns()];
        q.forEach((i, j, value) -> {
            if (i == j) {
                if (value < 0) {
                    throw indefinite("Q[" + i + "][" + i + "] is " + value);
                }
                roots[i] = Math.sqrt(value);
            }
        });
    }

    /** The share of itself that Q's diagonal must grow by, which is 0 for a convex Q. */
    static double check(Matrix q) {
        Convexity convexity = new Convexity(q);
        convexity.checkSymmetry();
        return convexity.leastShift();
    }

    private static InputException indefinite(String evidence) {
        return new InputException("Q is not positive semi-definite, so the problem is not convex: " + evidence);
    }

    private void checkSymmetry() {
        Matrix transpose = q.transpose();
        double[] difference = new double[q.rows()];
        Column mirror = new Column();
        for (int j = 0; j < roots.length; j++) {
            q.load(j, view);
            transpose.load(j, mirror);
            view.addTo(difference, 1);
            mirror.addTo(difference, -1);
            for (int k = 0; k < view.count(); k++) {
                int i = view.row(k);
                if (Math.abs(difference[i]) > ASYMMETRY * roots[i] * roots[j]) {
                    throw new InputException("Q is not symmetric: Q[" + i + "][" + j + "] is " + view.value(k)
                            + ", but Q[" + j + "][" + i + "] is " + (view.value(k) - difference[i]));
                }
            }
            view.clear(difference);
            mirror.clear(difference);
        }
    }

    private double leastShift() {
        double[] offDiagonal = new double[roots.length];
        q.forEach((i, j, value) -> {
            if (i != j) {
                if (Math.abs(value) > (1 + 2 * PRINTED) * roots[i] * roots[j]) {
                    throw indefinite("Q[" + i + "][" + j + "] = " + value + " outweighs the diagonal");
                }
                offDiagonal[j] += Math.abs(value) / (roots[i] * roots[j]);
            }
        });
        if (Dense.maxAbs(offDiagonal) <= 1 + SLACK) {
            return 0;
        }
        IntList coupled = new IntList();
        for (int j = 0; j < roots.length; j++) {
            if (offDiagonal[j] > 0) {
                coupled.add(j);
            }
        }
        int[] variables = coupled.toArray();
        if (isDefinite(variables, SLACK)) {
            return 0;
        }
        // By Gershgorin's theorem, rounding moves no eigenvalue further than this.
        double shift = PRINTED * (1 + Dense.maxAbs(offDiagonal));
        if (!isDefinite(variables, shift)) {
            throw indefinite("it has a negative eigenvalue beyond the rounding of its entries");
        }
        while (isDefinite(variables, shift / 4)) {
            shift /= 4;
        }
        return shift;
    }

    private boolean isDefinite(int[] variables, double shift) {
        return shift >= SLACK
                && (variables.length <= LARGEST_FACTORED ? hasFactor(variables, shift) : curvesUpward(shift));
    }

    private boolean hasFactor(int[] variables, double shift) {
        Cholesky factor = new Cholesky();
        double[] column = new double[roots.length];
        double[] entries = new double[variables.length];
        for (int a = 0; a < variables.length; a++) {
            q.load(variables[a], view);
            view.addTo(column, 1 / roots[variables[a]]);
            for (int b = 0; b <= a; b++) {
                entries[b] = column[variables[b]] / roots[variables[b]];
            }
            view.clear(column);
            entries[a] += shift;
            if (factor.append(entries, Double.MIN_NORMAL) <= 0) {
                return false;
            }
        }
        return true;
    }

    /** Conjugate gradients on a random right-hand side cannot converge without meeting any negative curvature. */
    private boolean curvesUpward(double shift) {
        double[] residual = new SplittableRandom(1).doubles(roots.length, -1, 1).toArray();
        double[] direction = residual.clone();
        double[] scaled = new double[roots.length];
        double error = Dense.dot(residual, residual);
        for (int step = 0; step < KRYLOV_STEPS && error > CONVERGED; step++) {
            for (int j = 0; j < scaled.length; j++) {
                scaled[j] = roots[j] > 0 ? direction[j] / roots[j] : 0;
            }
            double[] image = q.times(scaled);
            for (int j = 0; j < image.length; j++) {
                image[j] = (roots[j] > 0 ? image[j] / roots[j] : direction[j]) + shift * direction[j];
            }
            double curvature = Dense.dot(direction, image);
            if (curvature <= 0) {
                return false;
            }
            Dense.axpy(-error / curvature, image, residual);
            double next = Dense.dot(residual, residual);
            for (int j = 0; j < direction.length; j++) {
                direction[j] = residual[j] + next / error * direction[j];
            }
            error = next;
        }
        return true;
    }
}
