package ordinate.scoring.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.scoring.encoding.Levels;
import org.jspecify.annotations.Nullable;

/**
 * The keys of some models, and the model of a row. A cell finds its key as it would a level, except that NA is a key like
 * any other: only null, NaN and empty text find the null key. A model without keys has one key of no columns.
 */
public final class Keys implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The slot of the null key. */
    public static final int NULL = -2;

    /** What {@link #find} gives for a row without a model. */
    public static final int NO_MODEL = -1;

    private final List<String> columns;
    private final List<Levels> values;

    /** For each model, the slot of each of its key's columns. */
    private final int[] slots;

    private final int size;
    private transient volatile @Nullable Map<List<Integer>, Integer> models;

    /**
     * @param keys the {@link #text} of each model's key
     * @param unfitted the keys that could not be fitted. Their values must stay known, or a row of 1.10 would find the model of 1.1
     */
    public Keys(List<String> columns, List<List<@Nullable String>> keys, List<List<@Nullable String>> unfitted) {
        this.columns = List.copyOf(columns);
        size = keys.size();
        values = IntStream.range(0, columns.size())
                .mapToObj(k -> new Levels(Stream.concat(keys.stream(), unfitted.stream())
                        .map(key -> key.get(k))
                        .filter(Objects::nonNull)
                        .distinct()
                        .sorted()
                        .toList()))
                .toList();
        slots = new int[size * columns.size()];
        Arrays.setAll(slots, at -> {
            String text = keys.get(at / columns.size()).get(at % columns.size());
            return text == null ? NULL : values.get(at % columns.size()).exact(text);
        });
    }

    /** The text of a key's value. Text is kept as it is, as two keys may have the same canonical form. */
    public static @Nullable String text(@Nullable Object value) {
        return value == null ? null : value instanceof String text ? text : Levels.of(value);
    }

    public List<String> columns() {
        return columns;
    }

    /** The values of one column, but for null. */
    public Levels values(int column) {
        return values.get(column);
    }

    /** The slot of each column in one model's key. */
    public List<Integer> slots(int model) {
        return Arrays.stream(slots, model * columns.size(), (model + 1) * columns.size())
                .boxed()
                .toList();
    }

    /** Whether no two models have the same key. */
    boolean areDistinct() {
        return models().size() == size;
    }

    /** The number of the model for these cells of the key's columns. */
    public int find(IntFunction<@Nullable Object> cells) {
        if (columns.isEmpty()) {
            return size == 0 ? NO_MODEL : 0;
        }
        Integer[] key = new Integer[columns.size()];
        for (int k = 0; k < key.length; k++) {
            try {
                key[k] = slot(values.get(k), cells.apply(k));
            } catch (InputException e) {
                throw e.at("column " + Text.quote(columns.get(k)));
            }
        }
        return models().getOrDefault(Arrays.asList(key), NO_MODEL);
    }

    private static int slot(Levels values, @Nullable Object cell) {
        if (cell == null) {
            return NULL;
        }
        if (cell instanceof Number number && Double.isNaN(number.doubleValue())) {
            return values.exact("NaN") == Levels.UNSEEN ? NULL : values.exact("NaN");
        }
        int slot = values.find(cell);
        return slot == Levels.UNSEEN
                        && cell instanceof String text
                        && Text.trim(text).isEmpty()
                ? NULL
                : slot;
    }

    private Map<List<Integer>, Integer> models() {
        Map<List<Integer>, Integer> known = models;
        if (known == null) {
            known = new HashMap<>(2 * size);
            for (int model = 0; model < size; model++) {
                known.putIfAbsent(slots(model), model);
            }
            models = known;
        }
        return known;
    }
}
