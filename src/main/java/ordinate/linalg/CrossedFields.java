package ordinate.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One-hot fields of few levels, crossed into one whose levels are the combinations that occur. One pass down the rows then serves
 * them all, and each field's table is a margin of the crossed one.
 */
final class CrossedFields {
    /** A table of so many combinations stays in the first-level cache. */
    private static final int MOST_LEVELS = 3000;

    /** With fewer rows for each combination, taking the margins would cost what the shared pass saves. */
    private static final int ROWS_PER_LEVEL = 16;

    /** The most combinations that are looked at, in the hope that few of them occur. */
    private static final int MOST_POSSIBLE = 1 << 16;

    /** The numbers of the fields. */
    final int[] members;

    final RowLevels levels;

    /** For each member, its level in each combination. */
    final char[][] margins;

    private CrossedFields(int[] members, RowLevels levels, char[][] margins) {
        this.members = members;
        this.levels = levels;
        this.margins = margins;
    }

    /** One field on its own. */
    static CrossedFields of(int number, RowLevels own) {
        char[] identity = new char[own.count];
        for (int level = 0; level < identity.length; level++) {
            identity[level] = (char) level;
        }
        return new CrossedFields(new int[] {number}, own, new char[][] {identity});
    }

    /** These fields and one more; null if that makes too many combinations. */
    @Nullable
    CrossedFields with(int number, RowLevels other) {
        int rows = other.ofRow.length;
        if ((long) levels.count * other.count > MOST_POSSIBLE) {
            return null;
        }
        int[] numbering = new int[levels.count * other.count];
        Arrays.fill(numbering, -1);
        IntList pairs = new IntList();
        char[] crossed = new char[rows];
        for (int i = 0; i < rows; i++) {
            int pair = levels.ofRow[i] * other.count + other.ofRow[i];
            if (numbering[pair] < 0) {
                if (pairs.size() >= Math.min(MOST_LEVELS, rows / ROWS_PER_LEVEL)) {
                    return null;
                }
                numbering[pair] = pairs.size();
                pairs.add(pair);
            }
            crossed[i] = (char) numbering[pair];
        }
        char[][] wider = new char[members.length + 1][pairs.size()];
        for (int level = 0; level < pairs.size(); level++) {
            for (int m = 0; m < members.length; m++) {
                wider[m][level] = margins[m][pairs.get(level) / other.count];
            }
            wider[members.length][level] = (char) (pairs.get(level) % other.count);
        }
        int[] all =
                IntStream.concat(Arrays.stream(members), IntStream.of(number)).toArray();
        return new CrossedFields(all, new RowLevels(crossed, pairs.size()), wider);
    }

    /** Writes each member's table, by the fields' numbers, from the crossed one. */
    void toMargins(double[] crossed, double[][] tables) {
        for (int m = 0; m < members.length; m++) {
            double[] table = tables[members[m]];
            Arrays.fill(table, 0);
            for (int level = 0; level < levels.count; level++) {
                table[margins[m][level]] += crossed[level];
            }
        }
    }

    /** Writes to each combination the sum of its members' entries. */
    void fromMargins(double[][] tables, double[] crossed) {
        Arrays.fill(crossed, 0);
        for (int m = 0; m < members.length; m++) {
            double[] table = tables[members[m]];
            for (int level = 0; level < levels.count; level++) {
                crossed[level] += table[margins[m][level]];
            }
        }
    }
}
