package ordinate.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Internal: the {@link OneHotField}s of a matrix. */
public final class OneHotFields {
    public static final OneHotFields NONE = new OneHotFields(List.of(), 0);

    /** With fewer rows, every vector is in the first-level cache and every column is cheap. */
    private static final int LEAST_ROWS = 1024;

    /** A field is tried in so many of the latest crossings, as a try may cost a pass. */
    private static final int OPEN_CROSSINGS = 4;

    private final OneHotField[] fields;
    private final int[] numbers;

    /** Each field is in one of these. */
    final CrossedFields[] crossings;

    private OneHotFields(List<OneHotField> found, int columns) {
        fields = found.toArray(new OneHotField[0]);
        numbers = new int[columns];
        Arrays.fill(numbers, -1);
        for (int f = 0; f < fields.length; f++) {
            Arrays.fill(numbers, fields[f].first, fields[f].first + fields[f].size(), f);
        }
        crossings = cross(fields);
    }

    /** From the largest field down, each joins the first crossing that has room for it. */
    private static CrossedFields[] cross(OneHotField[] fields) {
        List<CrossedFields> crossings = new ArrayList<>();
        for (int f : IntStream.range(0, fields.length)
                .boxed()
                .sorted(Comparator.comparingInt(f -> -fields[f].size()))
                .toList()) {
            CrossedFields wider = null;
            for (int c = Math.max(0, crossings.size() - OPEN_CROSSINGS); wider == null && c < crossings.size(); c++) {
                wider = crossings.get(c).with(f, fields[f].levels);
                crossings.set(c, wider != null ? wider : crossings.get(c));
            }
            if (wider == null) {
                crossings.add(CrossedFields.of(f, fields[f].levels));
            }
        }
        return crossings.toArray(new CrossedFields[0]);
    }

    /** The runs of indicators within the matrix's fields that cover enough rows to pay. */
    public static OneHotFields of(Matrix matrix) {
        if (matrix.rows() < LEAST_ROWS) {
            return NONE;
        }
        int[] known = matrix.fields();
        int[] entries = new int[matrix.columns()];
        Column column = new Column();
        for (int j = 0; j < entries.length; j++) {
            matrix.load(j, column);
            entries[j] = (known.length == 0 || known[j] >= 0) && column.isIndicator() ? column.nonzeros() : -1;
        }
        int[] fieldOf = known.length > 0 ? known : find(matrix, entries);
        List<OneHotField> found = new ArrayList<>();
        for (int first = 0, end; first < entries.length; first = Math.max(end, first + 1)) {
            int most = (int) Math.min(entries.length, (long) first + OneHotField.MOST_LEVELS);
            long covered = 0;
            for (end = first; end < most && entries[end] >= 0 && fieldOf[end] == fieldOf[first]; end++) {
                covered += entries[end];
            }
            if (end - first > 1 && OneHotField.ENTRY_COST * covered >= matrix.rows()) {
                found.add(new OneHotField(matrix, first, end));
            }
        }
        return found.isEmpty() ? NONE : new OneHotFields(found, matrix.columns());
    }

    /** @param entries negative for the columns that are no indicators, which need not be looked at */
    private static int[] find(Matrix matrix, int[] entries) {
        int[] indicators =
                IntStream.range(0, entries.length).filter(j -> entries[j] >= 0).toArray();
        FieldFinder finder = new FieldFinder(entries.length);
        finder.add(Matrix.picked(matrix, indicators), indicators);
        return finder.fields();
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

    /** A table of zeros for each crossing. */
    double[][] newCrossedTables() {
        return Arrays.stream(crossings)
                .map(crossing -> crossing.levels.newTable())
                .toArray(double[][]::new);
    }

    /** A table of zeros for each field. */
    public double[][] newTables() {
        return Arrays.stream(fields).map(field -> field.levels.newTable()).toArray(double[][]::new);
    }
}
