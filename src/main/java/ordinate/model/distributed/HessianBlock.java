package ordinate.model.distributed;

import java.io.Serializable;
import java.util.Arrays;
import ordinate.linalg.Column;
import ordinate.linalg.Products;

/**
 * The Hessian of the loss in a few directions, each of which is one column or a combination of columns. The sum holds, for each
 * pair of directions b ≤ a, the entry of each pair of outputs l ≤ k.
 *
 * @param directionOf for each column of the {@link StoredDesign}, its direction or −1
 * @param loadings for each column, its factor in that direction
 * @param share of the rows to use. They are drawn in proportion to their curvature, and weighed to make up for the others
 * @param dense whether the directions are full enough to be multiplied as dense columns
 * @param forModel whether it is for a Newton model, with damping, and not for moving a dual point
 */
@SuppressWarnings("ArrayRecordComponent")
record HessianBlock(
        int[] directionOf,
        double[] loadings,
        int directions,
        int outputs,
        double share,
        boolean dense,
        boolean forModel)
        implements Serializable {

    private static int triangle(int size) {
        return size * (size + 1) / 2;
    }

    int length() {
        return triangle(directions) * triangle(outputs);
    }

    /** The entry of two variables, which are numbered direction · outputs + k. */
    double entry(double[] sum, int first, int second) {
        int a = first / outputs;
        int b = second / outputs;
        int k = first % outputs;
        int l = second % outputs;
        return sum[
                (triangle(Math.max(a, b)) + Math.min(a, b)) * triangle(outputs)
                        + triangle(Math.max(k, l))
                        + Math.min(k, l)];
    }

    /** The weighted diagonal of each row's Hessian, from {@link AdditiveLoss#curvatures}. */
    static double[] diagonal(double[] curvatures, double[] weights) {
        double[] diagonal = curvatures.clone();
        for (int at = 0; diagonal.length > weights.length && at < diagonal.length; at++) {
            diagonal[at] *= 1 - diagonal[at];
        }
        SampleQuery.weigh(diagonal, weights);
        return diagonal;
    }

    void add(RowBlock block, StoredDesign design, double[] curvatures, double[] weights, double[] sum) {
        DrawnRows drawn = new DrawnRows(curvatures, weights, share);
        if (drawn.count > 0 && dense) {
            addDense(block, design, drawn, sum);
        } else if (drawn.count > 0) {
            addSparse(block, design, drawn, sum);
        }
    }

    private boolean isUsed(int column) {
        return directionOf[column] >= 0;
    }

    private void addDense(RowBlock block, StoredDesign design, DrawnRows rows, double[] sum) {
        int drawn = rows.count;
        int[] drawnRows = rows.rows;
        int[] slots = rows.slots;
        double[][] cells = new double[directions][drawn];
        design.forEachColumn(block, this::isUsed, (column, view) -> {
            double[] target = cells[directionOf[column]];
            for (int slot = 0; view.isDense() && slot < drawn; slot++) {
                target[slot] += loadings[column] * view.value(drawnRows[slot]);
            }
            for (int e = 0; !view.isDense() && e < view.count(); e++) {
                if (slots[view.row(e)] >= 0) {
                    target[slots[view.row(e)]] += loadings[column] * view.value(e);
                }
            }
        });
        Column[] columns = new Column[directions];
        for (int a = 0; a < directions; a++) {
            columns[a] = new Column();
            columns[a].setDense(cells[a], 0, drawn);
        }
        Products products = new Products(drawn, directions);
        double[][] vectors = products.vectors();
        double[][] out = new double[vectors.length][directions];
        double[] entries = new double[drawn];
        int pairs = triangle(outputs);
        for (int pair = 0, output = 0; pair < pairs; pair++) {
            output += pair == triangle(output + 1) ? 1 : 0;
            rows.entryOfEachRow(output, pair - triangle(output), entries);
            for (int first = 0; first < directions; first += vectors.length) {
                int batch = Math.min(vectors.length, directions - first);
                for (int k = 0; k < batch; k++) {
                    Arrays.fill(vectors[k], 0);
                    Arrays.fill(out[k], 0);
                    columns[first + k].addWeightedTo(vectors[k], 1, entries);
                }
                products.addTo(columns, first + batch, batch, out, 0);
                for (int k = 0; k < batch; k++) {
                    for (int b = 0; b <= first + k; b++) {
                        sum[(triangle(first + k) + b) * pairs + pair] += out[k][b];
                    }
                }
            }
        }
    }

    /** Lists the entries of each row, and adds the products of their pairs. */
    private void addSparse(RowBlock block, StoredDesign design, DrawnRows rows, double[] sum) {
        int drawn = rows.count;
        int[] slots = rows.slots;
        int[] starts = new int[drawn + 1];
        design.forEachColumn(block, this::isUsed, (column, view) -> {
            for (int e = 0; e < view.count(); e++) {
                starts[slots[view.row(e)] + 1]++;
            }
        });
        // The first cell has counted the rows that were not drawn.
        starts[0] = 0;
        for (int slot = 0; slot < drawn; slot++) {
            starts[slot + 1] += starts[slot];
        }
        int[] ends = starts.clone();
        int[] listed = new int[starts[drawn]];
        double[] values = new double[listed.length];
        design.forEachColumn(block, this::isUsed, (column, view) -> {
            int direction = directionOf[column];
            double loading = loadings[column];
            for (int e = 0; e < view.count(); e++) {
                int slot = slots[view.row(e)];
                if (slot >= 0) {
                    listed[ends[slot]] = direction;
                    values[ends[slot]++] = loading * view.value(e);
                }
            }
        });
        double[] hessian = new double[triangle(outputs)];
        for (int slot = 0; slot < drawn; slot++) {
            int end = sortAndMerge(listed, values, starts[slot], ends[slot]);
            rows.hessianOfRow(slot, hessian);
            if (outputs == 1) {
                addPairs(listed, values, starts[slot], end, hessian[0], sum);
            } else {
                addPairs(listed, values, starts[slot], end, hessian, sum);
            }
        }
    }

    /** Sorts the entries of one row by direction, adds up those in the same one, and returns the new end of its list. */
    private static int sortAndMerge(int[] listed, double[] values, int from, int to) {
        int end = from;
        for (int e = from; e < to; e++) {
            int direction = listed[e];
            double value = values[e];
            int at = end;
            while (at > from && listed[at - 1] > direction) {
                at--;
            }
            if (at > from && listed[at - 1] == direction) {
                values[at - 1] += value;
                continue;
            }
            for (int later = end++; later > at; later--) {
                listed[later] = listed[later - 1];
                values[later] = values[later - 1];
            }
            listed[at] = direction;
            values[at] = value;
        }
        return end;
    }

    private static void addPairs(int[] listed, double[] values, int from, int to, double curvature, double[] sum) {
        for (int e = from; e < to; e++) {
            int line = triangle(listed[e]);
            double weighted = curvature * values[e];
            for (int other = from; other <= e; other++) {
                sum[line + listed[other]] += weighted * values[other];
            }
        }
    }

    private static void addPairs(int[] listed, double[] values, int from, int to, double[] hessian, double[] sum) {
        for (int e = from; e < to; e++) {
            for (int other = from; other <= e; other++) {
                int at = (triangle(listed[e]) + listed[other]) * hessian.length;
                double product = values[e] * values[other];
                for (int pair = 0; pair < hessian.length; pair++) {
                    sum[at + pair] += product * hessian[pair];
                }
            }
        }
    }
}
