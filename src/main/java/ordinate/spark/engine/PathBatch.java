package ordinate.spark.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import ordinate.model.distributed.Anchor;
import ordinate.model.distributed.Candidates;
import ordinate.model.distributed.GramFitter;
import ordinate.model.distributed.RowData;
import ordinate.model.loss.NullModel;
import ordinate.model.path.Stretch;
import ordinate.model.path.StretchRun;
import ordinate.spark.plan.PathSpec;
import ordinate.spark.plan.Sizing;

/** The next points of one path on all its folds, which are fitted side by side: how many they are, and their {@link Segment}s. */
final class PathBatch {
    /** With at least this many rows per variable a fit hardly overfits, so the path will not stop early and runs as one batch. */
    private static final int TALL_ROWS_PER_VARIABLE = 100;

    /** Otherwise, the points of a batch whose working set is small enough for a whole Hessian. */
    private static final int NARROW_POINTS = 25;

    /** A wide batch has WIDE_POINTS points, or enough for WIDE_FITS fits. More would be too far from their warm start. */
    private static final int WIDE_POINTS = 5;

    private static final int WIDE_FITS = 8;

    /** The runs of the path's folds, which all stand at the same point. */
    final List<StretchRun> runs;

    private final RowContext rows;
    private final PathSpec spec;
    private final RowData whole;
    private final Map<Integer, Candidates> candidates;
    private final double[] regParams;
    private final int points;

    /** @param candidates by fold, what the last batch has found */
    PathBatch(List<StretchRun> runs, RowContext rows, Map<Integer, Candidates> candidates) {
        this.runs = runs;
        this.rows = rows;
        this.candidates = candidates;
        StretchRun first = runs.get(0);
        spec = rows.paths().get(first.stretch().path());
        whole = rows.whole(first.stretch().path());
        regParams = first.part(0, first.remaining()).regParams();
        points = Math.min(regParams.length, wantedPoints(first));
    }

    private boolean isOnGram() {
        return GramFitter.suits(whole, spec.spec());
    }

    private int wantedPoints(StretchRun run) {
        if (!whole.isWide(spec.spec())) {
            boolean tall = whole.rows() >= (long) TALL_ROWS_PER_VARIABLE * rows.ids().length * spec.outputs();
            boolean runsToTheEnd = tall && run.stretch().stop().maxNonzeros() == Integer.MAX_VALUE;
            return runsToTheEnd && anchorColumns(0).length > 0 ? regParams.length : NARROW_POINTS;
        }
        // The points past the best are the costliest, so a batch goes no further than early stopping needs.
        boolean hasRequiredPoints = run.stretch().from() > 0 && run.owed() > 0;
        int wanted =
                Math.max(hasRequiredPoints ? run.owed() : WIDE_POINTS, (WIDE_FITS + runs.size() - 1) / runs.size());
        while (wanted < Math.min(NARROW_POINTS, regParams.length) && anchorColumns(wanted).length > 0) {
            wanted++;
        }
        return wanted;
    }

    private int[] anchorColumns(int lastPoint) {
        Stretch first = runs.get(0).part(0, 1);
        return Anchor.columns(whole, spec.spec(), regParams[lastPoint], first.start(), candidates.get(first.fold()));
    }

    /** The approximate size of one fit's working set. */
    private int columns(int fold, double regParam) {
        Candidates known = candidates.get(fold);
        return known != null && known.covers(regParam) ? known.count(regParam) : rows.ids().length;
    }

    /** The number of fits that share each pass. */
    int fits() {
        return runs.size() * (isOnGram() ? 1 : points);
    }

    /** @param sharing the fits of all the batches that share these passes */
    List<Segment> segments(Supplier<RowContext> context, Map<Integer, NullModel> nullModels, int sharing) {
        List<Segment> segments = new ArrayList<>();
        int from = runs.get(0).part(0, 1).from();
        int[] anchorColumns = anchorColumns(points - 1);
        BiConsumer<List<Stretch>, Double> add = (parts, anchorAt) -> segments.add(new Segment(
                context,
                parts,
                anchorAt,
                anchorColumns,
                nullModels,
                candidates.get(parts.get(0).fold()),
                isOnGram() ? from : from + points - 1,
                regParams[Math.min(regParams.length - 1, points - 1 + WIDE_FITS)],
                sharing,
                new Sizing.Load(
                        parts.size(),
                        (long) columns(parts.get(0).fold(), parts.get(0).regParams()[0]) * spec.outputs(),
                        anchorColumns.length > 0 || !whole.isWide(spec.spec()) || isOnGram())));
        if (isOnGram()) {
            // No pass is needed, so each fold fits its stretch in order, as it would under broadcast.
            runs.forEach(run -> add.accept(List.of(run.stretch()), Double.NaN));
        } else if (fits() > 1 && anchorColumns.length > 0) {
            for (int first = 0, end; first < points; first = end) {
                end = endOfSpan(first);
                List<Stretch> parts = parts(first, end);
                add.accept(parts, parts.size() > 1 ? regParams[(first + end) / 2] : Double.NaN);
            }
        } else {
            parts(0, points).forEach(part -> add.accept(List.of(part), Double.NaN));
        }
        return segments;
    }

    /** The point after the last that can share an anchor with this one. */
    private int endOfSpan(int first) {
        int end = first + 1;
        while (end < points && regParams[first] <= Anchor.SPAN * regParams[end]) {
            end++;
        }
        return end;
    }

    /** A part for each fold and each of these points. */
    private List<Stretch> parts(int first, int end) {
        return IntStream.range(first, end)
                .boxed()
                .flatMap(point -> runs.stream().map(run -> run.part(point, 1)))
                .toList();
    }

    /** Takes what a segment has fitted. The segments must come in their order. */
    void add(Segment segment, List<Segment.Fitted> fitted) {
        for (int k = 0; k < fitted.size(); k++) {
            int fold = segment.parts().get(k).fold();
            StretchRun.Part part = fitted.get(k).part();
            runs.stream()
                    .filter(run -> run.stretch().fold() == fold)
                    .forEach(run -> run.add(part, part.points().size()));
            Candidates found = fitted.get(k).candidates();
            if (found != null) {
                candidates.put(fold, found);
            } else {
                candidates.remove(fold);
            }
        }
    }
}
