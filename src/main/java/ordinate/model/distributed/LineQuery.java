package ordinate.model.distributed;

import java.util.List;
import ordinate.linalg.Dense;
import ordinate.model.loss.Loss;
import ordinate.model.loss.RowLosses;

/** The directional derivative of the loss along a step, at several step lengths. */
final class LineQuery extends ArrayQuery {
    private static final long serialVersionUID = 1L;

    private final Loss smoothed;
    private final double[] stepLengths;

    LineQuery(RowLoss rows, Loss smoothed, double[] point, double[] step, double[] stepLengths) {
        super(rows, List.of(point, step));
        this.smoothed = smoothed;
        this.stepLengths = stepLengths;
    }

    @Override
    int[] lengths() {
        return new int[] {stepLengths.length};
    }

    @Override
    void add(BlockScores block, ArraySums sum) {
        RowLosses loss = block.losses(rows, smoothed);
        double[] start = block.product(vectors.get(0));
        double[] change = block.product(vectors.get(1));
        double[] weightedChange = block.scratch(start.length);
        double[] scores = block.scratch(start.length);
        double[] values = block.scratch(block.rows());
        double[] slopes = block.scratch(start.length);
        BlockScores.weigh(change, block.weights(rows.sample()), weightedChange);
        for (int k = 0; k < stepLengths.length; k++) {
            Dense.copy(start, scores);
            Dense.axpy(stepLengths[k], change, scores);
            loss.evaluate(scores, values, slopes);
            sum.get(0)[k] += Dense.dot(slopes, weightedChange);
        }
    }
}
