package ordinate.ml.export;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ordinate.format.Cells;
import ordinate.format.Decimals;
import ordinate.scoring.encoding.Variable;

/**
 * How SQL reads one column of a raw table, whatever its type turns out to be. It follows {@code CellColumns} and
 * {@link Variable#slotOfCell}.
 *
 * @param column quoted
 */
record SqlCell(Variable variable, String column) {
    /** A double tells apart all whole numbers of so many digits. */
    private static final int EXACT_DIGITS = 15;

    /** A column as doubles, with null for NaN. */
    static String number(String column) {
        return "nanvl(CAST(" + column + " AS DOUBLE), NULL)";
    }

    String isGap() {
        return variable.hasLevels()
                ? "(" + column + " IS NULL OR " + text() + " IN "
                        + Sql.list(Cells.GAPS.stream().sorted().map(Sql::literal)) + ")"
                : given() + " IS NULL";
    }

    /** The factor that a slot of a column of numbers or dates gives to a feature. */
    String factor(int slot) {
        if (slot == Variable.GAP) {
            return "IF(" + isGap() + ", 1D, 0D)";
        }
        return Double.isNaN(variable.mean())
                ? given()
                : "coalesce(" + given() + ", " + Sql.literal(variable.mean()) + ")";
    }

    private String given() {
        if (variable.type() != Variable.Type.DATE) {
            return number(column);
        }
        return ("IF(typeof(%1$s) = 'timestamp', CAST(CAST(%1$s AS TIMESTAMP) AS DOUBLE) / 86400, "
                        + "unix_date(CAST(%2$s AS DATE)) + (hour(%2$s) * 3600 + minute(%2$s) * 60 + second(%2$s)) / 86400)")
                .formatted(column, "CAST(" + column + " AS TIMESTAMP_NTZ)");
    }

    private String text() {
        return "CAST(" + column + " AS STRING)";
    }

    /** The level, if the model has it. */
    String level() {
        List<String> numerals = variable.levels().stream()
                .filter(level -> Double.isFinite(Decimals.parse(level)))
                .toList();
        String level = text();
        if (!numerals.isEmpty()) {
            Map<String, String> byValue = new LinkedHashMap<>();
            numerals.forEach(
                    numeral -> byValue.putIfAbsent(Sql.literal(Decimals.parse(numeral) + 0.0), Sql.literal(numeral)));
            String whole = "regexp_replace(" + level + ", '^(-?[0-9]+)[.]0+$', '$1')";
            level = "CASE WHEN array_contains(" + Sql.array(numerals.stream().map(Sql::literal)) + ", " + whole
                    + ") THEN " + whole
                    + " WHEN contains(" + whole + ", '.') OR typeof(" + column + ") NOT LIKE 'string%' AND length("
                    + whole + ") <= " + EXACT_DIGITS
                    + " THEN coalesce(" + Sql.lookUp(byValue, "try_cast(" + level + " AS DOUBLE) + 0D") + ", " + level
                    + ") ELSE " + level + " END";
        }
        return variable.levels().contains(Variable.MISSING)
                ? "IF(" + isGap() + ", " + Sql.literal(Variable.MISSING) + ", " + level + ")"
                : level;
    }
}
