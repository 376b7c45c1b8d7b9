package ordinate.ml.param;

import static ordinate.atom.Numbers.INFINITY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.Dense;
import ordinate.model.spec.ModelTerm;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Variable;
import ordinate.spark.cluster.Sizes;
import ordinate.spark.encoding.ReferenceLevels;
import ordinate.spark.read.Classes;
import ordinate.spark.read.Source;
import ordinate.spark.table.TableSource;

/** Turns the parameters that name features or columns into those with an entry for each feature. */
public final class PerFeature {
    private final Values values;

    /** Those of the shared features, which are all that these parameters are about. */
    private final List<String> names;

    private final Encoding encoding;
    private final List<ModelTerm> terms;
    private final Consumer<String> warn;

    private PerFeature(Values values, List<String> names, Encoding encoding, Consumer<String> warn) {
        this.values = values;
        this.names = names.subList(0, names.size() - encoding.terms().featuresByLevel());
        this.encoding = encoding;
        this.warn = warn;
        terms = encoding.terms().in(ModelTerm.Role.SHARED).list();
    }

    /** As {@link #resolve(Values, Source, Consumer)}, after a fit that has given the warnings. */
    public static Values resolve(Values values, Source source) {
        return resolve(values, source, warning -> {});
    }

    /** The values with their names resolved among the features of a source. A level that the data lacks is warned of. */
    public static Values resolve(Values values, Source source, Consumer<String> warn) {
        PerFeature features = new PerFeature(values, source.featureNames(), TableSource.encodingOf(source), warn);
        // A name that is wrong is refused before the fit.
        ReferenceLevels.slots(features.encoding, values.byName(Settings.REFERENCE_LEVELS));
        Map<Setting, Object> resolved = new LinkedHashMap<>();
        features.addNumbers(Settings.PENALTY_FACTORS, Settings.PENALTY_FACTORS_BY_NAME, 1, resolved);
        features.addNumbers(Settings.LOWER_BOUNDS, Settings.LOWER_BOUNDS_BY_NAME, -INFINITY, resolved);
        features.addNumbers(Settings.UPPER_BOUNDS, Settings.UPPER_BOUNDS_BY_NAME, INFINITY, resolved);
        if (values.has(Settings.CONSTRAINT_MATRIX_BY_NAME)) {
            resolved.put(Settings.CONSTRAINT_MATRIX, features.constraintRows());
        }
        boolean groupsLevels = values.flag(Settings.GROUP_LEVELS);
        if (groupsLevels && features.terms.stream().noneMatch(ModelTerm::hasLevels)) {
            throw new InputException("groupLevels groups the levels of columns, but no feature column has levels");
        }
        if (groupsLevels || values.has(Settings.FEATURE_GROUPS_BY_NAME)) {
            resolved.put(Settings.FEATURE_GROUPS, features.groups(groupsLevels));
        }
        return features.padded(
                values.without(Settings.CONSTRAINT_MATRIX_BY_NAME).with(resolved));
    }

    /** The values with entries that leave the features of fixed and random effects free. */
    private Values padded(Values given) {
        int width = names.size() + encoding.terms().featuresByLevel();
        if (width == names.size()) {
            return given;
        }
        Map<Setting, Object> longer = new LinkedHashMap<>();
        Map.of(Settings.PENALTY_FACTORS, 0.0, Settings.LOWER_BOUNDS, -INFINITY, Settings.UPPER_BOUNDS, INFINITY)
                .forEach((setting, free) -> {
                    if (given.has(setting)) {
                        longer.put(setting, padded(setting, given.numbers(setting), width, free));
                    }
                });
        if (given.has(Settings.CONSTRAINT_MATRIX)) {
            longer.put(
                    Settings.CONSTRAINT_MATRIX,
                    Stream.of(given.or(Settings.CONSTRAINT_MATRIX, new double[0][]))
                            .map(row -> padded(Settings.CONSTRAINT_MATRIX, row, width, 0))
                            .toArray(double[][]::new));
        }
        if (given.has(Settings.FEATURE_GROUPS)) {
            int[] groups = given.or(Settings.FEATURE_GROUPS, new int[0]);
            requireWidth(Settings.FEATURE_GROUPS, groups.length);
            int[] ids = IntStream.of(groups).sorted().distinct().toArray();
            longer.put(
                    Settings.FEATURE_GROUPS,
                    IntStream.range(0, width)
                            .map(j -> j < groups.length ? Arrays.binarySearch(ids, groups[j]) : j)
                            .toArray());
        }
        return given.with(longer);
    }

