package ordinate.linalg;

import java.util.function.ObjIntConsumer;

/** Some columns of a matrix, each with the slot that it has in a table. A dense one may be shifted. It is filled anew for each use. */
public final class SelectedColumns {
    final IntList dense = new IntList();
    final IntList denseSlots = new IntList();
    final IntList sparse = new IntList();
    final IntList sparseSlots = new IntList();
    private final Column probe = new Column();
    private Matrix matrix = Matrix.identity(0);
    private double[] shifts = {};

    /** @param shiftsBySlot what is taken from each dense column; empty for nothing */
    public void reset(Matrix source, double[] shiftsBySlot) {
        matrix = source;
        shifts = shiftsBySlot;
        dense.clear();
        denseSlots.clear();
        sparse.clear();
        sparseSlots.clear();
    }

    public void add(int column, int slot) {
        matrix.load(column, probe);
        (probe.isDense() ? dense : sparse).add(column);
        (probe.isDense() ? denseSlots : sparseSlots).add(slot);
    }

    Column dense(int k, Column view) {
        matrix.load(dense.get(k), view);
        view.transform(shifts.length == 0 ? 0 : shifts[denseSlots.get(k)], 1, 0);
        return view;
    }

    Column sparse(int k, Column view) {
        matrix.load(sparse.get(k), view);
        return view;
    }

    /** Visits each column with its slot, the dense ones first. */
    public void forEach(ObjIntConsumer<Column> visitor) {
        Column view = new Column();
        for (int k = 0; k < dense.size(); k++) {
            visitor.accept(dense(k, view), denseSlots.get(k));
        }
        for (int k = 0; k < sparse.size(); k++) {
            visitor.accept(sparse(k, view), sparseSlots.get(k));
        }
    }
}
