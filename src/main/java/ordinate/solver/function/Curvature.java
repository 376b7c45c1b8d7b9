package ordinate.solver.function;

import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;

/** The Hessian W of a term in the space of its rows: a diagonal, plus gain · u·uᵀ within each block. The term fills it in. */
public final class Curvature {

    /** The relative error of a difference of two sums. */
    private static final double ROUNDING = 1e-15;

    public final double[] diagonal;
    public final double[] direction;
    public final double[] gains;
    private final int[] owners;
    private final double[] sums;
    private final Column folded = new Column();
    private int[] foldedRows = {};
    private double[] foldedValues = {};
    private boolean coupled;
    private boolean uniform;

    /** A copy of this diagonal, for a term whose rows never interact. */
    public static Curvature ofDiagonal(double... diagonal) {
        Curvature curvature = new Curvature(diagonal.length, new int[0], 0);
        Dense.copy(diagonal, curvature.diagonal);
        curvature.seal();
        return curvature;
    }

    private Curvature(int rows, int[] owners, int blocks) {
        this.owners = owners;
        diagonal = new double[rows];
        direction = new double[owners.length];
        gains = new double[blocks];
        sums = new double[blocks];
    }

    public static Curvature of(Blocks blocks) {
        return blocks.largest() == 1
                ? new Curvature(blocks.rows(), new int[0], 0)
                : new Curvature(blocks.rows(), blocks.owners(), blocks.count());
    }

    /** To be called once the arrays are filled. */
    public void seal() {
        coupled = Dense.maxAbs(gains) > 0;
        int same = 0;
        while (same < diagonal.length && diagonal[same] == diagonal[0]) {
            same++;
        }
        uniform = same == diagonal.length;
    }

    /** Zeroes row i of W, and its column. */
    public void clearRow(int i) {
        diagonal[i] = 0;
        uniform = false;
        if (direction.length > 0) {
            direction[i] = 0;
        }
    }

    public boolean isCoupled() {
        return coupled;
    }

    public boolean sameAs(Curvature other) {
        return Arrays.equals(diagonal, other.diagonal)
                && Arrays.equals(gains, other.gains)
                && (!coupled || Arrays.equals(direction, other.direction));
    }

    /** out += factor · diag(W) · a. */
    public void addDiagonal(Column a, double factor, double[] out) {
        if (uniform) {
            a.addTo(out, factor * diagonal[0]);
        } else {
            a.addWeightedTo(out, factor, diagonal);
        }
    }

    /** blockSums[b] += factor · gain · uᵀa for each block b. */
    public void addCoupling(Column a, double factor, double[] blockSums) {
        for (int k = 0; k < a.count(); k++) {
            int row = a.row(k);
            blockSums[owners[row]] += factor * gains[owners[row]] * direction[row] * a.value(k);
        }
    }

    /** Σ over blocks of uᵀa · blockSums. */
    public double coupling(Column a, double[] blockSums) {
        double sum = 0;
        for (int k = 0; k < a.count(); k++) {
            int row = a.row(k);
            sum += a.value(k) * direction[row] * blockSums[owners[row]];
        }
        return sum;
    }

    /** A column with one row for each block b, which holds uᵀa there. It is valid until the next call, and its rows are in any order. */
    public Column alongDirections(Column a) {
        if (foldedRows.length == 0) {
            foldedRows = new int[gains.length];
            foldedValues = new double[gains.length];
        }
        for (int k = 0; k < a.count(); k++) {
            sums[owners[a.row(k)]] += direction[a.row(k)] * a.value(k);
        }
        int count = 0;
        for (int k = 0; k < a.count(); k++) {
            int b = owners[a.row(k)];
            if (sums[b] != 0) {
                foldedRows[count] = b;
                foldedValues[count++] = sums[b];
                sums[b] = 0;
            }
        }
        folded.setSparse(foldedRows, 0, foldedValues, 0, count);
        return folded;
    }

    /** aᵀWa. */
    public double form(Column a) {
        double form = a.weightedSquares(diagonal);
        if (coupled) {
            addCoupling(a, 1, sums);
            // Rounding must not let the difference fall to 0, or a step along a would have no limit.
            form = Math.max(ROUNDING * form, form + coupling(a, sums));
            for (int k = 0; k < a.count(); k++) {
                sums[owners[a.row(k)]] = 0;
            }
        }
        return form;
    }

    /** out = W·a. */
    public void times(Column a, double[] out) {
        Arrays.fill(out, 0);
        addDiagonal(a, 1, out);
        if (coupled) {
            addCoupling(a, 1, sums);
            spread(out);
        }
    }

    /** out += W·z. */
    public void addTimes(double[] z, double[] out) {
        Dense.weightedAxpy(1, z, diagonal, out);
        if (coupled) {
            for (int i = 0; i < z.length; i++) {
                sums[owners[i]] += gains[owners[i]] * direction[i] * z[i];
            }
            spread(out);
        }
    }

    private void spread(double[] out) {
        for (int i = 0; i < out.length; i++) {
            out[i] += direction[i] * sums[owners[i]];
        }
        Arrays.fill(sums, 0);
    }
}
