package ordinate.linalg;

import java.util.Arrays;

/**
 * Internal: adjacent indicator columns that share no row, as the levels of a one-hot field do. It holds the level of each row, so
 * one pass down the rows serves all its columns, where each column's own pass would miss the cache at nearly every entry.
 *
 * <p>A <em>table</em> is a vector with one entry for each level, and a last one for the rows in none.
 */
public final class OneHotField {
    /** A level's number must fit a char, with one to spare for the rows in none. */
    static final int MOST_LEVELS = Character.MAX_VALUE;

    /** The nanoseconds of one row in a pass. */
    static final double ROW_COST = 0.9;

    /** An entry of a sparse column costs about as much as this many rows of a pass. */
    static final int ENTRY_COST = 3;

    final int first;
    final RowLevels levels;

    /** Each column's value in the rows of its level, and in all others; that is not 0 in a centred column. */
    private final double[] inside;

    private final double[] outside;
    private final int[] counts;

    /** The columns from {@code first} to {@code end}, whose stored values must be 1 in disjoint rows and otherwise 0. */
    OneHotField(Matrix matrix, int first, int end) {
        this.first = first;
        counts = new int[end - first];
        inside = new double[counts.length];
        outside = new double[counts.length];
        levels = new RowLevels(new char[matrix.rows()], counts.length + 1);
        Arrays.fill(levels.ofRow, (char) counts.length);
        Column column = new Column();
        for (int level = 0; level < counts.length; level++) {
            matrix.load(first + level, column);
            inside[level] = column.scale * (1 - column.shift);
            outside[level] = -column.scale * column.shift;
            for (int k = 0; k < column.count; k++) {
                if (column.stored(k) != 0) {
                    levels.ofRow[column.row(k)] = (char) level;
                    counts[level]++;
                }
            }
        }
    }

    /** The number of columns. */
    public int size() {
        return counts.length;
    }

    public boolean contains(int j) {
        return j >= first && j < first + counts.length;
    }

    /** The place of column j in a table. */
    public int level(int j) {
        return j - first;
    }

    public double[] newTable() {
        return levels.newTable();
    }

    /** Whether a view of variable j is the indicator of its level times a number, as it is not if it is centred or a ramp. */
    public boolean isPlainLevel(int j, Column column) {
        return column.hasOnlyOnes() && column.count == counts[j - first];
    }

    /** The table of the sums of weights ∘ column over each level. */
    public double[] weightedSums(Column column, double[] weights) {
        double[] table = newTable();
        for (int k = 0; k < column.count; k++) {
            int row = column.row(k);
            table[levels.ofRow[row]] += column.value(k) * weights[row];
        }
        return table;
    }

    /** The number of rows in the level of column j. */
    public int count(int j) {
        return counts[j - first];
    }

    /** Whether a pass down the rows is cheaper than passes over columns with so many entries. */
    public boolean pays(long entries) {
        return ENTRY_COST * entries >= levels.ofRow.length;
    }

    /** Writes the sum of v over each level. */
    public void sum(double[] v, double[] table) {
        levels.sum(v, table);
    }

    /** Adds to each row of v its level's entry of the table, times the row's weight. */
    public void spreadWeighted(double[] table, double[] weights, double[] v) {
        levels.spreadWeighted(table, weights, v);
    }

    /** The product of column j with the vector whose {@link #sum} this is. */
    public double dot(int j, double[] table) {
        int level = j - first;
        return inside[level] * table[level] + (outside[level] == 0 ? 0 : outside[level] * rest(level, table));
    }

    /** Σ wᵢ · entryᵢ² of column j, from the {@link #sum} of w. */
    public double weightedSquares(int j, double[] table) {
        int level = j - first;
        return inside[level] * table[level] * inside[level]
                + (outside[level] == 0 ? 0 : outside[level] * rest(level, table) * outside[level]);
    }

    private double rest(int level, double[] table) {
        double sum = 0;
        for (int at = 0; at <= counts.length; at++) {
            sum += at == level ? 0 : table[at];
        }
        return sum;
    }

    /** How much higher column j is in the rows of its level than in the others. */
    public double height(int j) {
        return inside[j - first] - outside[j - first];
    }

    /** The entry of a table for the level of column j. */
    public double at(int j, double[] table) {
        return table[j - first];
    }

    /** table += factor · column j. */
    public void addTo(int j, double factor, double[] table) {
        int level = j - first;
        table[level] += factor * inside[level];
        for (int at = 0; outside[level] != 0 && at <= counts.length; at++) {
            table[at] += at == level ? 0 : factor * outside[level];
        }
    }

    /** table += factor · weights ∘ column j, where the weights are a table too. */
    public void addWeightedTo(int j, double factor, double[] weights, double[] table) {
        int level = j - first;
        table[level] += factor * inside[level] * weights[level];
        for (int at = 0; outside[level] != 0 && at <= counts.length; at++) {
            table[at] += at == level ? 0 : factor * outside[level] * weights[at];
        }
    }
}
