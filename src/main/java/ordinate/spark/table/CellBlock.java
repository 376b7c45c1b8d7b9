package ordinate.spark.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * The cells of some rows, column by column, before the levels of the whole table are known.
 *
 * @param numbers for each field of numbers, with NaN for a gap
 * @param codes for each field of levels, the place of each row's level in {@code levels}
 * @param spellings for each field of levels, some texts that stand for a level of another name, such as NA or 2.0, and
 *     that name if a cell has it; a null counts as empty
 * @param dropped the rows that were read and left out for a gap, by the first column that had one
 * @param unseen by column, the cells with a level that a fitted model does not have
 * @param skipped the rows that were left out for such a cell
 */
@SuppressWarnings("ArrayRecordComponent")
record CellBlock(
        double[] weights,
        double[][] numbers,
        int[][] codes,
        String[][] levels,
        List<Set<String>> spellings,
        Map<String, Long> dropped,
        Map<String, Long> unseen,
        long skipped)
        implements Serializable {
    /** The most spellings that are kept for a field. */
    static final int SPELLINGS = 2000;

    int rows() {
        return weights.length;
    }

    String level(int field, int row) {
        return levels[field][codes[field][row]];
    }

    /** What a function makes of each row's level; it is asked once for each level. */
    double[] map(int field, ToDoubleFunction<String> function) {
        double[] byCode = Arrays.stream(levels[field]).mapToDouble(function).toArray();
        double[] byRow = new double[rows()];
        for (int i = 0; i < byRow.length; i++) {
            byRow[i] = byCode[codes[field][i]];
        }
        return byRow;
    }
}
