package ordinate.linalg;

import java.util.Arrays;

/** Internal: numbers ids from 0 in the order in which they first come, in a hash table with linear probing. */
public final class Numbering {
    /** 2⁶⁴ over the golden ratio, whose multiples spread any run of ids evenly. */
    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    private static final int FIRST_CAPACITY = 8;

    /** By number. The table has twice as many slots. */
    private long[] ids = new long[FIRST_CAPACITY];

    /** One more than the number of the id in each slot, or 0. */
    private int[] slots = new int[2 * FIRST_CAPACITY];

    private int count;

    /** The number of an id. That of a new one is the {@link #size} before it came. */
    public int of(long id) {
        int slot = slot(id);
        if (slots[slot] > 0) {
            return slots[slot] - 1;
        }
        if (count == ids.length) {
            grow();
            slot = slot(id);
        }
        ids[count] = id;
        slots[slot] = count + 1;
        return count++;
    }

    private int slot(long id) {
        int mask = slots.length - 1;
        int slot = (int) ((id * SPREAD) >>> Long.numberOfLeadingZeros(mask));
        while (slots[slot] > 0 && ids[slots[slot] - 1] != id) {
            slot = (slot + 1) & mask;
        }
        return slot;
    }

    private void grow() {
        ids = Arrays.copyOf(ids, 2 * ids.length);
        slots = new int[2 * ids.length];
        for (int number = 0; number < count; number++) {
            slots[slot(ids[number])] = number + 1;
        }
    }

    public int size() {
        return count;
    }

    /** By number. */
    public long[] ids() {
        return Arrays.copyOf(ids, count);
    }
}
