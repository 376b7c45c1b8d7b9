package ordinate.model.distributed;

import java.util.List;

/** {@link AdditiveLoss#pearson} at one point. */
final class PearsonQuery extends ArrayQuery {
    private static final long serialVersionUID = 1L;

    PearsonQuery(RowLoss rows, double[] point) {
        super(rows, List.of(point));
    }

    @Override
    int[] lengths() {
        return new int[] {1};
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        sum.get(0)[0] += rows.loss()
                .pearson(rows.labels(block.block), block.weights(rows.sample()), block.scores(vectors.get(0)));
    }
}
