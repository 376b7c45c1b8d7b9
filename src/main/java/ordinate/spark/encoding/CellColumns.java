package ordinate.spark.encoding;

import static org.apache.spark.sql.functions.lit;

import java.time.Instant;
import java.util.Optional;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.CellOptions;
import ordinate.format.Text;
import ordinate.scoring.encoding.CellKind;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.read.ColumnFormats;
import ordinate.spark.read.Columns;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DateType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.sql.types.TimestampNTZType;
import org.apache.spark.sql.types.TimestampType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Hands a table's columns to a {@link Variable} as typed cells. Spark interprets none of them, and a time travels as its
 * microseconds in UTC, so that no setting of the session plays a part.
 */
public final class CellColumns {
    private static final long MICROS_PER_SECOND = 1_000_000;

    private CellColumns() {}

    /** What a column of features is taken for, unless it is declared categorical. */
    public static Variable.Type type(StructField field) {
        return field.dataType() instanceof StringType
                ? Variable.Type.LEVELS
                : isTime(field) ? Variable.Type.DATE : Variable.Type.NUMBER;
    }

    public static boolean isTime(StructField field) {
        DataType type = field.dataType();
        return type instanceof DateType || type instanceof TimestampType || type instanceof TimestampNTZType;
    }

    /** Empty for a type that no variable reads. A column of nulls alone has no type, and passes for text. */
    private static Optional<CellKind> kind(StructField field) {
        DataType type = field.dataType();
        if (type instanceof StringType || type.equals(DataTypes.NullType)) {
            return Optional.of(CellKind.TEXT);
        }
        if (Columns.isNumber(type)) {
            return Optional.of(type instanceof NumericType ? CellKind.NUMBER : CellKind.BOOLEAN);
        }
        return isTime(field) ? Optional.of(CellKind.TIME) : Optional.empty();
    }

    /**
     * The column whose values {@link #cell} takes, or an error if its type cannot mean what the variable does.
     *
     * @param role what it is wanted as, for the message
     */
    public static Column of(StructField field, Variable variable, String role) {
        CellKind kind = kind(field)
                .orElseThrow(() -> Columns.wrongType(field, role, "plain values such as strings, numbers or dates"));
        check(field, role, () -> variable.check(kind));
        Column column = Columns.named(field.name());
        if (kind == CellKind.TIME && variable.hasLocalTimes() && field.dataType() instanceof TimestampType) {
            return localOrUtc(column, variable);
        }
        boolean isQuantity = kind != CellKind.TEXT && kind != CellKind.TIME && !variable.hasLevels();
        return isQuantity ? column.cast(DataTypes.DoubleType) : typed(field);
    }

    /** The formats of the offset and the exposure: those in which a reader has read them, or else the options'. An empty name stands for none. */
    public static Encoding.Offsets offsets(
            StructType schema, String offsetCol, String exposureCol, CellOptions options) {
        return Encoding.Offsets.of(
                format(schema, offsetCol, "offset", options), format(schema, exposureCol, "exposure", options));
    }

    private static @Nullable CellFormat format(StructType schema, String name, String role, CellOptions options) {
        return name.isEmpty()
                ? null
                : ColumnFormats.of(Columns.find(schema, name, role)).orElse(options.numberFormat());
    }

    /** Refuses a column whose type could find none of these values of a key. */
    public static void checkKey(StructField field, Levels values) {
        kind(field).ifPresent(kind -> check(field, "key", () -> values.check(kind)));
    }

    /** The column whose values {@link #cell} takes, whatever they are to mean. Other types than a variable reads become text. */
    public static Column typed(StructField field) {
        Column column = Columns.named(field.name());
        if (field.dataType() instanceof TimestampType) {
            return functions.unix_micros(column);
        }
        if (isTime(field)) {
            return field.dataType() instanceof DateType ? midnight(column) : wallClock(column);
        }
        return Columns.isNumber(field.dataType()) ? column : column.cast(DataTypes.StringType);
    }

    private static void check(StructField field, String role, Runnable check) {
        try {
            check.run();
        } catch (InputException e) {
            throw e.at("the " + role + " column " + Text.quote(field.name()) + " is of type "
                    + field.dataType().simpleString());
        }
    }

    private static Column midnight(Column column) {
        return functions.unix_date(column.cast(DataTypes.DateType)).multiply(86_400 * MICROS_PER_SECOND);
    }

    /** The date and the time of day that a column shows, as if they were in UTC. */
    private static Column wallClock(Column column) {
        Column minutes = functions.hour(column).multiply(60).plus(functions.minute(column));
        Column micros = functions.date_part(lit("SECOND"), column).multiply(MICROS_PER_SECOND);
        return midnight(column).plus(minutes.multiply(60 * MICROS_PER_SECOND)).plus(micros.cast(DataTypes.LongType));
    }

    /** Format 2 named a timestamp by its text in the session's time zone, and that exact match comes first. */
    private static Column localOrUtc(Column column, Variable variable) {
        return functions
                .when(column.cast(DataTypes.StringType).isin(variable.levels().toArray()), wallClock(column))
                .otherwise(functions.unix_micros(column));
    }

    /**
     * The cell in a value of such a column, from a {@code Row} or an {@code InternalRow}.
     *
     * @param isTime what {@link #isTime} says of the table's own column
     */
    public static @Nullable Object cell(@Nullable Object value, boolean isTime) {
        if (isTime && value instanceof Long micros) {
            return Instant.ofEpochSecond(micros / MICROS_PER_SECOND, 1000 * (micros % MICROS_PER_SECOND));
        }
        if (value instanceof UTF8String text) {
            return text.toString();
        }
        return value instanceof Decimal decimal ? decimal.toJavaBigDecimal() : value;
    }
}
