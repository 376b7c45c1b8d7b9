package ordinate.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Internal: the entries of a Gram matrix that involve the levels of a {@link OneHotField}. One pass over a column gives its products with
 * all the levels of a field, so the work grows with the fields and not with their levels, and nothing is copied.
 */
public final class FieldProducts {
    /** The nanoseconds of one entry of a column against one field. */
    public static final double ENTRY_COST = 1.2;

    /** So many entries of a column stay in the first-level cache while the fields pass. */
    private static final int CHUNK = 1024;

    private final OneHotFields fields;

    /** For each field, the slot in the Gram matrix of each level; the number of slots for one that has none. */
    private final char[][] slots;

    /** For each field, its last slot, or −1. */
    private final int[] lastSlots;

    private final double[][] crossedTables;
    private final int[] rows = new int[CHUNK];
    private final double[] entries = new double[CHUNK];

    public FieldProducts(OneHotFields fields) {
        this.fields = fields;
        slots = new char[fields.count()][];
        Arrays.setAll(slots, f -> new char[fields.get(f).size() + 1]);
        lastSlots = new int[fields.count()];
        crossedTables = fields.newCrossedTables();
    }

    /** Whether the products of column j are taken here. A field of two levels has too few to share a pass. */
    public static boolean covers(OneHotFields fields, int j, Column column) {
        int f = fields.numberOf(j);
        return f >= 0 && !column.isDense() && fields.get(f).size() > 2;
    }

    /**
     * out[a][b] += Σ weights ∘ columns[a] ∘ columns[b], for b ≤ a and a from {@code from} on, where either is {@link #covers covered}.
     *
     * @param numbers the number of each column in the matrix
     * @param between runs now and then, to notice a cancellation
     */
    public void addLowerTriangle(
            IntList numbers, Column[] columns, double[] weights, int from, double[][] out, Runnable between) {
        int[] owners = assignSlots(numbers, columns);
        // Each slot has two sums, which adjacent entries go to in turn so as not to wait for each other.
        double[] sums = new double[2 * (columns.length + 1)];
        boolean[] wanted = new boolean[fields.count()];
        int[] oldFull = IntStream.range(0, from)
                .filter(a -> isFull(columns[a], weights))
                .toArray();
        for (int a = 0; a < columns.length; a++) {
            // A new level's few rows are looked up in an old full column, which spares a pass over that.
            if (a < from && isFull(columns[a], weights)) {
                continue;
            }
            for (int k = 0; a >= from && owners[a] >= 0 && k < oldFull.length; k++) {
                out[a][oldFull[k]] += lookUp(columns[a], weights, columns[oldFull[k]]);
            }
            boolean any = false;
            for (int f = 0; f < wanted.length; f++) {
                // Each pair is taken once: from its uncovered column, else from the later field or the later slot.
                wanted[f] = lastSlots[f] >= 0
                        && (owners[a] < 0 ? Math.max(a, lastSlots[f]) >= from : from == 0 ? f <= owners[a] : a >= from);
                any |= wanted[f];
            }
            if (!any) {
                continue;
            }
            between.run();
            sumByLevel(columns[a], weights, wanted, sums);
            for (int b = 0; b < (owners[a] >= 0 && from > 0 ? a + 1 : columns.length); b++) {
                if (owners[b] >= 0 && wanted[owners[b]] && Math.max(a, b) >= from) {
                    out[Math.max(a, b)][Math.min(a, b)] += columns[b].scale * (sums[2 * b] + sums[2 * b + 1]);
                }
            }
        }
    }

    /** Returns the field of each slot, or −1. */
    private int[] assignSlots(IntList numbers, Column[] columns) {
        Arrays.stream(slots).forEach(table -> Arrays.fill(table, (char) columns.length));
        Arrays.fill(lastSlots, -1);
        int[] owners = new int[columns.length];
        for (int slot = 0; slot < columns.length; slot++) {
            int j = numbers.get(slot);
            int f = covers(fields, j, columns[slot]) ? fields.numberOf(j) : -1;
            owners[slot] = f;
            if (f >= 0) {
                slots[f][j - fields.get(f).first] = (char) slot;
                lastSlots[f] = slot;
            }
        }
        return owners;
    }

    private static boolean isFull(Column column, double[] weights) {
        return column.isDense() && column.count == weights.length;
    }

    private static double lookUp(Column level, double[] weights, Column full) {
        double sum = 0;
        for (int k = 0; k < level.count; k++) {
            int row = level.row(k);
            sum += level.value(k) * weights[row] * full.value(row);
        }
        return sum;
    }

    private void sumByLevel(Column column, double[] weights, boolean[] wanted, double[] sums) {
        Arrays.fill(sums, 0);
        for (int start = 0; start < column.count; start += CHUNK) {
            int length = Math.min(CHUNK, column.count - start);
            for (int k = 0; k < length; k++) {
                rows[k] = column.row(start + k);
                entries[k] = column.value(start + k) * weights[rows[k]];
            }
            for (int c = 0; c < crossedTables.length; c++) {
                CrossedFields crossing = fields.crossings[c];
                if (sharesPass(crossing, column, wanted)) {
                    scatter(crossing.levels.ofRow, length, crossedTables[c]);
                    continue;
                }
                for (int f : crossing.members) {
                    if (wanted[f]) {
                        scatter(fields.get(f).levels.ofRow, slots[f], length, sums);
                    }
                }
            }
        }
        for (int c = 0; c < crossedTables.length; c++) {
            if (sharesPass(fields.crossings[c], column, wanted)) {
                takeMargins(fields.crossings[c], crossedTables[c], sums);
            }
        }
    }

    /** Whether one pass for a crossing and then its margins cost less than a pass for each field that is wanted. */
    private static boolean sharesPass(CrossedFields crossing, Column column, boolean[] wanted) {
        long passes = 0;
        for (int f : crossing.members) {
            passes += wanted[f] ? 1 : 0;
        }
        return (passes - 1) * column.count > (long) crossing.levels.count * crossing.members.length;
    }

    /** Leaves the crossed table at 0. */
    private void takeMargins(CrossedFields crossing, double[] table, double[] sums) {
        for (int m = 0; m < crossing.members.length; m++) {
            char[] slotOfLevel = slots[crossing.members[m]];
            char[] margin = crossing.margins[m];
            for (int level = 0; level < margin.length; level++) {
                sums[2 * slotOfLevel[margin[level]] + (level & 1)] += table[level];
            }
        }
        Arrays.fill(table, 0);
    }

    private void scatter(char[] levels, int length, double[] table) {
        for (int k = 0; k < length; k++) {
            table[levels[rows[k]]] += entries[k];
        }
    }

    private void scatter(char[] levels, char[] slotOfLevel, int length, double[] sums) {
        for (int k = 0; k < length; k++) {
            sums[2 * slotOfLevel[levels[rows[k]]] + (k & 1)] += entries[k];
        }
    }
}
