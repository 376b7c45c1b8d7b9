package ordinate.solver.newton;

import java.util.Arrays;
import ordinate.linalg.IntList;
import ordinate.linalg.OneHotField;
import ordinate.linalg.OneHotFields;
import ordinate.problem.Blocks;

/**
 * A term's residual, summed by the levels of its one-hot fields. While a descent is within one field, that field is open: a partial derivative
 * or a coordinate update works on the level sums in O(1). The updates are applied to the rows in one pass when the descent leaves the field.
 */
final class FieldResidual {
    private final OneHotFields fields;
    private final double[] residual;

    // By field and level: the sums of the residual and of the rows' curvatures, and the score changes not yet applied
    // to the rows.
    private final double[][] sums;
    private final double[][] weightSums;
    private final double[][] moves;

    /** Whether each field is to be opened when the descent comes to it. */
    private final boolean[] opens;

    private final boolean[] visited;
    private final int[] weighedAt;
    private double[] weights = {};
    private int version;
    private int open = -1;
    private boolean moved;

    FieldResidual(OneHotFields fields, double[] residual) {
        this.fields = fields;
        this.residual = residual;
        sums = fields.newTables();
        weightSums = fields.newTables();
        moves = fields.newTables();
        opens = new boolean[fields.count()];
        visited = new boolean[fields.count()];
        weighedAt = new int[fields.count()];
    }

    /** To be called when the residual has been set anew, with the rows' curvatures and their {@link Hessian#version}. */
    void begin(double[] weights, int version) {
        this.weights = weights;
        this.version = version;
        if (open >= 0) {
            Arrays.fill(moves[open], 0);
        }
        open = -1;
        moved = false;
    }

    /** Marks for opening each field that the order visits in one contiguous run, with enough entries to repay a pass over the rows. */
    void expect(IntList order, Blocks blocks) {
        Arrays.fill(opens, false);
        Arrays.fill(visited, false);
        if (fields.count() == 0) {
            return;
        }
        for (int k = 0; k < order.size(); ) {
            int f = fields.numberOf(blocks.first(order.get(k)));
            long entries = 0;
            int columns = 0;
            for (; k < order.size() && fields.numberOf(blocks.first(order.get(k))) == f; k++) {
                int b = order.get(k);
                if (f < 0) {
                    continue;
                }
                for (int j = blocks.first(b); j < blocks.end(b) && fields.get(f).contains(j); j++) {
                    entries += fields.get(f).count(j);
                    columns++;
                }
            }
            if (f >= 0) {
                opens[f] = !visited[f] && columns > 1 && fields.get(f).pays(entries);
                visited[f] = true;
            }
        }
    }

    /** Whether column j is in a field that {@link #expect} chose. */
    boolean isExpected(int j) {
        int f = fields.numberOf(j);
        return f >= 0 && opens[f];
    }

    /** Opens the field of column j if that is expected, and says whether it is open. If not, the rows are up to date. */
    boolean reach(int j) {
        int f = fields.numberOf(j);
        if (f != open) {
            close();
            if (f >= 0 && opens[f]) {
                weigh(f);
                fields.get(f).sum(residual, sums[f]);
                open = f;
            }
        }
        return open >= 0;
    }

    private void close() {
        if (moved) {
            fields.get(open).spreadWeighted(moves[open], weights, residual);
            Arrays.fill(moves[open], 0);
        }
        open = -1;
        moved = false;
    }

    private double[] weigh(int f) {
        if (weighedAt[f] != version) {
            weighedAt[f] = version;
            fields.get(f).sum(weights, weightSums[f]);
        }
        return weightSums[f];
    }

    /** The product of the residual with column j of the open field. */
    double dot(int j) {
        return fields.get(open).dot(j, sums[open]);
    }

    /** Moves the variable of column j of the open field. */
    void move(int j, double delta) {
        OneHotField field = fields.get(open);
        field.addWeightedTo(j, delta, weightSums[open], sums[open]);
        field.addTo(j, delta, moves[open]);
        moved = true;
    }

    /** The field of column j, which must have one. */
    OneHotField field(int j) {
        return fields.get(fields.numberOf(j));
    }

    /** The curvature of each level in the field of column j. */
    double[] levelWeights(int j) {
        return weigh(fields.numberOf(j));
    }
}
