package ordinate.model.distributed;

import java.util.List;
import ordinate.model.mixed.MixedRows;

/** Some {@link MixedRows.Measure measures} of the labels and scores at one point. */
final class MeasureQuery extends ArrayQuery {
    private static final long serialVersionUID = 1L;

    private final int count;
    private final MixedRows.Measure measure;

    MeasureQuery(RowLoss rows, double[] point, int count, MixedRows.Measure measure) {
        super(rows, List.of(point));
        this.count = count;
        this.measure = measure;
    }

    @Override
    int[] lengths() {
        return new int[] {count};
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        double[] scores = block.scores(vectors.get(0));
        for (int k = 0; k < count; k++) {
            sum.get(0)[k] += measure.sum(k, rows.labels(block.block), block.weights(rows.sample()), scores);
        }
    }
}
