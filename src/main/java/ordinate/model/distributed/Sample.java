package ordinate.model.distributed;

import java.io.Serializable;
import ordinate.linalg.Dense;

/**
 * The rows that a query is about, and their weights.
 *
 * @param label the label column
 * @param fold the fold whose rows are left out, or a negative number for none
 * @param heldOut whether the sample is those rows instead
 *
 * @param total what the weights are divided by
 */
public record Sample(int label, int fold, boolean heldOut, double total) implements Serializable {
    double[] labels(RowBlock block) {
        return block.labels()[label];
    }

    double[] weights(RowBlock block) {
        double[] weights = new double[block.rows()];
        Dense.axpy(1 / total, block.weights(), weights);
        for (int i = 0; fold >= 0 && i < weights.length; i++) {
            weights[i] = (block.folds()[i] == fold) == heldOut ? weights[i] : 0;
        }
        return weights;
    }
}
