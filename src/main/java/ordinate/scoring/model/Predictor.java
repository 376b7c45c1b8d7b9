package ordinate.scoring.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.model.loss.BaselineHazard;
import ordinate.model.loss.Loss;
import ordinate.scoring.encoding.Encoding;
import org.jspecify.annotations.Nullable;

/** One fit, ready to predict. */
public final class Predictor implements Serializable {
    private static final long serialVersionUID = 1L;

    /** The coefficients of a model on its own are unpacked for lookup if that takes no more than this many doubles. */
    private static final int UNPACKED = 1 << 23;

    /** Any model's are, if that takes no more than this many doubles for each nonzero. */
    private static final int UNPACKED_PER_NONZERO = 4;

    private final Loss loss;
    private final List<Object> classes;
    private final double[] intercepts;
    private final SparsePoint coefficients;
    private final BaselineHazard baseline;
    private final long room;
    private transient volatile double @Nullable [] unpacked;

    /**
     * @param classes the labels in sorted order; none for a regression
     * @param coefficients output after output
     */
    public Predictor(Loss loss, List<Object> classes, double[] intercepts, SparsePoint coefficients) {
        this(
                loss,
                classes,
                intercepts,
                coefficients,
                BaselineHazard.NONE,
                Math.max(UNPACKED, 16L * coefficients.indices().length));
    }

    private Predictor(
            Loss loss,
            List<Object> classes,
            double[] intercepts,
            SparsePoint coefficients,
            BaselineHazard baseline,
            long room) {
        this.loss = loss;
        this.classes = classes;
        this.intercepts = intercepts;
        this.coefficients = coefficients;
        this.baseline = baseline;
        this.room = room;
    }

    /** This fit with a baseline hazard. */
    public Predictor with(BaselineHazard hazard) {
        return new Predictor(loss, classes, intercepts, coefficients, hazard, room);
    }

    /** This fit as one of many keys', whose memory must follow its nonzeros. */
    Predictor amongMany() {
        return new Predictor(
                loss,
                classes,
                intercepts,
                coefficients,
                baseline,
                (long) UNPACKED_PER_NONZERO * coefficients.indices().length);
    }

    /** This fit for a single row, where unpacking would cost more than it saves. */
    public Predictor forOneRow() {
        return new Predictor(loss, classes, intercepts, coefficients, baseline, 0);
    }

    public Loss loss() {
        return loss;
    }

    public List<Object> classes() {
        return classes;
    }

    public double[] intercepts() {
        return intercepts;
    }

    public BaselineHazard baseline() {
        return baseline;
    }

    public int width() {
        return coefficients.size() / intercepts.length;
    }

    public int outputs() {
        return intercepts.length;
    }

    /** The coefficients of one output for the features {@code from} (inclusive) to {@code to} (exclusive), counted from 0. */
    public SparsePoint coefficients(int output, int from, int to) {
        int first = output * width() + from;
        int start = position(first);
        int end = position(first + to - from);
        return new SparsePoint(
                to - from,
                Arrays.stream(coefficients.indices(), start, end)
                        .map(index -> index - first)
                        .toArray(),
                Arrays.copyOfRange(coefficients.values(), start, end));
    }

    double coefficient(int output, int feature) {
        int found = Arrays.binarySearch(coefficients.indices(), output * width() + feature);
        return found < 0 ? 0 : coefficients.values()[found];
    }

    private int position(int index) {
        int found = Arrays.binarySearch(coefficients.indices(), index);
        return found < 0 ? -found - 1 : found;
    }

    /**
     * η for each output. A sparse vector of another size is read at the model's width, as LIBSVM files have no width of their
     * own; a dense one is refused.
     */
    public double[] scores(FeatureVector features, double offset) {
        double sum = intercepts.length == 1 ? product(features) : Double.NaN;
        // Whatever is wrong with a vector shows in the sum, and the long way names it.
        return Double.isFinite(sum) ? new double[] {sum + intercepts[0] + offset} : checkedScores(features, offset);
    }

    /** xβ for one output; NaN if the coefficients are packed or the sizes differ. */
    private double product(FeatureVector features) {
        double[] dense = unpack();
        if (features.size() != dense.length || dense.length == 0) {
            return Double.NaN;
        }
        int[] indices = features.indices();
        double[] values = features.values();
        if (indices == null) {
            return dot(values, dense);
        }
        double sum = 0;
        for (int k = 0; k < indices.length; k++) {
            sum += values[k] * dense[indices[k]];
        }
        return sum;
    }

