package ordinate.model.inference;

import java.util.Arrays;

/** Numbers ids from 0 in the order in which they first come, in a hash table with linear probing. */
final class Numbering {
    /** 2⁶⁴ over the golden ratio, whose multiples spread any run of ids evenly. */
    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    /** One more than the number of the id in each slot, or 0. */
    private final int[] slots;

    private final int shift;
    private final long[] ids;
    private int count;

    /** @param most distinct ids */
    Numbering(int most) {
        slots = new int[4 * Integer.highestOneBit(Math.max(1, most))];
        shift = Long.SIZE - Integer.numberOfTrailingZeros(slots.length);
        ids = new long[most];
    }

    int of(long id) {
        int slot = (int) (id * SPREAD >>> shift);
        while (slots[slot] != 0 && ids[slots[slot] - 1] != id) {
            slot = (slot + 1) & (slots.length - 1);
        }
        if (slots[slot] == 0) {
            ids[count] = id;
            slots[slot] = ++count;
        }
        return slots[slot] - 1;
    }

    /** By number. */
    long[] ids() {
        return Arrays.copyOf(ids, count);
    }
}
