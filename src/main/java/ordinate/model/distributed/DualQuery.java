package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Column;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.loss.RowLosses;
import org.jspecify.annotations.Nullable;

/**
 * What the judge needs of a primal and a dual point on the rows. The dual point is the slopes at a base point, linearised along a
 * step: ℓ′(X · base) + ℓ″(X · anchor) · X · step. Its products with the columns are the gradient of the quadratic model whose Hessian
 * was formed at the anchor, so a step that minimises that model makes it feasible.
 */
sealed class DualQuery extends ArrayQuery permits RiskSetDual {
    private static final long serialVersionUID = 1L;

    /** The arrays of the sum. */
    static final int SCALARS = 0;

    static final int PRODUCTS = 1;
    static final int SIZES = 2;

    /** The entries of SCALARS. */
    static final int LOSS = 0;

    static final int GAP = 1;
    static final int SHRUNK_GAP = 2;

    /** Σ w · s², for the dual point w · s: the rows' weights times their linearised slopes. */
    static final int DUAL_SQUARES = 3;

    /** Σ (w · s)². */
    static final int PLAIN_SQUARES = 4;

    /**
     * Vectors on the stored design.
     *
     * @param takesStep whether the primal point is base + step, and not the base
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Points(double[] anchor, double[] base, double[] step, boolean takesStep) implements Serializable {
        List<double[]> distinct() {
            return anchor == base ? List.of(step, base) : List.of(step, base, anchor);
        }
    }

    private final Loss smoothed;
    private final Points points;
    private final double shrinkage;
    private final StoredDesign multiplied;
    private final StoredDesign sized;
    private transient @Nullable ColumnSlots sizedSlots;

    /**
     * @param shrinkage the gap is evaluated at the dual point, and at the dual point times this factor
     * @param multiplied the columns whose products with the dual point are wanted
     * @param sized the columns for which Σᵢ |xᵢⱼ·yᵢ| is wanted, which sets the rounding error of their products
     */
    DualQuery(
            RowLoss rows, Loss smoothed, Points points, double shrinkage, StoredDesign multiplied, StoredDesign sized) {
        super(rows, points.distinct());
        this.smoothed = smoothed;
        this.points = points;
        this.shrinkage = shrinkage;
        this.multiplied = multiplied;
        this.sized = sized;
    }

    @Override
    int[] lengths() {
        return new int[] {PLAIN_SQUARES + 1, multiplied.size(), sized.size()};
    }

    @Override
    List<ColumnSums> columnSums() {
        return List.of(new ColumnSums(PRODUCTS, multiplied, false));
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        RowLosses loss = block.losses(rows, rows.loss());
        double[] weights = block.weights(rows.sample());
        double[] change = block.product(points.step);
        double[] scores = points.takesStep
                ? plus(block.product(points.base), change, block.scratch(change.length))
                : block.product(points.base);
        double[] values = block.scratch(block.rows());
        double[] dual = block.scratch(scores.length);
        loss.evaluate(scores, values, dual);
        RowLosses differentiable = block.losses(rows, smoothed);
        double[] slopes =
                points.takesStep || !smoothed.equals(rows.loss()) ? block.slopes(differentiable, points.base) : dual;
        linearise(slopes, block.dualCurvatures(differentiable, points.anchor), change, dual, block);

        double[] scalars = sum.get(SCALARS);
        double[] weighted = block.factors(PRODUCTS);
        BlockScores.weigh(dual, weights, weighted);
        scalars[LOSS] += Dense.dot(values, weights);
        scalars[DUAL_SQUARES] += Dense.dot(weighted, dual);
        scalars[PLAIN_SQUARES] += Dense.dot(weighted, weighted);
        double[] gaps = block.scratch(block.rows());
        loss.fenchelYoungGaps(scores, values, dual, gaps);
        scalars[GAP] += Dense.dot(gaps, weights);
        if (shrinkage < 1) {
            for (int at = 0; at < dual.length; at++) {
                dual[at] *= shrinkage;
            }
            loss.fenchelYoungGaps(scores, values, dual, gaps);
            scalars[SHRUNK_GAP] += Dense.dot(gaps, weights);
        }
        addSizes(block, weighted, dual, sum.get(SIZES));
    }

    private static double[] plus(double[] first, double[] second, double[] out) {
        for (int at = 0; at < out.length; at++) {
            out[at] = first[at] + second[at];
        }
        return out;
    }

    /** out = slopes + H · change, where a row's H is c, or diag(c) − c·cᵀ with several outputs. */
    static void linearise(double[] slopes, double[] c, double[] change, double[] out, BlockScores block) {
        for (int at = 0; at < out.length; at++) {
            out[at] = slopes[at] + c[at] * change[at];
        }
        int rows = block.rows();
        if (out.length == rows) {
            return;
        }
        double[] means = block.scratch(rows);
        Arrays.fill(means, 0);
        for (int at = 0; at < out.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                means[i] += c[at + i] * change[at + i];
            }
        }
        for (int at = 0; at < out.length; at += rows) {
            for (int i = 0; i < rows; i++) {
                out[at + i] -= c[at + i] * means[i];
            }
        }
    }

    /** Adds Σᵢ |xᵢⱼ · weightedᵢ| to {@code sum} for the sized columns and the column of ones. {@code sizes} is scratch space. */
    final void addSizes(BlockScores block, double[] weighted, double[] sizes, double[] sum) {
        for (int at = 0; at < sizes.length; at++) {
            sizes[at] = Math.abs(weighted[at]);
        }
        int outputs = sized.outputs();
        Column ones = new Column();
        ones.setDense(block.ones, 0, block.rows());
        for (int k = 0; k < outputs; k++) {
            ones.moveTo(k * block.rows());
            sum[sized.columns() * outputs + k] += ones.dot(sizes);
        }
        if (sized.columns() > 0) {
            sizedSlots().select(block.block, block.selected);
            block.selected.forEach((view, column) -> {
                for (int k = 0; k < outputs; k++) {
                    view.moveTo(k * block.rows());
                    sum[column * outputs + k] += view.absoluteDot(sizes);
                }
            });
        }
    }

    private synchronized ColumnSlots sizedSlots() {
        sizedSlots = sizedSlots != null ? sizedSlots : ColumnSlots.of(sized);
        return sizedSlots;
    }
}
