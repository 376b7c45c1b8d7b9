package ordinate.ml.param;

import static ordinate.atom.Numbers.INFINITY;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.linalg.Dense;
import ordinate.scoring.encoding.Encoding;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Source;
import ordinate.spark.table.TableSource;

/** Turns the parameters that name features or columns into those with an entry for each feature. */
public final class PerFeature {
    private final Values values;
    private final List<String> names;
    private final List<Encoding.Span> spans;

    private PerFeature(Values values, List<String> names, List<Encoding.Span> spans) {
        this.values = values;
        this.names = names;
        this.spans = spans;
    }

    /** The values with their names resolved among the features of a source. */
    public static Values resolve(Values values, Source source) {
        PerFeature features = new PerFeature(
                values, source.featureNames(), TableSource.encodingOf(source).spans());
        Map<Setting, Object> resolved = new LinkedHashMap<>();
        features.addNumbers(Settings.PENALTY_FACTORS, Settings.PENALTY_FACTORS_BY_NAME, 1, resolved);
        features.addNumbers(Settings.LOWER_BOUNDS, Settings.LOWER_BOUNDS_BY_NAME, -INFINITY, resolved);
        features.addNumbers(Settings.UPPER_BOUNDS, Settings.UPPER_BOUNDS_BY_NAME, INFINITY, resolved);
        boolean groupsLevels = values.flag(Settings.GROUP_LEVELS);
        if (groupsLevels && features.spans.stream().noneMatch(Encoding.Span::hasLevels)) {
            throw new InputException("groupLevels groups the levels of columns, but no feature column has levels");
        }
        if (groupsLevels || values.has(Settings.FEATURE_GROUPS_BY_NAME)) {
            resolved.put(Settings.FEATURE_GROUPS, features.groups(groupsLevels));
        }
        return values.with(resolved);
    }

    private void addNumbers(Setting byPosition, Setting byName, double otherwise, Map<Setting, Object> resolved) {
        if (values.has(byName)) {
            double[] numbers =
                    values.has(byPosition) ? values.numbers(byPosition).clone() : Dense.filled(names.size(), otherwise);
            requireWidth(byPosition, numbers.length);
            forEachNamed(byName, (span, value) -> Arrays.fill(numbers, span.from(), span.to(), Kind.number(value)));
            resolved.put(byPosition, numbers);
        }
    }

    /** A feature that nothing puts in a group is one of its own. */
    private int[] groups(boolean groupsLevels) {
        int[] given = values.or(
                Settings.FEATURE_GROUPS, IntStream.range(0, names.size()).toArray());
        requireWidth(Settings.FEATURE_GROUPS, given.length);
        Object[] labels = IntStream.of(given).boxed().toArray();
        spans.stream()
                .filter(span -> groupsLevels && span.hasLevels())
                .forEach(span -> Arrays.fill(labels, span.from(), span.to(), span));
        if (values.has(Settings.FEATURE_GROUPS_BY_NAME)) {
            forEachNamed(
                    Settings.FEATURE_GROUPS_BY_NAME,
                    (span, label) -> Arrays.fill(labels, span.from(), span.to(), Classes.show(label)));
        }
        Map<Object, Integer> ids = new HashMap<>();
        return Arrays.stream(labels)
                .mapToInt(label -> ids.computeIfAbsent(label, unseen -> ids.size()))
                .toArray();
    }

    private void requireWidth(Setting setting, int length) {
        if (names.isEmpty()) {
            throw new InputException(setting.name() + " is given by name, but the features have no names");
        }
        if (length != names.size()) {
            throw new InputException(setting.name() + " has " + length + " entries for " + names.size() + " features");
        }
    }

    /** Columns come first, so that what is said of one of their features wins. */
    private void forEachNamed(Setting setting, BiConsumer<Encoding.Span, Object> action) {
        Map<String, Encoding.Span> known = new LinkedHashMap<>();
        spans.forEach(span -> known.putIfAbsent(span.name(), span));
        Map<String, Object> given = Kind.named(values.text(setting));
        for (int j = 0; j < names.size(); j++) {
            if (given.containsKey(names.get(j))) {
                known.putIfAbsent(names.get(j), new Encoding.Span(names.get(j), j, j + 1, false));
            }
        }
        for (String name : given.keySet()) {
            if (!known.containsKey(name)) {
                throw InputException.unknown(
                                "feature or column",
                                name,
                                Stream.concat(known.keySet().stream(), names.stream())
                                        .distinct()
                                        .toList())
                        .at(setting.name());
            }
        }
        known.forEach((name, span) -> {
            if (given.containsKey(name)) {
                action.accept(span, given.get(name));
            }
        });
    }
}