    private double[] padded(Setting setting, double[] shared, int width, double free) {
        requireWidth(setting, shared.length);
        double[] all = Arrays.copyOf(shared, width);
        Arrays.fill(all, shared.length, width, free);
        return all;
    }

    private void addNumbers(Setting byPosition, Setting byName, double otherwise, Map<Setting, Object> resolved) {
        if (values.has(byName)) {
            double[] numbers =
                    values.has(byPosition) ? values.numbers(byPosition).clone() : Dense.filled(names.size(), otherwise);
            requireWidth(byPosition, numbers.length);
            boolean isBound = !byPosition.equals(Settings.PENALTY_FACTORS);
            forEachNamed(
                    byName,
                    (term, value) -> (isBound ? constrained(term) : IntStream.range(term.from(), term.to()))
                            .forEach(j -> numbers[j] = Kind.number(value)));
            resolved.put(byPosition, numbers);
        }
    }

    /** What a bound or a constraint on a name applies to. The indicator of a number's gaps is in other units, so it must be named itself. */
    private IntStream constrained(ModelTerm term) {
        return IntStream.range(term.from(), term.to())
                .filter(j -> names.get(j).equals(term.name()) || !isGapIndicator(j));
    }

    private boolean isGapIndicator(int feature) {
        int e = encoding.effectOf(feature);
        Effect effect = encoding.effects().get(e);
        return effect.hasGap(effect.slots(feature - encoding.start(e), encoding.variables()), encoding.variables());
    }

    /** The name of a column stands for each of its features, so that one entry makes the sum of its levels. */
    private double[][] constraintRows() {
        requireWidth(Settings.CONSTRAINT_MATRIX, names.size());
        Setting byName = Settings.CONSTRAINT_MATRIX_BY_NAME;
        return Kind.namedRows(values.text(byName)).stream()
                .map(given -> {
                    double[] row = new double[names.size()];
                    forEachNamed(
                            byName,
                            given,
                            (term, value) -> constrained(term).forEach(j -> row[j] = Kind.number(value)));
                    return row;
                })
                .toArray(double[][]::new);
    }

    /** A feature that nothing puts in a group is one of its own. */
    private int[] groups(boolean groupsLevels) {
        int[] given = values.or(
                Settings.FEATURE_GROUPS, IntStream.range(0, names.size()).toArray());
        requireWidth(Settings.FEATURE_GROUPS, given.length);
        Object[] labels = IntStream.of(given).boxed().toArray();
        terms.stream()
                .filter(term -> groupsLevels && term.hasLevels())
                .forEach(term -> Arrays.fill(labels, term.from(), term.to(), term));
        if (values.has(Settings.FEATURE_GROUPS_BY_NAME)) {
            forEachNamed(
                    Settings.FEATURE_GROUPS_BY_NAME,
                    (term, label) -> Arrays.fill(labels, term.from(), term.to(), Classes.show(label)));
        }
        Map<Object, Integer> ids = new HashMap<>();
        return Arrays.stream(labels)
                .mapToInt(label -> ids.computeIfAbsent(label, unseen -> ids.size()))
                .toArray();
    }

