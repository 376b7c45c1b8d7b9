package ordinate.ml.export;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import ordinate.format.Text;
import ordinate.scoring.encoding.CellKind;

/**
 * A column whose type is known only where the SQL runs. Spark checks every branch against that type, and then drops those
 * that {@code typeof} rules out. So a branch reaches the value through its text, which every type has.
 *
 * @param sql its quoted name
 */
record SqlColumn(String sql) {
    private static final String SPACES = Sql.literal(Text.spaces());

    static SqlColumn named(String name) {
        return new SqlColumn(Sql.column(name));
    }

    String text() {
        return "CAST(" + sql + " AS STRING)";
    }

    String trimmed() {
        return "btrim(" + text() + ", " + SPACES + ")";
    }

    String isOfType(String... types) {
        return "typeof(" + sql + ") IN " + Sql.list(Stream.of(types).map(Sql::literal));
    }

    /** Whether the column's type is of one of these kinds. Three letters tell, whatever its precision or collation. */
    String holds(Collection<CellKind> kinds) {
        return "left(typeof(" + sql + "), 3) IN "
                + Sql.list(kinds.stream()
                        .flatMap(kind -> switch (kind) {
                            case TEXT -> Stream.of("str", "var", "cha", "voi");
                            case NUMBER -> Stream.of("tin", "sma", "int", "big", "flo", "dou", "dec");
                            case BOOLEAN -> Stream.of("boo");
                            case TIME -> Stream.of("dat", "tim");
                        })
                        .map(Sql::literal));
    }

    /** The clause of a CASE that refuses the column of this name unless it holds one of these kinds. */
    String typeCheck(String name, Collection<CellKind> kinds) {
        return Sql.refusal(
                "NOT " + holds(kinds),
                "the type of column " + Text.quote(name) + " cannot mean what it meant in training: ",
                "typeof(" + sql + ")");
    }

    String isText() {
        return holds(List.of(CellKind.TEXT));
    }

    /** Whether it is a timestamp whose text depends on the session's time zone. */
    String isInstant() {
        return isOfType("timestamp", "timestamp_ltz");
    }

    String instant() {
        return "try_cast(" + sql + " AS TIMESTAMP_LTZ)";
    }

    /** The days since 1970, in UTC, of a date or a timestamp of either kind. */
    String days() {
        String inUtc = "concat(" + text() + ", IF(" + isOfType("date") + ", ' 00:00:00Z', 'Z'))";
        return "IF(" + isInstant() + ", " + daysOf(sql) + ", " + daysOf(inUtc) + ")";
    }

    /** The days since 1970 of an instant, or of its text with an offset. */
    static String daysOf(String instant) {
        return "CAST(try_cast(" + instant + " AS TIMESTAMP_LTZ) AS DOUBLE) / 86400";
    }
}
