package ordinate.model.distributed;

import java.util.List;
import java.util.stream.IntStream;
import ordinate.model.loss.Metric;

/** Counts the rows that a fit, without the offsets, does not put in their own class. */
final class SeparationQuery extends ArrayQuery {
    private static final long serialVersionUID = 1L;

    SeparationQuery(RowLoss rows, double[] point) {
        super(rows, List.of(point));
    }

    @Override
    int[] lengths() {
        return new int[] {1};
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        double[] labels = rows.labels(block.block);
        double[] scores = block.product(vectors.get(0));
        sum.get(0)[0] += IntStream.range(0, labels.length)
                .filter(i -> Metric.predictedClass(scores, i, labels.length) != labels[i])
                .count();
    }
}
