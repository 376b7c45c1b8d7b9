package ordinate.spark.encoding;

import static ordinate.atom.Numbers.INFINITY;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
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

    public Fit apply(Fit fit) {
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
                            shift(e, k, margin, beta, intercepts);
                        }
                    }
                });
        return new Fit(
                fit.regParam(),
                ignoresIntercept ? fit.intercepts() : intercepts,
                SparsePoint.of(fit.coefficients().size(), beta),
                fit.outcome());
    }

    /** Moves the coefficient of the reference level of an effect's k-th factor to the margin, which is −1 for the intercept. */
    private void shift(int e, int k, int margin, NavigableMap<Integer, Double> beta, double[] intercepts) {
        Effect effect = encoding.effects().get(e);
        List<Variable> variables = encoding.variables();
        for (int output = 0; output < intercepts.length; output++) {
            int first = output * encoding.width();
            int start = first + encoding.start(e);
            // A reference level is changed only by its own move, so a copy of the nonzeros has its value.
            for (Map.Entry<Integer, Double> entry :
                    new TreeMap<>(beta.subMap(start, start + effect.size(variables))).entrySet()) {
                int[] slots = effect.slots(entry.getKey() - start, variables);
                double moved = entry.getValue();
                if (slots[k] != references.getOrDefault(effect.factors()[k], 0) || moved == 0) {
                    continue;
                }
                if (margin < 0) {
                    intercepts[output] += moved;
                } else {
                    beta.merge(first + feature(margin, effect, slots), moved, Double::sum);
                }
                for (int level = 0; level < variables.get(effect.factors()[k]).slots(); level++) {
                    slots[k] = level;
                    int place = effect.place(effect.key(slots, variables));
                    if (place >= 0) {
                        beta.merge(start + place, -moved, Double::sum);
                    }
                }
            }
        }
    }

    /** The feature of a margin that has the same slots as one of a larger effect. */
    private int feature(int margin, Effect larger, int[] slots) {
        Effect effect = encoding.effects().get(margin);
        List<Integer> order = IntStream.of(larger.factors()).boxed().toList();
        int[] own = IntStream.of(effect.factors())
                .map(factor -> slots[order.indexOf(factor)])
                .toArray();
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
