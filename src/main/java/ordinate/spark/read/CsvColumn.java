package ordinate.spark.read;

import java.io.Serializable;
import ordinate.format.Cells;

/**
 * How a column of a CSV file is to be read.
 *
 * @param takesGaps whether a cell that spells a gap becomes null, even where its kind would refuse it
 */
public record CsvColumn(CsvKind kind, boolean takesGaps) implements Serializable {
    public static CsvColumn of(CsvKind kind) {
        return new CsvColumn(kind, false);
    }

    boolean isGap(String cell) {
        return takesGaps && Cells.isGap(cell);
    }
}
