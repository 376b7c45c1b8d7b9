package ordinate.model.inference;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Matrix;

/** Splits rows into parts, keeping their order, and joins parts again. */
final class RowSplit {
    private final int[] partOf;

    /** The rows of each part. */
    private final int[][] members;

    /** @param partOf the part of each row, or −1 to drop it */
    RowSplit(int[] partOf, int parts) {
        this.partOf = partOf;
        int[] sizes = new int[parts];
        for (int part : partOf) {
            if (part >= 0) {
                sizes[part]++;
            }
        }
        members = IntStream.of(sizes).mapToObj(int[]::new).toArray(int[][]::new);
        Arrays.fill(sizes, 0);
        for (int i = 0; i < partOf.length; i++) {
            if (partOf[i] >= 0) {
                members[partOf[i]][sizes[partOf[i]]++] = i;
            }
        }
    }

    List<ColumnBlock> of(Matrix matrix) {
        return stored(matrix).splitRows(partOf, members.length);
    }

    double[] of(double[] values, int part) {
        int[] rows = members[part];
        double[] own = new double[rows.length];
        for (int k = 0; k < own.length; k++) {
            own[k] = values[rows[k]];
        }
        return own;
    }

    int[] of(int[] values, int part) {
        int[] rows = members[part];
        int[] own = new int[rows.length];
        for (int k = 0; k < own.length; k++) {
            own[k] = values[rows[k]];
        }
        return own;
    }

    /** Empty if the ids are. */
    long[] of(long[] ids, int part) {
        int[] rows = members[part];
        long[] own = new long[ids.length == 0 ? 0 : rows.length];
        for (int k = 0; k < own.length; k++) {
            own[k] = ids[rows[k]];
        }
        return own;
    }

    /** The matrix in arrays of its own. Serializing a view would serialize the whole underlying matrix. */
    static ColumnBlock stored(Matrix matrix) {
        return matrix instanceof ColumnBlock block ? block : stack(List.of(matrix));
    }

    /** Matrices with the same columns, one above another. */
    static ColumnBlock stack(List<? extends Matrix> parts) {
        int[] firstRows = new int[parts.size()];
        int rows = 0;
        for (int k = 0; k < firstRows.length; k++) {
            firstRows[k] = rows;
            rows = Math.addExact(rows, parts.get(k).rows());
        }
        int[][] places = new int[parts.size()][];
        Arrays.fill(places, IntStream.range(0, parts.get(0).columns()).toArray());
        return ColumnBlock.stack(rows, parts.get(0).columns(), parts, firstRows, places);
    }

    static long[] joinIds(List<long[]> parts) {
        return parts.stream().flatMapToLong(LongStream::of).toArray();
    }
}
