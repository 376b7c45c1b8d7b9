package ordinate.spark.table;

import java.io.Serializable;
import java.util.Locale;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.encoding.CellColumns;
import ordinate.spark.read.RowReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A column that is read cell by cell.
 *
 * @param declared whether the user said that it holds levels
 * @param numeric whether Spark's type of it is one of numbers
 */
record Field(String name, Role role, Variable.Type type, boolean declared, boolean numeric) implements Serializable {
    /** What it serves as. */
    enum Role {
        FEATURE,
        EXPOSURE,
        CENSOR,
        STRATA,
        FOLD,
        GROUP
    }

    static Field of(StructField column, Role role, Variable.Type type, boolean declared) {
        return new Field(column.name(), role, type, declared, column.dataType() instanceof NumericType);
    }

    boolean hasLevels() {
        return type == Variable.Type.LEVELS;
    }

    Column column(StructType schema) {
        return CellColumns.of(schema.apply(name), type, role.name().toLowerCase(Locale.ROOT));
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
        String need = role == Role.EXPOSURE && !(value > 0)
                ? ", but an exposure must be positive"
                : role == Role.CENSOR && value != 0 && value != 1
                        ? ", but it must be 1 for an event and 0 for a censored time"
                        : "";
        if (!need.isEmpty() || Double.isInfinite(value)) {
            throw RowReader.bad(name, value + need);
        }
    }
}