    private double[] checkedScores(FeatureVector features, double offset) {
        int width = width();
        int[] indices = features.indices();
        double[] values = features.values();
        if (features.size() != width && indices == null) {
            throw new InputException("the model has " + width + " features, but a vector has " + features.size());
        }
        double[] byFeature = unpack();
        double[] sums = new double[intercepts.length];
        for (int k = 0; k < values.length; k++) {
            int feature = indices == null ? k : indices[k];
            if (!Double.isFinite(values[k])) {
                throw new InputException("the features have " + values[k] + " at index " + feature);
            }
            if (feature < width) {
                add(feature, values[k], byFeature, sums);
            }
        }
        return finish(sums, offset);
    }

    /** η for each output, from the cells of a raw row as {@link Encoding#encode} takes them. */
    double[] scores(Encoding encoding, double[] cells, double offset) {
        if (encoding.isIdentity()) {
            return scores(FeatureVector.dense(cells), offset);
        }
        double[] byFeature = unpack();
        double[] sums = new double[intercepts.length];
        encoding.encode(cells, (feature, value) -> add(feature, value, byFeature, sums));
        return finish(sums, offset);
    }

    private void add(int feature, double value, double[] byFeature, double[] sums) {
        if (byFeature.length > 0) {
            int first = feature * sums.length;
            for (int output = 0; output < sums.length; output++) {
                sums[output] += value * byFeature[first + output];
            }
            return;
        }
        for (int output = 0; output < sums.length; output++) {
            sums[output] += value * coefficient(output, feature);
        }
    }

    private double[] finish(double[] sums, double offset) {
        for (int output = 0; output < sums.length; output++) {
            sums[output] = sums[output] + intercepts[output] + offset;
        }
        return sums;
    }

    /** In one fixed order, unlike the solver's kernels, so that every JVM predicts the same bits. */
    private static double dot(double[] a, double[] b) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        int j = 0;
        for (; j < a.length - 3; j += 4) {
            s0 += a[j] * b[j];
            s1 += a[j + 1] * b[j + 1];
            s2 += a[j + 2] * b[j + 2];
            s3 += a[j + 3] * b[j + 3];
        }
        for (; j < a.length; j++) {
            s0 += a[j] * b[j];
        }
        return (s0 + s1) + (s2 + s3);
    }

    /** All the coefficients, with those of one feature side by side; empty if they would take too much room. */
    private double[] unpack() {
        double[] byFeature = unpacked;
        if (byFeature == null) {
            int[] indices = coefficients.indices();
            int width = width();
            byFeature = new double[coefficients.size() <= room ? coefficients.size() : 0];
            for (int k = 0; byFeature.length > 0 && k < indices.length; k++) {
                byFeature[indices[k] % width * intercepts.length + indices[k] / width] =
                        coefficients.values()[k];
            }
            unpacked = byFeature;
        }
        return byFeature;
    }

    /** A regression's prediction, which with a log link is the mean. */
    public double value(double score) {
        return loss.predict(score);
    }

    /** One score for each class; as in MLlib, a binary model's are −η and η. */
    public static double[] raw(double[] scores) {
        return scores.length == 1 ? new double[] {-scores[0], scores[0]} : scores;
    }

    public double[] probabilities(double[] raw) {
        return loss.probabilities(raw);
    }

    /** The index of the predicted class. The thresholds may be empty. */
    public int classIndex(double[] raw, double[] thresholds) {
        double[] merits = thresholds.length == 0 ? raw : probabilities(raw);
        if (thresholds.length > 0) {
            checkThresholds(thresholds);
            Arrays.setAll(merits, k -> thresholds[k] == 0 ? Double.POSITIVE_INFINITY : merits[k] / thresholds[k]);
        }
        int best = 0;
        for (int k = 1; k < merits.length; k++) {
            best = merits[k] > merits[best] ? k : best;
        }
        return best;
    }

    /** A regression's {@link #value}, or a classifier's label. */
    public Object prediction(double[] scores, double[] thresholds) {
        return classes.isEmpty() ? (Object) value(scores[0]) : label(raw(scores), thresholds);
    }

    /** The predicted label. */
    public Object label(double[] raw, double[] thresholds) {
        return classes.get(classIndex(raw, thresholds));
    }

    public void checkThresholds(double[] thresholds) {
        if (thresholds.length > 0 && !loss.hasProbabilities()) {
            throw new InputException(
                    "thresholds apply to probabilities, which the " + loss.name() + " loss does not give");
        }
        checkThresholds(thresholds.length, classes.size());
    }

    /** Refuses thresholds, if there are any, that are not one for each class. */
    public static void checkThresholds(int count, int classes) {
        if (count > 0 && count != classes) {
            throw new InputException("thresholds has " + count + " entries for " + classes + " classes");
        }
    }
}
