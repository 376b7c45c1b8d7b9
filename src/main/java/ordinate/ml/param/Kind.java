package ordinate.ml.param;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import ordinate.InputException;
import ordinate.format.Decimals;
import ordinate.format.Json;
import ordinate.format.Text;

/** The type of a parameter, and how a flag's text or a JSON value becomes one. */
public enum Kind {
    BOOLEAN("true|false"),
    INT("N"),
    LONG("N"),
    DOUBLE("X"),
    STRING("TEXT"),
    INTS("N,..."),
    DOUBLES("X,..."),
    STRINGS("NAME,..."),
    MATRIX("X,...;..."),
    /** Values by name, kept as the text of a JSON object. */
    NAMED("NAME=X,..."),
    /** Rows of such values, kept as the text of a JSON list. */
    NAMED_ROWS("NAME=X,...;...");

    private final String placeholder;

    Kind(String placeholder) {
        this.placeholder = placeholder;
    }

    /** How help shows the value. */
    public String placeholder() {
        return placeholder;
    }

    /** Whether it holds the values by name of another parameter, as JSON. */
    public boolean isNamed() {
        return this == NAMED || this == NAMED_ROWS;
    }

    /** The value in this kind's Java type. */
    Object convert(Object raw) {
        return switch (this) {
            case BOOLEAN -> bool(raw);
            case INT -> (int) whole(raw, Integer.MAX_VALUE);
            case LONG -> whole(raw, Long.MAX_VALUE);
            case DOUBLE -> number(raw);
            case STRING -> text(raw);
            case INTS ->
                raw instanceof int[]
                        ? raw
                        : items(raw, ",").stream()
                                .mapToInt(item -> (int) whole(item, Integer.MAX_VALUE))
                                .toArray();
            case DOUBLES ->
                raw instanceof double[]
                        ? raw
                        : items(raw, ",").stream().mapToDouble(Kind::number).toArray();
            case STRINGS -> items(raw, ",").stream().map(Kind::text).toArray(String[]::new);
            case NAMED -> Grid.toJson(named(raw));
            case NAMED_ROWS -> Grid.toJson(namedRows(raw));
            case MATRIX ->
                items(raw, ";").stream()
                        .map(row -> (double[]) DOUBLES.convert(row instanceof Number ? "a row" : row))
                        .toArray(double[][]::new);
        };
    }

    private static boolean bool(Object raw) {
        String word = raw instanceof String text ? Text.trim(text).toLowerCase(Locale.ROOT) : String.valueOf(raw);
        if (!word.equals("true") && !word.equals("false")) {
            throw mismatch(raw, "true or false");
        }
        return word.equals("true");
    }

    private static long whole(Object raw, long most) {
        if (raw instanceof String text && Text.trim(text).matches("-?\\d{1,18}")) {
            return whole(Long.valueOf(Text.trim(text)), most);
        }
        double number = number(raw);
        if (number != Math.rint(number) || Math.abs(number) > (double) most) {
            throw mismatch(raw, "a whole number up to " + most);
        }
        return raw instanceof Long exact ? exact : (long) number;
    }

    static double number(Object raw) {
        if (raw instanceof Number number) {
            return number.doubleValue();
        }
        String text = raw instanceof String given ? Text.trim(given) : "";
        if (text.matches("(?i)[+-]?inf(inity)?")) {
            return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        double number = Decimals.parse(text);
        if (Double.isNaN(number)) {
            throw mismatch(raw, text.contains(",") ? "one number, with a decimal point" : "a number");
        }
        return number;
    }

    private static String text(Object raw) {
        if (!(raw instanceof String text)) {
            throw mismatch(raw, "a string");
        }
        return text;
    }

    /** The items of a list, an array, JSON in brackets, or text with this separator. */
    static List<?> items(Object raw, String separator) {
        if (raw instanceof String text) {
            return text.strip().startsWith("[")
                    ? items(Json.read(text, "the value"), separator)
                    : Arrays.stream(text.split(separator, -1)).map(Text::trim).toList();
        }
        if (raw instanceof double[] numbers) {
            return Arrays.stream(numbers).boxed().toList();
        }
        return raw instanceof List<?> list ? list : raw instanceof Object[] array ? Arrays.asList(array) : List.of(raw);
    }

    /** The members of a map, of a JSON object, or of NAME=VALUE,…, where a name may itself hold an equals sign. */
    static Map<String, Object> named(Object raw) {
        Object value = raw instanceof String text && text.strip().startsWith("{") ? Json.read(text, "the value") : raw;
        if (value instanceof Map<?, ?> map) {
            return Json.members(map);
        }
        Map<String, Object> members = new LinkedHashMap<>();
        for (Object item : items(value, ",")) {
            int sign = item instanceof String pair ? pair.lastIndexOf('=') : -1;
            if (sign < 0) {
                throw mismatch(item, "NAME=VALUE");
            }
            String name = Text.trim(item.toString().substring(0, sign));
            if (members.put(name, Text.trim(item.toString().substring(sign + 1))) != null) {
                throw new InputException(Text.quote(name) + " is given twice");
            }
        }
        return members;
    }

    static List<Map<String, Object>> namedRows(Object raw) {
        boolean isOne = raw instanceof String text && text.strip().startsWith("{");
        return isOne
                ? List.of(named(raw))
                : items(raw, ";").stream().map(Kind::named).toList();
    }

    private static InputException mismatch(Object raw, String wanted) {
        return new InputException(show(raw) + " is not " + wanted);
    }

    /** A value for a message. */
    static String show(Object value) {
        String deep = Arrays.deepToString(new Object[] {value});
        return value instanceof Number || value instanceof Boolean
                ? value.toString()
                : Text.quote(deep.substring(1, deep.length() - 1));
    }
}
