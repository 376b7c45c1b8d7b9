package ordinate.ml.export;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import ordinate.format.Amounts;
import ordinate.format.CellFormat;
import ordinate.format.Dates;
import ordinate.format.Durations;

/**
 * {@link CellFormat#number(String)} in SQL, by the same regular expressions. Each expression here is null for text that is
 * not in the format, and reads trimmed text from the variable {@link #CELL}.
 */
final class SqlText {
    static final String CELL = "cell";

    private static final Pattern PARENTHESES = Pattern.compile("[(](.*)[)]");
    private static final Pattern ISO_DURATION = Pattern.compile(
            "(?<sign>-?)P(?=.)(?:(?<days>[0-9]+)D)?(?:T(?=.)(?:(?<hours>[0-9]+)H)?(?:(?<minutes>[0-9]+)M)?(?:(?<seconds>[0-9]+(?:[.][0-9]*)?)S)?)?");

    private SqlText() {}

    static String value(CellFormat format) {
        return switch (format.form()) {
            case TEXT -> "NULL";
            case NUMBER -> number(format);
            case DURATION -> duration(format);
            case DATE -> date(format);
        };
    }

    /** The named groups of a pattern, between bars; text that does not match stays as it is. */
    private static String groups(String text, Pattern pattern, String... groups) {
        return Sql.replace(text, pattern, "|${" + String.join("}|${", groups) + "}");
    }

    /** The body, in which {@link #part} reads the groups; null if the text had not matched. */
    private static String withParts(String name, String groups, int count, String body) {
        return Sql.let(
                name,
                "split(" + groups + ", '[|]')",
                Sql.onlyIf("size(" + name + ") = " + (count + 1) + " AND " + name + "[0] = ''", body));
    }

    /** A group, counted from 1. */
    private static String part(String name, int group) {
        return "try_element_at(" + name + ", " + (group + 1) + ")";
    }

    /** A group as a number; 0 if it is empty. */
    private static String count(String name, int group) {
        return "coalesce(try_cast(" + part(name, group) + " AS DOUBLE), 0D)";
    }

    private static String number(CellFormat format) {
        String bare = numeral(CELL, format.decimal());
        if (format.symbol().isEmpty()) {
            return "CASE lower(" + CELL + ") WHEN 'true' THEN 1D WHEN 'false' THEN 0D ELSE " + bare + " END";
        }
        String numeral = numeral(
                "concat(" + part("g", 3) + ", " + part("g", 4) + ", " + part("g", 5) + ", " + part("g", 6) + ")",
                format.decimal());
        String marked = withParts(
                "g",
                groups(CELL, Amounts.WITH_SYMBOL, "before", "after", "sign", "rest", "digits", "close"),
                6,
                Sql.onlyIf(
                        "concat(" + part("g", 1) + ", " + part("g", 2) + ") = " + Sql.literal(format.symbol()),
                        numeral));
        return format.symbol().equals(Amounts.PERCENT)
                ? Sql.first(List.of(marked + " / 100", Sql.onlyIf(bare + " = 0", "0D")))
                : Sql.first(List.of(marked, bare));
    }

    private static String numeral(String text, char decimal) {
        String matches = Sql.matches("n", decimal == ',' ? Amounts.WITH_COMMA : Amounts.WITH_POINT)
                + (decimal == 0 ? " AND NOT contains(n, ',')" : "");
        // translate drops the characters that it has no replacement for: those that group thousands.
        String digits = "translate(n, "
                + Sql.literal((decimal == ',' ? "\u2212,." : "\u2212.,") + Amounts.GROUPING_MARKS) + ", '-.')";
        return Sql.let(
                "n", Sql.replace(text, PARENTHESES, "-$1"), Sql.onlyIf(matches, "try_cast(" + digits + " AS DOUBLE)"));
    }

