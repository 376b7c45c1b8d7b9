package ordinate.spark.plan;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import ordinate.model.design.CurveValues;
import ordinate.model.design.Fit;
import ordinate.model.loss.Metric;
import ordinate.model.mixed.Estimate;
import ordinate.model.path.RegGrid;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.RandomEffects;
import ordinate.solver.Options;
import ordinate.spark.read.Data;
import ordinate.spark.read.Roles;
import org.jspecify.annotations.Nullable;

/**
 * One path to fit: a candidate of a plan, on one label column.
 *
 * @param tags what tells its rows from others in a table: the label's name if there may be several, and the grid values, of which an
 *     estimated overdispersion is the last
 */
public record PathSpec(
        int plan,
        int label,
        int classes,
        ModelSpec spec,
        Options options,
        RegGrid regGrid,
        double blend,
        @Nullable Fit initial,
        Metric metric,
        List<Object> tags)
        implements Serializable {
    /** The cases of a plan, label after label, checked as far as the description allows. */
    public static List<PathSpec> of(int index, Plan plan, Data.Description data, Roles roles) {
        List<PathSpec> cases = new ArrayList<>();
        for (int label = 0; label < data.labels().size(); label++) {
            int classes = data.classes().get(label).size();
            data.classes().get(label).checkThresholds(plan.thresholds());
            for (Candidate candidate : plan.candidates()) {
                ModelSpec spec = candidate.spec(classes);
                spec.check(!roles.offsetCol().isEmpty());
                plan.initial().check(data.labels().get(label), data.classes().get(label), spec.outputs(classes));
                if (data.features() > 0) {
                    spec.check(data.features(), classes);
                }
                if (plan.tuning() != null) {
                    plan.tuning().metric().check(spec.loss(), classes);
                }
                List<Object> tags = new ArrayList<>(
                        roles.namesLabel() ? List.of(data.labels().get(label)) : List.of());
                tags.addAll(candidate.values());
                Fit initial = data.features() == 0
                        ? null
                        : plan.initial().find(roles.namesLabel() ? tags.subList(0, 1) : List.of(), data.features());
                cases.add(new PathSpec(
                                index,
                                label,
                                classes,
                                spec,
                                candidate.options(),
                                candidate.regGrid(),
                                candidate.blend(),
                                null,
                                plan.tuning() == null
                                        ? Metric.LOSS
                                        : plan.tuning().metric(),
                                tags)
                        .from(initial));
            }
        }
        return cases;
    }

    /** This path, with an earlier model to start from. */
    public PathSpec from(@Nullable Fit other) {
        Fit start = other == null ? null : CurveValues.of(spec).toVariables(other);
        return new PathSpec(plan, label, classes, spec, options, regGrid, blend, start, metric, tags);
    }

    public RandomEffects randomEffects() {
        return spec.penalty().randomEffects();
    }

    /** This path with its variances. If it has one regParam, it starts where their search has ended, unless it was given a start. */
    public PathSpec with(Estimate estimate) {
        Fit start = initial == null && regGrid.given().length == 1 ? estimate.fit() : initial;
        List<Object> shown = new ArrayList<>(tags);
        if (estimate.hasOverdispersion()) {
            shown.set(shown.size() - 1, estimate.overdispersion());
        }
        return new PathSpec(plan, label, classes, estimate.in(spec), options, regGrid, blend, start, metric, shown);
    }

    /** The places of the paths that have variances to estimate. */
    public static List<Integer> withOpenVariances(List<PathSpec> paths) {
        return IntStream.range(0, paths.size())
                .filter(path -> Estimate.isNeeded(paths.get(path).spec()))
                .boxed()
                .toList();
    }

    /** The paths with the estimates of those {@link #withOpenVariances}, in turn. */
    public static List<PathSpec> with(List<PathSpec> paths, List<Estimate> estimates) {
        Iterator<Estimate> next = estimates.iterator();
        return paths.stream()
                .map(path -> Estimate.isNeeded(path.spec()) ? path.with(next.next()) : path)
                .toList();
    }

    /**
     * The estimates of the paths {@link #withOpenVariances}, as their folds, if any, need them. A worse fit has a larger overdispersion, which
     * shrinks its deviance, so paths that compete by their loss all take the estimate of the best by Akaike's criterion.
     */
    public static List<Estimate> comparable(List<PathSpec> paths, List<Estimate> estimates, Folds folds) {
        if (folds.count() == 0) {
            return estimates;
        }
        List<PathSpec> open = withOpenVariances(paths).stream().map(paths::get).toList();
        Map<List<Integer>, Estimate> best = new HashMap<>();
        for (int k = 0; k < open.size(); k++) {
            best.merge(
                    open.get(k).target(),
                    estimates.get(k),
                    BinaryOperator.minBy(Comparator.comparingDouble(Estimate::akaike)
                            .thenComparingDouble(Estimate::overdispersion)));
        }
        return IntStream.range(0, open.size())
                .mapToObj(k -> estimates.get(k).hasOverdispersion() && open.get(k).metric == Metric.LOSS
                        ? estimates
                                .get(k)
                                .withOverdispersionOf(Objects.requireNonNull(
                                        best.get(open.get(k).target())))
                        : estimates.get(k))
                .toList();
    }

    /** The plan and label: cross-validation chooses among the paths that share them. */
    private List<Integer> target() {
        return List.of(plan, label);
    }

    /** The fit that a stretch starts from; null for a cold start. */
    public @Nullable Fit startOf(Stretch stretch) {
        return stretch.from() == 0 && !regGrid.isAutomatic() ? initial : stretch.start();
    }

    /** Whether its solutions can be sparse, which the columns strategy needs. */
    public boolean isSparse() {
        return spec.penalty().mix() > 0
                && !spec.penalty().hasTv()
                && Arrays.stream(regGrid.given()).noneMatch(regParam -> regParam == 0);
    }

    public int outputs() {
        return spec.outputs(classes);
    }

    /** A guess at the relative cost, by which the longest tasks are started first. */
    public double cost() {
        double loss = spec.loss().isQuadratic() ? 1 : spec.loss().isSmooth() ? 2 : 8;
        return regGrid.count() * loss * outputs() * (2 - spec.penalty().mix());
    }
}
