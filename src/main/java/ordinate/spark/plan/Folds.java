package ordinate.spark.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Limits;
import ordinate.model.path.Tuning;
import ordinate.spark.assemble.Observations;
import ordinate.spark.read.Survey;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/**
 * The fold that leaves out each row, or −1 for a row that always trains. Drawn folds depend on the seed and on the rows'
 * content, never on where a row lies.
 *
 * @param given the values of {@code foldCol} that are not negative; empty if folds are drawn
 */
@SuppressWarnings("ArrayRecordComponent")
public record Folds(int count, int[] given, long seed) implements Serializable {

    public static final Folds NONE = new Folds(0, new int[0], 0);

    /** With fewer rows than folds, each row is a fold. */
    public static Folds of(@Nullable Tuning tuning, Survey survey, boolean hasColumn) {
        if (tuning == null) {
            return NONE;
        }
        int[] given = survey.folds.stream().mapToInt(Integer::intValue).toArray();
        if (hasColumn && (given.length == 0 || given.length > Limits.FOLDS)) {
            throw new InputException(
                    given.length == 0
                            ? "foldCol leaves out no row: all its values are negative"
                            : "foldCol has more folds than the limit of " + Limits.FOLDS);
        }
        if (survey.weightedRows < 2) {
            throw new InputException("cross-validation needs at least two rows");
        }
        return new Folds(
                hasColumn ? given.length : (int) Math.min(tuning.numFolds(), survey.weightedRows),
                given,
                tuning.seed());
    }

    /** For all the rows at once: folds differ by at most one row, in all and in each class. */
    public int[] balanced(Observations rows, int label, boolean stratified) {
        if (given.length > 0) {
            return independent(rows);
        }
        double[] weights = rows.weights();
        // The class takes the top 14 bits, and the draw the rest.
        long[] keys = new long[weights.length];
        Arrays.setAll(
                keys,
                i -> weights[i] == 0
                        ? Long.MAX_VALUE
                        : (stratified ? (long) rows.labels()[label][i] << 49 : 0) | draw(rows, i) >>> 15);
        long[] sorted = keys.clone();
        Arrays.sort(sorted);
        int[] taken = new int[keys.length];
        int[] folds = new int[keys.length];
        for (int i = 0; i < folds.length; i++) {
            // Equal rows have equal keys, and take the ranks of that key in turn.
            int first = firstRank(sorted, keys[i]);
            folds[i] = weights[i] == 0 ? -1 : (first + taken[first]++) % count;
        }
        return folds;
    }

    /** The classes whose rows all lie in one fold, from the weight of each class in the rows of no fold and then of each. */
    public static List<Integer> loneClasses(double[][] classWeights) {
        return IntStream.range(0, classWeights[0].length)
                .filter(k -> classWeights[0][k] == 0
                        && Arrays.stream(classWeights)
                                        .filter(fold -> fold[k] > 0)
                                        .count()
                                == 1)
                .boxed()
                .toList();
    }

    /** Has the rows of these classes always train. A fold that left them out would have nothing to learn their class from. */
    public static void keepInTraining(int[] folds, double[] labels, List<Integer> classes) {
        for (int i = 0; !classes.isEmpty() && i < folds.length; i++) {
            folds[i] = classes.contains((int) labels[i]) ? -1 : folds[i];
        }
    }

    private static int firstRank(long[] sorted, long key) {
        int low = 0;
        for (int high = sorted.length; low < high; ) {
            int middle = (low + high) >>> 1;
            low = sorted[middle] < key ? middle + 1 : low;
            high = sorted[middle] < key ? high : middle;
        }
        return low;
    }

    /** Row by row, for rows that are never in one place: balanced in expectation. */
    public int[] independent(Observations rows) {
        int[] folds = new int[rows.weights().length];
        Arrays.setAll(
                folds,
                i -> count == 0
                        ? -1
                        : given.length > 0
                                ? Math.max(-1, Arrays.binarySearch(given, (int) rows.folds()[i]))
                                : Math.floorMod(draw(rows, i), count));
        return folds;
    }

    private long draw(Observations rows, int i) {
        return Tile.mix((long) rows.hashes()[i] + Tile.mix(seed + 1));
    }

    public static InputException nothingToTrainOn() {
        return new InputException(
                "a fold leaves out every row; give the rows that always train a negative value in foldCol");
    }
}
