package ordinate.scoring.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import ordinate.InputException;
import ordinate.format.Json;
import org.jspecify.annotations.Nullable;

/**
 * A value that {@link Json} has read, with its place in the document for the message that refuses it.
 *
 * @param value null for a member that is not there
 */
record JsonValue(String place, @Nullable Object value) {
    InputException mustBe(String wanted) {
        return new InputException(place + (value == null ? " is missing" : " must be " + wanted));
    }

    boolean isPresent() {
        return value != null;
    }

    Map<?, ?> object() {
        if (value instanceof Map<?, ?> members) {
            return members;
        }
        throw mustBe("an object");
    }

    JsonValue get(String member) {
        return new JsonValue(place.isEmpty() ? member : place + "." + member, object().get(member));
    }

    List<?> list() {
        if (value instanceof double[] numbers) {
            return Arrays.stream(numbers).boxed().toList();
        }
        if (value instanceof List<?> items) {
            return items;
        }
        throw mustBe("a list");
    }

    List<JsonValue> items() {
        List<JsonValue> items = new ArrayList<>();
        list().forEach(item -> items.add(new JsonValue(place + "[" + items.size() + "]", item)));
        return items;
    }

    List<JsonValue> items(int count) {
        List<JsonValue> items = items();
        if (items.size() != count) {
            throw mustBe("a list of " + count + ", not of " + items.size());
        }
        return items;
    }

    String text() {
        if (value instanceof String text) {
            return text;
        }
        throw mustBe("text");
    }

    List<String> distinctTexts() {
        List<?> items = list();
        if (!items.stream().allMatch(String.class::isInstance)
                || items.stream().distinct().count() < items.size()) {
            throw mustBe("a list of different texts");
        }
        return items.stream().map(String.class::cast).toList();
    }

    boolean flag() {
        if (value instanceof Boolean flag) {
            return flag;
        }
        throw mustBe("true or false");
    }

    double number() {
        if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            return number.doubleValue();
        }
        throw mustBe("a finite number");
    }

    double[] numbers() {
        if (value instanceof double[] numbers && DoubleStream.of(numbers).allMatch(Double::isFinite)) {
            return numbers;
        }
        throw mustBe("a list of finite numbers");
    }

    /** A whole number from 0 to below the bound. */
    int index(int bound) {
        double number = number();
        if (number != Math.rint(number) || number < 0 || number >= bound) {
            throw mustBe("a whole number from 0 to " + (bound - 1));
        }
        return (int) number;
    }

    <E extends Enum<E>> E choice(Class<E> type) {
        List<String> words =
                Arrays.stream(type.getEnumConstants()).map(ModelWriter::word).toList();
        if (!words.contains(text())) {
            throw mustBe("one of " + String.join(", ", words));
        }
        return type.getEnumConstants()[words.indexOf(text())];
    }
}
