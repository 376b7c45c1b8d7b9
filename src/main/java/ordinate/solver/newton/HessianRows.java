package ordinate.solver.newton;

import java.util.Arrays;
import java.util.function.IntFunction;
import ordinate.linalg.Column;
import ordinate.linalg.IntList;
import ordinate.linalg.Products;
import ordinate.linalg.RowLists;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.SmoothTerm;
import org.jspecify.annotations.Nullable;

/** Adds one part's share to rows of a Hessian: by batches of products, or by pairs within rows if that is cheaper. */
final class HessianRows {
    /** How much cheaper an entry is in a batch than by a product of its own. */
    private static final double BATCH_SPEEDUP = 3;

    /** The cost of finding a row's list, and of one pair in it. */
    private static final double ROW_COST = 15;

    private static final double PAIR_COST = 0.9;

    private final SmoothTerm part;
    private @Nullable Products products;
    private @Nullable RowLists lists;

    /** The columns along each block's direction, which last only as long as the curvature. */
    private @Nullable RowLists blockLists;

    HessianRows(SmoothTerm part) {
        this.part = part;
    }

    /** The cost of adding columns to a matrix that then has {@code total}, given their mean entries and product's cost. */
    static double cost(SmoothTerm part, int added, int total, double entries, double columnCost) {
        return added
                * Math.min(
                        byBatches(part, total - 0.5 * added, columnCost),
                        byPairs(part, total, total - 0.5 * added, entries));
    }

    private static double byBatches(SmoothTerm part, double others, double columnCost) {
        return others * columnCost / BATCH_SPEEDUP + 0.7 * part.image.length;
    }

    private static double byPairs(SmoothTerm part, int total, double others, double entries) {
        boolean possible = part.probe == part.matrix
                && total * entries <= RowLists.MOST_ENTRIES
                && part.image.length <= RowLists.MOST_ENTRIES / 8;
        // Long rows hold more than their share of the pairs.
        double pairs = 1.3 * others * entries / part.image.length;
        double blockCost = part.blocks.largest() == 1 ? 0 : 2 * ROW_COST + PAIR_COST * pairs * part.blocks.largest();
        return possible ? entries * (ROW_COST + PAIR_COST * pairs + blockCost) : Double.POSITIVE_INFINITY;
    }

    /** To be called when the list of variables no longer starts as it did. */
    void forgetVariables() {
        if (lists != null) {
            lists.clear();
        }
    }

    /**
     * rows[a][b] += H(variables[a], variables[b]) for a from {@code from} on, and b up to a and perhaps a little beyond.
     *
     * @param between runs now and then, to notice a cancellation
     */
    void addLowerTriangle(Curvature curvature, IntList variables, int from, double[][] rows, Runnable between) {
        if (from == 0 && blockLists != null) {
            blockLists.clear();
        }
        Column[] probes = new Column[variables.size()];
        Arrays.setAll(probes, slot -> part.probe(variables.get(slot)));
        double entries = 0;
        double cost = 0;
        for (Column probe : probes) {
            entries += (double) probe.count() / probes.length;
            cost += probe.cost() / probes.length;
        }
        double others = 0.5 * (from + probes.length);
        if (byPairs(part, probes.length, others, entries) < byBatches(part, others, cost)) {
            addByPairs(curvature, probes, from, rows);
        } else {
            addByBatches(curvature, variables, probes, from, rows, between);
        }
    }

    private void addByPairs(Curvature curvature, Column[] columns, int from, double[][] rows) {
        lists = lists != null ? lists : new RowLists(part.image.length);
        addByPairs(lists, slot -> columns[slot], columns.length, curvature.diagonal, from, rows);
        if (curvature.isCoupled()) {
            blockLists = blockLists != null ? blockLists : new RowLists(curvature.gains.length);
            addByPairs(
                    blockLists,
                    slot -> curvature.alongDirections(columns[slot]),
                    columns.length,
                    curvature.gains,
                    from,
                    rows);
        }
    }

    private static void addByPairs(
            RowLists lists, IntFunction<Column> columns, int count, double[] weights, int from, double[][] rows) {
        for (int slot = lists.columns(); slot < count; slot++) {
            if (from > 0 && slot >= from) {
                lists.appendAndMultiply(columns.apply(slot), weights, rows[slot]);
            } else {
                lists.append(columns.apply(slot));
            }
        }
        if (from == 0) {
            lists.addAllProducts(weights, rows);
        }
    }

    private void addByBatches(
            Curvature curvature, IntList variables, Column[] probes, int from, double[][] rows, Runnable between) {
        Products own = products != null ? products : new Products(part.image.length, part.matrix.columns());
        products = own;
        double[][] vectors = own.vectors();
        for (int first = from; first < probes.length; first += vectors.length) {
            between.run();
            int batch = Math.min(vectors.length, probes.length - first);
            for (int k = 0; k < batch; k++) {
                curvature.times(part.column(variables.get(first + k)), vectors[k]);
            }
            own.addTo(probes, first + batch, batch, rows, first);
        }
    }

    /** Copies the lower triangle of rows from..size to the upper one, in tiles that the cache holds. */
    static void mirror(double[][] rows, int from, int size) {
        for (int first = from; first < size; first += 16) {
            int end = Math.min(size, first + 16);
            for (int column = 0; column < end; column++) {
                for (int row = Math.max(first, column + 1); row < end; row++) {
                    rows[column][row] = rows[row][column];
                }
            }
        }
    }
}
