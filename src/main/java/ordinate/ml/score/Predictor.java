package ordinate.ml.score;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import ordinate.InputException;
import ordinate.linalg.SparsePoint;
import ordinate.model.design.Fit;
import ordinate.model.loss.Loss;
import ordinate.spark.read.Classes;
import ordinate.spark.result.PathInfo;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One fit, ready to predict. */
public final class Predictor implements Serializable {
    private static final long serialVersionUID = 1L;

    /** Coefficients are unpacked for lookup if that takes no more than this many doubles, or a few for each nonzero. */
    private static final int UNPACKED = 1 << 23;

    private final Loss loss;
    private final Classes classes;
    private final double[] intercepts;
    private final SparsePoint coefficients;
    private transient volatile double @Nullable [] unpacked;
    /** Each is logged once in a JVM. */
    private static final Set<String> WARNINGS = ConcurrentHashMap.newKeySet();

    public Predictor(Loss loss, Classes classes, double[] intercepts, SparsePoint coefficients) {
        this.loss = loss;
        this.classes = classes;
        this.intercepts = intercepts;
        this.coefficients = coefficients;
    }

    /** The predictor in a row of a path table. */
    public static Predictor of(Row row, PathInfo info) {
        Fit fit = Tables.fit(row);
        return new Predictor(
                info.lossOf(row), info.classes().get(info.target(row)), fit.intercepts(), fit.coefficients());
    }

    public Loss loss() {
        return loss;
    }

    public Classes classes() {
        return classes;
    }

    public int width() {
        return coefficients.size() / intercepts.length;
    }

    /**
     * η for each output. A sparse vector of another size is read at the model's width, as LIBSVM files have no width of their
     * own; a dense one is refused.
     */
    public double[] scores(Vector features, double offset) {
        int width = width();
        int[] indices = features instanceof SparseVector sparse ? sparse.indices() : null;
        double[] values = features instanceof SparseVector sparse ? sparse.values() : features.toArray();
        if (features.size() != width) {
            mismatch(features.size(), indices != null);
        }
        double[] byFeature = unpack();
        double[] scores = new double[intercepts.length];
        for (int k = 0; k < values.length; k++) {
            int feature = indices == null ? k : indices[k];
            double value = values[k];
            if (!Double.isFinite(value)) {
                throw new InputException("the features have " + value + " at index " + feature);
            }
            if (feature < width && byFeature.length > 0) {
                for (int output = 0, at = feature * scores.length; output < scores.length; output++) {
                    scores[output] += value * byFeature[at + output];
                }
            } else if (feature < width) {
                for (int output = 0; output < scores.length; output++) {
                    int found = Arrays.binarySearch(coefficients.indices(), output * width + feature);
                    scores[output] += found < 0 ? 0 : value * coefficients.values()[found];
                }
            }
        }
        for (int output = 0; output < scores.length; output++) {
            scores[output] = scores[output] + intercepts[output] + offset;
        }
        return scores;
    }

    /** η of a model with one output, as {@link #scores} gives it, but sooner. */
    public double score(Vector features, double offset) {
        double[] dense = unpack();
        double sum = Double.NaN;
        if (features.size() == dense.length) {
            sum = 0;
            if (features instanceof SparseVector sparse) {
                int[] indices = sparse.indices();
                double[] values = sparse.values();
                for (int k = 0; k < indices.length; k++) {
                    sum += values[k] * dense[indices[k]];
                }
            } else {
                sum = dot(features.toArray(), dense);
            }
        }
        // Whatever is wrong with a vector shows in the sum, and the long way names it.
        return Double.isFinite(sum) ? sum + intercepts[0] + offset : scores(features, offset)[0];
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

    public int outputs() {
        return intercepts.length;
    }

    private void mismatch(int size, boolean sparse) {
        String message = "the model has " + width() + " features, but a vector has " + size;
        if (!sparse) {
            throw new InputException(message);
        }
        if (size > width() && WARNINGS.add(message)) {
            LoggerFactory.getLogger("ordinate")
                    .warn(message + "; the " + (size - width()) + " unseen features are ignored");
        }
    }

    /** All the coefficients, with those of one feature side by side; empty if they would take too much room. */
    private double[] unpack() {
        double[] byFeature = unpacked;
        if (byFeature == null) {
            int[] indices = coefficients.indices();
            byFeature = new double
                    [coefficients.size() <= Math.max(UNPACKED, 16L * indices.length) ? coefficients.size() : 0];
            for (int k = 0, width = width(); byFeature.length > 0 && k < indices.length; k++) {
                byFeature[indices[k] % width * intercepts.length + indices[k] / width] =
                        coefficients.values()[k];
            }
            unpacked = byFeature;
        }
        return byFeature;
    }

    /** For a predictor that serves one row, unpacking would cost more than it saves. */
    Predictor packed() {
        unpacked = new double[0];
        return this;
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

    /** The predicted label. */
    Object label(double[] raw, double[] thresholds) {
        return classes.values().get(classIndex(raw, thresholds));
    }

    public void checkThresholds(double[] thresholds) {
        if (thresholds.length > 0 && !loss.hasProbabilities()) {
            throw new InputException(
                    "thresholds apply to probabilities, which the " + loss.name() + " loss does not give");
        }
        classes.checkThresholds(thresholds.length);
    }
}
