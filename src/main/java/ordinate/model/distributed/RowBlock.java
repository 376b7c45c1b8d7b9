package ordinate.model.distributed;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.IntList;
import ordinate.linalg.Lanes;
import ordinate.linalg.Matrix;
import ordinate.model.loss.TimeSlice;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of one fold, or of one slice of time, as a task sees them. All have a positive weight.
 *
 * @param matrix with a column for each feature that these rows use
 * @param places the place of each of those among the features that any row uses, ascending
 * @param labels for each label column
 * @param offsets empty if there are none
 * @param fold the fold that leaves these rows out, or −1
 * @param slice null unless the loss compares rows
 */
@SuppressWarnings("ArrayRecordComponent")
public record RowBlock(
        Matrix matrix,
        int[] places,
        double[][] labels,
        double[] weights,
        double[] offsets,
        int fold,
        @Nullable Slice slice)
        implements Serializable {
    /** At this height, a batch's per-row vectors stay in the L2 cache. */
    private static final int NARROW_ROWS = 1024;

    /** A wide block is taller, or most of its columns would have a single entry. */
    private static final int WIDE_ROWS = 4096;

    private static final int WIDE_COLUMNS = 4096;

    /** The most that a task keeps in one array by row and class: 2 MB. */
    private static final int MOST_CELLS = 1 << 18;

    /**
     * The extra data of a block that is a time slice.
     *
     * @param folds the fold that leaves out each row, or −1
     * @param originals the number of original rows, which come before the censored copies
     */
    public record Slice(TimeSlice times, int[] folds, int originals) implements Serializable {}

    /** The time slice; throws if the block is not one. */
    public Slice sliced() {
        return Objects.requireNonNull(slice);
    }

    /** The maximum height of a block whose passes serve {@code fits} fits at a time, each with {@code outputs} scores per row. */
    public static int mostRows(int columns, int fits, int outputs) {
        int cached = Lanes.stride(Math.min(Lanes.WIDTH, fits) * outputs) < Lanes.WIDTH
                ? Integer.MAX_VALUE
                : columns <= WIDE_COLUMNS ? NARROW_ROWS : WIDE_ROWS;
        return Math.min(cached, Math.max(1, MOST_CELLS / outputs));
    }

    /**
     * Cuts rows into blocks, and drops those without weight.
     *
     * @param folds the fold that leaves out each row, or −1
     */
    public static List<RowBlock> cut(
            ColumnBlock matrix,
            int[] places,
            double[][] labels,
            double[] weights,
            double[] offsets,
            int[] folds,
            int mostRows) {
        List<int[]> parts = new ArrayList<>();
        byFold(folds, weights).values().forEach(rows -> parts.addAll(evenRuns(rows.toArray(), mostRows)));
        if (parts.size() == 1 && parts.get(0).length == folds.length) {
            return List.of(new RowBlock(matrix, places, labels, weights, offsets, folds[0], null));
        }
        List<ColumnBlock> matrices = matrix.splitRows(partOfEachRow(parts, folds.length), parts.size());
        List<RowBlock> blocks = new ArrayList<>();
        for (int part = 0; part < parts.size(); part++) {
            int[] rows = parts.get(part);
            ColumnBlock own = matrices.get(part);
            int[] used = IntStream.range(0, places.length)
                    .filter(c -> own.bytes(c) > 0)
                    .toArray();
            blocks.add(new RowBlock(
                    used.length == places.length ? own : own.select(used),
                    used.length == places.length
                            ? places
                            : IntStream.of(used).map(c -> places[c]).toArray(),
                    Stream.of(labels).map(column -> pick(column, rows)).toArray(double[][]::new),
                    pick(weights, rows),
                    offsets.length == 0 ? offsets : pick(offsets, rows),
                    folds[rows[0]],
                    null));
        }
        return blocks;
    }

    /** The rows of each fold that have a weight. */
    private static SortedMap<Integer, IntList> byFold(int[] folds, double[] weights) {
        SortedMap<Integer, IntList> byFold = new TreeMap<>();
        for (int i = 0; i < folds.length; i++) {
            if (weights[i] > 0) {
                byFold.computeIfAbsent(folds[i], fold -> new IntList()).add(i);
            }
        }
        return byFold;
    }

    /** A row that is in no part gets −1. */
    private static int[] partOfEachRow(List<int[]> parts, int rows) {
        int[] partOf = new int[rows];
        Arrays.fill(partOf, -1);
        for (int part = 0; part < parts.size(); part++) {
            for (int i : parts.get(part)) {
                partOf[i] = part;
            }
        }
        return partOf;
    }

    private static List<int[]> evenRuns(int[] rows, int most) {
        long runs = (rows.length - 1L) / most + 1;
        int even = (int) ((rows.length - 1) / runs + 1);
        // Whole SIMD vectors leave no tail for the scalar code.
        int height = Math.min(most, (even + Lanes.WIDTH - 1) / Lanes.WIDTH * Lanes.WIDTH);
        return LongStream.iterate(0, from -> from < rows.length, from -> from + height)
                .mapToObj(from -> Arrays.copyOfRange(rows, (int) from, (int) Math.min(rows.length, from + height)))
                .toList();
    }

    static double[] pick(double[] byRow, int[] rows) {
        double[] picked = new double[rows.length];
        for (int k = 0; k < rows.length; k++) {
            picked[k] = byRow[rows[k]];
        }
        return picked;
    }

    int rows() {
        return weights.length;
    }

    /** The same rows with a dense column for each of these places, as only such a column can be shifted. Most have one already. */
    RowBlock withDense(int[] wanted) {
        Column view = new Column();
        SortedMap<Integer, double[]> added = new TreeMap<>();
        for (int place : wanted) {
            int c = Arrays.binarySearch(places, place);
            view.setEmpty();
            if (c >= 0) {
                matrix.load(c, view);
            }
            if (!view.isDense()) {
                view.addTo(added.computeIfAbsent(place, unseen -> new double[rows()]), 1);
            }
        }
        if (added.isEmpty()) {
            return this;
        }
        List<Matrix> sources = new ArrayList<>(List.of(matrix));
        SortedMap<Integer, Integer> columnOf = new TreeMap<>();
        IntStream.range(0, places.length).forEach(c -> columnOf.put(places[c], c));
        added.forEach((place, cells) -> {
            columnOf.put(place, places.length + sources.size() - 1);
            sources.add(ColumnBlock.dense(rows(), 1, cells));
        });
        return new RowBlock(
                Matrix.picked(
                        Matrix.sideBySide(sources),
                        columnOf.values().stream().mapToInt(c -> c).toArray()),
                columnOf.keySet().stream().mapToInt(place -> place).toArray(),
                labels,
                weights,
                offsets,
                fold,
                slice);
    }
}
