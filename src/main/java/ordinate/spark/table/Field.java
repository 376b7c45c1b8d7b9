package ordinate.spark.table;

import java.io.Serializable;
import java.util.Locale;
import ordinate.format.CellFormat;
import ordinate.format.CellOptions;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.ColumnFormats;
import ordinate.spark.read.RowReader;
import org.apache.spark.sql.types.StructField;

/**
 * A column that is read cell by cell.
 *
 * @param blank its name, type and format, without levels
 * @param declared whether the user said that it holds levels
 * @param isTime whether Spark's type of it is one of dates or timestamps
 */
record Field(Variable blank, Role role, boolean declared, boolean isTime) implements Serializable {
    /** What it serves as. */
    enum Role {
        FEATURE,
        EXPOSURE,
        TRIALS,
        CLUSTER,
        CENSOR,
        STRATA,
        START,
        FOLD,
        GROUP;

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** Its format is the one that a reader has settled, or else the one that the options make. */
    static Field of(StructField column, Role role, Variable.Type type, boolean declared, CellOptions options) {
        CellFormat.Form form = type.defaultFormat().form();
        CellFormat format = ColumnFormats.of(column)
                .filter(own ->
                        own.form() == form || (own.form() == CellFormat.Form.DURATION && type == Variable.Type.NUMBER))
                .orElse(options.equals(CellOptions.DEFAULT) ? null : options.format(form));
        boolean isPlainNumber = role != Role.FEATURE && type == Variable.Type.NUMBER;
        return new Field(
                Variable.of(column.name(), type).withFormat(isPlainNumber ? options.numberFormat() : format),
                role,
                declared,
                CellColumns.isTime(column));
    }

    /** This field of text, as the numbers or dates that a format reads. */
    Field readAs(CellFormat format) {
        Variable.Type type = format.form() == CellFormat.Form.DATE ? Variable.Type.DATE : Variable.Type.NUMBER;
        return new Field(Variable.of(name(), type).withFormat(format), role, declared, isTime);
    }

    String name() {
        return blank.name();
    }

    Variable.Type type() {
        return blank.type();
    }

    boolean hasLevels() {
        return blank.hasLevels();
    }

    /** Whether a row can do without it. */
    boolean takesGaps(Missing missing) {
        return switch (role) {
            case FEATURE -> missing == Missing.IMPUTE || (hasLevels() && missing == Missing.ERROR);
            case STRATA, GROUP -> missing != Missing.SKIP;
            default -> false;
        };
    }

    /** Refuses a number that the role has no meaning for. */
    void check(double value) {
        if (role == Role.TRIALS && value < 0) {
            throw RowReader.bad(name(), value + ", but a number of trials must not be negative");
        }
        String need = role == Role.EXPOSURE && !(value > 0)
                ? ", but an exposure must be positive"
                : role == Role.CENSOR && value != 0 && value != 1
                        ? ", but it must be 1 for an event and 0 for a censored time, unless eventValue names the event"
                        : "";
        if (!need.isEmpty() || Double.isInfinite(value)) {
            throw RowReader.bad(name(), value + need);
        }
    }
}
