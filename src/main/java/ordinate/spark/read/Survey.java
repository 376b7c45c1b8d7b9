package ordinate.spark.read;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import ordinate.InputException;
import ordinate.format.Limits;
import ordinate.linalg.IntList;
import ordinate.model.loss.ClassLabel;
import ordinate.model.loss.ResponseColumn;

/** What one pass learns about the tiles of a partition or, merged, of all the data. */
public final class Survey implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The features in use are listed while there are no more than this. */
    public static final int LISTED_FEATURES = 4096;

    private static final int SMALL_LABELS = 32;
    private static final int MOST_MARKS = 2048;

    public long rows;
    public long weightedRows;
    public long entries;

    /** The memory that the tiles' matrices take. */
    public long bytes;

    public int width;
    int leastWidth = Integer.MAX_VALUE;
    boolean hasIndexZero;

    /** The features in use, or more than {@link #LISTED_FEATURES} of them. */
    public final TreeSet<Integer> features = new TreeSet<>();

    /** For each label column of a classifier, the weight of each label. */
    final List<Map<Object, Double>> classWeights = new ArrayList<>();

    /** The columns of the response beside the labels. */
    public final TreeSet<ResponseColumn> responseColumns = new TreeSet<>();

    /** The folds that {@code foldCol} names. */
    public final TreeSet<Integer> folds = new TreeSet<>();

    /** The feature at every {@link #markSpacing}-th byte of the matrices, which shows where to cut them into blocks. */
    private int[] marks = {};

    private int markCount;
    private long markSpacing = 1 << 10;
    private long untilMark = 1 << 9;

    /** Of the order and content of the rows. */
    long checksum;

    /** The smallest heap of the executors that read, and their most processors. */
    public long executorHeap = Long.MAX_VALUE;

    public int processors = 1;

    /** The first error, or empty. */
    String failure = "";

    static Survey of(Iterator<Tile> tiles, boolean classes) {
        Survey survey = new Survey();
        survey.marks = new int[MOST_MARKS];
        survey.executorHeap = Runtime.getRuntime().maxMemory();
        survey.processors = Runtime.getRuntime().availableProcessors();
        try {
            tiles.forEachRemaining(tile -> survey.add(tile, classes));
        } catch (InputException e) {
            survey.failure = String.valueOf(e.getMessage());
        }
        survey.marks = Arrays.copyOf(survey.marks, survey.markCount);
        return survey;
    }

    /** Adds the targets of a tile, without taking the measure of its matrix. */
    public void addTargets(Tile tile, boolean classes) {
        for (int column = 0; classes && column < tile.labels().length; column++) {
            if (tile.hasTrials()) {
                addTrials(tile, column);
            } else {
                addClasses(tile, column);
            }
        }
        for (int i = 0; i < tile.rows(); i++) {
            weightedRows += tile.weight(i) > 0 ? 1 : 0;
            if (tile.folds().length > 0 && tile.folds()[i] >= 0 && tile.weight(i) > 0 && folds.size() <= Limits.FOLDS) {
                folds.add((int) tile.folds()[i]);
            }
        }
        responseColumns.addAll(tile.responseColumns().keySet());
        rows += tile.rows();
        entries += tile.entries();
        width = Math.max(width, tile.width());
        leastWidth = Math.min(leastWidth, tile.width());
    }

    private void addTrials(Tile tile, int column) {
        double[] sums = new double[2];
        for (int i = 0; i < tile.rows(); i++) {
            ClassLabel.addWeight(sums, tile.labels()[column][i], tile.weight(i));
        }
        weightsOf(column).merge(0.0, sums[0], Double::sum);
        weightsOf(column).merge(1.0, sums[1], Double::sum);
    }

    private void addClasses(Tile tile, int column) {
        Map<Object, Double> weights = weightsOf(column);
        double[] labels = tile.labels()[column];
        // Small whole numbers, which nearly all class labels are, are summed without a look-up.
        double[] sums = new double[SMALL_LABELS];
        int[] examples = new int[SMALL_LABELS];
        Arrays.fill(examples, -1);
        for (int i = 0; i < labels.length && weights.size() <= Limits.CLASSES; i++) {
            int small = (int) labels[i];
            if (small == labels[i] && small >= 0 && small < SMALL_LABELS) {
                sums[small] += tile.weight(i);
                examples[small] = i;
            } else {
                weights.merge(tile.label(column, i), tile.weight(i), Double::sum);
            }
        }
        for (int small = 0; small < SMALL_LABELS; small++) {
            if (examples[small] >= 0) {
                weights.merge(tile.label(column, examples[small]), sums[small], Double::sum);
            }
        }
    }

    private Map<Object, Double> weightsOf(int column) {
        if (column == classWeights.size()) {
            classWeights.add(new HashMap<>());
        }
        return classWeights.get(column);
    }

    private void add(Tile tile, boolean classes) {
        addTargets(tile, classes);
        hasIndexZero |= tile.hasIndexZero();

        checksum = 31 * checksum + tile.checksum();
        for (int j = 0; j < tile.ids().length; j++) {
            if (features.size() <= LISTED_FEATURES) {
                features.add(tile.ids()[j]);
            }
            long size = tile.matrix().bytes(j);
            bytes += size;
            for (untilMark -= size; untilMark < 0; untilMark += markSpacing) {
                mark(tile.ids()[j]);
            }
        }
    }

    private void mark(int feature) {
        marks[markCount++] = feature;
        if (markCount == MOST_MARKS) {
            // Thinning in sorted order keeps the marks evenly spread over the features, whatever the tiles' period.
            Arrays.sort(marks);
            markCount /= 2;
            for (int k = 0; k < markCount; k++) {
                marks[k] = marks[2 * k + (Long.numberOfTrailingZeros(markSpacing) & 1)];
            }
            markSpacing *= 2;
        }
    }

    /** Features that cut the partitions' data into ranges of about {@code blockBytes}: the first of each but the first. */
    static int[] cuts(List<Survey> partitions, long blockBytes) {
        long[] weighed = partitions.stream()
                .flatMapToLong(part -> Arrays.stream(part.marks)
                        .mapToLong(feature -> (long) feature << 32 | Long.numberOfTrailingZeros(part.markSpacing)))
                .sorted()
                .toArray();
        IntList cuts = new IntList();
        long filled = 0;
        for (int k = 0; k < weighed.length; k++) {
            if (filled >= blockBytes && weighed[k] >> 32 != weighed[k - 1] >> 32) {
                cuts.add((int) (weighed[k] >> 32));
                filled = 0;
            }
            filled += 1L << (int) weighed[k];
        }
        return cuts.toArray();
    }

    /** Takes in the survey of further rows. */
    public void merge(Survey other) {
        responseColumns.addAll(other.responseColumns);
        rows += other.rows;
        weightedRows += other.weightedRows;
        entries += other.entries;
        bytes += other.bytes;
        width = Math.max(width, other.width);
        leastWidth = Math.min(leastWidth, other.leastWidth);
        hasIndexZero |= other.hasIndexZero;

        if (features.size() <= LISTED_FEATURES) {
            features.addAll(other.features);
        }
        if (folds.size() <= Limits.FOLDS) {
            folds.addAll(other.folds);
        }
        for (int column = 0; column < other.classWeights.size(); column++) {
            Map<Object, Double> weights = weightsOf(column);
            if (weights.size() <= Limits.CLASSES) {
                other.classWeights.get(column).forEach((label, weight) -> weights.merge(label, weight, Double::sum));
            }
        }
        executorHeap = Math.min(executorHeap, other.executorHeap);
        processors = Math.max(processors, other.processors);
    }

    /** Refuses vectors of more than one size. */
    public void requireOneWidth(String column) {
        if (leastWidth < width) {
            throw RowReader.unequalSizes(column, leastWidth, width);
        }
    }
}
