package ordinate.spark.table;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.InputException;
import ordinate.format.CellFormat;
import ordinate.format.Limits;
import ordinate.format.Text;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Missing;
import ordinate.scoring.encoding.Variable;

/** Makes the {@link Encoding} of a surveyed table, and says what a user should know about it. */
final class EncodingLearner {
    /** The columns that one warning names. */
    private static final int NAMED = 8;

    private final TableLayout layout;
    private final TableSurvey survey;
    private final Consumer<String> warn;

    /** The field of each variable. */
    private final List<Integer> kept;

    /** @param dropsIds whether the features were taken by default, so that an id among them is not meant as one */
    EncodingLearner(TableLayout layout, TableSurvey survey, boolean dropsIds, Consumer<String> warn) {
        this.layout = layout;
        this.survey = survey;
        this.warn = warn;
        List<Integer> ids = IntStream.range(0, layout.variables())
                .filter(this::isId)
                .boxed()
                .toList();
        String fate = dropsIds
                ? "it is taken for an id and left out"
                : "each of its levels fits one row and predicts no other; if it is an id, take it out of featureCols";
        ids.forEach(f -> warn.accept("the column " + Text.quote(layout.name(f)) + " differs in every row, so " + fate));
        List<Integer> dropped = dropsIds ? ids : List.of();
        kept = IntStream.range(0, layout.variables())
                .filter(f -> !dropped.contains(f))
                .boxed()
                .toList();
        if (!dropped.isEmpty()
                && layout.levelEffects().isEmpty()
                && dropped.size() == layout.spec().roles().featureCols().size()) {
            throw new InputException("the input has no features: all its columns are ids or have other roles");
        }
        survey.unlisted.removeAll(dropped);
    }

    private boolean isId(int f) {
        Field field = layout.fields().get(f);
        return field.hasLevels()
                && !field.declared()
                && survey.isId(f)
                && layout.interactions().stream().flatMapToInt(IntStream::of).noneMatch(factor -> factor == f);
    }

    int[] fields() {
        return kept.stream().mapToInt(Integer::intValue).toArray();
    }

    /**
     * Call it once the survey lists every level.
     *
     * @param knots by field, for those that get curves
     */
    Encoding encoding(Map<Integer, Knots> knots) {
        List<Variable> variables = kept.stream().map(this::variable).toList();
        List<Effect> effects = new ArrayList<>();
        int featureCols = (int) kept.stream()
                .filter(f -> f < layout.spec().roles().featureCols().size())
                .count();
        IntStream.range(0, featureCols)
                .filter(v -> layout.levelEffects().stream()
                        .noneMatch(factors -> factors.length == 1 && factors[0] == kept.get(v)))
                .forEach(v -> effects.add(Effect.main(v)));
        int products = 0;
        while (products < layout.spec().interactions().size()) {
            effects.add(product(products++, variables, true));
        }
        LevelEffects byLevel = layout.spec().levelEffects();
        for (int k = 0; k < layout.levelEffects().size(); k++) {
            int[] factors = layout.levelEffects().get(k);
            // A random slope has no indicators of gaps, which could not share its variance.
            Effect effect =
                    factors.length == 1 ? Effect.main(kept.indexOf(factors[0])) : product(products++, variables, false);
            if (k >= byLevel.fixed().size() && effect.size(variables) == 1) {
                throw new InputException("the random effect " + Text.quote(effect.name(variables))
                        + " has only one level, "
                        + Text.quote(variables.get(effect.factors()[0]).levels().get(0))
                        + ", and a variance needs two or more");
            }
            effects.add(effect);
        }
        // A random slope stays a slope.
        addCurves(effects.subList(0, effects.size() - layout.levelEffects().size()), variables, knots);
        Map<String, Long> imputed = new LinkedHashMap<>();
        kept.stream()
                .filter(f -> survey.tallies[f].gaps > 0)
                .forEach(f -> imputed.put(layout.name(f), survey.tallies[f].gaps));
        if (!imputed.isEmpty()) {
            warn.accept("filled in missing values with the column's mean: " + counts(imputed));
        }
        return new Encoding(
                variables,
                effects,
                new Encoding.Sections(
                        featureCols, byLevel.fixed().size(), byLevel.random().size()));
    }

