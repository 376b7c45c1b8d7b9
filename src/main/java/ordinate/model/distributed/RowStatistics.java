package ordinate.model.distributed;

import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ordinate.linalg.Column;
import ordinate.linalg.ColumnBlock;
import ordinate.linalg.Curve;
import ordinate.linalg.Curves;
import ordinate.linalg.Dense;
import ordinate.linalg.FieldFinder;
import ordinate.linalg.Matrix;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Layout;
import ordinate.model.design.Moments;
import ordinate.model.loss.ClassLabel;
import ordinate.model.path.Stretch;
import ordinate.model.spec.ModelSpec;
import ordinate.model.spec.ModelTerm;
import ordinate.model.spec.Terms;
import org.jspecify.annotations.Nullable;

/** The moments and counts of the rows, from the first pass. Arrays by fold start with the rows that no fold leaves out. */
public final class RowStatistics implements Serializable {
    private static final long serialVersionUID = 1L;

    /** A column is centred only if |mean| > FAR × its standard deviation. Such a column is nearly dense already. */
    private static final double FAR = 3;

    /** Whether any row has an offset other than 0. */
    boolean hasOffsets;

    private final int features;
    private final int[] classes;

    /** By fold. Their columns are the features in use, then label − offset for each label column, then the labels themselves. */
    private final Moments[] moments;

    /** By fold, label column and class. */
    private final double[][][] classWeights;

    /** By fold. */
    private final double[] leastWeights;

    /** About the number of entries of each feature in use. */
    final double[] counts;

    /** Null if the terms name the fields. */
    private final @Nullable FieldFinder finder;

    /** The curves among the features in use, which include every column of each curve. */
    final Curves curves;

    private long rows;
    private long entries;
    private transient @Nullable Boolean finite;
    private transient double @Nullable [] supports;
    private transient int @Nullable [] fields;
    private transient @Nullable Map<Integer, Moments> training;
    private transient @Nullable SparsePoint shifts;
    private transient @Nullable Map<Integer, SoftReference<Layout>> layouts;

    /**
     * The statistics of no rows.
     *
     * @param classes the number of classes of each label column
     * @param withProducts whether the Gram matrix is wanted
     */
    public RowStatistics(Terms terms, int[] ids, int[] classes, int folds, boolean withProducts) {
        features = ids.length;
        curves = terms.curves().among(ids);
        this.classes = classes;
        moments = new Moments[folds + 1];
        classWeights = new double[folds + 1][][];
        leastWeights = Dense.filled(folds + 1, Double.POSITIVE_INFINITY);
        counts = new double[features];
        finder = terms.hasLevels() ? null : new FieldFinder(features);
        Arrays.setAll(moments, fold -> new Moments(columns(), withProducts));
        Arrays.setAll(
                classWeights,
                fold -> Arrays.stream(classes).mapToObj(double[]::new).toArray(double[][]::new));
    }

    /** The memory of such statistics. */
    public static long bytes(int features, int[] classes, int folds, boolean withProducts) {
        long columns = features + 2L * classes.length;
        long byFold = columns * (3 + (withProducts ? columns / 2 + 2 : 0))
                + Arrays.stream(classes).sum();
        return Double.BYTES * ((folds + 1L) * byFold + 2L * features);
    }

    private int columns() {
        return features + 2 * classes.length;
    }

    public void add(RowBlock block) {
        rows += block.rows();
        hasOffsets |= !Dense.isZero(block.offsets(), 0, block.offsets().length);
        leastWeights[block.fold() + 1] =
                Arrays.stream(block.weights()).reduce(leastWeights[block.fold() + 1], Math::min);
        addPattern(block);
        Matrix matrix = Matrix.sideBySide(List.of(block.matrix(), targets(block)));
        int[] columns = IntStream.concat(Arrays.stream(block.places()), IntStream.range(features, columns()))
                .toArray();
        Moments own = moments[block.fold() + 1];
        if (own.hasProducts()) {
            int[] picks = IntStream.range(0, columns())
                    .map(j -> Arrays.binarySearch(columns, j))
                    .toArray();
            own.add(Matrix.picked(matrix, picks), block.weights());
        } else {
            own.addSome(matrix, columns, block.weights());
        }
        for (int label = 0; label < classes.length; label++) {
            if (classes[label] > 0) {
                for (int i = 0; i < block.rows(); i++) {
                    ClassLabel.addWeight(
                            classWeights[block.fold() + 1][label], block.labels()[label][i], block.weights()[i]);
                }
            }
        }
    }

    private Matrix targets(RowBlock block) {
        int height = block.rows();
        double[] cells = new double[2 * classes.length * height];
        for (int k = 0; k < 2 * classes.length; k++) {
            double[] column = block.labels()[k % classes.length].clone();
            Dense.axpy(k < classes.length ? -1 : 0, block.offsets(), column, block.offsets().length);
            System.arraycopy(column, 0, cells, k * height, height);
        }
        return ColumnBlock.dense(height, 2 * classes.length, cells);
    }

