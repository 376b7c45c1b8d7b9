package ordinate.model.distributed;

import java.io.Serializable;

/**
 * The rows that a query is about.
 *
 * @param label the label column
 * @param fold the fold whose rows are left out; −1 stands for the rows that always train, and any other negative number for none
 * @param heldOut whether the sample is those rows instead
 * @param total what the weights are divided by
 */
record Sample(int label, int fold, boolean heldOut, double total) implements Serializable {
    /** A slice of time has rows of every fold. */
    boolean includes(RowBlock block) {
        return block.slice() != null || (block.fold() == fold) == heldOut;
    }
}
