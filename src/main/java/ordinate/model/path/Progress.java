package ordinate.model.path;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How far the paths of a job have come. Fits on any thread report to it. */
public final class Progress {
    /**
     * Where one stretch stands.
     *
     * @param done its points that are fitted
     * @param regParam of the point under way
     * @param nonzeros of the last fit
     */
    public record Position(int path, int fold, int from, int done, double regParam, int nonzeros, double gap)
            implements Serializable {}

    private final int[] lengths;
    private final int folds;

    /** The points that are done, by path and fold and then by the start of their stretch. */
    private final Map<List<Integer>, Map<Integer, Integer>> done = new HashMap<>();

    private @Nullable Position latest;

    public Progress(List<RegGrid> grids, int folds) {
        this.folds = folds;
        lengths = grids.stream().mapToInt(RegGrid::count).toArray();
    }

    public synchronized void report(Position position) {
        done.computeIfAbsent(List.of(position.path(), position.fold()), unseen -> new HashMap<>())
                .merge(position.from(), position.done(), Math::max);
        latest = position;
    }

    synchronized void resize(int path, int length) {
        lengths[path] = length;
    }

    /** A line of progress for the log. */
    public synchronized String describe() {
        long points = 0;
        int finishedFolds = 0;
        for (var series : done.entrySet()) {
            int length = lengths[series.getKey().get(0)];
            int own = series.getValue().values().stream()
                    .mapToInt(Integer::intValue)
                    .sum();
            points += Math.min(own, length);
            finishedFolds += series.getKey().get(1) >= 0 && own >= length ? 1 : 0;
        }
        String counts = String.format(
                        Locale.ROOT,
                        "%,d/%,d points",
                        points,
                        (folds + 1) * Arrays.stream(lengths).asLongStream().sum())
                + (folds > 0 ? ", " + finishedFolds + "/" + (long) folds * lengths.length + " folds" : "");
        return latest == null
                ? counts
                : counts
                        + String.format(
                                Locale.ROOT,
                                "; regParam %.3g, %,d nonzeros, gap %.1e",
                                latest.regParam(),
                                latest.nonzeros(),
                                latest.gap());
    }
}
