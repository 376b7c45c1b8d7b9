package ordinate.model.distributed;

import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Curves;
import ordinate.linalg.RowEntries;

/**
 * The Hessian of the loss in a few directions, each of which is one column or a combination of columns. The last is the column of
 * ones. The sum holds, for each pair of directions b ≤ a, the entry of each pair of outputs l ≤ k.
 *
 * @param design the columns that are in some direction
 * @param directionOf for each of those, its direction
 * @param loadings for each, its factor in that direction
 * @param share the fraction of the rows to sample. They are drawn in proportion to their curvature, with inverse-probability weights
 * @param leadingShare the sample is drawn from this leading fraction of each block's rows, so the rest of a column is never read
 * @param dense whether the directions are full enough to be multiplied as dense columns
 */
@SuppressWarnings("ArrayRecordComponent")
record HessianBlock(
        StoredDesign design,
        int[] directionOf,
        double[] loadings,
        int directions,
        double share,
        double leadingShare,
        boolean dense)
        implements Serializable {
    int outputs() {
        return design.outputs();
    }

    /** A key that is equal for equal blocks. */
    Object content() {
        return List.of(
                design.content(),
                IntBuffer.wrap(directionOf),
                DoubleBuffer.wrap(loadings),
                directions,
                share,
                leadingShare,
                dense);
    }

    int length() {
        return RowEntries.triangle(directions) * RowEntries.triangle(outputs());
    }

    /** The entry of output k in direction a and output l in direction b. */
    double entry(double[] sum, int a, int k, int b, int l) {
        int cell = RowEntries.triangle(Math.max(a, b)) + Math.min(a, b);
        return sum[cell * RowEntries.triangle(outputs()) + RowEntries.triangle(Math.max(k, l)) + Math.min(k, l)];
    }

    /** Converts a Hessian H in the curves' values to TᵀHT, the Hessian in their jumps or bends. */
    double[] byVariables(Curves curves, double[] sum) {
        if (curves.isEmpty()) {
            return sum;
        }
        int pairs = RowEntries.triangle(outputs());
        double[] changed = new double[sum.length];
        double[][] cells = new double[directions][directions];
        for (int pair = 0; pair < pairs; pair++) {
            for (int a = 0, at = pair; a < directions; a++) {
                for (int b = 0; b <= a; b++, at += pairs) {
                    cells[a][b] = sum[at];
                    cells[b][a] = sum[at];
                }
            }
            curves.toSecondDerivatives(cells);
            for (int a = 0, at = pair; a < directions; a++) {
                for (int b = 0; b <= a; b++, at += pairs) {
                    changed[at] = cells[a][b];
                }
            }
        }
        return changed;
    }

    /** Whether the other has the same directions, given that it has the same shifts. */
    boolean hasSameDirections(HessianBlock other) {
        return directions == other.directions
                && Arrays.equals(design.places(), other.design.places())
                && Arrays.equals(directionOf, other.directionOf)
                && Arrays.equals(loadings, other.loadings);
    }

    /** Writes the weighted diagonal of each row's Hessian, from {@link RowLosses#curvatures}. */
    static void diagonal(double[] curvatures, double[] weights, double[] diagonal) {
        BlockScores.weigh(curvatures, weights, diagonal);
        if (diagonal.length > weights.length) {
            for (int at = 0; at < diagonal.length; at++) {
                diagonal[at] *= 1 - curvatures[at];
            }
        }
    }
}
