package ordinate.linalg;

import static ordinate.linalg.Kernels.TILE;

import java.util.Arrays;

/**
 * The products of many columns with one vector. Long dense columns wait until there are {@value Kernels#TILE}, and then share
 * each load of the vector, which leaves the cache's bandwidth to the matrix.
 */
public final class ColumnDots {
    /** A shorter vector stays in the first-level cache. */
    private static final int LONG = 1024;

    private final Matrix matrix;
    private final Column[] views = new Column[TILE];
    private final int[] numbers = new int[TILE];
    private final double[] sums = new double[TILE];
    private int waiting;

    public ColumnDots(Matrix matrix) {
        this.matrix = matrix;
        Arrays.setAll(views, k -> new Column());
    }

    /** out[j] += factor · (column j)ᵀv, by the next {@link #flush} with the same arguments. Returns its cost. */
    public double add(int j, double factor, double[] v, double[] out) {
        Column view = views[waiting];
        matrix.load(j, view);
        if (view.isDense()
                && view.count >= LONG
                && view.firstRow == views[0].firstRow
                && view.count == views[0].count) {
            numbers[waiting++] = j;
        } else {
            out[j] += factor * view.dot(v);
        }
        if (waiting == TILE) {
            Kernels.BEST.dots(views, v, sums);
            for (int k = 0; k < TILE; k++) {
                out[numbers[k]] += factor * views[k].scale * sums[k];
            }
            waiting = 0;
        }
        return view.cost();
    }

    public void flush(double factor, double[] v, double[] out) {
        for (int k = 0; k < waiting; k++) {
            out[numbers[k]] += factor * views[k].dot(v);
        }
        waiting = 0;
    }
}
