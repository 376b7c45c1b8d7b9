package ordinate.spark.read;

import java.io.Serializable;
import java.util.List;
import ordinate.InputException;
import ordinate.format.Cells;
import ordinate.format.Text;
import ordinate.model.loss.Loss;

/**
 * What a label may be.
 *
 * @param losses those whose domain a numeric label must lie in
 */
public record LabelRule(boolean classifies, List<Loss> losses) implements Serializable {
    public static final LabelRule NUMBER = new LabelRule(false, List.of());
    public static final LabelRule CLASS = new LabelRule(true, List.of());

    void check(Object label) {
        if (classifies) {
            return;
        }
        if (label instanceof String word) {
            throw new InputException("the label " + Text.quote(word) + " is not a number" + Cells.LABEL_ADVICE);
        }
        for (int k = 0; k < losses.size(); k++) {
            losses.get(k).checkLabel((Double) label);
        }
    }
}
