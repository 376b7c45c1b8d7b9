package ordinate.spark.encoding;

import ordinate.format.Cells;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;

/** A table's columns in the two forms that an {@link Encoding} reads: doubles, and the text of levels. */
public final class CellColumns {
    private static final double SECONDS_PER_DAY = 86_400;

    private CellColumns() {}

    /** What a column of features is taken for, unless it is declared categorical. */
    public static Variable.Type type(StructField field) {
        return field.dataType() instanceof StringType
                ? Variable.Type.LEVELS
                : isDate(field.dataType()) ? Variable.Type.DATE : Variable.Type.NUMBER;
    }

    private static boolean isDate(DataType type) {
        return type instanceof DateType || type instanceof TimestampType || type instanceof TimestampNTZType;
    }

    /**
     * The column in the form of a type, or an error.
     *
     * @param role what it is wanted as, for the message
     */
    public static Column of(StructField field, Variable.Type type, String role) {
        DataType own = field.dataType();
        Column column = Columns.named(field.name());
        if (type == Variable.Type.LEVELS) {
            if (!Columns.isNumber(own) && !isDate(own) && !(own instanceof StringType)) {
                throw Columns.wrongType(field, role, "plain values such as strings, numbers or dates");
            }
            return column.cast(DataTypes.StringType);
        }
        if (type == Variable.Type.DATE && isDate(own)) {
            return days(column, own);
        }
        // A column of nulls alone has no type.
        if (!Columns.isNumber(own) && !own.equals(DataTypes.NullType)) {
            throw Columns.wrongType(
                    field,
                    role,
                    type == Variable.Type.DATE
                            ? "dates"
                            : "numbers" + (own instanceof StringType ? Cells.CAST_ADVICE : ""));
        }
        return column.cast(DataTypes.DoubleType);
    }

    /** The session's time zone plays no part. */
    private static Column days(Column column, DataType type) {
        if (type instanceof TimestampType) {
            return column.cast(DataTypes.DoubleType).divide(SECONDS_PER_DAY);
        }
        Column days = functions.unix_date(column.cast(DataTypes.DateType)).cast(DataTypes.DoubleType);
        Column seconds = functions
                .hour(column)
                .multiply(3600)
                .plus(functions.minute(column).multiply(60))
                .plus(functions.second(column));
        return type instanceof DateType ? days : days.plus(seconds.divide(SECONDS_PER_DAY));
    }
}
