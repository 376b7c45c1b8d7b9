package ordinate.solver.newton;

import ordinate.linalg.Column;
import ordinate.linalg.FieldProducts;
import ordinate.linalg.IntList;
import ordinate.linalg.Matrix;
import ordinate.linalg.RampMatrix;
import ordinate.solver.state.SmoothTerm;

/** Estimates the nanoseconds of passes over some variables' columns, and of Gram matrices of them, from their nonzeros. */
final class ColumnCosts {
    /** How much more a product costs where blocks of rows are coupled. */
    private static final double COUPLED = 4;

    /** The nanoseconds of a coordinate step, apart from its column. */
    static final int STEP_COST = 20;

    /** A square matrix of this size takes 8 MB, about one core's share of a last-level cache. */
    private static final int CACHED_SIZE = 1000;

    // The nanoseconds of one multiplication and addition on a cell, in that cache and beyond it.
    private static final double CACHED_CELL_COST = 0.25;
    private static final double CELL_COST = 0.7;

    /** A vector of more rows leaves the second-level cache, and a product with it costs {@link #TALL} times as much. */
    private static final int CACHED_ROWS = 1 << 16;

    private static final double TALL = 2;

    private final SmoothTerm[] terms;
    private final double[] entries;
    private final double[] costs;

    // By term: the entries, cost and number of the columns that are levels of one-hot fields.
    private final double[] levelEntries;
    private final double[] levelCosts;
    private final int[] levels;
    private int size;

    // For a matrix with ramps, the arrays above describe its base columns, and counts is their number. ownCosts is for
    // the variables' own columns, which may cost far more.
    private final int[] counts;
    private final double[] ownCosts;
    private final IntList baseColumns = new IntList();
    private final Column view = new Column();

    ColumnCosts(SmoothTerm[] terms) {
        this.terms = terms;
        entries = new double[terms.length];
        costs = new double[terms.length];
        levelEntries = new double[terms.length];
        levelCosts = new double[terms.length];
        levels = new int[terms.length];
        counts = new int[terms.length];
        ownCosts = new double[terms.length];
    }

    ColumnCosts measure(IntList variables) {
        size = variables.size();
        for (int p = 0; p < terms.length; p++) {
            entries[p] = 0;
            costs[p] = 0;
            levelEntries[p] = 0;
            levelCosts[p] = 0;
            levels[p] = 0;
            ownCosts[p] = 0;
            boolean byBase = RampHessian.suits(terms[p]);
            for (int k = 0; k < size; k++) {
                Column column = terms[p].column(variables.get(k));
                ownCosts[p] += column.cost();
                if (!byBase) {
                    add(p, variables.get(k), column);
                }
            }
            counts[p] = size;
            if (byBase) {
                ((RampMatrix) terms[p].matrix).baseColumns(variables, baseColumns);
                Matrix base = terms[p].matrix.base();
                counts[p] = baseColumns.size();
                for (int k = 0; k < counts[p]; k++) {
                    base.load(baseColumns.get(k), view);
                    add(p, baseColumns.get(k), view);
                }
            }
        }
        return this;
    }

    private void add(int p, int j, Column column) {
        entries[p] += column.count();
        costs[p] += column.cost();
        if (FieldProducts.covers(terms[p].fields, j, column)) {
            levelEntries[p] += column.count();
            levelCosts[p] += column.cost();
            levels[p]++;
        }
    }

    int size() {
        return size;
    }

    /** The cost of the products of one vector with all the columns. */
    double pass() {
        return total(costs);
    }

    /** The cost of one product with each column in turn, as in an epoch on the residuals. */
    double sweep() {
        return total(ownCosts);
    }

    private double total(double[] byTerm) {
        double sum = STEP_COST * (double) size;
        for (int p = 0; p < terms.length; p++) {
            sum += byTerm[p]
                    * (terms[p].blocks.largest() > 1 ? COUPLED : terms[p].image.length > CACHED_ROWS ? TALL : 1);
        }
        return sum;
    }

    /** The cost of adding {@code added} columns like those measured to a Gram matrix that then has {@code total}. */
    double gram(int added, int total) {
        double cost = 2.0 * added * total;
        if (size == 0) {
            return cost;
        }
        for (int p = 0; p < terms.length; p++) {
            int others = counts[p] - levels[p];
            double share = (double) others / size;
            cost += others == 0
                    ? 0
                    : HessianRows.cost(
                            terms[p],
                            share * added,
                            share * total,
                            (entries[p] - levelEntries[p]) / others,
                            (costs[p] - levelCosts[p]) / others);
            // In the lower triangle, a level is multiplied with half the fields on average, and any other column with
            // all.
            cost += FieldProducts.ENTRY_COST
                    * (entries[p] - 0.5 * levelEntries[p])
                    * Math.min(levels[p], terms[p].fields.count())
                    * added
                    / size;
        }
        return cost;
    }

    /** The cost of one number of a dense matrix of this size, which is larger once the caches cannot hold it. */
    static double cellCost(int size) {
        return size < CACHED_SIZE ? CACHED_CELL_COST : CELL_COST;
    }

    /** The cost of one move on a Gram matrix of this size. */
    static double gramMove(int size) {
        return STEP_COST / 2.0 + cellCost(size) * size;
    }
}
