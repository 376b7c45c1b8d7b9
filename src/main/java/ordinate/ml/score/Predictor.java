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
    private static final int UNPACKED = 1 << 16;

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
     * η for each output. A sparse vector of another size is read at the model's width, as LIBSVM files have no width of
     * their own; a dense one is refused.
     */
    public double[] scores(Vector features, double offset) {
        int width = width();
        int[] indices = features instanceof SparseVector sparse ? sparse.indices() : null;
        double[] values = features instanceof SparseVector sparse ? sparse.values() : features.toArray();
        if (features.size() != width) {
            mismatch(features.size(), indices != null);
        }
        double[] dense = unpack();
        double[] scores = new double[intercepts.length];
        for (int k = 0; k < values.length; k++) {
            int feature = indices == null ? k : indices[k];
            if (!Double.isFinite(values[k])) {
                throw new InputException("the features have " + values[k] + " at index " + feature);
            }
            for (int output = 0; feature < width && output < scores.length; output++) {
                scores[output] += values[k] * coefficient(dense, output * width + feature);
            }
        }
        Arrays.setAll(scores, output -> scores[output] + intercepts[output] + offset);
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
                double[] values = features.toArray();
                for (int j = 0; j < values.length; j++) {
                    sum += values[j] * dense[j];
                }
            }
        }
        // Whatever is wrong with a vector shows in the sum, and the long way names it.
        return Double.isFinite(sum) ? sum + intercepts[0] + offset : scores(features, offset)[0];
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

    private double[] unpack() {
        double[] dense = unpacked;
        if (dense == null) {
            dense = coefficients.size() <= Math.max(UNPACKED, 16L * coefficients.indices().length)
                    ? coefficients.toArray()
                    : new double[0];
            unpacked = dense;
        }
        return dense;
    }

    /** For a predictor that serves one row, unpacking would cost more than it saves. */
    Predictor packed() {
        unpacked = new double[0];
        return this;
    }

    private double coefficient(double[] dense, int index) {
        if (dense.length > 0) {
            return dense[index];
        }
        int k = Arrays.binarySearch(coefficients.indices(), index);
        return k < 0 ? 0 : coefficients.values()[k];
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
