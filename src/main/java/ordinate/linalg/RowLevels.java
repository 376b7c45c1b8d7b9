package ordinate.linalg;

import java.util.Arrays;

/** A level for each row, and the passes that take a vector by row to a <em>table</em> by level, and back. */
final class RowLevels {
    /** Adjacent rows often have one level. With few levels they are summed in this many tables, so as not to wait for each other. */
    private static final int CHAINS = 4;

    private static final int FEW_LEVELS = 512;

    final char[] ofRow;
    final int count;
    private final int chainStride;

    RowLevels(char[] ofRow, int count) {
        this.ofRow = ofRow;
        this.count = count;
        chainStride = count <= FEW_LEVELS ? count : 0;
    }

    /** A table of zeros, with the room that {@link #sum} works in. */
    double[] newTable() {
        return new double[count + (CHAINS - 1) * chainStride];
    }

    /** Writes the sum of v over each level. */
    void sum(double[] v, double[] table) {
        Arrays.fill(table, 0);
        char[] level = ofRow;
        int second = chainStride, third = 2 * chainStride, fourth = 3 * chainStride;
        int i = 0;
        for (; i < level.length - 3; i += 4) {
            table[level[i]] += v[i];
            table[second + level[i + 1]] += v[i + 1];
            table[third + level[i + 2]] += v[i + 2];
            table[fourth + level[i + 3]] += v[i + 3];
        }
        for (; i < level.length; i++) {
            table[level[i]] += v[i];
        }
        for (int at = 0; at < chainStride; at++) {
            table[at] += table[second + at] + table[third + at] + table[fourth + at];
        }
    }

    /** Adds to each row of v its level's entry of the table. */
    void spread(double[] table, double[] v) {
        char[] level = ofRow;
        for (int i = 0; i < level.length; i++) {
            v[i] += table[level[i]];
        }
    }

    /** As {@link #spread}, times each row's weight. */
    void spreadWeighted(double[] table, double[] weights, double[] v) {
        char[] level = ofRow;
        for (int i = 0; i < level.length; i++) {
            v[i] += weights[i] * table[level[i]];
        }
    }
}
