package ordinate.ml.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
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

    /** The value of a key, or null. */
    static String lookUp(Map<String, String> values, String key) {
        return "try_element_at(map"
                + list(values.entrySet().stream().map(entry -> entry.getKey() + ", " + entry.getValue())) + ", " + key
                + ")";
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
