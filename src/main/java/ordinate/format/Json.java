package ordinate.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import ordinate.InputException;
import ordinate.linalg.DoubleList;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON as plain values: Map, List, String, Boolean, Double, Long, and {@code double[]} for an array of numbers
 * alone, so that a matrix takes 8 bytes an entry. Members that are null are left out. No class is ever chosen by the
 * text.
 */
public final class Json {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS,
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();

    /** For text that is in memory already. One string in it may hold a whole model, past Jackson's usual 20 million characters. */
    private static final JsonFactory OF_TEXT = FACTORY.rebuild()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private Json() {}

    /** The one object in a file. */
    public static Map<String, Object> readObject(InputStream in, String name) throws IOException {
        try (JsonParser parser = FACTORY.createParser(Text.utf8(in, StandardCharsets.UTF_8))) {
            return whole(parser, name, true) instanceof Map<?, ?> map ? members(map) : Map.of();
        } catch (CharConversionException e) {
            throw new InputException(name + ": not valid JSON: " + e.getMessage(), e);
        }
    }

    /** The one value in a string. */
    public static Object read(String text, String name) {
        try (JsonParser parser = OF_TEXT.createParser(text)) {
            return whole(parser, name, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A map that this class made, with its keys' type. */
    public static Map<String, Object> members(Map<?, ?> map) {
        Map<String, Object> members = new LinkedHashMap<>();
        map.forEach((key, value) -> members.put(String.valueOf(key), Objects.requireNonNull(value)));
        return members;
    }

    private static Object whole(JsonParser parser, String name, boolean mustBeObject) throws IOException {
        try {
            JsonToken first = parser.nextToken();
            if (first == null || (mustBeObject && first != JsonToken.START_OBJECT)) {
                throw new InputException(
                        first == null ? "there is no JSON here" : "the JSON must be one object, in braces");
            }
            Object value = present(value(parser, 0));
            if (parser.nextToken() != null) {
                throw new InputException("there is more after the end of the JSON");
            }
            return value;
        } catch (JsonProcessingException e) {
            String cause = e.getOriginalMessage()
                    .replaceAll("\\s*\\((start marker|for \\w+ starting) at .*", "")
                    .replaceAll("\\p{Cc}", " ");
            throw new InputException(place(parser, name) + ": not valid JSON: " + cause, e);
        } catch (InputException e) {
            throw e.at(place(parser, name));
        }
    }

    private static String place(JsonParser parser, String name) {
        return name + ", line " + parser.currentLocation().getLineNr();
    }

    private static @Nullable Object value(JsonParser parser, int depth) throws IOException {
        if (depth > Limits.JSON_DEPTH) {
            throw new InputException("the JSON is nested deeper than the limit of " + Limits.JSON_DEPTH + " levels");
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> object(parser, depth);
            case START_ARRAY -> array(parser, depth);
            case VALUE_NUMBER_INT ->
                parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                        ? (Object) parser.getDoubleValue()
                        : (Object) parser.getLongValue();
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            case VALUE_NULL -> null;
            default -> parser.getText();
        };
    }

    private static Map<String, Object> object(JsonParser parser, int depth) throws IOException {
        Map<String, Object> members = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.getText();
            parser.nextToken();
            Object value = value(parser, depth + 1);
            if (value != null && members.put(key, value) != null) {
                throw new InputException(Text.quote(key) + " is given twice");
            }
        }
        return members;
    }

    private static Object array(JsonParser parser, int depth) throws IOException {
        DoubleList numbers = new DoubleList();
        JsonToken token = parser.nextToken();
        for (; token.isNumeric(); token = parser.nextToken()) {
            numbers.add(parser.getDoubleValue());
        }
        if (token == JsonToken.END_ARRAY) {
            return numbers.toArray();
        }
        List<Object> items =
                new ArrayList<>(Arrays.stream(numbers.toArray()).boxed().toList());
        for (; token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            items.add(present(value(parser, depth + 1)));
        }
        return items;
    }

    private static Object present(@Nullable Object value) {
        if (value == null) {
            throw new InputException("null is not a value here");
        }
        return value;
    }
}
