package ordinate.linalg;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Internal: finds the one-hot fields of features that came as vectors, from their entries. A field is a run of adjacent columns of which
 * no two share a row. The rows may come in pieces, and finders of different pieces merge.
 */
public final class FieldFinder implements Serializable {
    private static final long serialVersionUID = 1L;

    /** For each column, the last one before it that shares a row with it, or −1. */
    private final int[] previous;

    public FieldFinder(int columns) {
        previous = new int[columns];
        Arrays.fill(previous, -1);
    }

    /** Takes in some rows, whose stored columns are those at these ascending places. */
    public void add(Matrix rows, int[] places) {
        int[] last = new int[rows.rows()];
        Arrays.fill(last, -1);
        Column view = new Column();
        for (int c = 0; c < places.length; c++) {
            int column = places[c];
            rows.load(c, view);
            if (view.holdsNumbers()) {
                // It is taken to share a row with the column before, which saves looking at each entry.
                previous[column] = column - 1;
                continue;
            }
            int latest = previous[column];
            for (int e = 0; e < view.count(); e++) {
                if (view.stored(e) != 0) {
                    latest = Math.max(latest, last[view.row(e)]);
                    last[view.row(e)] = column;
                }
            }
            previous[column] = latest;
        }
    }

    public void merge(FieldFinder other) {
        Arrays.setAll(previous, j -> Math.max(previous[j], other.previous[j]));
    }

    /** For each column, the first column of its field. Each field is as long as it can be, from the left. */
    public int[] fields() {
        int[] firsts = new int[previous.length];
        for (int j = 1; j < firsts.length; j++) {
            firsts[j] = previous[j] >= firsts[j - 1] ? j : firsts[j - 1];
        }
        return firsts;
    }
}
