package ordinate.spark.read;

import java.util.regex.Pattern;
import ordinate.format.CellFormat;
import ordinate.format.Cells;
import ordinate.format.CsvDialect;
import ordinate.format.Decimals;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** What the cells of a CSV column are taken for. */
public enum CsvKind {
    /** Open: a class label, which is a number or a boolean if all are, and else text. */
    LABEL,
    /** Open: a key, which is a whole number only if writing it back gives the same text, so 007 stays 007. */
    KEY,
    /** Open: a column that is passed on. */
    ANY,
    /** A feature, which its format makes a number, a date or a level before any row is read. */
    FEATURE,
    /** A finite number in every row; true and false count as 1 and 0. */
    REQUIRED_NUMBER,
    /** The same, as the label of a regression. */
    TARGET,
    BOOLEAN,
    INTEGER,
    NUMBER,
    DATE,
    /** Text in Unicode's NFC. A decimal comma becomes a point, so that every dialect gives the same levels. */
    LEVEL,
    TEXT;

    private static final Pattern WHOLE = Pattern.compile("0|-?[1-9]\\d{0,17}");
    /** Digits that a number would not give back: a padded or long id, a telephone number, a part number like 12E3. */
    private static final Pattern CODE = Pattern.compile("[-+]?(0\\d+|\\d{16,})|\\+\\d{6,}|\\d+[eE]\\d+");

    /** Whether all the cells have yet to decide. */
    boolean isOpen() {
        return this == LABEL || this == KEY || this == ANY;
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

    /** What one cell of a column of this open kind speaks for. */
    CsvKind of(String cell, CsvDialect dialect) {
        // "NA" is a missing number among numbers, and a class among words.
        if (cell.isEmpty() || (this == LABEL && Decimals.isNonFinite(cell))) {
            return this;
        }
        if (this != LABEL && WHOLE.matcher(cell).matches()) {
            return INTEGER;
        }
        if (this != KEY && Cells.isBoolean(cell)) {
            return BOOLEAN;
        }
        boolean code = this == KEY || (this == ANY && CODE.matcher(cell).matches());
        dialect.checked(cell);
        return !code && Double.isFinite(dialect.number(cell)) ? (this == LABEL ? REQUIRED_NUMBER : NUMBER) : TEXT;
    }

    /** The kind of a feature that is read in a format. */
    public static CsvKind of(CellFormat format) {
        return switch (format.form()) {
            case TEXT -> LEVEL;
            case NUMBER, DURATION -> REQUIRED_NUMBER;
            case DATE -> DATE;
        };
    }

    /** The kind that holds cells of both. */
    CsvKind and(CsvKind other) {
        if (this == other || other.isOpen() || isOpen()) {
            return other.isOpen() ? this : other;
        }
        return (this == INTEGER && other == NUMBER) || (this == NUMBER && other == INTEGER) ? NUMBER : TEXT;
    }
}
