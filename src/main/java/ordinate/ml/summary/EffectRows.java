package ordinate.ml.summary;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.scoring.encoding.Effect;
import ordinate.scoring.encoding.Encoding;
import ordinate.scoring.encoding.FeatureNames;
import ordinate.scoring.encoding.Knots;
import ordinate.scoring.encoding.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The rows of the effects table for one score of one model. A row's score is the intercept's effect, plus its offset, plus one effect
 * of each term. So a gap's row holds all that a gap adds, though the model takes it for the mean and an indicator.
 */
final class EffectRows {
    /** The level of a coefficient that multiplies a number. */
    static final String PER_UNIT = "(per unit)";

    /** The row that stands for the levels which a wide model leaves out. */
    private static final String OTHER_LEVELS = "(other levels)";

    /** What is left of a weight below this share, once its gaps are taken out, is rounding. */
    private static final double ROUNDING = 1e-9;

    /**
     * One row. A number that it does not have is NaN.
     *
     * @param totals as {@link EffectSums} has them
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Entry(String term, @Nullable String level, double from, double to, double effect, double[] totals) {}

    private final EffectSums sums;
    private final Encoding encoding;
    private final Fit fit;
    private final int output;
    private final IntFunction<String> featureNames;

    private EffectRows(EffectSums sums, int output, IntFunction<String> featureNames) {
        this.sums = sums;
        this.output = output;
        this.featureNames = featureNames;
        encoding = sums.encoding();
        fit = sums.model().fit();
    }

    /** The intercept and then the terms, without the levels and straight lines' knots that no training row has. */
    static List<Entry> of(EffectSums sums, int output, IntFunction<String> featureNames) {
        EffectRows rows = new EffectRows(sums, output, featureNames);
        List<Entry> entries = new ArrayList<>(List.of(rows.intercept()));
        if (rows.encoding.isNone()) {
            entries.addAll(rows.ofFeatures(IntStream.of(sums.features()).boxed().toList()));
            return entries;
        }
        Map<Integer, List<Integer>> byEffect = IntStream.of(sums.features())
                .boxed()
                .collect(Collectors.groupingBy(rows.encoding::effectOf, TreeMap::new, Collectors.toList()));
        byEffect.forEach((e, listed) -> {
            List<Entry> own = rows.ofFeatures(listed);
            entries.addAll(own);
            entries.addAll(rows.otherLevels(rows.encoding.effects().get(e), listed.size(), own));
        });
        return entries;
    }

    private List<Entry> ofFeatures(List<Integer> features) {
        return features.stream().flatMap(feature -> ofFeature(feature).stream()).toList();
    }

    /** The row of a column's unlisted levels. Their effect is 0 as fitted, but not beside a reference level. */
    private List<Entry> otherLevels(Effect effect, int listed, List<Entry> own) {
        if (!effect.isMain() || listed == effect.size(encoding.variables())) {
            return List.of();
        }
        double[] totals = sums.totalsOfAllRows(output);
        double whole = totals[0];
        own.forEach(entry -> Dense.axpy(-1, entry.totals, totals));
        return totals[0] <= ROUNDING * whole
                ? List.of()
                : List.of(
                        new Entry(effect.name(encoding.variables()), OTHER_LEVELS, Double.NaN, Double.NaN, 0, totals));
    }

    private double coefficient(int feature) {
        return fit.coefficients().at(output * fit.width() + feature);
    }

    /** A straight line is shown from 0 at its first knot, lest that of a year or a date overflow as a relativity. */
    private double origin(int feature) {
        Knots line = sums.line(feature);
        return line == null ? 0 : line.from(0);
    }

    private Entry intercept() {
        double effect = fit.intercepts()[output]
                + IntStream.of(fit.support())
                        .mapToDouble(feature -> coefficient(feature) * origin(feature))
                        .sum();
        return new Entry(FeatureNames.INTERCEPT, null, Double.NaN, Double.NaN, effect, sums.totalsOfAllRows(output));
    }

    private List<Entry> ofFeature(int feature) {
        if (encoding.isNone()) {
            return ofLevel(featureNames.apply(feature), PER_UNIT, feature, 0);
        }
        int e = encoding.effectOf(feature);
        Effect effect = encoding.effects().get(e);
        String term = effect.name(encoding.variables());
        int[] slots = effect.slots(feature - encoding.start(e), encoding.variables());
        int slot = slots[slots.length - 1];
        Variable last = encoding.variables().get(effect.factors()[slots.length - 1]);
        String level = level(effect, slots);
        Knots curve = effect.knots();
        if (curve != null && slot == curve.slots()) {
            return ofLevel(term, level, feature, valueOnCurve(e, slots, curve, last.mean()));
        }
        if (curve != null) {
            double[] totals =
                    withoutGaps(sums.totals(output, feature, 0), featureAt(e, slots, curve.slots()), curve, slot, last);
            return List.of(new Entry(
                    term,
                    level.isEmpty() ? null : level,
                    curve.from(slot),
                    curve.to(slot),
                    coefficient(feature),
                    totals));
        }
        if (EffectSums.isLine(encoding, e) && slot == Variable.GAP) {
            int number = encoding.start(e);
            return ofLevel(term, level, feature, coefficient(number) * (last.mean() - origin(number)));
        }
        Knots line = sums.line(feature);
        if (line != null) {
            return ofLine(term, feature, line, last);
        }
        return isPossible(effect, slots)
                ? ofLevel(
                        term,
                        level.isEmpty() ? PER_UNIT : level,
                        feature,
                        withMeans(e, slots, 0) - coefficient(feature))
                : List.of();
    }

