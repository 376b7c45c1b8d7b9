package ordinate.solver.newton;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import ordinate.linalg.Column;
import ordinate.linalg.FieldProducts;
import ordinate.linalg.IntList;
import ordinate.linalg.Products;
import ordinate.linalg.RampMatrix;
import ordinate.linalg.RowLists;
import ordinate.solver.function.Curvature;
import ordinate.solver.state.SmoothTerm;
import org.jspecify.annotations.Nullable;

/**
 * Adds one term's share to rows of a Hessian: field by field for one-hot columns, and for the others by batches of
 * products, or by pairs within rows if that is cheaper.
 */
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

    private final SmoothTerm term;
    private final FieldProducts fieldProducts;
    private final Column empty = new Column();
    private final @Nullable RampHessian ramps;
    private @Nullable Products products;
    private @Nullable RowLists lists;

    /** The columns along each block's direction, which last only as long as the curvature. */
    private @Nullable RowLists blockLists;

    HessianRows(SmoothTerm term) {
        this.term = term;
        fieldProducts = new FieldProducts(term.fields);
        ramps = RampHessian.suits(term) ? new RampHessian((RampMatrix) term.matrix) : null;
    }

    /** The cost of adding columns to a matrix that then has {@code total}, given their mean entries and product's cost. */
    static double cost(SmoothTerm term, double added, double total, double entries, double columnCost) {
        return added
                * Math.min(
                        byBatches(term, total - 0.5 * added, columnCost),
                        byPairs(term, total, total - 0.5 * added, entries));
    }

    private static double byBatches(SmoothTerm term, double others, double columnCost) {
        return others * columnCost / BATCH_SPEEDUP + VECTOR_COST * term.image.length;
    }

    private static double byPairs(SmoothTerm term, double total, double others, double entries) {
        boolean possible = term.gradientMatrix == term.matrix
                && total * entries <= RowLists.MOST_ENTRIES
                && term.image.length <= RowLists.MOST_ENTRIES / 8;

        double pairs = SKEW * others * entries / term.image.length;
        double blockCost = term.blocks.largest() == 1 ? 0 : 2 * ROW_COST + PAIR_COST * pairs * term.blocks.largest();
        return possible ? entries * (ROW_COST + PAIR_COST * pairs + blockCost) : Double.POSITIVE_INFINITY;
    }

    /** To be called unless the next list of variables extends the last one. */
    void forgetVariables() {
        if (ramps != null) {
            ramps.forgetVariables();
        }
        if (lists != null) {
            lists.clear();
        }
    }

    /**
     * rows[a][b] += H(variables[a], variables[b]) for a from {@code from} on and b up to a. Entries above the diagonal may be overwritten.
     *
     * @param between runs now and then, to notice a cancellation
     */
    void addLowerTriangle(Curvature curvature, IntList variables, int from, double[][] rows, Runnable between) {
        if (ramps != null) {
            ramps.addLowerTriangle(this, curvature, variables, from, rows, between);
            return;
        }
        Column[] columns = new Column[variables.size()];
        Arrays.setAll(columns, slot -> term.gradientColumn(variables.get(slot)));
        addProducts(curvature, variables, columns, slot -> term.column(variables.get(slot)), from, rows, between);
    }

    /**
     * As {@link #addLowerTriangle}, for any columns.
     *
     * @param variables their numbers in the term's fields
     * @param columns those of the gradient's matrix, by slot; the array is overwritten
     * @param images those of the term's own matrix
     */
    void addProducts(
            Curvature curvature,
            IntList variables,
            Column[] columns,
            IntFunction<Column> images,
            int from,
            double[][] rows,
            Runnable between) {
        if (from == 0 && blockLists != null) {
            blockLists.clear();
        }
        fieldProducts.addLowerTriangle(variables, columns, curvature.diagonal, from, rows, between);
        int count = 0;
        double entries = 0;
        double cost = 0;
        for (int slot = 0; slot < columns.length; slot++) {
            if (FieldProducts.covers(term.fields, variables.get(slot), columns[slot])) {
                columns[slot] = empty;
            } else {
                count++;
                entries += columns[slot].count();
                cost += columns[slot].cost();
            }
        }
        double others = 0.5 * count * (from + columns.length) / columns.length;
        if (!curvature.isExact()
                && byPairs(term, count, others, entries / count) < byBatches(term, others, cost / count)) {
            addByPairs(curvature, columns, from, rows);
        } else {
            addByBatches(curvature, images, columns, from, rows, between);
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
            IntFunction<Column> images,
            Column[] columns,
            int from,
            double[][] rows,
            Runnable between) {
        int[] slots = IntStream.range(from, columns.length)
                .filter(slot -> columns[slot].count() > 0)
                .toArray();
        if (slots.length == 0) {
            return;
        }
        Products own = products != null ? products : new Products(term.image.length, term.matrix.columns());
        products = own;
        double[][] vectors = own.vectors();
        double[][] out = Arrays.stream(slots).mapToObj(slot -> rows[slot]).toArray(double[][]::new);
        for (int first = 0; first < slots.length; first += vectors.length) {
            between.run();
            int batch = Math.min(vectors.length, slots.length - first);
            for (int k = 0; k < batch; k++) {
                curvature.times(images.apply(slots[first + k]), vectors[k]);
            }
            own.addTo(columns, slots[first + batch - 1] + 1, batch, out, first);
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
