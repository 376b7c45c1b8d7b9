package ordinate.solver.function;

import java.util.Arrays;
import ordinate.atom.CoupledAtom.HessianProduct;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.problem.Blocks;
import org.jspecify.annotations.Nullable;

/**
 * The Hessian W of a term in the space of its rows: a diagonal, plus gain · u·uᵀ within each block, and for cones a second such
 * product. The term fills it in.
 */
public final class Curvature {

    /** The relative error of a difference of two sums. */
    private static final double ROUNDING = 1e-15;

    public final double[] diagonal;
    public final double[] direction;

    /** The second u of each block; empty if the term has no cones. */
    public final double[] rays;

    /** The coefficient of each u·uᵀ: first those of the blocks' directions, then those of their rays. */
    public final double[] gains;

    /** The first u and, if there is one, the second. */
    private final double[][] vectors;

    private final int blocks;
    private final int[] owners;
    private final double[] sums;
    private final Column folded = new Column();
    private int[] foldedRows = {};
    private double[] foldedValues = {};
    private boolean coupled;
    private boolean uniform;

    /** The true W, where the arrays only approximate it and it has been asked for. */
    private @Nullable HessianProduct exact;

    private double[] denseColumn = {};

    /** A copy of this diagonal, for a term whose rows never interact. */
    public static Curvature ofDiagonal(double... diagonal) {
        Curvature curvature = new Curvature(diagonal.length, new int[0], 0, false);
        Dense.copy(diagonal, curvature.diagonal);
        curvature.seal();
        return curvature;
    }

    private Curvature(int rows, int[] owners, int blocks, boolean hasRays) {
        this.owners = owners;
        this.blocks = blocks;
        diagonal = new double[rows];
        direction = new double[owners.length];
        rays = new double[hasRays ? owners.length : 0];
        vectors = hasRays ? new double[][] {direction, rays} : new double[][] {direction};
        gains = new double[vectors.length * blocks];
        sums = new double[gains.length];
    }

    public static Curvature of(Blocks blocks, boolean hasRays) {
        return blocks.largest() == 1
                ? new Curvature(blocks.rows(), new int[0], 0, false)
                : new Curvature(blocks.rows(), blocks.owners(), blocks.count(), hasRays);
    }

    /** To be called once the arrays are filled. */
    public void seal() {
        exact = null;
        coupled = Dense.maxAbs(gains) > 0;
        int same = 0;
        while (same < diagonal.length && diagonal[same] == diagonal[0]) {
            same++;
        }
        uniform = same == diagonal.length;
    }

    /**
     * Has {@link #times}, {@link #addTimes} and {@link #addCouplingTimes} use the true W until the arrays change. The other methods
     * keep to the arrays.
     */
    public void setExact(HessianProduct product) {
        exact = product;
        coupled = true;
    }

    public boolean isExact() {
        return exact != null;
    }

    /** Zeroes row i of W, and its column. */
    public void clearRow(int i) {
        exact = null;
        diagonal[i] = 0;
        uniform = false;
        if (blocks > 0) {
            for (int r = 0; r < vectors.length; r++) {
                vectors[r][i] = 0;
            }
        }
    }

    public boolean isCoupled() {
        return coupled;
    }

    /** Whether one u spans all the rows, so that the dense kernels serve. */
    private boolean isRankOne() {
        return gains.length == 1;
    }

    public boolean sameAs(Curvature other) {
        return !isExact()
                && !other.isExact()
                && Arrays.equals(diagonal, other.diagonal)
                && Arrays.equals(gains, other.gains)
                && (!coupled || Arrays.deepEquals(vectors, other.vectors));
    }

    /** out += factor · diag(W) · a. */
    public void addDiagonal(Column a, double factor, double[] out) {
        if (uniform) {
            a.addTo(out, factor * diagonal[0]);
        } else {
            a.addWeightedTo(out, factor, diagonal);
        }
    }

    /** blockSums[b] += factor · gain · uᵀa for each gain b. */
    public void addCoupling(Column a, double factor, double[] blockSums) {
        if (isRankOne()) {
            blockSums[0] += factor * gains[0] * a.dot(direction);
            return;
        }
        for (int r = 0; r < vectors.length; r++) {
            double[] u = vectors[r];
            for (int k = 0; k < a.count(); k++) {
                int row = a.row(k);
                int b = r * blocks + owners[row];
                blockSums[b] += factor * gains[b] * u[row] * a.value(k);
            }
        }
    }

    /** Σ uᵀa · blockSums[b] over the rank-one terms b. */
    public double coupling(Column a, double[] blockSums) {
        if (isRankOne()) {
            return a.dot(direction) * blockSums[0];
        }
        double sum = 0;
        for (int r = 0; r < vectors.length; r++) {
            double[] u = vectors[r];
            for (int k = 0; k < a.count(); k++) {
                int row = a.row(k);
                sum += a.value(k) * u[row] * blockSums[r * blocks + owners[row]];
            }
        }
        return sum;
    }

    /** A column with one row for each gain, which holds uᵀa there. It is valid until the next call, and its rows are in any order. */
    public Column alongDirections(Column a) {
        if (foldedRows.length == 0) {
            foldedRows = new int[gains.length];
            foldedValues = new double[gains.length];
        }
        int count = 0;
        for (int r = 0; r < vectors.length; r++) {
            double[] u = vectors[r];
            for (int k = 0; k < a.count(); k++) {
                sums[r * blocks + owners[a.row(k)]] += u[a.row(k)] * a.value(k);
            }
            for (int k = 0; k < a.count(); k++) {
                int b = r * blocks + owners[a.row(k)];
                if (sums[b] != 0) {
                    foldedRows[count] = b;
                    foldedValues[count++] = sums[b];
                    sums[b] = 0;
                }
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
            for (int r = 0; r < vectors.length; r++) {
                for (int k = 0; k < a.count(); k++) {
                    sums[r * blocks + owners[a.row(k)]] = 0;
                }
            }
        }
        return form;
    }

    /** out = W·a. */
    public void times(Column a, double[] out) {
        Arrays.fill(out, 0);
        if (exact != null) {
            denseColumn = denseColumn.length > 0 ? denseColumn : new double[diagonal.length];
            a.addTo(denseColumn, 1);
            exact.addTimes(1, denseColumn, 0, out);
            a.clear(denseColumn);
            return;
        }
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
            addCouplingTimes(z, out);
        }
    }

    /** out += (W − its diagonal part) · z. */
    public void addCouplingTimes(double[] z, double[] out) {
        if (exact != null) {
            exact.addTimes(1, z, 0, out);
            Dense.weightedAxpy(-1, z, diagonal, out);
            return;
        }
        if (isRankOne()) {
            Dense.axpy(gains[0] * Dense.dot(z, direction), direction, out);
            return;
        }
        for (int r = 0; r < vectors.length; r++) {
            double[] u = vectors[r];
            for (int i = 0; i < z.length; i++) {
                int b = r * blocks + owners[i];
                sums[b] += gains[b] * u[i] * z[i];
            }
        }
        spread(out);
    }

    /** out += Σ u · sums, which it clears. */
    private void spread(double[] out) {
        if (isRankOne()) {
            Dense.axpy(sums[0], direction, out);
            sums[0] = 0;
            return;
        }
        for (int r = 0; r < vectors.length; r++) {
            double[] u = vectors[r];
            for (int i = 0; i < out.length; i++) {
                out[i] += u[i] * sums[r * blocks + owners[i]];
            }
        }
        Arrays.fill(sums, 0);
    }
}
