package ordinate.linalg;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Internal: L·D·Lᵀ of sparse quasi-definite matrices of one pattern. Such a matrix has a positive and a negative definite diagonal
 * block, so every order of the pivots exists, and one is chosen for its fill alone. L is computed row by row, each row's pattern
 * being a subtree of the elimination tree.
 */
public final class SparseLdl {
    /** A pivot below this share of the terms that it is the sum of has no correct digit. */
    private static final double CANCELLED = 1e-15;

    /** The multiple of those terms that replaces it, which leaves that unknown at 0 and the later pivots alone. */
    private static final double REPLACEMENT = 1e30;

    /** Rows between two calls of the caller's check for cancellation. */
    private static final int STRETCH = 64;

    private final int[] order;

    // The strict lower triangle in the pivots' order, by rows: each entry's column, and its place among the caller's
    // values.
    private final int[] rowStarts;
    private final int[] rowColumns;
    private final int[] sources;

    private final int[] parents;
    private final int[] starts;
    private final double[] inversePivots;
    private final double[] work;
    private int[] rows = {};
    private double[] values = {};
    private double products;

    private SparseLdl(int[] order, int[] columnStarts, int[] indices) {
        this.order = order;
        int size = order.length;
        int[] places = new int[size];
        IntStream.range(0, size).forEach(k -> places[order[k]] = k);
        rowStarts = new int[size + 1];
        forEach(columnStarts, indices, (i, j, at) -> rowStarts[Math.max(places[i], places[j]) + 1]++);
        accumulate(rowStarts);
        rowColumns = new int[indices.length];
        sources = new int[indices.length];
        int[] ends = rowStarts.clone();
        forEach(columnStarts, indices, (i, j, at) -> {
            int slot = ends[Math.max(places[i], places[j])]++;
            rowColumns[slot] = Math.min(places[i], places[j]);
            sources[slot] = at;
        });
        parents = new int[size];
        starts = new int[size + 1];
        inversePivots = new double[size];
        work = new double[size];
    }

    /**
     * Orders a pattern and counts its fill. It returns null if L would have more than {@code mostEntries}.
     *
     * @param indices the rows of each column's entries below the diagonal
     * @param late the pivots that must follow all others
     */
    public static @Nullable SparseLdl analyse(int[] columnStarts, int[] indices, IntPredicate late, int mostEntries) {
        int[] counts = new int[columnStarts.length - 1];
        forEach(columnStarts, indices, (i, j, at) -> {
            counts[i]++;
            counts[j]++;
        });
        int[][] neighbours = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
        forEach(columnStarts, indices, (i, j, at) -> {
            neighbours[i][--counts[i]] = j;
            neighbours[j][--counts[j]] = i;
        });
        int[] order = MinimumDegree.order(neighbours, late, mostEntries);
        SparseLdl factor = order.length < counts.length ? null : new SparseLdl(order, columnStarts, indices);
        return factor != null && factor.countFill(mostEntries) ? factor : null;
    }

    private interface Visitor {
        void visit(int row, int column, int at);
    }

    private static void forEach(int[] columnStarts, int[] indices, Visitor visitor) {
        for (int j = 0; j + 1 < columnStarts.length; j++) {
            for (int at = columnStarts[j]; at < columnStarts[j + 1]; at++) {
                visitor.visit(indices[at], j, at);
            }
        }
    }

    private static void accumulate(int[] counts) {
        for (int k = 1; k < counts.length; k++) {
            counts[k] += counts[k - 1];
        }
    }

    /** Builds the elimination tree and the columns' lengths, and says whether L is within the limit. */
    private boolean countFill(int mostEntries) {
        int[] visitedBy = new int[order.length];
        long entries = 0;
        for (int k = 0; k < order.length && entries <= mostEntries; k++) {
            parents[k] = -1;
            visitedBy[k] = k;
            for (int at = rowStarts[k]; at < rowStarts[k + 1]; at++) {
                for (int j = rowColumns[at]; visitedBy[j] != k; j = parents[j]) {
                    parents[j] = parents[j] < 0 ? k : parents[j];
                    visitedBy[j] = k;
                    products += starts[j + 1]++;
                    entries++;
                }
            }
        }
        accumulate(starts);
        return entries <= mostEntries;
    }

