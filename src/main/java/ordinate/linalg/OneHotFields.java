package ordinate.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Internal: the {@link OneHotField}s of a matrix, found from its entries alone. */
public final class OneHotFields {
    public static final OneHotFields NONE = new OneHotFields(List.of(), 0);

    /** With fewer rows, every vector is in the first-level cache and every column is cheap. */
    private static final int LEAST_ROWS = 1024;

    private final OneHotField[] fields;
    private final int[] numbers;

    private OneHotFields(List<OneHotField> found, int columns) {
        fields = found.toArray(new OneHotField[0]);
        numbers = new int[columns];
        Arrays.fill(numbers, -1);
        for (int f = 0; f < fields.length; f++) {
            Arrays.fill(numbers, fields[f].first, fields[f].first + fields[f].size(), f);
        }
    }

    /** Cuts the columns into the longest runs of disjoint indicators, and keeps those that cover enough rows to pay. */
    public static OneHotFields of(Matrix matrix) {
        if (matrix.rows() < LEAST_ROWS) {
            return NONE;
        }
        List<OneHotField> found = new ArrayList<>();
        Column column = new Column();
        int[] takenBy = {};
        for (int first = 0, end; first < matrix.columns(); first = Math.max(end, first + 1)) {
            long entries = 0;
            for (end = first; end < matrix.columns() && end - first < OneHotField.MOST_LEVELS; end++) {
                matrix.load(end, column);
                if (!column.isIndicator()) {
                    break;
                }
                takenBy = takenBy.length > 0 ? takenBy : new int[matrix.rows()];
                int taken = take(column, first + 1, takenBy);
                if (taken < 0) {
                    break;
                }
                entries += taken;
            }
            if (end - first > 1 && OneHotField.ENTRY_COST * entries >= matrix.rows()) {
                found.add(new OneHotField(matrix, first, end));
            }
        }
        return found.isEmpty() ? NONE : new OneHotFields(found, matrix.columns());
    }

    /** Marks the column's rows with the run's stamp and counts them; −1 if one has it already. */
    private static int take(Column column, int stamp, int[] takenBy) {
        int taken = 0;
        for (int k = 0; k < column.count; k++) {
            if (column.stored(k) != 0) {
                if (takenBy[column.row(k)] == stamp) {
                    return -1;
                }
                takenBy[column.row(k)] = stamp;
                taken++;
            }
        }
        return taken;
    }

    public int count() {
        return fields.length;
    }

    public OneHotField get(int number) {
        return fields[number];
    }

    /** The number of the field that column j is in, or −1. */
    public int numberOf(int j) {
        return numbers.length == 0 ? -1 : numbers[j];
    }

    /** A {@link OneHotField#newTable} for each field. */
    public double[][] newTables() {
        return Arrays.stream(fields).map(OneHotField::newTable).toArray(double[][]::new);
    }
}
