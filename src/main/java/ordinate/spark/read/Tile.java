package ordinate.spark.read;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.model.loss.ResponseColumn;

/**
 * Some rows of the data, stored by columns. Features and targets are in one object, so nothing can misalign them.
 *
 * @param ids the feature index of each stored column, ascending, as the source wrote it
 * @param width one more than the largest feature index that the source has shown
 * @param labels for each label column; a word is stored as its place in {@code words}
 * @param words for each label column; empty if it holds numbers
 * @param responseColumns what the loss reads beside the labels, which all the label columns share
 * @param weights empty if there is no such column, as {@code offsets} and {@code folds} may be
 * @param clusters a hash of each row's level of {@code clusterCol}, or empty. No fit reads it, so it is in no checksum
 * @param checksum of the rows' content and order
 */
@SuppressWarnings("ArrayRecordComponent")
public record Tile(
        ColumnBlock matrix,
        int[] ids,
        int width,
        boolean hasIndexZero,
        long entries,
        double[][] labels,
        String[][] words,
        Map<ResponseColumn, double[]> responseColumns,
        double[] weights,
        double[] offsets,
        double[] folds,
        long[] clusters,
        long checksum)
        implements Serializable {

    public int rows() {
        return matrix.rows();
    }

    /** These rows with other targets. */
    public Tile withTargets(double[][] labels, double[] weights, double[] offsets, double[] folds) {
        long sum = checksum;
        for (double[] values : Stream.concat(Stream.of(labels), Stream.of(weights, offsets, folds))
                .toList()) {
            sum = 31 * sum + Arrays.hashCode(values);
        }
        return new Tile(
                matrix,
                ids,
                width,
                hasIndexZero,
                entries,
                labels,
                words,
                responseColumns,
                weights,
                offsets,
                folds,
                clusters,
                sum);
    }

    /** These rows with further columns of the response, in the order of their kinds. */
    public Tile withResponseColumns(Map<ResponseColumn, double[]> columns) {
        long sum = checksum;
        for (double[] values : columns.values()) {
            sum = 31 * sum + Arrays.hashCode(values);
        }
        return new Tile(
                matrix,
                ids,
                width,
                hasIndexZero,
                entries,
                labels,
                words,
                columns,
                weights,
                offsets,
                folds,
                clusters,
                sum);
    }

    /** These rows in clusters. */
    public Tile withClusters(long[] given) {
        return new Tile(
                matrix,
                ids,
                width,
                hasIndexZero,
                entries,
                labels,
                words,
                responseColumns,
                weights,
                offsets,
                folds,
                given,
                checksum);
    }

    /** Whether the labels are shares of successes. */
    public boolean hasTrials() {
        return responseColumns.containsKey(ResponseColumn.TRIALS);
    }

    public double weight(int row) {
        return weights.length == 0 ? 1 : weights[row];
    }

    /** A Double or a String. */
    public Object label(int column, int row) {
        return words[column].length == 0 ? (Object) labels[column][row] : words[column][(int) labels[column][row]];
    }

    /**
     * A hash of each row's content, in the 52 bits that a double holds exactly. It is the same wherever the row lies and
     * however it was stored, so folds can be drawn from it.
     */
    public double[] hashes(int indexBase) {
        long[] sums = new long[rows()];
        Column view = new Column();
        for (int j = 0; j < ids.length; j++) {
            matrix.load(j, view);
            long salt = mix(ids[j] - indexBase + 1L);
            for (int k = 0; k < view.count(); k++) {
                sums[view.row(k)] += view.value(k) == 0 ? 0 : mix(salt + Double.doubleToLongBits(view.value(k)));
            }
        }
        double[][] others = responseColumns.values().toArray(new double[0][]);
        double[] hashes = new double[sums.length];
        for (int i = 0; i < sums.length; i++) {
            long hash = mix(sums[i] + Double.doubleToLongBits(weight(i)));
            hash = mix(hash + Double.doubleToLongBits(offsets.length == 0 ? 0 : offsets[i]));
            for (int column = 0; column < labels.length; column++) {
                hash = mix(hash
                        + (words[column].length == 0
                                ? Double.doubleToLongBits(labels[column][i])
                                : label(column, i).hashCode()));
            }
            for (double[] values : others) {
                hash = mix(hash + Double.doubleToLongBits(values[i] + 0.0));
            }
            hashes[i] = (double) (hash >>> 12);
        }
        return hashes;
    }

    /** The finaliser of SplitMix64. */
    public static long mix(long bits) {
        long z = (bits ^ bits >>> 30) * 0xBF58476D1CE4E5B9L;
        z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
        return z ^ z >>> 31;
    }
}
