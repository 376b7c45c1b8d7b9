package ordinate.model.distributed;

import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.loss.AdditiveLoss;

/**
 * The value and the gradient of the loss at one point, and parts of its Hessian.
 *
 * @param smoothed the loss that is differentiated, which may be the true one
 *
 * @param withDiagonal whether the diagonal of the Hessian is wanted
 * @param damping see {@link AdditiveLoss#curvatures}; it applies to the diagonal and to the blocks of a model
 */
@SuppressWarnings("ArrayRecordComponent")
record DerivativeQuery(
        RowLoss rows,
        AdditiveLoss smoothed,
        double[] point,
        boolean withDiagonal,
        List<HessianBlock> blocks,
        double damping)
        implements SampleQuery {
    /** The arrays of the sum. The first holds the smoothed loss, and the Fenchel-Young gap of the true one at its slopes. */
    static final int VALUES = 0;

    static final int GRADIENT = 1;
    static final int DIAGONAL = 2;
    static final int FIRST_BLOCK = 3;

    @Override
    public Sample sample() {
        return rows.sample();
    }

    @Override
    public int[] lengths() {
        int size = rows.design().size();
        return IntStream.concat(
                        IntStream.of(2, size, withDiagonal ? size : 0),
                        blocks.stream().mapToInt(HessianBlock::length))
                .toArray();
    }

    @Override
    public void add(RowBlock block, double[][] sum) {
        StoredDesign design = rows.design();
        double[] labels = rows.labels(block);
        double[] weights = sample().weights(block);
        double[] scores = design.scores(block, point);
        double[] values = new double[labels.length];
        double[] slopes = new double[scores.length];
        smoothed.evaluate(labels, scores, values, slopes);
        sum[VALUES][0] += SampleQuery.total(values, weights);
        if (!smoothed.equals(rows.loss())) {
            sum[VALUES][1] += SampleQuery.total(rows.loss().fenchelYoungGaps(labels, scores, slopes), weights);
        }
        SampleQuery.weigh(slopes, weights);
        design.addProducts(block, column -> true, column -> column.dot(slopes), sum[GRADIENT]);
        if (withDiagonal) {
            double[] diagonal = HessianBlock.diagonal(smoothed.curvatures(labels, scores, damping), weights);
            design.addProducts(block, column -> true, column -> column.weightedSquares(diagonal), sum[DIAGONAL]);
        }
        for (int k = 0; k < blocks.size(); k++) {
            HessianBlock part = blocks.get(k);
            part.add(
                    block,
                    design,
                    part.forModel()
                            ? smoothed.curvatures(labels, scores, damping)
                            : smoothed.dualCurvatures(labels, scores),
                    weights,
                    sum[FIRST_BLOCK + k]);
        }
    }
}
