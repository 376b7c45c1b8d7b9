package ordinate.linalg;

import java.util.function.ObjIntConsumer;

/** Some columns of a matrix, each with the slot that it has in a table. A dense one may be shifted. It is filled anew for each use. */
public final class SelectedColumns {
    final IntList dense = new IntList();
    final IntList denseSlots = new IntList();
    final IntList sparse = new IntList();
    final IntList sparseSlots = new IntList();
    private int[] members = {};
    private Matrix matrix = Matrix.identity(0);
    private double[] shifts = {};

    /** Starts over with none of a matrix's columns. The shifts are taken from the dense ones, and may be empty. */
    public void reset(Matrix source, double[] shiftsBySlot) {
        matrix = source;
        shifts = shiftsBySlot;
        dense.clear();
        denseSlots.clear();
        sparse.clear();
        sparseSlots.clear();
    }

    /**
     * Selects the columns whose ids are in a set. The slot of each is its rank there.
     *
     * @param words the bits of the set
     * @param ranks the number of members before each word
     */
    public void addMembers(int[] ids, long[] words, int[] ranks) {
        members = members.length > ids.length ? members : new int[ids.length + 1];
        // Each column is written and then kept or not, as a branch would often be mispredicted.
        int count = 0;
        for (int c = 0; c < ids.length; c++) {
            members[count] = c;
            count += (int) (words[ids[c] >> 6] >>> ids[c]) & 1;
        }
        for (int k = 0; k < count; k++) {
            int id = ids[members[k]];
            boolean isDense = matrix.isDense(members[k]);
            (isDense ? dense : sparse).add(members[k]);
            (isDense ? denseSlots : sparseSlots).add(ranks[id >> 6] + Long.bitCount(words[id >> 6] & ((1L << id) - 1)));
        }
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

    /** Visits each column with its slot, in the order of the slots. */
    public void forEach(ObjIntConsumer<Column> visitor) {
        Column view = new Column();
        int d = 0;
        int s = 0;
        while (d < dense.size() || s < sparse.size()) {
            if (s == sparse.size() || (d < dense.size() && denseSlots.get(d) < sparseSlots.get(s))) {
                visitor.accept(dense(d, view), denseSlots.get(d++));
            } else {
                visitor.accept(sparse(s, view), sparseSlots.get(s++));
            }
        }
    }
}
