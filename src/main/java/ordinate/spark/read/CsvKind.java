package ordinate.spark.read;

import java.text.Normalizer;
import java.util.regex.Pattern;
import ordinate.InputException;
import ordinate.format.Cells;
import ordinate.format.CsvDialect;
import ordinate.format.Decimals;
import ordinate.format.Text;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** What the cells of a CSV column are taken for. */
public enum CsvKind {
    /** Open: a class label, which is a number or a boolean if all are, and else text. */
    LABEL,
    /** Open: a key, which is a whole number only if writing it back gives the same text, so 007 stays 007. */
    KEY,
    /** Open: a column that is passed on. */
    ANY,
    /** Open: a feature, which is a number, a date or a level, as most of its cells are. */
    FEATURE,
    /** A finite number in every row; true and false count as 1 and 0. */
    REQUIRED_NUMBER,
    /** The same, as the label of a regression. */
    TARGET,
    BOOLEAN,
    INTEGER,
    NUMBER,
    /** A date or timestamp whose parts can be in one order only. */
    DATE,
    /** Text in Unicode's NFC. A decimal comma becomes a point, so that every dialect gives the same levels. */
    LEVEL,
    TEXT;

    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");
    /** Digits that a number would not give back: a padded or long id, a telephone number, a part number like 12E3. */
    private static final Pattern CODE = Pattern.compile("[-+]?(0\\d+|\\d{16,})|\\+\\d{6,}|\\d+[eE]\\d+");

    private static final Pattern DECIMAL_COMMA = Pattern.compile("-?\\d+,\\d+");

    /** Whether the cells have yet to decide. */
    boolean isOpen() {
        return this == LABEL || this == KEY || this == ANY || this == FEATURE;
    }

    DataType type() {
        return switch (this) {
            case BOOLEAN -> DataTypes.BooleanType;
            case INTEGER -> DataTypes.LongType;
            case NUMBER, REQUIRED_NUMBER, TARGET -> DataTypes.DoubleType;
            case DATE -> DataTypes.TimestampNTZType;
            default -> DataTypes.StringType;
        };
    }

    /** What one cell of a column of this kind speaks for. */
    CsvKind of(String cell, CsvDialect dialect) {
        if (this == FEATURE) {
            return Cells.isGap(cell) ? this : ofFeature(cell);
        }
        if (this == LABEL && (cell.isEmpty() || cell.matches("(?i)[+-]?(nan|inf|infinity)|#N/A"))) {
            throw notFinite(cell);
        }
        if (this == REQUIRED_NUMBER || this == TARGET || this == DATE || this == LEVEL) {
            parse(cell, dialect);
        }
        if (!isOpen() || cell.isEmpty()) {
            return this;
        }
        if (this != LABEL && WHOLE.matcher(cell).matches()) {
            return INTEGER;
        }
        if (this != KEY && isBoolean(cell)) {
            return BOOLEAN;
        }
        boolean code = this == KEY || (this == ANY && CODE.matcher(cell).matches());
        if (this == LABEL && Decimals.isNonFinite(cell)) {
            // "NA" is a missing number among numbers, and a class among words.
            return this;
        }
        CsvDialect.checked(cell);
        return !code && Double.isFinite(dialect.number(cell)) ? (this == LABEL ? REQUIRED_NUMBER : NUMBER) : TEXT;
    }

    /** A price or a percentage is refused as a number, as it would be a level by mistake. */
    private static CsvKind ofFeature(String cell) {
        if (Cells.looksLikeDate(cell)) {
            return DATE;
        }
        return isBoolean(cell) || Cells.looksLikeAmount(cell) || !Double.isNaN(Decimals.parse(cell))
                ? REQUIRED_NUMBER
                : LEVEL;
    }

    /** The kind that holds cells of both. */
    CsvKind and(CsvKind other) {
        if (this == other || other.isOpen() || isOpen()) {
            return other.isOpen() ? this : other;
        }
        return (this == INTEGER && other == NUMBER) || (this == NUMBER && other == INTEGER) ? NUMBER : TEXT;
    }

    @Nullable
    Object parse(String cell, CsvDialect dialect) {
        if (this == REQUIRED_NUMBER || this == TARGET) {
            double number = dialect.number(cell);
            if (!Double.isFinite(number) && !isBoolean(cell)) {
                throw notFinite(cell);
            }
            return Double.isFinite(number) ? number : Boolean.parseBoolean(cell) ? 1.0 : 0.0;
        }
        if (cell.isEmpty() || (this == DATE && Cells.isGap(cell))) {
            return null;
        }
        if (this == BOOLEAN && !isBoolean(cell)) {
            throw new InputException(Text.quote(cell) + " is neither true nor false");
        }
        return switch (this) {
            case BOOLEAN -> Boolean.parseBoolean(cell);
            case INTEGER -> Long.parseLong(cell);
            case NUMBER -> dialect.number(cell);
            case DATE ->
                Cells.timestamp(cell)
                        .orElseThrow(() -> new InputException(Text.quote(cell)
                                + " is not a date in the form 2024-12-31 or 2024-12-31 23:59:59" + Cells.WORD_ADVICE));
            case LEVEL ->
                dialect.decimal() == ',' && DECIMAL_COMMA.matcher(cell).matches()
                        ? cell.replace(',', '.')
                        : Normalizer.normalize(CsvDialect.checked(cell), Normalizer.Form.NFC);
            default -> CsvDialect.checked(cell);
        };
    }

    private static boolean isBoolean(String cell) {
        return cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
    }

    private InputException notFinite(String cell) {
        String ofWords = this == TARGET ? Cells.LABEL_ADVICE : Cells.WORD_ADVICE;
        boolean marked = cell.matches("[-+\\d.,]*[.,][-+\\d.,]*");
        return new InputException((cell.isEmpty() ? "the cell is empty" : Text.quote(cell) + " is not a finite number")
                + (marked
                        ? "; the decimal mark can be set with --csv-decimal"
                        : Cells.isGap(cell) ? Cells.GAP_ADVICE : Decimals.isNonFinite(cell) ? "" : ofWords));
    }
}