    /** The effect of the layout's k-th interaction. */
    private Effect product(int k, List<Variable> variables, boolean marksGaps) {
        int[] factors =
                IntStream.of(layout.interactions().get(k)).map(kept::indexOf).toArray();
        return Effect.interaction(
                factors,
                variables,
                survey.levels.of(layout.fields().size() + k).stream()
                        .flatMap(levels -> combinations((List<?>) levels, factors, variables)
                                .limit(marksGaps ? Long.MAX_VALUE : 1)));
    }

    /** Puts a curve in each effect whose only number has knots. Beside other numbers, a column stays the number that it is. */
    private void addCurves(List<Effect> effects, List<Variable> variables, Map<Integer, Knots> knots) {
        long values = 0;
        Map<Integer, Knots> unused = new TreeMap<>(knots);
        for (int e = 0; e < effects.size(); e++) {
            Effect effect = effects.get(e);
            int[] numbers = IntStream.of(effect.factors())
                    .filter(factor -> !variables.get(factor).hasLevels())
                    .toArray();
            Knots own = numbers.length == 1 ? knots.get(kept.get(numbers[0])) : null;
            if (own != null) {
                values += (long) own.slots() * Math.max(1, effect.keys().length);
                if (values > Limits.CURVE_VALUES) {
                    throw new InputException("with " + Text.quote(effect.name(variables)) + " the curves have " + values
                            + " coefficients, past the limit of " + Limits.CURVE_VALUES + "; lower maxKnots");
                }
                effects.set(e, effect.curved(own, variables));
                unused.remove(kept.get(numbers[0]));
            }
        }
        unused.forEach((f, own) ->
                warn.accept(CurveColumns.parameter(own.isSmooth()) + " has no effect on " + Text.quote(layout.name(f))
                        + ", which is only in products with other numbers or in random slopes; add it to featureCols"));
    }

    /** Such as "3 in 'age', 1 in 'sex'". */
    static String counts(Map<String, Long> byColumn) {
        return byColumn.entrySet().stream()
                        .limit(NAMED)
                        .map(entry -> entry.getValue() + " in " + Text.quote(entry.getKey()))
                        .collect(Collectors.joining(", "))
                + (byColumn.size() <= NAMED
                        ? ""
                        : ", and "
                                + byColumn.values().stream()
                                        .skip(NAMED)
                                        .mapToLong(Long::longValue)
                                        .sum() + " in other columns");
    }

    private Variable variable(int f) {
        Field field = layout.fields().get(f);
        CellFormat format = field.blank().ownFormat().orElse(null);
        if (field.hasLevels()) {
            List<String> levels = survey.sortedLevels(f);
            LevelWarnings.of(field, levels, survey.tallies[f].spellings).forEach(warn);
            survey.tallies[f]
                    .formats
                    .warnings(field.name(), field.blank().format())
                    .forEach(warn);
            return Variable.ofLevels(field.name(), levels).withFormat(format);
        }
        TableSurvey.Tally tally = survey.tallies[f];
        double mean = layout.spec().missing() != Missing.IMPUTE
                ? Double.NaN
                : tally.weight.value() > 0 ? tally.weightedSum.value() / tally.weight.value() : 0;
        return Variable.ofNumbers(field.name(), field.type(), mean, tally.gaps > 0)
                .withFormat(format);
    }

    /** The slots that a row with these levels fills: a gap among numbers has the mean's, and then its own. */
    private static Stream<int[]> combinations(List<?> levels, int[] factors, List<Variable> variables) {
        List<int[]> all = new ArrayList<>(List.of(new int[factors.length]));
        for (int k = 0; k < factors.length; k++) {
            Variable variable = variables.get(factors[k]);
            for (int[] slots : List.copyOf(all)) {
                slots[k] = variable.hasLevels() ? variable.lookup().exact((String) levels.get(k)) : Variable.VALUE;
                if (!variable.hasLevels() && levels.get(k).equals(Variable.MISSING)) {
                    int[] indicator = slots.clone();
                    indicator[k] = Variable.GAP;
                    all.add(indicator);
                }
            }
        }
        return all.stream();
    }
}
