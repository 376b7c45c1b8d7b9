package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.model.loss.Loss;

/**
 * A loss on a sample of the rows, as a task needs it.
 *
 * @param labelShift subtracted from labels and scores, so that labels far from 0 cause no cancellation in the residuals
 */
record RowLoss(Loss loss, StoredDesign design, Sample sample, double labelShift) implements Serializable {
    double[] labels(RowBlock block) {
        double[] labels = block.labels()[sample.label()];
        return labelShift == 0
                ? labels
                : Arrays.stream(labels).map(label -> label - labelShift).toArray();
    }

    RowLoss on(Sample other) {
        return new RowLoss(loss, design, other, labelShift);
    }
}
