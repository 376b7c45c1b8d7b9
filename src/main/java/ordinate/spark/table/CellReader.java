package ordinate.spark.table;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import ordinate.format.Cells;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.read.Roles;
import ordinate.spark.read.RowReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** Checks the fields of a {@link TableLayout#selection selection}, drops rows with missing values, and collects the rest. */
final class CellReader {
    /** As many cells as a narrow tile has entries. */
    private static final int BLOCK_CELLS = 1 << 18;

    /** The weight, offset and fold follow the labels. */
    private static final int OTHER_TARGETS = 3;

    /** The code of a gap, in every block. */
    private static final int GAP = 0;

    /** No word for a gap has more bytes. */
    private static final int LONGEST_GAP = 4;

    private final Field[] fields;
    private final Missing missing;
    private final List<String> targets;
    private final boolean[] textTargets;
    private final int weightAt;
    private final int firstField;
    private final double[] cells;
    private final DoubleList weights = new DoubleList();
    private final DoubleList[] numbers;
    private final IntList[] codes;
    private final Dictionary[] dictionaries;
    private final Map<String, Long> dropped = new LinkedHashMap<>();

    /** The levels of one block. A cell is looked up by its bytes, so that text is made once for each level. */
    private static final class Dictionary {
        final Map<UTF8String, Integer> byBytes = new HashMap<>();
        final Map<String, Integer> byLevel = new LinkedHashMap<>(Map.of(Variable.MISSING, GAP));

        int code(UTF8String cell, boolean numeric) {
            Integer code = byBytes.get(cell);
            if (code == null) {
                code = byLevel.computeIfAbsent(Variable.level(cell.toString(), numeric), unseen -> byLevel.size());
                byBytes.put(cell.copy(), code);
            }
            return code;
        }
    }

    CellReader(TableLayout layout, StructType selected) {
        Roles roles = layout.targetRoles();
        fields = layout.fields().toArray(new Field[0]);
        missing = layout.spec().missing();
        targets = Stream.concat(
                        roles.labelCols().stream(), Stream.of(roles.weightCol(), roles.offsetCol(), roles.foldCol()))
                .toList();
        textTargets = new boolean[targets.size()];
        for (int k = 0; k < textTargets.length; k++) {
            textTargets[k] = selected.fields()[1 + k].dataType() instanceof StringType;
        }
        firstField = 1 + targets.size();
        weightAt = roles.weightCol().isEmpty() ? -1 : firstField - OTHER_TARGETS;
        cells = new double[fields.length];
        numbers = Stream.generate(DoubleList::new).limit(fields.length).toArray(DoubleList[]::new);
        codes = Stream.generate(IntList::new).limit(fields.length).toArray(IntList[]::new);
        dictionaries = Stream.generate(Dictionary::new).limit(fields.length).toArray(Dictionary[]::new);
    }

    boolean isFull() {
        return (long) weights.size() * (1 + fields.length) >= BLOCK_CELLS;
    }

    /** Adds a row, and says whether it was kept. One that is refused leaves no trace. */
    boolean add(InternalRow row) {
        for (int k = 0; missing != Missing.ERROR && k < textTargets.length; k++) {
            if (row.isNullAt(1 + k)
                    || (textTargets[k] ? isGap(row.getUTF8String(1 + k)) : Double.isNaN(row.getDouble(1 + k)))) {
                return drop(targets.get(k));
            }
        }
        for (int f = 0; f < fields.length; f++) {
            if (!read(row, f) && !fields[f].takesGaps(missing)) {
                if (missing == Missing.ERROR) {
                    throw RowReader.bad(
                            fields[f].name(),
                            (row.isNullAt(firstField + f) ? "null" : fields[f].hasLevels() ? "empty" : "NaN")
                                    + Cells.GAP_ADVICE);
                }
                return drop(fields[f].name());
            }
        }
        for (int f = 0; f < fields.length; f++) {
            if (fields[f].hasLevels()) {
                codes[f].add((int) cells[f]);
            } else {
                numbers[f].add(cells[f]);
            }
        }
        weights.add(weightAt < 0 ? 1 : row.isNullAt(weightAt) ? 0 : row.getDouble(weightAt));
        return true;
    }

    private static boolean isGap(UTF8String cell) {
        return cell.numBytes() <= LONGEST_GAP && Cells.isGap(cell.toString());
    }

    /** Reads one cell, and says whether it is no gap. */
    private boolean read(InternalRow row, int f) {
        int at = firstField + f;
        if (fields[f].hasLevels()) {
            cells[f] = row.isNullAt(at) ? GAP : dictionaries[f].code(row.getUTF8String(at), fields[f].numeric());
            return cells[f] != GAP;
        }
        cells[f] = row.isNullAt(at) ? Double.NaN : row.getDouble(at);
        if (Double.isNaN(cells[f])) {
            return false;
        }
        fields[f].check(cells[f]);
        return true;
    }

    private boolean drop(String column) {
        dropped.merge(column, 1L, Long::sum);
        return false;
    }

    /** The rows so far, which are then forgotten. */
    CellBlock build() {
        CellBlock block = new CellBlock(
                weights.toArray(),
                Stream.of(numbers).map(DoubleList::toArray).toArray(double[][]::new),
                Stream.of(codes).map(IntList::toArray).toArray(int[][]::new),
                Stream.of(dictionaries)
                        .map(own -> own.byLevel.keySet().toArray(new String[0]))
                        .toArray(String[][]::new),
                new LinkedHashMap<>(dropped));
        weights.clear();
        dropped.clear();
        Stream.of(numbers).forEach(DoubleList::clear);
        Stream.of(codes).forEach(IntList::clear);
        Arrays.setAll(dictionaries, f -> new Dictionary());
        return block;
    }
}