    /** The entries of L below its diagonal. */
    public int entries() {
        return starts[order.length];
    }

    /** The multiplications of one factorization. */
    public double products() {
        return products;
    }

    /**
     * Factors the matrix with these entries below the diagonal. A pivot that rounding has spoilt is replaced, so solutions
     * need refinement.
     *
     * @param diagonal which is nowhere 0, and has the signs of the pivots
     * @param between runs now and then, to notice a cancellation
     */
    public void factor(double[] entries, double[] diagonal, Runnable between) {
        int size = order.length;
        if (rows.length < entries()) {
            rows = new int[entries()];
            values = new double[entries()];
        }
        int[] ends = starts.clone();
        int[] visitedBy = new int[size];
        int[] pattern = new int[size];
        Arrays.fill(work, 0);
        for (int k = 0; k < size; k++) {
            if (k % STRETCH == 0) {
                between.run();
            }
            int first = scatterRow(k, entries, visitedBy, pattern);
            inversePivots[k] = 1 / eliminate(k, diagonal[order[k]], pattern, first, ends);
        }
    }

    /** Copies row k to the work vector, and lists its pattern in L, children before parents, from the returned place on. */
    private int scatterRow(int k, double[] entries, int[] visitedBy, int[] pattern) {
        int first = pattern.length;
        visitedBy[k] = k;
        for (int at = rowStarts[k]; at < rowStarts[k + 1]; at++) {
            work[rowColumns[at]] = entries[sources[at]];
            int length = 0;
            for (int j = rowColumns[at]; visitedBy[j] != k; j = parents[j]) {
                visitedBy[j] = k;
                pattern[length++] = j;
            }
            while (length > 0) {
                pattern[--first] = pattern[--length];
            }
        }
        return first;
    }

    /** Appends row k to the columns of L, and returns its pivot. */
    private double eliminate(int k, double diagonal, int[] pattern, int first, int[] ends) {
        double pivot = diagonal;
        double terms = Math.abs(diagonal);
        for (int p = first; p < pattern.length; p++) {
            int j = pattern[p];
            double entry = work[j];
            work[j] = 0;
            subtractColumn(entry, starts[j], ends[j]);
            double multiplier = entry * inversePivots[j];
            rows[ends[j]] = k;
            values[ends[j]++] = multiplier;
            pivot -= entry * multiplier;
            terms += Math.abs(entry * multiplier);
        }
        double sign = Math.signum(diagonal);
        return sign * pivot > CANCELLED * terms ? pivot : sign * REPLACEMENT * terms;
    }

    /** work −= factor · the entries from..to of L. Where their rows are adjacent, as in a dense corner, SIMD does it. */
    private void subtractColumn(double factor, int from, int to) {
        int count = to - from;
        if (count > Kernels.PANEL && rows[to - 1] - rows[from] == count - 1) {
            Kernels.BEST.axpy(-factor, values, from, 0, work, rows[from], count);
        } else {
            SparseKernels.axpy(-factor, rows, from, values, from, work, 0, count);
        }
    }

    /** Replaces b by the solution of L·D·Lᵀ·x = b. */
    public void solve(double[] b) {
        for (int k = 0; k < order.length; k++) {
            work[k] = b[order[k]];
        }
        for (int k = 0; k < order.length; k++) {
            subtractColumn(work[k], starts[k], starts[k + 1]);
        }
        for (int k = order.length - 1; k >= 0; k--) {
            work[k] = work[k] * inversePivots[k]
                    - SparseKernels.dot(rows, starts[k], values, starts[k], work, 0, starts[k + 1] - starts[k]);
            b[order[k]] = work[k];
        }
    }
}
