package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.model.loss.Loss;

/**
 * A loss on a sample of the rows, as a task needs it.
 *
 * @param labelShift what labels and scores are relative to, as labels far from 0 would take the residuals' digits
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
