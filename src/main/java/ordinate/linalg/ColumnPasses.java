package ordinate.linalg;

import static ordinate.linalg.Kernels.TILE;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Internal: the products of a list of columns with one vector, and their weighted sum. Columns share passes over the vector where
 * they can: long dense ones {@value Kernels#TILE} at a time, and those of {@link CrossedFields} all at once. The ramps of a {@link RampMatrix} are reached through its base.
 */
public final class ColumnPasses {
    /** A shorter vector stays in the first-level cache. */
    private static final int LONG = 1024;

    private final Matrix matrix;
    private final OneHotFields fields;
    private final double[][] tables;
    private final double[][] crossedTables;

    /** For each field, the entries of its columns in the list; 0 if they do not pay for a pass. */
    private final long[] entries;

    // The dense columns that wait for their tile.
    private final Column[] views = new Column[TILE];
    private final int[] numbers = new int[TILE];
    private final double[] scalars = new double[TILE];
    private int waiting;

    // For a matrix with ramps: the list, and a vector, by the columns of its base.
    private final @Nullable RampMatrix ramps;
    private final IntList baseColumns = new IntList();
    private final double[] byBaseColumn;

    /** @param fields those of the matrix's base */
    public ColumnPasses(Matrix matrix, OneHotFields fields) {
        this.matrix = matrix.base();
        ramps = matrix instanceof RampMatrix own ? own : null;
        byBaseColumn = new double[ramps == null ? 0 : this.matrix.columns()];
        this.fields = fields;
        tables = fields.newTables();
        crossedTables = fields.newCrossedTables();
        entries = new long[fields.count()];
        Arrays.setAll(views, k -> new Column());
    }

    /** out[j] += factor · (column j)ᵀv for each j of the list. Returns the cost. */
    public double addDots(IntList columns, double factor, double[] v, double[] out) {
        if (ramps == null) {
            return addBaseDots(columns, factor, v, out);
        }
        Curves curves = openBase(ramps, columns);
        double cost = addBaseDots(baseColumns, factor, v, byBaseColumn);
        curves.apply(Curve::toDerivatives, byBaseColumn, ramps.outputs());
        for (int k = 0; k < columns.size(); k++) {
            int j = columns.get(k);
            out[j] += ramps.scale(j) * byBaseColumn[ramps.baseColumn(j)];
        }
        return cost;
    }

    /** Lists the columns of the base that these are made of, clears their entries, and returns the curves among them. */
    private Curves openBase(RampMatrix whole, IntList columns) {
        Curves curves = whole.baseColumns(columns, baseColumns);
        for (int k = 0; k < baseColumns.size(); k++) {
            byBaseColumn[baseColumns.get(k)] = 0;
        }
        return curves;
    }

    private double addBaseDots(IntList columns, double factor, double[] v, double[] out) {
        double cost = 0;
        countEntries(columns);
        for (int c = 0; c < crossedTables.length; c++) {
            if (pays(fields.crossings[c])) {
                fields.crossings[c].levels.sum(v, crossedTables[c]);
                fields.crossings[c].toMargins(crossedTables[c], tables);
                cost += OneHotField.ROW_COST * v.length;
            }
        }
        for (int k = 0; k < columns.size(); k++) {
            int j = columns.get(k);
            int f = fields.numberOf(j);
            if (f >= 0 && entries[f] > 0) {
                out[j] += factor * fields.get(f).dot(j, tables[f]);
            } else {
                cost += addDot(j, factor, v, out);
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
        if (ramps == null) {
            addBaseColumns(columns, x, v);
            return;
        }
        Curves curves = openBase(ramps, columns);
        for (int k = 0; k < columns.size(); k++) {
            int j = columns.get(k);
            byBaseColumn[ramps.baseColumn(j)] = ramps.scale(j) * x[j];
        }
        addBaseColumns(baseColumns, curves.apply(Curve::toValues, byBaseColumn, ramps.outputs()), v);
    }

    private void addBaseColumns(IntList columns, double[] x, double[] v) {
        countEntries(columns);
        for (double[] table : tables) {
            Arrays.fill(table, 0);
        }
        for (int k = 0; k < columns.size(); k++) {
            int j = columns.get(k);
            int f = fields.numberOf(j);
            if (f >= 0 && entries[f] > 0) {
                fields.get(f).addTo(j, x[j], tables[f]);
            } else {
                addColumn(j, x, v);
            }
        }
        for (int c = 0; c < crossedTables.length; c++) {
            if (pays(fields.crossings[c])) {
                fields.crossings[c].fromMargins(tables, crossedTables[c]);
                fields.crossings[c].levels.spread(crossedTables[c], v);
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

    /** Sets {@link #entries}. */
    private void countEntries(IntList columns) {
        Arrays.fill(entries, 0);
        for (int k = 0; entries.length > 0 && k < columns.size(); k++) {
            int f = fields.numberOf(columns.get(k));
            if (f >= 0) {
                entries[f] += fields.get(f).count(columns.get(k));
            }
        }
        for (CrossedFields crossing : fields.crossings) {
            boolean pays = pays(crossing);
            for (int f : crossing.members) {
                entries[f] = pays ? entries[f] : 0;
            }
        }
    }

    private boolean pays(CrossedFields crossing) {
        long total = 0;
        for (int f : crossing.members) {
            total += entries[f];
        }
        return fields.get(crossing.members[0]).pays(total);
    }
}
