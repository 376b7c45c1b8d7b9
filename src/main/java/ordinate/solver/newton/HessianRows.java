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

/** Adds one term's share to rows of a Hessian: by batches of products, or by pairs within rows if that is cheaper. */
final class HessianRows {
    /** How much cheaper an entry is in a batch than by a product of its own. */
    private static final double BATCH_SPEEDUP = 3;

    /** The cost of finding a row's list, and of one pair in it. */
    private static final double ROW_COST = 15;

    private static final double PAIR_COST = 0.9;

    /** The nanoseconds for each row of clearing and interleaving a vector of a batch. */
    private static final double VECTOR_COST = 0.7;

    /** Rows of unequal lengths hold about this many times the pairs of equal ones. */
    private static final double SKEW = 1.3;

    /** Two cache lines of doubles. */
    private static final int TILE = 16;

    /** How far beyond the diagonal a batch may write. */
    static final int OVERRUN = 64;

    private final SmoothTerm term;
    private @Nullable Products products;
    private @Nullable RowLists lists;

    /** The columns along each block's direction, which last only as long as the curvature. */
    private @Nullable RowLists blockLists;

    HessianRows(SmoothTerm term) {
        this.term = term;
    }

    /** The cost of adding columns to a matrix that then has {@code total}, given their mean entries and product's cost. */
    static double cost(SmoothTerm term, int added, int total, double entries, double columnCost) {
        return added
                * Math.min(
                        byBatches(term, total - 0.5 * added, columnCost),
                        byPairs(term, total, total - 0.5 * added, entries));
    }

    private static double byBatches(SmoothTerm term, double others, double columnCost) {
        return others * columnCost / BATCH_SPEEDUP + VECTOR_COST * term.image.length;
    }

    private static double byPairs(SmoothTerm term, int total, double others, double entries) {
        boolean possible = term.gradientMatrix == term.matrix
                && total * entries <= RowLists.MOST_ENTRIES
                && term.image.length <= RowLists.MOST_ENTRIES / 8;

        double pairs = SKEW * others * entries / term.image.length;
        double blockCost = term.blocks.largest() == 1 ? 0 : 2 * ROW_COST + PAIR_COST * pairs * term.blocks.largest();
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
        Column[] gradientColumns = new Column[variables.size()];
        Arrays.setAll(gradientColumns, slot -> term.gradientColumn(variables.get(slot)));
        double entries = 0;
        double cost = 0;
        for (Column column : gradientColumns) {
            entries += (double) column.count() / gradientColumns.length;
            cost += column.cost() / gradientColumns.length;
        }
        double others = 0.5 * (from + gradientColumns.length);
        if (byPairs(term, gradientColumns.length, others, entries) < byBatches(term, others, cost)) {
            addByPairs(curvature, gradientColumns, from, rows);
        } else {
            addByBatches(curvature, variables, gradientColumns, from, rows, between);
        }
    }

    private void addByPairs(Curvature curvature, Column[] columns, int from, double[][] rows) {
        lists = lists != null ? lists : new RowLists(term.image.length);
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
            Curvature curvature,
            IntList variables,
            Column[] gradientColumns,
            int from,
            double[][] rows,
            Runnable between) {
        Products own = products != null ? products : new Products(term.image.length, term.matrix.columns());
        products = own;
        double[][] vectors = own.vectors();
        for (int first = from; first < gradientColumns.length; first += vectors.length) {
            between.run();
            int batch = Math.min(vectors.length, gradientColumns.length - first);
            for (int k = 0; k < batch; k++) {
                curvature.times(term.column(variables.get(first + k)), vectors[k]);
            }
            own.addTo(gradientColumns, first + batch, batch, rows, first);
        }
    }

    /** Copies the lower triangle of rows from..size to the upper one, in tiles that the cache holds. */
    static void mirror(double[][] rows, int from, int size) {
        for (int first = from; first < size; first += TILE) {
            int end = Math.min(size, first + TILE);
            for (int column = 0; column < end; column++) {
                for (int row = Math.max(first, column + 1); row < end; row++) {
                    rows[column][row] = rows[row][column];
                }
            }
        }
    }
}
