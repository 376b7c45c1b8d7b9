package ordinate.ml.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;

/** Pieces of Spark SQL that mean the same under every setting of the session. */
final class Sql {
    /** Spark walks an expression by recursion, so a longer sum is bracketed into a tree. */
    private static final int LONGEST_SUM = 32;

    private Sql() {}

    static String column(String name) {
        if (name.contains("${")) {
            throw new InputException(
                    "Spark SQL would take the name of the column " + Text.quote(name) + " for a variable; rename it");
        }
        return "`" + name.replace("`", "``") + "`";
    }

    /** A String, Boolean or Double. How quotes, backslashes and variables are read is a setting, so such text goes as its bytes. */
    static String literal(Object value) {
        if (value instanceof String text) {
            return text.matches("[^'\\\\\\p{Cc}]*") && !text.contains("${")
                    ? "'" + text + "'"
                    : "CAST(X'" + HexFormat.of().formatHex(text.getBytes(UTF_8)) + "' AS STRING)";
        }
        if (value instanceof Double number) {
            return Double.isFinite(number) ? number + "D" : "CAST('" + number + "' AS DOUBLE)";
        }
        return value.toString();
    }

    /** The items, in brackets. */
    static String list(Stream<String> items) {
        return items.collect(Collectors.joining(", ", "(", ")"));
    }

    static String array(Stream<String> items) {
        return "array" + list(items);
    }

    static String map(Map<String, String> values) {
        return "map" + list(values.entrySet().stream().map(entry -> entry.getKey() + ", " + entry.getValue()));
    }

    /** The value of a key in a map, or of a place from 1 in an array; or null. */
    static String lookUp(String collection, String key) {
        return "try_element_at(" + collection + ", " + key + ")";
    }

    /** The first of the values that is not null. */
    static String first(List<String> values) {
        return values.isEmpty() ? "NULL" : values.size() == 1 ? values.get(0) : "coalesce" + list(values.stream());
    }

    /** The value, or null unless the condition holds. */
    static String onlyIf(String condition, String value) {
        return "IF(" + condition + ", " + value + ", NULL)";
    }

    /** An expression of text as its bytes, which are compared alike under every collation. */
    static String bytes(String text) {
        return "CAST(" + text + " AS BINARY)";
    }

    static String bytesOf(String text) {
        return "binary(" + literal(text) + ")";
    }

    static String matches(String text, Pattern pattern) {
        return "regexp_like(" + text + ", " + whole(pattern) + ")";
    }

    /** The replacement, if the whole text matches; else the text. */
    static String replace(String text, Pattern pattern, String replacement) {
        return "regexp_replace(" + text + ", " + whole(pattern) + ", " + literal(replacement) + ")";
    }

    private static String whole(Pattern pattern) {
        return literal(((pattern.flags() & Pattern.CASE_INSENSITIVE) != 0 ? "(?i)" : "") + "^(?:" + pattern + ")$");
    }

    /** Fails with a message that ends in the text of an expression. */
    static String error(String message, String text) {
        return "raise_error(concat(" + literal(message.replace('\'', '"')) + ", coalesce(" + text + ", 'null')))";
    }

    /** The clause of a CASE that fails under a condition. */
    static String refusal(String condition, String message, String text) {
        return "WHEN " + condition + " THEN " + error(message, text);
    }

    /** The body, in which the name stands for a value that is computed once. */
    static String let(String name, String value, String body) {
        return "transform(array(" + value + "), " + name + " -> " + body + ")[0]";
    }

    static String sum(List<String> terms) {
        int half = terms.size() / 2;
        return "("
                + (terms.size() <= LONGEST_SUM
                        ? String.join("\n  + ", terms)
                        : sum(terms.subList(0, half)) + "\n  + " + sum(terms.subList(half, terms.size())))
                + ")";
    }
}
