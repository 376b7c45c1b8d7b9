package ordinate.spark.encoding;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Text;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.spec.Constraints;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.Levels;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Unpenalised levels are not identified beside their margin: the intercept for a column, and the effect without that
 * column for an interaction. Of the equally good fits, this picks the one whose reference level, by default the first, is at 0, as R's treatment
 * contrasts do. No score changes, and so neither does the certificate. A fixed effect keeps its median level at 0.
 */
public final class ReferenceLevels implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Leaves every fit as it is. */
    public static final ReferenceLevels NONE =
            new ReferenceLevels(Encoding.NONE, Map.of(), new boolean[0], new boolean[0], false, false);

    private final Encoding encoding;
    private final Map<Integer, Integer> references;

    /** By effect: whether no constraint involves it, and whether besides it has no penalty at any regParam. */
    private final boolean[] unconstrained;

    private final boolean[] free;
    private final boolean hasIntercept;
    private final boolean ignoresIntercept;

    private ReferenceLevels(
            Encoding encoding,
            Map<Integer, Integer> references,
            boolean[] unconstrained,
            boolean[] free,
            boolean hasIntercept,
            boolean ignoresIntercept) {
        this.encoding = encoding;
        this.references = references;
        this.unconstrained = unconstrained;
        this.free = free;
        this.hasIntercept = hasIntercept;
        this.ignoresIntercept = ignoresIntercept;
    }

    /**
     * For the fits of some models, which share their parameters for each feature.
     *
     * @param reachesZero whether any may have regParam 0
     */
    public static ReferenceLevels of(
            Encoding encoding, List<ModelSpec> specs, Map<String, Object> named, boolean reachesZero) {
        ModelSpec spec = specs.get(0);
        // The arrays are indexed below, perhaps before anything else has checked them.
        spec.check(encoding.width(), 0);
        Groups groups = new Groups(spec);
        Constraints limits = spec.constraints();
        boolean smoothed = specs.stream().anyMatch(each -> each.penalty().hasTv());
        List<ModelTerm> terms = encoding.terms().list();
        boolean[] unconstrained = new boolean[terms.size()];
        boolean[] free = new boolean[terms.size()];
        boolean needed = false;
        for (int e = 0; e < free.length; e++) {
            ModelTerm term = terms.get(e);
            unconstrained[e] = term.role() != ModelTerm.Role.RANDOM
                    && IntStream.range(term.from(), term.to())
                            .allMatch(j ->
                                    limits.lower(j) == -INFINITY && limits.upper(j) == INFINITY && !limits.involves(j));
            free[e] = unconstrained[e]
                    && !smoothed
                    && IntStream.range(term.from(), term.to()).allMatch(j -> groups.weight(j) == 0);
            needed |= term.hasLevels()
                    && term.role() == ModelTerm.Role.SHARED
                    && (reachesZero ? unconstrained[e] : free[e]);
        }
        return !needed
                ? NONE
                : new ReferenceLevels(
                        encoding,
                        slots(encoding, named),
                        unconstrained,
                        free,
                        specs.stream().allMatch(ModelSpec::fitIntercept),
                        specs.stream().allMatch(each -> each.loss().ignoresIntercept()));
    }

    /** The slot of each of the {@code referenceLevels}, by the place of its column among the variables. */
    public static Map<Integer, Integer> slots(Encoding encoding, Map<String, Object> named) {
        List<String> columns = encoding.variables().stream()
                .map(variable -> variable.hasLevels() ? variable.name() : "")
                .toList();
        Map<Integer, Integer> slots = new TreeMap<>();
        named.forEach((column, level) -> {
            int place = column.isEmpty() ? -1 : columns.indexOf(column);
            if (place < 0) {
                throw InputException.unknown(
                                "column of levels",
                                column,
                                columns.stream().filter(name -> !name.isEmpty()).toList())
                        .at("referenceLevels");
            }
            Variable variable = encoding.variables().get(place);
            if (variable.slot(level) == Levels.UNSEEN) {
                throw InputException.unknown("level", variable.level(level), variable.levels())
                        .at("referenceLevels, column " + Text.quote(column));
            }
            slots.put(place, variable.slot(level));
        });
        return slots;
    }

    /**
     * The equally good fit whose reference levels are at 0.
     *
     * @param occurring the features that the fit's rows have, ascending, or null for all. A level that a key lacks stays at 0, as an unseen one
     *     does, and if that is the reference, the key's first level takes its place
     */
    public Fit apply(Fit fit, int @Nullable [] occurring) {
        if (encoding.isNone()) {
            return fit;
        }
        boolean[] movable = fit.regParam() == 0 ? unconstrained : free;
        // The work follows the nonzeros, as a key's fit has few of the levels of all the keys.
        NavigableMap<Integer, Double> beta = new TreeMap<>();
        for (int k = 0; k < fit.nonzeros(); k++) {
            beta.put(fit.coefficients().indices()[k], fit.coefficients().values()[k]);
        }
        double[] intercepts = fit.intercepts().clone();
        List<Effect> effects = encoding.effects();
        // An interaction hands its part down before its margins hand down theirs.
        IntStream.range(0, effects.size())
                .filter(e -> movable[e] && encoding.role(e) == ModelTerm.Role.SHARED)
                .boxed()
                .sorted(Comparator.comparingInt(e -> -effects.get(e).factors().length))
                .forEach(e -> {
                    int[] factors = effects.get(e).factors();
                    for (int k = 0; k < factors.length; k++) {
                        int margin = find(without(factors, k));
                        boolean absorbed =
                                factors.length == 1 ? hasIntercept || ignoresIntercept : margin >= 0 && movable[margin];
                        if (absorbed && encoding.variables().get(factors[k]).hasLevels()) {
                            shift(e, k, levels(e, k, occurring), margin, beta, intercepts);
                        }
                    }
                });
        return new Fit(
                fit.regParam(),
                ignoresIntercept ? fit.intercepts() : intercepts,
                SparsePoint.of(fit.coefficients().size(), beta),
                fit.outcome());
    }

    /** The slots of an effect's k-th factor that occur, ascending. */
    private int[] levels(int e, int k, int @Nullable [] occurring) {
        Effect effect = encoding.effects().get(e);
        List<Variable> variables = encoding.variables();
        int start = encoding.start(e);
        int end = start + effect.size(variables);
        return occurring == null
                ? IntStream.range(0, variables.get(effect.factors()[k]).slots()).toArray()
                : IntStream.of(occurring)
                        .filter(feature -> feature >= start && feature < end)
                        .map(feature -> effect.slots(feature - start, variables)[k])
                        .sorted()
                        .distinct()
                        .toArray();
    }

    /** Moves the coefficient of the reference level of an effect's k-th factor to the margin, which is −1 for the intercept. */
    private void shift(
            int e, int k, int[] levels, int margin, NavigableMap<Integer, Double> beta, double[] intercepts) {
        Effect effect = encoding.effects().get(e);
        List<Variable> variables = encoding.variables();
        int named = references.getOrDefault(effect.factors()[k], 0);
        int reference = levels.length == 0 || Arrays.binarySearch(levels, named) >= 0 ? named : levels[0];
        for (int output = 0; output < intercepts.length; output++) {
            int first = output * encoding.width();
            int start = first + encoding.start(e);
            // A reference level is changed only by its own move, so a copy of the nonzeros has its value.
            for (Map.Entry<Integer, Double> entry :
                    new TreeMap<>(beta.subMap(start, start + effect.size(variables))).entrySet()) {
                int[] slots = effect.slots(entry.getKey() - start, variables);
                double moved = entry.getValue();
                if (slots[k] != reference || moved == 0) {
                    continue;
                }
                if (margin < 0) {
                    intercepts[output] += moved;
                } else {
                    beta.merge(first + feature(margin, effect, k, slots), moved, Double::sum);
                }
                for (int level : levels) {
                    slots[k] = level;
                    int place = effect.place(effect.key(slots, variables));
                    if (place >= 0) {
                        beta.merge(start + place, -moved, Double::sum);
                    }
                }
            }
        }
    }

    /** The feature of a margin that has the slots of one of a larger effect, but for its k-th. A factor may be repeated, as in a square. */
    private int feature(int margin, Effect larger, int k, int[] slots) {
        Effect effect = encoding.effects().get(margin);
        List<Integer> unmatched =
                IntStream.of(larger.factors()).boxed().collect(Collectors.toCollection(ArrayList::new));
        unmatched.set(k, -1);
        int[] own = new int[effect.factors().length];
        for (int f = 0; f < own.length; f++) {
            int position = unmatched.indexOf(effect.factors()[f]);
            own[f] = slots[position];
            unmatched.set(position, -1);
        }
        return encoding.start(margin) + effect.place(effect.key(own, encoding.variables()));
    }

    private static int[] without(int[] factors, int k) {
        return IntStream.range(0, factors.length)
                .filter(other -> other != k)
                .map(other -> factors[other])
                .sorted()
                .toArray();
    }

    private int find(int[] sortedFactors) {
        return IntStream.range(0, encoding.effects().size())
                .filter(e -> Arrays.equals(
                        IntStream.of(encoding.effects().get(e).factors())
                                .sorted()
                                .toArray(),
                        sortedFactors))
                .findFirst()
                .orElse(-1);
    }
}
