package ordinate.model.loss;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import ordinate.InputException;

/** What cross-validation measures on the rows that a fold leaves out. All are weighted. */
public enum Metric {
    LOSS,
    RMSE,
    MAE,
    R2,
    ACCURACY,
    AUC,
    CONCORDANCE;

    public boolean largerIsBetter() {
        return this == R2 || this == ACCURACY || this == AUC || this == CONCORDANCE;
    }

    /** Refuses a metric that has no meaning for the loss. */
    public void check(Loss loss, int classes) {
        String name = name().toLowerCase(Locale.ROOT);
        List<Metric> meaningful = loss.metrics();
        if (!meaningful.contains(this)) {
            throw new InputException("the metric " + name + " has no meaning with the " + loss.name() + " loss; use "
                    + meaningful.stream()
                            .map(Metric::name)
                            .collect(Collectors.joining(", "))
                            .toLowerCase(Locale.ROOT)
                            .replaceFirst(", (\\w+)$", " or $1"));
        }
        if (this == AUC && classes > 2) {
            throw new InputException("the metric auc needs two classes, but the labels have " + classes);
        }
    }

    /** The class with the highest score, the first of equals; with one score, 1 where it is positive. */
    public static int predictedClass(double[] scores, int i, int rows) {
        int best = scores.length == rows && scores[i] > 0 ? 1 : 0;
        for (int k = 1; k * rows < scores.length; k++) {
            best = scores[k * rows + i] > scores[best * rows + i] ? k : best;
        }
        return best;
    }

    /** The quantity whose weighted mean the metric is made of. AUC has none. */
    public double ofRow(AdditiveLoss loss, double y, double[] scores, int i, int rows) {
        if (this == LOSS) {
            return loss.value(y, scores, i, rows);
        }
        if (this == ACCURACY) {
            return ClassLabel.share(y, predictedClass(scores, i, rows));
        }
        double error = y - loss.predict(scores[i]);
        return this == MAE ? Math.abs(error) : error * error;
    }

    /** The metric, from the mean of {@link #ofRow} and the variance of the labels. NaN where it is not defined. */
    public double ofMean(double mean, double labelVariance) {
        return this == RMSE
                ? Math.sqrt(mean)
                : this != R2 ? mean : labelVariance > 0 ? 1 - mean / labelVariance : Double.NaN;
    }

    /** The metric on the given rows, which all have positive weights. */
    public double score(Loss loss, Response response, double[] weights, int[] rows, double[] scores) {
        if (loss instanceof CoupledLoss coupled) {
            return coupled.heldOut(this, response, weights, rows, scores);
        }
        double[] labels = response.labels();
        if (this == AUC) {
            RankedScores[] byClass = {new RankedScores(), new RankedScores()};
            for (int i : rows) {
                RankedScores.addRow(byClass, labels[i], margin(scores, i, labels.length), weights[i]);
            }
            return RankedScores.auc(byClass[0], byClass[1]);
        }
        AdditiveLoss additive = AdditiveLoss.of(loss);
        double total = 0;
        double sum = 0;
        double labelSum = 0;
        for (int i : rows) {
            total += weights[i];
            sum += weights[i] * ofRow(additive, labels[i], scores, i, labels.length);
            labelSum += weights[i] * (labels[i] - labels[rows[0]]);
        }
        double squares = 0;
        if (this == R2) {
            for (int i : rows) {
                squares += weights[i] * Math.pow(labels[i] - labels[rows[0]] - labelSum / total, 2);
            }
        }
        return ofMean(sum / total, squares / total);
    }

    /** The score that ranks row i for the AUC: its only score, or that of class 1 minus that of class 0. */
    public static double margin(double[] scores, int i, int rows) {
        return scores.length == rows ? scores[i] : scores[rows + i] - scores[i];
    }
}