    /** In a square, a row has a gap in both factors or in neither. */
    private static boolean isPossible(Effect effect, int[] slots) {
        int[] factors = effect.factors();
        return IntStream.range(0, slots.length)
                .allMatch(k -> IntStream.range(0, k).noneMatch(l -> factors[l] == factors[k] && slots[l] != slots[k]));
    }

    /** The coefficient of a product, where each gap from the k-th factor on counts as its indicator and as its column's mean. */
    private double withMeans(int e, int[] slots, int k) {
        Effect effect = encoding.effects().get(e);
        if (k == slots.length) {
            int place = effect.place(effect.key(slots, encoding.variables()));
            return place < 0 ? 0 : coefficient(encoding.start(e) + place);
        }
        double sum = withMeans(e, slots, k + 1);
        if (effect.isGap(k, slots[k], encoding.variables())) {
            int[] atMean = slots.clone();
            atMean[k] = 0;
            sum += encoding.variables().get(effect.factors()[k]).mean() * withMeans(e, atMean, k + 1);
        }
        return sum;
    }

    /** @param more what the feature's rows get beside its coefficient */
    private List<Entry> ofLevel(String term, String level, int feature, double more) {
        double[] totals = sums.totals(output, feature, 0);
        return totals[0] == 0 && coefficient(feature) == 0
                ? List.of()
                : List.of(new Entry(term, level, Double.NaN, Double.NaN, coefficient(feature) + more, totals));
    }

    private List<Entry> ofLine(String term, int feature, Knots line, Variable variable) {
        int gap = variable.hasGaps() ? feature + Variable.GAP : -1;
        return IntStream.range(0, line.slots())
                .mapToObj(knot -> new Entry(
                        term,
                        null,
                        line.from(knot),
                        line.to(knot),
                        coefficient(feature) * (line.from(knot) - origin(feature)) + 0.0,
                        withoutGaps(sums.totals(output, feature, knot), gap, line, knot, variable)))
                .filter(entry -> entry.totals[0] != 0 || entry.from == line.from(0))
                .toList();
    }

    /** The levels of a feature's columns that have any, and the marks of its gaps. Beside a gap, any other number is marked too. */
    private String level(Effect effect, int[] slots) {
        boolean hasGap = effect.hasGap(slots, encoding.variables());
        StringJoiner level = new StringJoiner(":");
        for (int k = 0; k < slots.length; k++) {
            Variable variable = encoding.variables().get(effect.factors()[k]);
            if (variable.hasLevels()) {
                level.add(variable.levels().get(slots[k]));
            } else if (hasGap) {
                level.add(effect.isGap(k, slots[k], encoding.variables()) ? Variable.MISSING : PER_UNIT);
            }
        }
        return level.toString();
    }

    /** The feature that differs from another in the slot of its last factor; −1 if there is none. */
    private int featureAt(int e, int[] slots, int lastSlot) {
        Effect effect = encoding.effects().get(e);
        if (lastSlot >= effect.radix(slots.length - 1, encoding.variables())) {
            return -1;
        }
        int[] own = slots.clone();
        own[own.length - 1] = lastSlot;
        int place = effect.place(effect.key(own, encoding.variables()));
        return place < 0 ? -1 : encoding.start(e) + place;
    }

    private double valueOnCurve(int e, int[] slots, Knots curve, double value) {
        return IntStream.range(0, curve.slots())
                .filter(slot -> featureAt(e, slots, slot) >= 0)
                .mapToDouble(slot -> share(curve, value, slot) * coefficient(featureAt(e, slots, slot)))
                .sum();
    }

    /** The share of a value that goes to a band or knot. */
    private static double share(Knots knots, double value, int slot) {
        int first = knots.slot(value);
        return slot == first ? 1 - knots.share(value, first) : slot == first + 1 ? knots.share(value, first) : 0;
    }

    /** Takes the gaps, which were filled with the mean, out of the totals of a band or knot. */
    private double[] withoutGaps(double[] totals, int gapFeature, Knots knots, int slot, Variable variable) {
        if (gapFeature < 0) {
            return totals;
        }
        double before = totals[0];
        Dense.axpy(-share(knots, variable.mean(), slot), sums.totals(output, gapFeature, 0), totals);
        return totals[0] <= ROUNDING * before ? new double[EffectSums.TOTALS] : totals;
    }
}
