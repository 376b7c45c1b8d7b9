package ordinate.solver.method;

import java.util.Arrays;
import java.util.SplittableRandom;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;
import ordinate.solver.state.QuadraticTerm;
import ordinate.solver.state.SmoothTerm;

/** The spectral radius of each diagonal block of Q + Σ Aᵀ · diag(weights) · A: the Lipschitz constants that set the step sizes. */
final class BlockSpectralRadii {

    /** Enough to come within {@link #SAFETY} of the radius from a random start. */
    private static final int POWER_STEPS = 60;

    /** The power method approaches the radius from below. */
    private static final double SAFETY = 1.05;

    private BlockSpectralRadii() {}

    /** @param weights one for each row of each term */
    static double[] of(Blocks blocks, SmoothTerm[] terms, double[][] weights) {
        double[] radii = new double[blocks.count()];
        double[][] scratch = new double[terms.length][];
        Arrays.setAll(scratch, p -> new double[weights[p].length]);
        for (int b = 0; b < radii.length; b++) {
            double trace = trace(blocks, b, terms, weights);
            radii[b] = blocks.size(b) == 1 || trace == 0
                    ? trace
                    : Math.min(trace, SAFETY * power(blocks, b, terms, weights, scratch));
        }
        return radii;
    }

    /** A sure upper bound on the radius. */
    static double trace(Blocks blocks, int b, SmoothTerm[] terms, double[][] weights) {
        double trace = 0;
        for (int p = 0; p < terms.length; p++) {
            for (int j = blocks.first(b); j < blocks.end(b); j++) {
                trace += terms[p] instanceof QuadraticTerm
                        ? terms[p].diagonalBound(j)
                        : terms[p].column(j).weightedSquares(weights[p]);
            }
        }
        return trace;
    }

    private static double power(Blocks blocks, int b, SmoothTerm[] terms, double[][] weights, double[][] scratch) {
        int first = blocks.first(b);
        double[] vector = new SplittableRandom(b).doubles(blocks.size(b), -1, 1).toArray();
        double norm = Dense.norm(vector, 0, vector.length);
        for (int step = 0; step < POWER_STEPS && norm > 0; step++) {
            double[] product = new double[vector.length];
            for (int p = 0; p < terms.length; p++) {
                for (int k = 0; k < vector.length; k++) {
                    terms[p].column(first + k).addWeightedTo(scratch[p], vector[k] / norm, weights[p]);
                }
                for (int k = 0; k < vector.length; k++) {
                    product[k] += terms[p].gradientColumn(first + k).dot(scratch[p]);
                }
                for (int k = 0; k < vector.length; k++) {
                    Column column = terms[p].column(first + k);
                    column.clear(scratch[p]);
                }
            }
            vector = product;
            norm = Dense.norm(vector, 0, vector.length);
        }
        return norm;
    }
}