    private void addPattern(RowBlock block) {
        Column view = new Column();
        for (int c = 0; c < block.places().length; c++) {
            block.matrix().load(c, view);
            int count = view.holdsNumbers() ? view.count() : view.nonzeros();
            counts[block.places()[c]] += count;
            entries += count;
        }
        if (finder != null) {
            finder.add(block.matrix(), block.places());
        }
    }

    /** For each feature in use the number of its field, or −1. Those of a field are adjacent. */
    synchronized int[] fields(Terms terms, int[] ids) {
        if (fields == null) {
            fields = finder != null
                    ? finder.fields()
                    : IntStream.of(ids)
                            .map(id -> terms.placeOf(id, ModelTerm::hasLevels))
                            .toArray();
        }
        return fields;
    }

    public RowStatistics merge(RowStatistics other) {
        for (int fold = 0; fold < moments.length; fold++) {
            moments[fold].merge(other.moments[fold]);
            leastWeights[fold] = Math.min(leastWeights[fold], other.leastWeights[fold]);
            for (int label = 0; label < classes.length; label++) {
                Dense.axpy(1, other.classWeights[fold][label], classWeights[fold][label]);
            }
        }
        rows += other.rows;
        hasOffsets |= other.hasOffsets;
        entries += other.entries;
        Dense.axpy(1, other.counts, counts);
        if (finder != null && other.finder != null) {
            finder.merge(other.finder);
        }
        return this;
    }

    /** About the number of rows that each variable moves: its column's entries, or for a ramp those of the columns beyond its start. */
    synchronized double[] supports() {
        if (supports == null) {
            double[] sums = curves.isEmpty() ? counts : counts.clone();
            curves.list()
                    .forEach(curve ->
                            Curve.ofSteps(curve.first(), curve.size(), true).toSizes(sums, 1, 0));
            curves.columns().forEach(j -> sums[j] = Math.min(sums[j], (double) rows));
            supports = sums;
        }
        return supports;
    }

    /** The smallest weight among the training rows of a fold. */
    double leastWeight(int fold) {
        return IntStream.range(0, leastWeights.length)
                .filter(k -> fold < 0 || k != fold + 1)
                .mapToDouble(k -> leastWeights[k])
                .min()
                .orElseThrow();
    }

    long rows() {
        return rows;
    }

    long entries() {
        return entries;
    }

    /** Whether the squares of every column are within the range of a double. */
    synchronized boolean isFinite() {
        Moments all = training(Stretch.ALL_ROWS);
        finite = finite != null
                ? finite
                : IntStream.range(0, columns()).allMatch(j -> Double.isFinite(all.covariance(j, j)));
        return finite;
    }

    int folds() {
        return moments.length - 1;
    }

    int classes(int label) {
        return classes[label];
    }

    /** The weight of each class, by fold. */
    public double[][] classWeights(int label) {
        return Stream.of(classWeights).map(fold -> fold[label]).toArray(double[][]::new);
    }

    private IntStream trainingParts(int fold) {
        return IntStream.range(0, moments.length).filter(k -> fold < 0 || k != fold + 1);
    }

    /** The moments of the rows that a fold trains on; a negative number stands for all rows. Those of a curve are its ramps'. */
    synchronized Moments training(int fold) {
        training = training != null ? training : new HashMap<>();
        return training.computeIfAbsent(fold, unseen -> {
            if (folds() == 0) {
                return heldOut(-1).ofRamps(curves);
            }
            Moments sum = new Moments(columns(), moments[0].hasProducts());
            trainingParts(fold).forEach(k -> sum.merge(moments[k]));
            return sum.ofRamps(curves);
        });
    }

    /** The moments of the rows that a fold leaves out, or for −1 of those that none does. */
    public synchronized Moments heldOut(int fold) {
        return moments[fold + 1].settle();
    }

    /** The weight of each class in the rows that a fold trains on. */
    double[] trainingClassWeights(int fold, int label) {
        double[] sum = new double[classes[label]];
        trainingParts(fold).forEach(k -> Dense.axpy(1, classWeights[k][label], sum));
        return sum;
    }

    /** The layout that was last made for a fold, if that is of this model. Labels share a spec, but may differ in their outputs. */
    Layout layout(ModelSpec spec, int outputs, int fold, Supplier<Layout> make) {
        SoftReference<Layout> reference = layouts().get(fold);
        Layout layout = reference == null ? null : reference.get();
        if (layout == null || layout.outputs != outputs || !layout.spec.equals(spec)) {
            layout = make.get();
            layouts().put(fold, new SoftReference<>(layout));
        }
        return layout;
    }

    private synchronized Map<Integer, SoftReference<Layout>> layouts() {
        layouts = layouts != null ? layouts : new ConcurrentHashMap<>();
        return layouts;
    }

    /** The means of the features that lie far from 0. */
    synchronized SparsePoint shifts() {
        if (shifts == null) {
            Moments all = training(Stretch.ALL_ROWS);
            double[] means = new double[features];
            Arrays.setAll(means, j -> Math.abs(all.mean(j)) > FAR * Math.sqrt(all.covariance(j, j)) ? all.mean(j) : 0);
            curves.columns().forEach(j -> means[j] = 0);
            shifts = SparsePoint.of(means);
        }
        return shifts;
    }
}
