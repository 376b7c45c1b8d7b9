package ordinate.spark.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Cells;
import ordinate.format.Text;
import ordinate.linalg.DoubleList;
import ordinate.linalg.IntList;
import ordinate.linalg.Numbering;
import ordinate.model.loss.SurvivalTimes;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.UnseenLevels;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.Roles;
import ordinate.spark.read.RowReader;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DoubleType;
import org.apache.spark.sql.types.IntegerType;
import org.apache.spark.sql.types.LongType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Checks the fields of a {@link TableLayout#selection selection}, drops rows with missing values, and collects the rest. */
final class CellReader {
    /** As many cells as a narrow tile has entries. */
    private static final int BLOCK_CELLS = 1 << 18;

    /**
     * Each level of a block is looked up, listed and given a column once. So a block of many levels goes on until each has this many
     * rows, or until it is as large as a wide tile, or its levels take about as much memory.
     */
    private static final int ROWS_PER_LEVEL = 16;

    private static final int MOST_CELLS = 1 << 21;
    private static final int MOST_LEVELS = 1 << 17;

    /** The weight, offset and fold follow the labels. */
    private static final int OTHER_TARGETS = 3;

    /** The code of a gap, in every block. */
    private static final int GAP = 0;

    private final Field[] fields;
    private final Variable[] readers;
    private final DataType[] types;
    private final Missing missing;
    private final UnseenLevels unseenLevels;
    private final CellFormat labelFormat;
    private final CellFormat numberFormat;

    /** Whether a bad cell drops its row as a gap does, as it does in {@code transform}. */
    private final boolean dropsBadRows;

    /** The fields before this one have the levels of a fitted model. */
    private final int fitted;

    private final List<String> targets;
    private final boolean[] textTargets;
    private final int weightAt;
    private final int trialsField;
    private final int firstField;
    private final int startField;
    private final double[] cells;
    private final DoubleList weights = new DoubleList();
    private final DoubleList[] numbers;
    private final IntList[] codes;
    private final Dictionary[] dictionaries;
    private final Map<String, Long> dropped = new LinkedHashMap<>();
    private final Map<String, Long> unseen = new LinkedHashMap<>();
    private long skipped;

    /** The levels of one block. A cell is looked up as Spark holds it, so that it is read once for each level. */
    private final class Dictionary {
        final int field;
        final Map<Object, Integer> byValue = new HashMap<>();
        final Map<String, Integer> byLevel = new HashMap<>();

        /** By code. */
        final List<String> levels = new ArrayList<>();

        /** For a column of whole numbers, which are not boxed: the code of each in the order in which they came. */
        final Numbering wholes = new Numbering();

        final IntList wholeCodes = new IntList();

        /** The codes of the levels that a fitted model does not have. */
        final BitSet unseenCodes = new BitSet();

        /** The texts that differ from their level, with that level. */
        final Map<String, String> respelled = new HashMap<>();

        boolean hasNull;

        Dictionary(int field) {
            this.field = field;
            codeOfLevel(Variable.MISSING);
        }

        int code(InternalRow row, int at) {
            DataType type = types[field];
            if (!(type instanceof IntegerType || type instanceof LongType)) {
                return code(row.get(at, type));
            }
            int number = wholes.of(type instanceof IntegerType ? row.getInt(at) : row.getLong(at));
            if (number == wholeCodes.size()) {
                wholeCodes.add(
                        codeOfLevel(readers[field].level(CellColumns.cell(row.get(at, type), fields[field].isTime()))));
            }
            return wholeCodes.get(number);
        }

        private int code(Object value) {
            Integer code = byValue.get(value);
            if (code == null) {
                Object cell = CellColumns.cell(value, fields[field].isTime());
                String level = readers[field].level(cell);
                if (cell instanceof String text && !text.equals(level) && respelled.size() < CellBlock.SPELLINGS) {
                    respelled.put(text, level);
                }
                code = codeOfLevel(level);
                byValue.put(value instanceof UTF8String text ? text.copy() : value, code);
            }
            return code;
        }

        Set<String> spellings() {
            Set<String> texts = new HashSet<>(hasNull ? Set.of("") : Set.of());
            respelled.forEach((text, level) -> {
                texts.add(Text.trim(text));
                if (byValue.containsKey(UTF8String.fromString(level))) {
                    texts.add(level);
                }
            });
            return texts;
        }

        private int codeOfLevel(String level) {
            Integer known = byLevel.putIfAbsent(level, levels.size());
            if (known != null) {
                return known;
            }
            int code = levels.size();
            levels.add(level);
            unseenCodes.set(
                    code,
                    field < fitted
                            && readers[field].hasLevels()
                            && readers[field].lookup().exact(level) == Levels.UNSEEN);
            return code;
        }
    }

    /** @param given the encoding of a fitted model, or {@link Encoding#NONE} */
    CellReader(TableLayout layout, StructType selected, Encoding given) {
        Roles roles = layout.targetRoles();
        fields = layout.fields().toArray(new Field[0]);
        readers = IntStream.range(0, fields.length)
                .mapToObj(f -> layout.reader(f, given))
                .toArray(Variable[]::new);
        missing = layout.spec().missing();
        unseenLevels = layout.spec().unseenLevels();
        labelFormat = layout.spec().cells().format(CellFormat.Form.TEXT);
        numberFormat = layout.spec().cells().format(CellFormat.Form.NUMBER);
        dropsBadRows = layout.isScored() && missing == Missing.SKIP;
        fitted = given.variables().size();
        targets = Stream.concat(
                        roles.labelCols().stream(), Stream.of(roles.weightCol(), roles.offsetCol(), roles.foldCol()))
                .toList();
        textTargets = new boolean[targets.size()];
        for (int k = 0; k < textTargets.length; k++) {
            textTargets[k] = selected.fields()[1 + k].dataType() instanceof StringType;
        }
        firstField = 1 + targets.size();
        trialsField = layout.place(Field.Role.TRIALS);
        weightAt = roles.weightCol().isEmpty() ? -1 : firstField - OTHER_TARGETS;
        types = IntStream.range(0, fields.length)
                .mapToObj(f -> selected.fields()[firstField + f].dataType())
                .toArray(DataType[]::new);
        startField = layout.place(Field.Role.START);
        cells = new double[fields.length];
        numbers = Stream.generate(DoubleList::new).limit(fields.length).toArray(DoubleList[]::new);
        codes = Stream.generate(IntList::new).limit(fields.length).toArray(IntList[]::new);
        dictionaries =
                IntStream.range(0, fields.length).mapToObj(Dictionary::new).toArray(Dictionary[]::new);
    }

    boolean isFull() {
        long size = (long) weights.size() * (1 + fields.length);
        if (size < BLOCK_CELLS) {
            return false;
        }
        int levels = 0;
        for (Dictionary dictionary : dictionaries) {
            levels = Math.max(levels, dictionary.levels.size());
        }
        return size >= MOST_CELLS || levels >= MOST_LEVELS || weights.size() >= ROWS_PER_LEVEL * levels;
    }

    /** Adds a row, and says whether it was kept. One that is refused leaves no trace. */
    boolean add(InternalRow row) {
        for (int k = 0; k < textTargets.length; k++) {
            boolean marked = isMarkedMissing(row, k);
            if (missing != Missing.ERROR && (marked || lacksTarget(row, k))) {
                return drop(targets.get(k));
            }
            if (marked) {
                throw RowReader.bad(targets.get(k), row.getDouble(1 + k) + Cells.GAP_ADVICE);
            }
        }
        for (int f = 0; f < fields.length; f++) {
            if (!read(row, f) && !fields[f].takesGaps(missing)) {
                if (missing == Missing.ERROR) {
                    throw RowReader.bad(
                            fields[f].name(),
                            (row.isNullAt(firstField + f)
                                            ? "null"
                                            : fields[f].hasLevels() ? "empty" : String.valueOf(cell(row, f)))
                                    + Cells.GAP_ADVICE);
                }
                return drop(fields[f].name());
            }
        }
        if (startField >= 0) {
            checkStart(row);
        }
        // A weight that is no finite number is refused with the targets. Until then it must not reach the means that
        // all keys share.
        double given = weightAt < 0 ? 1 : row.isNullAt(weightAt) ? 0 : row.getDouble(weightAt);
        double weight = Double.isFinite(given) ? given : 0;
        if (trialsField >= 0) {
            checkSuccesses(row);
            weight *= cells[trialsField];
        }
        // Levels come from the rows with weight, so the training table itself may have others.
        if (weight > 0 && countUnseen(row) && unseenLevels == UnseenLevels.SKIP) {
            skipped++;
            return false;
        }
        for (int f = 0; f < fields.length; f++) {
            if (fields[f].hasLevels()) {
                codes[f].add((int) cells[f]);
            } else {
                numbers[f].add(cells[f]);
            }
        }
        weights.add(weight);
        return true;
    }

    private void checkSuccesses(InternalRow row) {
        for (int k = 0; k < targets.size() - OTHER_TARGETS; k++) {
            double successes = row.isNullAt(1 + k) ? 0 : row.getDouble(1 + k);
            if (successes < 0) {
                throw RowReader.bad(targets.get(k), successes + ", but a number of successes must not be negative");
            }
            if (successes > cells[trialsField]) {
                throw RowReader.bad(
                        targets.get(k),
                        successes + ", which is more successes than the " + cells[trialsField] + " trials in column "
                                + Text.quote(fields[trialsField].name()));
            }
        }
    }

    private boolean lacksTarget(InternalRow row, int k) {
        if (row.isNullAt(1 + k)) {
            return true;
        }
        if (textTargets[k]) {
            return labelFormat.isMissing(row.getUTF8String(1 + k).toString());
        }
        return dropsBadRows ? !Double.isFinite(row.getDouble(1 + k)) : Double.isNaN(row.getDouble(1 + k));
    }

    /** Whether a label, weight or offset is a number that stands for a missing value, such as −999. A fold's number only names it. */
    private boolean isMarkedMissing(InternalRow row, int k) {
        if (k == targets.size() - 1 || textTargets[k] || targets.get(k).isEmpty() || row.isNullAt(1 + k)) {
            return false;
        }
        double value = row.getDouble(1 + k);
        return !Double.isNaN(value) && Double.isNaN(numberFormat.number(value));
    }

    /** A label that is no time is left to the reader of the labels. */
    private void checkStart(InternalRow row) {
        for (int k = 0; k < targets.size() - OTHER_TARGETS; k++) {
            double end = row.isNullAt(1 + k) || textTargets[k] ? Double.NaN : row.getDouble(1 + k);
            if (end >= 0 && !SurvivalTimes.isBefore(cells[startField], end)) {
                throw RowReader.bad(
                        fields[startField].name(),
                        cells[startField] + ", but a start must lie before its end, which is " + end + " in column "
                                + Text.quote(targets.get(k)));
            }
        }
    }

    /** Reads one cell, and says whether it is no gap. */
    private boolean read(InternalRow row, int f) {
        int at = firstField + f;
        if (fields[f].hasLevels()) {
            dictionaries[f].hasNull |= row.isNullAt(at);
            cells[f] = row.isNullAt(at) ? GAP : dictionaries[f].code(row, at);
            return cells[f] != GAP;
        }
        try {
            cells[f] = row.isNullAt(at) ? Double.NaN : number(row, at, f);
            if (!Double.isNaN(cells[f])) {
                fields[f].check(cells[f]);
            }
        } catch (InputException e) {
            if (!dropsBadRows) {
                throw e;
            }
            cells[f] = Double.NaN;
        }
        return !Double.isNaN(cells[f]);
    }

    private double number(InternalRow row, int at, int f) {
        if (types[f] instanceof DoubleType && readers[f].type() == Variable.Type.NUMBER) {
            return readers[f].format().number(row.getDouble(at));
        }
        try {
            return readers[f].number(cell(row, f));
        } catch (InputException e) {
            throw e.at("column " + Text.quote(fields[f].name()));
        }
    }

    private @Nullable Object cell(InternalRow row, int f) {
        int at = firstField + f;
        return row.isNullAt(at) ? null : CellColumns.cell(row.get(at, types[f]), fields[f].isTime());
    }

    /** Counts the levels of the row just read that a fitted model does not have, and says whether there are any. */
    private boolean countUnseen(InternalRow row) {
        boolean found = false;
        for (int f = 0; f < fitted; f++) {
            if (fields[f].hasLevels() && dictionaries[f].unseenCodes.get((int) cells[f])) {
                if (unseenLevels == UnseenLevels.ERROR) {
                    throw new InputException(
                            Variable.unseen(fields[f].name(), readers[f].level(cell(row, f))) + UnseenLevels.ADVICE);
                }
                unseen.merge(fields[f].name(), 1L, Long::sum);
                found = true;
            }
        }
        return found;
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
                        .map(own -> own.levels.toArray(new String[0]))
                        .toArray(String[][]::new),
                Stream.of(dictionaries).map(Dictionary::spellings).toList(),
                new LinkedHashMap<>(dropped),
                new LinkedHashMap<>(unseen),
                skipped);
        weights.clear();
        dropped.clear();
        unseen.clear();
        skipped = 0;
        Stream.of(numbers).forEach(DoubleList::clear);
        Stream.of(codes).forEach(IntList::clear);
        Arrays.setAll(dictionaries, Dictionary::new);
        return block;
    }
}
