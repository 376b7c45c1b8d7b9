package ordinate.model.distributed;

import java.util.Arrays;
import java.util.List;
import ordinate.model.loss.Loss;
import ordinate.model.path.Pending;

/** The Hessian-vector product XᵀDX·v on the stored design, where D holds the weighted dual curvatures of the rows at a point. */
sealed class HessianProductQuery extends ArrayQuery permits RiskSetProduct {
    private static final long serialVersionUID = 1L;

    private final Loss smoothed;

    HessianProductQuery(RowLoss rows, Loss smoothed, double[] point, double[] vector) {
        super(rows, List.of(point, vector));
        this.smoothed = smoothed;
    }

    /** The product with a vector of a model's variables, at a stored point. */
    static Pending<double[]> times(RowModel model, Loss smoothed, double[] point, double[] vector, Effort effort) {
        return effort.charge(model, model.sums.hessianTimes(model.rows, smoothed, point, model.toStored(vector)))
                .map(sum -> model.fromStored(sum.get(0), false));
    }

    @Override
    int[] lengths() {
        return new int[] {rows.design().size()};
    }

    @Override
    List<ColumnSums> columnSums() {
        return List.of(new ColumnSums(0, rows.design(), false));
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        double[] change = block.product(vectors.get(1));
        double[] slopes = block.factors(0);
        Arrays.fill(slopes, 0);
        DualQuery.linearise(
                slopes, block.dualCurvatures(block.losses(rows, smoothed), vectors.get(0)), change, slopes, block);
        BlockScores.weigh(slopes, block.weights(rows.sample()), slopes);
    }
}