    private static String duration(CellFormat format) {
        String[] names = {"sign", "days", "hours", "minutes", "seconds"};
        String sign = "IF(" + part("g", 1) + " = '-', -1, 1)";
        String clock = "(3600 * " + count("g", 3) + " + 60 * " + count("g", 4) + " + " + count("g", 5) + ") / 86400";
        String isRead = format.pattern().equals(Durations.HOURS_AND_MINUTES)
                ? "true"
                : part("g", 3) + " = '' OR " + part("g", 5) + " != ''";
        return Sql.first(List.of(
                withParts(
                        "g",
                        groups(CELL, Durations.DURATION, names),
                        names.length,
                        Sql.onlyIf(isRead, count("g", 2) + " + " + sign + " * " + clock)),
                withParts(
                        "g",
                        groups(CELL, ISO_DURATION, names),
                        names.length,
                        sign + " * (" + count("g", 2) + " + " + clock + ")")));
    }

    private static String date(CellFormat format) {
        String pattern = format.pattern();
        boolean isOrder = pattern.equals(Dates.DAY_FIRST) || pattern.equals(Dates.MONTH_FIRST);
        String groups = CELL;
        for (Pattern form : Dates.FORMS) {
            boolean eitherOrder = form.equals(Dates.EITHER_ORDER);
            if (eitherOrder && pattern.equals(Dates.MONTH_FIRST)) {
                groups = groups(groups, form, "year", "day", "month", "clock");
            } else if (isOrder || !eitherOrder) {
                groups = groups(groups, form, "year", "month", "day", "clock");
            }
        }
        String year = "IF(length(%1$s) = 2, CAST(%2$d + pmod(CAST(%1$s AS INT) - %2$d, 100) AS STRING), %1$s)"
                .replace("%1$s", part("g", 1))
                .replace("%2$d", String.valueOf(Dates.FIRST_SHORT_YEAR));
        String month = "coalesce(try_cast(" + part("g", 2) + " AS INT), array_position("
                + Sql.array(Dates.MONTHS.stream().map(Sql::literal)) + ", lower(left(" + part("g", 2) + ", 3))))";
        String text = "concat(" + year + ", '-', CAST(" + month + " AS STRING), '-', " + part("g", 3) + ", ' ', "
                + clock("coalesce(nullif(" + part("g", 4) + ", ''), '0:00')") + ")";
        String byForm = withParts("g", groups, 4, SqlColumn.daysOf(text));
        return isOrder || pattern.isEmpty() ? byForm : Sql.first(List.of(byPattern(pattern), byForm));
    }

    /** A time of day as Spark reads one, with its seconds and an offset. */
    private static String clock(String text) {
        String given = "CAST(" + part("k", 1) + " AS INT)";
        String hour = "CASE WHEN " + part("k", 3) + " = '' THEN " + given + " WHEN " + given + " BETWEEN 1 AND 12 THEN "
                + given + " % 12 + IF(upper(" + part("k", 3) + ") = 'PM', 12, 0) END";
        return withParts(
                "k",
                groups(text, Dates.CLOCK, "hour", "rest", "half", "offset"),
                4,
                "concat(CAST(" + hour + " AS STRING), " + part("k", 2) + ", IF(length(" + part("k", 2)
                        + ") = 3, ':00', ''), coalesce(nullif(" + part("k", 4) + ", ''), 'Z'))");
    }

    /** Spark's patterns are those of {@code java.time} without u. A time that names no zone would get the session's, so it is given UTC's. */
    private static String byPattern(String pattern) {
        String unquoted = "(?=[^']*('[^']*'[^']*)*$)";
        String own = pattern.replaceAll("u" + unquoted, "y");
        String withoutZone = own.replaceAll("[VzOXxZ]" + unquoted, "");
        List<String> readings = new ArrayList<>();
        if (!needsZone(own)) {
            readings.add("try_to_timestamp(concat(" + CELL + ", '@Z'), " + Sql.literal(withoutZone + "[@X]") + ")");
        }
        if (!withoutZone.equals(own)) {
            readings.add("try_to_timestamp(" + CELL + ", " + Sql.literal(own) + ")");
        }
        return Sql.let("t", Sql.first(readings), new SqlColumn("t").days());
    }

    /** Whether a pattern has a zone outside its optional sections. */
    private static boolean needsZone(String pattern) {
        int depth = 0;
        for (char letter : pattern.replaceAll("'[^']*'", "").toCharArray()) {
            depth += letter == '[' ? 1 : letter == ']' ? -1 : 0;
            if (depth == 0 && "VzOXxZ".indexOf(letter) >= 0) {
                return true;
            }
        }
        return false;
    }
}
