package ordinate.model.distributed;

import java.util.Arrays;
import java.util.BitSet;
import ordinate.linalg.SelectedColumns;
import ordinate.linalg.SparsePoint;

/** Some of the features in use, each with a slot in a table: its rank among them. It takes two bits for each feature in use. */
final class ColumnSlots {
    private final long[] words;

    /** The number of members before each word. */
    private final int[] ranks;

    private final double[] shifts;

    /** @param shiftsByPlace see {@link StoredDesign} */
    ColumnSlots(BitSet places, SparsePoint shiftsByPlace) {
        words = Arrays.copyOf(places.toLongArray(), shiftsByPlace.size() / Long.SIZE + 1);
        ranks = new int[words.length + 1];
        for (int w = 0; w < words.length; w++) {
            ranks[w + 1] = ranks[w] + Long.bitCount(words[w]);
        }
        shifts = new double[shiftsByPlace.indices().length == 0 ? 0 : size()];
        for (int k = 0; k < shiftsByPlace.indices().length; k++) {
            if (places.get(shiftsByPlace.indices()[k])) {
                shifts[slot(shiftsByPlace.indices()[k])] = shiftsByPlace.values()[k];
            }
        }
    }

    /** The columns of a design, with column j in slot j. */
    static ColumnSlots of(StoredDesign design) {
        return new ColumnSlots(design.placeSet(), design.shifts());
    }

    int size() {
        return ranks[words.length];
    }

    /** The slot of a member. */
    int slot(int place) {
        return ranks[place / Long.SIZE] + Long.bitCount(words[place / Long.SIZE] & ((1L << place) - 1));
    }

    /** Selects the members that a block has. */
    void select(RowBlock block, SelectedColumns selected) {
        selected.reset(block.matrix(), shifts);
        if (size() > 0) {
            selected.addMembers(block.places(), words, ranks);
        }
    }
}