    private void requireWidth(Setting setting, int length) {
        if (names.isEmpty() && encoding.isNone()) {
            throw new InputException(setting.name() + " is given by name, but the features have no names");
        }
        if (length != names.size()) {
            throw new InputException(setting.name() + " has " + length + " entries for " + names.size() + " features"
                    + (encoding.terms().featuresByLevel() > 0 ? "; fixed and random effects take none" : ""));
        }
    }

    private void forEachNamed(Setting setting, BiConsumer<ModelTerm, Object> action) {
        forEachNamed(setting, Kind.named(values.text(setting)), action);
    }

    /** The names of an effect. A curve for each level has its number last, wherever the user has put it. */
    private Stream<String> spellings(Effect effect) {
        List<String> factors = IntStream.of(effect.factors())
                .mapToObj(factor -> encoding.variables().get(factor).name())
                .toList();
        int last = factors.size() - 1;
        return IntStream.rangeClosed(effect.knots() == null ? last : 0, last).mapToObj(place -> {
            List<String> order = new ArrayList<>(factors.subList(0, last));
            order.add(place, factors.get(last));
            return String.join(":", order);
        });
    }

    /** Columns come first, so that what is said of one of their features wins. */
    private void forEachNamed(Setting setting, Map<String, Object> given, BiConsumer<ModelTerm, Object> action) {
        Map<String, ModelTerm> known = new LinkedHashMap<>();
        for (int e = 0; e < terms.size(); e++) {
            ModelTerm term = terms.get(e);
            spellings(encoding.effects().get(e)).forEach(name -> known.putIfAbsent(name, term));
        }
        for (int j = 0; j < names.size(); j++) {
            if (given.containsKey(names.get(j))) {
                known.putIfAbsent(names.get(j), new ModelTerm(names.get(j), ModelTerm.Kind.NUMBER, j, j + 1));
            }
        }
        List<String> absent =
                given.keySet().stream().filter(name -> !known.containsKey(name)).toList();
        for (String name : absent) {
            if (encoding.terms().list().stream()
                            .anyMatch(term -> term.role() != ModelTerm.Role.SHARED
                                    && term.name().equals(name))
                    || (isPossibleFeature(name, false) && !isPossibleFeature(name, true))) {
                throw new InputException(setting.name() + " has no meaning for " + Text.quote(name)
                        + ", which is a fixed or a random effect");
            }
            if (!isPossibleFeature(name, true)) {
                throw InputException.unknown(
                                "feature or column",
                                name,
                                Stream.concat(known.keySet().stream(), names.stream())
                                        .distinct()
                                        .toList())
                        .at(setting.name());
            }
        }
        if (!absent.isEmpty()) {
            warn.accept(setting.name() + " names " + Sizes.count(absent.size(), "level")
                    + " that the data lacks, such as " + Text.quote(absent.get(0)) + "; the rest of it applies");
        }
        known.forEach((name, term) -> {
            if (given.containsKey(name)) {
                action.accept(term, given.get(name));
            }
        });
    }

    /** Whether a feature could have this name on other rows of the same columns: with other levels, or with gaps. */
    private boolean isPossibleFeature(String name, boolean shared) {
        // A level may have colons, but what follows one is a factor if it names a column.
        long factors = Stream.of(name.split(":", -1))
                .map(part -> part.split("=", -1)[0])
                .filter(part -> encoding.variables().stream()
                        .anyMatch(variable -> variable.name().equals(part)))
                .count();
        return IntStream.range(0, encoding.effects().size())
                .filter(e -> (encoding.role(e) == ModelTerm.Role.SHARED) == shared)
                .mapToObj(encoding.effects()::get)
                .filter(effect -> effect.factors().length >= factors)
                .map(effect -> IntStream.of(effect.factors())
                        .mapToObj(encoding.variables()::get)
                        .map(variable -> Pattern.quote(variable.name())
                                + (variable.hasLevels() ? "=(?s:.*)" : "(=" + Pattern.quote(Variable.MISSING) + ")?"))
                        .collect(Collectors.joining(":")))
                .anyMatch(name::matches);
    }
}
