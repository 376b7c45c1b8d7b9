package ordinate.spark.plan;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.format.Limits;
import ordinate.model.loss.ClassLabel;
import ordinate.model.path.Tuning;
import ordinate.spark.assemble.Observations;
import ordinate.spark.read.Survey;
import ordinate.spark.read.Tile;
import org.jspecify.annotations.Nullable;

/**
 * The fold that leaves out each row, or −1 for a row that always trains. Drawn folds depend on the seed and on the rows' content,
 * never on where a row lies or on the strategy.
 *
 * <p>A hash of each row picks one of 2^bucketBits buckets. The rows of a bucket are sorted by class and hash, and dealt to the folds
 * in turn. So the folds differ by at most one row for each bucket, in all and in each class, and no task needs more than a bucket.
 *
 * @param given the values of {@code foldCol} that are not negative; empty if folds are drawn
 */
@SuppressWarnings("ArrayRecordComponent")
public record Folds(int count, int[] given, long seed, int bucketBits) implements Serializable {
    public static final Folds NONE = new Folds(0, new int[0], 0, 0);

    /** The key of a row without weight, which is in no fold. */
    public static final long UNDEALT = -1;

    /** A bucket has up to 2^16 rows on average. */
    private static final int BUCKET_ROW_BITS = 16;

    /** The bits of a key that hold the row's class, or the combination of its first labels. */
    private static final int STRATUM_BITS = 10;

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
                tuning.seed(),
                Long.SIZE - Long.numberOfLeadingZeros((survey.weightedRows - 1) >> BUCKET_ROW_BITS));
    }

    public boolean isDrawn() {
        return count > 0 && given.length == 0;
    }

    /** The folds of rows that are all in one place, or whose folds are not drawn. */
    public int[] of(Observations rows, boolean stratified) {
        if (isDrawn()) {
            return deal(keys(rows, stratified));
        }
        int[] folds = new int[rows.weights().length];
        Arrays.setAll(folds, i -> count == 0 ? -1 : Math.max(-1, Arrays.binarySearch(given, (int) rows.folds()[i])));
        return folds;
    }

    /** What the rows are sorted by: from the top bits down, the bucket, the stratum and the hash. */
    public long[] keys(Observations rows, boolean stratified) {
        int hashBits = Long.SIZE - 1 - bucketBits - STRATUM_BITS;
        int labels = stratified ? Math.min(STRATUM_BITS, rows.labels().length) : 0;
        long[] keys = new long[rows.weights().length];
        for (int i = 0; i < keys.length; i++) {
            long hash = Tile.mix((long) rows.hashes()[i] + Tile.mix(seed + 1));
            long stratum = 0;
            for (int label = 0; label < labels; label++) {
                stratum = 2 * stratum + (long) Math.ceil(rows.labels()[label][i]);
            }
            long group = (hash & (buckets() - 1)) << STRATUM_BITS | (stratum & ((1 << STRATUM_BITS) - 1));
            keys[i] = rows.weights()[i] == 0 ? UNDEALT : group << hashBits | hash >>> (Long.SIZE - hashBits);
        }
        return keys;
    }

    public int buckets() {
        return 1 << bucketBits;
    }

    public int bucket(long key) {
        return (int) (key >> (Long.SIZE - 1 - bucketBits));
    }

    /** The fold of each key. A bucket must have all its keys here, or none. Equal keys take consecutive folds. */
    public int[] deal(long[] keys) {
        long[] sorted = keys.clone();
        Arrays.sort(sorted);
        int[] starts = new int[buckets() + 1];
        Arrays.setAll(
                starts,
                b -> b == buckets()
                        ? keys.length
                        : firstRank(sorted, 0, keys.length, (long) b << (Long.SIZE - 1 - bucketBits)));
        int[] taken = new int[keys.length];
        int[] folds = new int[keys.length];
        for (int i = 0; i < folds.length; i++) {
            if (keys[i] == UNDEALT) {
                folds[i] = -1;
            } else {
                int bucket = bucket(keys[i]);
                int first = firstRank(sorted, starts[bucket], starts[bucket + 1], keys[i]);
                folds[i] = (bucket + first - starts[bucket] + taken[first]++) % count;
            }
        }
        return folds;
    }

    /**
     * Deals equal keys in whole rounds of the folds, which moves no other key's fold, and marks them {@link #UNDEALT}. So the few rows
     * that a table repeats millions of times do not all meet in one task.
     *
     * @return the fold of each key that was dealt, and −1 for the others
     */
    public int[] dealRepeats(long[] keys) {
        long[] sorted = keys.clone();
        Arrays.sort(sorted);
        Map<Long, int[]> left = new HashMap<>();
        for (int at = 0; at + count <= sorted.length; ) {
            boolean round = sorted[at] != UNDEALT && sorted[at] == sorted[at + count - 1];
            if (round) {
                left.computeIfAbsent(sorted[at], key -> new int[1])[0] += count;
            }
            at += round ? count : 1;
        }
        int[] folds = new int[keys.length];
        for (int i = 0; i < folds.length; i++) {
            int[] repeats = left.isEmpty() ? null : left.get(keys[i]);
            folds[i] = repeats == null || repeats[0] == 0 ? -1 : --repeats[0] % count;
            keys[i] = folds[i] < 0 ? keys[i] : UNDEALT;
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

    /** Has the rows of these classes, given by label column, always train. A fold that left them out could not learn their class. */
    public static void keepInTraining(int[] folds, double[][] labels, List<List<Integer>> classes) {
        for (int label = 0; label < classes.size(); label++) {
            for (int lone : classes.get(label)) {
                for (int i = 0; i < folds.length; i++) {
                    folds[i] = ClassLabel.share(labels[label][i], lone) > 0 ? -1 : folds[i];
                }
            }
        }
    }

    private static int firstRank(long[] sorted, int from, int to, long key) {
        int low = from;
        for (int high = to; low < high; ) {
            int middle = (low + high) >>> 1;
            low = sorted[middle] < key ? middle + 1 : low;
            high = sorted[middle] < key ? high : middle;
        }
        return low;
    }

    public static InputException nothingToTrainOn() {
        return new InputException(
                "a fold leaves out every row; give the rows that always train a negative value in foldCol");
    }
}
