package ordinate.model.distributed;

import static ordinate.atom.Numbers.INFINITY;

import ordinate.linalg.Column;
import ordinate.linalg.Dense;

/**
 * The rows of a block that a sampled Hessian is formed from. Their own Hessians are computed when asked for, as those of many classes
 * would not fit in memory together.
 */
final class DrawnRows {
    final int count;

    /** The row in each slot; only the first {@link #count} are used. */
    private final int[] rows;

    /** The slot of each leading row, or −1 if it is not drawn. */
    final int[] slots;

    /** By slot: the row's weight divided by its probability of being drawn. */
    private final double[] weights;

    /** By output and slot. */
    private final double[][] curvatures;

    /**
     * Draws a share of the rows, each in proportion to the trace of its Hessian.
     *
     * @param rowCurvatures from {@link RowLosses#curvatures}
     * @param leadingShare see {@link HessianBlock}
     */
    DrawnRows(double[] rowCurvatures, double[] rowWeights, double share, double leadingShare) {
        int all = rowWeights.length;
        int top = (int) Math.ceil(leadingShare * all);
        double[] traces = new double[top];
        for (int at = 0; at < rowCurvatures.length; at += all) {
            for (int i = 0; i < top; i++) {
                double curvature = rowCurvatures[at + i];
                traces[i] += rowWeights[i] * curvature * (rowCurvatures.length == all ? 1 : 1 - curvature);
            }
        }
        rows = new int[top];
        slots = new int[top];
        weights = new double[top];
        // Systematic sampling: a row is drawn whenever the running sum of the chances passes a whole number.
        double rate =
                share >= leadingShare ? INFINITY : Math.ceil(share * all) / Dense.dot(traces, Dense.filled(top, 1));
        double running = 0.5;
        int drawn = 0;
        for (int i = 0; i < top; i++) {
            double chance = traces[i] == 0 ? 0 : rate * traces[i] < 1 ? rate * traces[i] : 1;
            running += chance;
            slots[i] = running < 1 ? -1 : drawn;
            if (slots[i] >= 0) {
                running--;
                rows[drawn] = i;
                weights[drawn++] = rowWeights[i] / chance * ((double) all / top);
            }
        }
        count = drawn;
        curvatures = new double[rowCurvatures.length / all][count];
        for (int k = 0; k < curvatures.length; k++) {
            for (int slot = 0; slot < count; slot++) {
                curvatures[k][slot] = rowCurvatures[k * all + rows[slot]];
            }
        }
    }

    /** Adds a multiple of a column's drawn rows to an array by slot. */
    void addTo(double[] target, double factor, Column column) {
        if (column.isDense() && count == column.count()) {
            column.addTo(target, factor);
        } else if (column.isDense()) {
            for (int slot = 0; slot < count; slot++) {
                target[slot] += factor * column.value(rows[slot]);
            }
        } else {
            int end = column.countAbove(slots.length);
            for (int e = 0; e < end; e++) {
                if (slots[column.row(e)] >= 0) {
                    target[slots[column.row(e)]] += factor * column.value(e);
                }
            }
        }
    }

    /** The weighted entry of outputs k and l, by slot. */
    void entryOfEachRow(int k, int l, double[] out) {
        for (int slot = 0; slot < count; slot++) {
            out[slot] = entry(slot, k, l);
        }
    }

    /** The lower triangle of one slot's weighted Hessian, line after line. */
    void hessianOfRow(int slot, double[] out) {
        for (int k = 0, pair = 0; k < curvatures.length; k++) {
            for (int l = 0; l <= k; l++) {
                out[pair++] = entry(slot, k, l);
            }
        }
    }

    /** With several outputs the curvatures are probabilities p, and the Hessian is diag(p) − ppᵀ. */
    private double entry(int slot, int k, int l) {
        return weights[slot]
                * curvatures[k][slot]
                * ((k == l ? 1 : 0) - (curvatures.length == 1 ? 0 : curvatures[l][slot]));
    }
}
