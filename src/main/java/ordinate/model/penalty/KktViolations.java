package ordinate.model.penalty;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.linalg.Dense;
import ordinate.linalg.Matrix;
import ordinate.model.design.ColumnStats;
import ordinate.model.design.Design;
import ordinate.model.design.Features;
import ordinate.model.design.Layout;
import ordinate.model.loss.Targets;
import ordinate.model.spec.Groups;
import ordinate.model.spec.ModelSpec;
import ordinate.solver.certificate.Judge;

/**
 * The KKT ratios, at several dual points, of features that a fit was solved without: the dual norm of the gradient over the penalty's threshold. If
 * none is above 1, they add nothing to the fit's gap, which is then that of the whole problem. A unit is a feature, or its group.
 */
public final class KktViolations implements Serializable {
    private static final long serialVersionUID = 1L;

    /** By unit: the squared ratio at each dual point. */
    private final Map<Integer, double[]> ratios = new HashMap<>();

    /**
     * Scans some of the columns. A feature's ratio is complete here, so only the largest are kept; a group may have columns elsewhere.
     *
     * @param duals the gradient of the loss by the scores, at each of the regParams
     */
    public static KktViolations scan(
            Features features,
            Targets targets,
            ModelSpec spec,
            IntPredicate outside,
            List<double[]> duals,
            double[] regParams,
            int most) {
        ColumnStats stats = ColumnStats.of(features.matrix(), targets.weights());
        Layout layout =
                new Layout(spec, spec.outputs(targets.classes()), features.ids(), features.width(), stats, outside);
        Matrix design = Design.of(features, layout);
        double[][] byPoint = new double[duals.size()][layout.positions()];
        double[] strongest = new double[layout.positions()];
        for (int k = 0; k < byPoint.length; k++) {
            double[] gradient = design.transposeTimes(duals.get(k));
            for (int at = 0; at < strongest.length; at++) {
                double threshold = layout.unscaled[at]
                        ? 0
                        : regParams[k] * spec.penalty().mix() * layout.groups.weight(layout.features[at]);
                double square = LambdaMax.squaredGradient(layout, gradient, at);
                byPoint[k][at] = square == 0 ? 0 : square / (threshold * threshold);
                strongest[at] = Math.max(strongest[at], byPoint[k][at]);
            }
        }
        double cut = spec.penalty().hasGroups() || strongest.length <= most
                ? 0
                : Arrays.stream(strongest)
                        .sorted()
                        .skip(strongest.length - most)
                        .findFirst()
                        .orElse(0);
        double[] peaks = Arrays.stream(byPoint).mapToDouble(Dense::maxAbs).toArray();
        KktViolations violations = new KktViolations();
        for (int at = 0; at < strongest.length; at++) {
            boolean kept = strongest[at] > cut;
            for (int k = 0; k < peaks.length; k++) {
                // Each dual point's largest ratio is kept too, once, because it decides whether that point is feasible.
                kept |= byPoint[k][at] == peaks[k];
                peaks[k] = byPoint[k][at] == peaks[k] ? -1 : peaks[k];
            }
            if (kept) {
                int position = at;
                violations.add(
                        layout.groups.of(layout.features[at]),
                        IntStream.range(0, peaks.length)
                                .mapToDouble(k -> byPoint[k][position])
                                .toArray());
            }
        }
        // A column whose squares overflow has to be fetched, so that the fit reports it.
        IntStream.range(0, features.ids().length)
                .filter(j -> !Double.isFinite(stats.deviations()[j]) && outside.test(features.ids()[j]))
                .forEach(j -> violations.add(
                        layout.groups.of(features.ids()[j]), Dense.filled(peaks.length, Double.POSITIVE_INFINITY)));
        return violations;
    }

    private void add(int unit, double[] squares) {
        Dense.axpy(1, squares, ratios.computeIfAbsent(unit, unseen -> new double[squares.length]));
    }

    public KktViolations merge(KktViolations other) {
        other.ratios.forEach(this::add);
        return this;
    }

    /** Whether no unit has a ratio above 1 at this point. */
    public boolean holds(int point) {
        return ratios.values().stream().allMatch(squares -> Judge.extendsToZeros(Math.sqrt(squares[point])));
    }

    /** The features of the {@code most} units with the largest ratios, among those whose ratio exceeds {@code share}. */
    public IntStream strongest(ModelSpec spec, int most, double share) {
        Set<Integer> units = new HashSet<>(ratios.entrySet().stream()
                .map(entry -> Map.entry(entry.getKey(), Dense.maxAbs(entry.getValue())))
                .filter(entry -> !(entry.getValue() <= share * share))
                .sorted(Map.Entry.<Integer, Double>comparingByValue(Comparator.reverseOrder())
                        .thenComparing(Map.Entry.comparingByKey()))
                .limit(most)
                .map(Map.Entry::getKey)
                .toList());
        Groups groups = new Groups(spec);
        return spec.penalty().hasGroups()
                ? IntStream.range(0, spec.penalty().featureGroups().length).filter(j -> units.contains(groups.of(j)))
                : units.stream().mapToInt(Integer::intValue);
    }
}
