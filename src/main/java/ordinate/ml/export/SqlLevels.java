package ordinate.ml.export;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import ordinate.scoring.encoding.CellKind;
import ordinate.scoring.encoding.Levels;

/**
 * {@link Levels#find} in SQL. Text is compared as bytes, which no collation touches. SQL cannot normalise Unicode, so
 * each level is listed in NFC and in NFD.
 *
 * @param trimmed the text of a cell without the spaces around it
 */
record SqlLevels(Levels levels, SqlColumn column, String trimmed) {
    /**
     * The slot of a cell whose text is exactly that of a level which its canonical text would not find; else null.
     *
     * @param text the cell's text, or null where the rule does not apply
     * @param isExceptional tells such levels, besides those that are not canonical themselves
     */
    List<String> exactSlot(String text, Predicate<String> isExceptional) {
        Map<String, Integer> exact = new LinkedHashMap<>();
        levels.list().stream()
                .filter(level -> !Levels.of(level).equals(level) || isExceptional.test(level))
                .forEach(level -> exact.put(level, levels.exact(level)));
        return lookUp(exact, Sql::bytesOf, Sql.bytes(text));
    }

    /** The slot of any other cell that is not null, or null if it has none. */
    String slot() {
        Levels.Index index = levels.index();
        boolean hasNumerals = index.kinds().contains(CellKind.NUMBER);
        String text = canonical(hasNumerals, index.kinds().contains(CellKind.TIME));
        List<String> attempts = new ArrayList<>();
        if (index.kinds().contains(CellKind.BOOLEAN)) {
            attempts.addAll(lookUp(
                    index.booleans(),
                    flag -> Sql.literal(flag.toString()),
                    Sql.onlyIf(column.isOfType("boolean"), column.text())));
        }
        String isFloating = column.isOfType("float", "double");
        attempts.addAll(
                lookUp(byText(), Sql::bytesOf, Sql.bytes(hasNumerals ? Sql.onlyIf("NOT " + isFloating, text) : text)));
        String isFloat = column.isOfType("float");
        String value = "IF(" + isFloat + ", CAST(try_cast(" + column.text() + " AS FLOAT) AS DOUBLE), try_cast("
                + trimmed + " AS DOUBLE)) + 0D";
        String isNumeral = "contains(" + text + ", '.') AND " + Sql.matches(trimmed, Levels.NUMERAL);
        String isExact = "IF(" + column.isText() + ", " + isNumeral + ", " + column.holds(List.of(CellKind.NUMBER))
                + ") AND abs(" + value + ") < " + Sql.literal(Levels.EXACT_WHOLE);
        attempts.addAll(lookUp(index.values(), Sql::literal, Sql.onlyIf(isFloating + " OR " + isExact, value)));
        attempts.addAll(lookUp(index.floats(), Sql::literal, Sql.onlyIf(isFloat, value)));
        return Sql.first(attempts);
    }

    private Map<String, Integer> byText() {
        Map<String, Integer> slots = new TreeMap<>(levels.index().aliases());
        levels.list().stream()
                .filter(level -> Levels.of(level).equals(level))
                .forEach(level -> slots.put(level, levels.exact(level)));
        Map.copyOf(slots).forEach((text, slot) -> slots.put(Normalizer.normalize(text, Normalizer.Form.NFD), slot));
        return slots;
    }

    /** {@link Levels#of}, in the steps that can lead to one of these levels. */
    private String canonical(boolean hasNumerals, boolean hasTimes) {
        String text = trimmed;
        if (hasTimes) {
            String utc = "CAST(TIMESTAMP_NTZ '1970-01-01 00:00:00' + INTERVAL '0.000001' SECOND * unix_micros("
                    + column.instant() + ") AS STRING)";
            text = Sql.replace(
                    "IF(" + column.isInstant() + ", " + utc + ", " + text + ")", Levels.TIMESTAMP, "$1 $2$3");
            text = Sql.replace(text, Levels.MIDNIGHT, "$1");
        }
        return hasNumerals ? Sql.replace(text, Levels.ZERO_FRACTION, "$1") : text;
    }

    /** The one lookup, or none if there is nothing to find. */
    private static <K extends Comparable<K>> List<String> lookUp(
            Map<K, Integer> slots, Function<K, String> literal, String key) {
        Map<String, String> entries = new LinkedHashMap<>();
        new TreeMap<>(slots).forEach((own, slot) -> entries.put(literal.apply(own), slot.toString()));
        return entries.isEmpty() ? List.of() : List.of(Sql.lookUp(Sql.map(entries), key));
    }
}
