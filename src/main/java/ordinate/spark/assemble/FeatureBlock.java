package ordinate.spark.assemble;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.linalg.ColumnBlock;
import ordinate.spark.read.Data;

/**
 * The columns of some features.
 *
 * @param ids the feature of each column, ascending, counted from 0
 * @param firstRow where the block's rows start in all the data
 */
@SuppressWarnings("ArrayRecordComponent")
public record FeatureBlock(int[] ids, ColumnBlock matrix, int firstRow) implements Serializable {
    /** Puts pieces from different tiles one above another. */
    static FeatureBlock stack(List<FeatureBlock> pieces, int rows) {
        List<FeatureBlock> ordered = pieces.stream()
                .sorted(Comparator.comparingInt(FeatureBlock::firstRow))
                .toList();
        int[] ids = union(ordered);
        int[][] places = ordered.stream().map(piece -> places(piece.ids, ids)).toArray(int[][]::new);
        int[] firstRows = ordered.stream().mapToInt(FeatureBlock::firstRow).toArray();
        return new FeatureBlock(
                ids,
                ColumnBlock.stack(
                        rows,
                        ids.length,
                        ordered.stream().map(FeatureBlock::matrix).toList(),
                        firstRows,
                        places),
                0);
    }

    private static int[] union(List<FeatureBlock> pieces) {
        if (pieces.size() <= 1) {
            return pieces.isEmpty() ? new int[0] : pieces.get(0).ids;
        }
        return union(
                union(pieces.subList(0, pieces.size() / 2)), union(pieces.subList(pieces.size() / 2, pieces.size())));
    }

    /** The union of two ascending lists. */
    public static int[] union(int[] a, int[] b) {
        int[] merged = new int[a.length + b.length];
        int count = 0;
        for (int i = 0, j = 0; i < a.length || j < b.length; count++) {
            merged[count] = j == b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
            i += i < a.length && a[i] == merged[count] ? 1 : 0;
            j += j < b.length && b[j] == merged[count] ? 1 : 0;
        }
        return Arrays.copyOf(merged, count);
    }

    /** The place of each of some ids among all; both ascend. */
    public static int[] places(int[] some, int[] all) {
        int[] places = new int[some.length];
        for (int k = 0, at = 0; k < some.length; k++) {
            at = all[at] == some[k] ? at : Arrays.binarySearch(all, at, all.length, some[k]);
            if (at < 0) {
                throw new InputException(Data.CHANGED);
            }
            places[k] = at;
            at = Math.min(at + 1, all.length - 1);
        }
        return places;
    }

    /** A copy of the chosen features' columns. */
    public FeatureBlock select(IntPredicate chosen) {
        int[] columns =
                IntStream.range(0, ids.length).filter(j -> chosen.test(ids[j])).toArray();
        return new FeatureBlock(Arrays.stream(columns).map(j -> ids[j]).toArray(), matrix.select(columns), firstRow);
    }

    public long bytes() {
        return matrix.bytes() + 4L * ids.length;
    }
}
