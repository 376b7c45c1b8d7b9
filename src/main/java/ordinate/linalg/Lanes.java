package ordinate.linalg;

import java.util.Arrays;

/**
 * Up to {@value #WIDTH} vectors over the same rows, which one read of a matrix serves. For sparse columns they are interleaved, so an
 * entry takes one SIMD operation for all of them and no gather. Dense columns are left to {@link DenseLanes}.
 *
 * <p>A lane may be idle. Numbers by column lie in tables of [slot][lane], with {@link #stride} numbers for each slot.
 */
public final class Lanes {
    public static final int WIDTH = Kernels.PANEL;

    /** Fewer lanes than this are faster one by one. */
    private static final int FEWEST_INTERLEAVED = 3;

    private static final double[] IDLE = {};

    private final double[][] arrays = new double[WIDTH][];
    private final int[] firstRows = new int[WIDTH];
    private final DenseLanes dense = new DenseLanes();
    private final Column view = new Column();
    private double[] panel = {};
    private int count;
    private int rows;

    /** The numbers that a table has for each slot. */
    public static int stride(int lanes) {
        return lanes < FEWEST_INTERLEAVED ? lanes : WIDTH;
    }

    /** Starts over, with so many idle lanes. */
    public void reset(int lanes, int height) {
        count = lanes;
        rows = height;
        Arrays.fill(arrays, IDLE);
        dense.reset(height, stride(lanes));
    }

    /** Lets a lane be part of an array, once after each {@link #reset}. With an empty array it stays idle. */
    public void set(int lane, double[] array, int firstRow) {
        arrays[lane] = array;
        firstRows[lane] = firstRow;
        if (!isIdle(lane)) {
            dense.add(lane, array, firstRow);
        }
    }

    private boolean isIdle(int lane) {
        return arrays[lane].length == 0;
    }

    private boolean interleaves(SelectedColumns columns) {
        boolean interleaves = columns.sparse.size() > 0 && stride(count) == WIDTH;
        if (interleaves && panel.length < WIDTH * rows) {
            panel = new double[WIDTH * rows];
        }
        return interleaves;
    }

    /** Sets each lane to the columns times its factors, plus its constant. The constants follow the last slot. */
    public void setProducts(SelectedColumns columns, double[] factors) {
        int stride = stride(count);
        boolean interleaved = interleaves(columns);
        if (interleaved) {
            Arrays.fill(panel, 0, WIDTH * rows, 0);
            for (int k = 0; k < columns.sparse.size(); k++) {
                Kernels.BEST.scatter(columns.sparse(k, view), factors, WIDTH * columns.sparseSlots.get(k), panel);
            }
        }
        for (int lane = 0; lane < count; lane++) {
            if (isIdle(lane)) {
                continue;
            }
            double constant = factors[factors.length - stride + lane];
            if (interleaved) {
                copyFromPanel(lane, constant);
            } else {
                Arrays.fill(arrays[lane], firstRows[lane], firstRows[lane] + rows, constant);
                addSparseProducts(columns, factors, lane);
            }
        }
        dense.addProducts(columns, factors);
    }

    private void copyFromPanel(int lane, double constant) {
        double[] array = arrays[lane];
        int first = firstRows[lane];
        for (int i = 0; i < rows; i++) {
            array[first + i] = constant + panel[WIDTH * i + lane];
        }
    }

    private void addSparseProducts(SelectedColumns columns, double[] factors, int lane) {
        for (int k = 0; k < columns.sparse.size(); k++) {
            double factor = factors[stride(count) * columns.sparseSlots.get(k) + lane];
            if (factor != 0) {
                columns.sparse(k, view).moveTo(firstRows[lane]);
                view.addTo(arrays[lane], factor);
            }
        }
    }

    /**
     * Adds the product of each column with each lane to the sums, and each lane's own sum after the last slot.
     *
     * @param squared whether the columns' entries are squared
     * @param ones as many as there are rows
     */
    public void addSums(SelectedColumns columns, boolean squared, double[] ones, double[] sums) {
        int stride = stride(count);
        boolean interleaved = interleaves(columns);
        for (int lane = 0; lane < stride; lane++) {
            if (!isIdle(lane)) {
                sums[sums.length - stride + lane] += Kernels.BEST.dot(ones, 0, 0, arrays[lane], firstRows[lane], rows);
            }
            if (interleaved) {
                copyToPanel(lane);
            }
        }
        for (int k = 0; k < columns.sparse.size(); k++) {
            columns.sparse(k, view);
            if (interleaved && (!squared || view.hasOnlyOnes())) {
                Kernels.BEST.gather(view, panel, sums, WIDTH * columns.sparseSlots.get(k));
            } else {
                addSumsByLane(squared, sums, stride * columns.sparseSlots.get(k));
            }
        }
        if (!squared) {
            dense.addSums(columns, sums);
            return;
        }
        for (int k = 0; k < columns.dense.size(); k++) {
            columns.dense(k, view);
            addSumsByLane(true, sums, stride * columns.denseSlots.get(k));
        }
    }

    private void copyToPanel(int lane) {
        double[] array = arrays[lane];
        int first = firstRows[lane];
        if (isIdle(lane)) {
            for (int i = 0; i < rows; i++) {
                panel[WIDTH * i + lane] = 0;
            }
        } else {
            for (int i = 0; i < rows; i++) {
                panel[WIDTH * i + lane] = array[first + i];
            }
        }
    }

    private void addSumsByLane(boolean squared, double[] sums, int at) {
        for (int lane = 0; lane < count; lane++) {
            if (!isIdle(lane)) {
                view.moveTo(firstRows[lane]);
                sums[at + lane] += squared ? view.weightedSquares(arrays[lane]) : view.dot(arrays[lane]);
            }
        }
    }
}
