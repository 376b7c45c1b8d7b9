package ordinate.linalg;

import static ordinate.linalg.Kernels.TILE;

import java.util.Arrays;

/**
 * Internal: the products of a list of columns with one vector, and their weighted sum. Columns share passes over the vector where
 * they can: long dense ones {@value Kernels#TILE} at a time, and those of a {@link OneHotField} all at once.
 */
public final class ColumnPasses {
    /** A shorter vector stays in the first-level cache. */
    private static final int LONG = 1024;

    private final Matrix matrix;
    private final OneHotFields fields;
    private final double[][] tables;

    // The dense columns that wait for their tile.
    private final Column[] views = new Column[TILE];
    private final int[] numbers = new int[TILE];
    private final double[] scalars = new double[TILE];
    private int waiting;

    public ColumnPasses(Matrix matrix, OneHotFields fields) {
        this.matrix = matrix;
        this.fields = fields;
        tables = fields.newTables();
        Arrays.setAll(views, k -> new Column());
    }

    /** out[j] += factor · (column j)ᵀv for each j of the list. Returns the cost. */
    public double addDots(IntList columns, double factor, double[] v, double[] out) {
        double cost = 0;
        for (int k = 0, end; k < columns.size(); ) {
            int f = fields.numberOf(columns.get(k));
            end = runEnd(columns, k, f);
            if (pays(columns, k, end, f)) {
                fields.get(f).sum(v, tables[f]);
                cost += OneHotField.ROW_COST * v.length;
                for (; k < end; k++) {
                    out[columns.get(k)] += factor * fields.get(f).dot(columns.get(k), tables[f]);
                }
            }
            for (; k < end; k++) {
                cost += addDot(columns.get(k), factor, v, out);
            }
        }
        while (waiting > 0) {
            waiting--;
            out[numbers[waiting]] += factor * views[waiting].dot(v);
        }
        return cost;
    }

    private double addDot(int j, double factor, double[] v, double[] out) {
        Column view = views[waiting];
        if (!waits(j)) {
            out[j] += factor * view.dot(v);
        } else if (waiting == TILE) {
            Kernels.BEST.dots(views, v, scalars);
            for (int t = 0; t < TILE; t++) {
                out[numbers[t]] += factor * views[t].scale * scalars[t];
            }
            waiting = 0;
        }
        return view.cost();
    }

    /** v += Σ x[j] · (column j) over the list. */
    public void addColumns(IntList columns, double[] x, double[] v) {
        for (int k = 0, end; k < columns.size(); ) {
            int f = fields.numberOf(columns.get(k));
            end = runEnd(columns, k, f);
            if (pays(columns, k, end, f)) {
                Arrays.fill(tables[f], 0);
                for (; k < end; k++) {
                    fields.get(f).addTo(columns.get(k), x[columns.get(k)], tables[f]);
                }
                fields.get(f).spread(tables[f], v);
            }
            for (; k < end; k++) {
                addColumn(columns.get(k), x, v);
            }
        }
        while (waiting > 0) {
            waiting--;
            views[waiting].addTo(v, x[numbers[waiting]]);
        }
    }

    private void addColumn(int j, double[] x, double[] v) {
        if (!waits(j)) {
            views[waiting].addTo(v, x[j]);
        } else if (waiting == TILE) {
            for (int t = 0; t < TILE; t++) {
                scalars[t] = x[numbers[t]] * views[t].scale;
            }
            Kernels.BEST.axpys(views, scalars, v);
            waiting = 0;
        }
    }

    /** Loads column j into the next view, and says whether it has joined the tile. */
    private boolean waits(int j) {
        Column view = views[waiting];
        matrix.load(j, view);
        boolean fits = view.isDense()
                && view.count >= LONG
                && view.firstRow == views[0].firstRow
                && view.count == views[0].count;
        if (fits) {
            numbers[waiting++] = j;
        }
        return fits;
    }

    /** Where the list leaves field f, or the columns that are in none. */
    private int runEnd(IntList columns, int from, int f) {
        int end = fields.count() == 0 ? columns.size() : from + 1;
        while (end < columns.size() && fields.numberOf(columns.get(end)) == f) {
            end++;
        }
        return end;
    }

    private boolean pays(IntList columns, int from, int end, int f) {
        long entries = 0;
        for (int k = from; f >= 0 && k < end; k++) {
            entries += fields.get(f).count(columns.get(k));
        }
        return f >= 0 && end - from > 1 && fields.get(f).pays(entries);
    }
}
