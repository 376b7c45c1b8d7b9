package ordinate.model.path;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.solver.Status;
import org.jspecify.annotations.Nullable;

/** Averages the folds of the paths that compete for one target, and marks the best point and the one-standard-error point, as glmnet does. */
public final class FoldScores {
    private FoldScores() {}

    /** The summaries of the paths, each under its tags. Without a tuning they have no scores. */
    public static List<PathSummary> summarise(
            List<FittedPath> paths, List<List<@Nullable Object>> tags, @Nullable Tuning tuning) {
        if (tuning == null) {
            return IntStream.range(0, paths.size())
                    .mapToObj(p -> new PathSummary(
                            tags.get(p), paths.get(p).points(), paths.get(p).ending()))
                    .toList();
        }
        double sign = tuning.metric().largerIsBetter() ? -1 : 1;
        List<List<PathSummary.Score>> scores = IntStream.range(0, paths.size())
                .mapToObj(p -> IntStream.range(0, paths.get(p).points().size())
                        .mapToObj(k -> average(
                                paths.get(p).folds(),
                                k,
                                fold -> fold.scores().get(k).metric()))
                        .toList())
                .toList();
        int[] leaders = scores.stream().mapToInt(own -> leader(own, sign)).toArray();
        int bestPath = leader(
                IntStream.range(0, leaders.length)
                        .mapToObj(p -> scores.get(p).get(leaders[p]))
                        .toList(),
                sign);
        int best = leaders[bestPath];

        PathSummary.Score leader = scores.get(bestPath).get(best);
        if (Double.isNaN(leader.mean()) && leader.status().isOptimal()) {
            throw new InputException(
                    "the metric " + tuning.metric().name().toLowerCase(Locale.ROOT)
                            + " is not defined on any fold, as the rows left out all have one label; use fewer folds or another metric");
        }
        int simplest = 0;
        while (simplest < best
                && !(sign * scores.get(bestPath).get(simplest).mean()
                        <= sign * leader.mean() + leader.standardError())) {
            simplest++;
        }
        List<PathSummary> summaries = new ArrayList<>();
        for (int p = 0; p < paths.size(); p++) {
            List<PathSummary.Score> marked = new ArrayList<>();
            for (PathSummary.Score score : scores.get(p)) {
                int k = p == bestPath ? marked.size() : -1;
                marked.add(new PathSummary.Score(
                        score.mean(), score.standardError(), k == best, k == simplest, score.status()));
            }
            summaries.add(new PathSummary(
                    tags.get(p),
                    paths.get(p).points(),
                    marked,
                    leaders[p],
                    paths.get(p).ending(),
                    paths.get(p).stillImproving()));
        }
        return summaries;
    }

    /** The point with the least mean cost, among the first {@code points}. */
    static int best(List<FittedPath.Fold> folds, int points, ToDoubleFunction<HeldOutScore> cost) {
        return leader(
                IntStream.range(0, points)
                        .mapToObj(k -> average(
                                folds,
                                k,
                                fold -> cost.applyAsDouble(fold.scores().get(k))))
                        .toList(),
                1);
    }

    /** The index of the first best score; NaN is the worst. */
    private static int leader(List<PathSummary.Score> scores, double sign) {
        int best = 0;
        for (int k = 1; k < scores.size(); k++) {
            best = Double.compare(
                                    sign * scores.get(k).mean(),
                                    sign * scores.get(best).mean())
                            < 0
                    ? k
                    : best;
        }
        return best;
    }

    /** Folds count by their weight. One on which the metric is not defined is left out. */
    static PathSummary.Score average(List<FittedPath.Fold> folds, int point, ToDoubleFunction<FittedPath.Fold> value) {
        Status worst = folds.stream()
                .map(fold -> fold.statuses().get(point))
                .max(Comparator.naturalOrder())
                .orElseThrow();
        List<FittedPath.Fold> defined = folds.stream()
                .filter(fold -> !Double.isNaN(value.applyAsDouble(fold))
                        || !fold.statuses().get(point).isOptimal())
                .toList();
        double weight =
                defined.stream().mapToDouble(fold -> fold.heldOut().weight()).sum();
        double mean = defined.stream()
                        .mapToDouble(fold -> fold.heldOut().weight() * value.applyAsDouble(fold))
                        .sum()
                / weight;
        double variance = defined.stream()
                        .mapToDouble(fold -> fold.heldOut().weight() * Math.pow(value.applyAsDouble(fold) - mean, 2))
                        .sum()
                / weight;
        return new PathSummary.Score(
                mean,
                defined.size() > 1 ? Math.sqrt(variance / (defined.size() - 1)) : Double.NaN,
                false,
                false,
                worst);
    }
}
