package ordinate.spark.engine;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import ordinate.linalg.Dense;
import ordinate.model.design.Fit;
import ordinate.model.design.Moments;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.spark.cluster.Cancellation;
import ordinate.spark.plan.PathSpec;

/**
 * Scores the fits of folds on rows that are never in one place. The AUC needs their order, so it is taken from a
 * histogram of {@value #BINS} bins for each class, spread over each fit's own range of scores.
 */
record HeldOutPass(List<Entry> entries, Metric metric) implements RowPasses.Sums<double[]> {
    static final int BINS = 2048;

    /** A fit, with the centre and the spread of its scores. */
    record Entry(PathSpec work, int fold, Fit fit, double centre, double spread) implements Serializable {
        static Entry of(PathSpec work, int fold, Fit fit, Moments moments, int[] ids, int width) {
            double centre = fit.intercepts()[fit.intercepts().length - 1]
                    - (fit.intercepts().length > 1 ? fit.intercepts()[0] : 0);
            double squares = 0;
            for (int k = 0; k < fit.nonzeros(); k++) {
                int index = fit.coefficients().indices()[k];
                int column = Arrays.binarySearch(ids, index % width);
                double beta = fit.coefficients().values()[k] * (fit.intercepts().length > 1 && index < width ? -1 : 1);
                centre += column < 0 ? 0 : beta * moments.mean(column);
                squares += column < 0 ? 0 : beta * beta * moments.covariance(column, column);
            }
            return new Entry(work, fold, fit, centre, squares > 0 ? Math.sqrt(squares) : 1);
        }
    }

    long bytes() {
        return metric == Metric.AUC ? 16L * BINS : 64;
    }

    @Override
    public List<double[]> zero() {
        return entries.stream()
                .map(entry -> new double[metric == Metric.AUC ? 2 * BINS : 1])
                .toList();
    }

    @Override
    public void add(RowPasses.Rows rows, List<double[]> sums) {
        double[] weights = rows.observations().weights();
        for (int e = 0; e < entries.size(); e++) {
            Cancellation.check();
            Entry entry = entries.get(e);
            Loss loss = entry.work().spec().loss();
            double[] labels = rows.observations().labels()[entry.work().label()];
            double[] scores =
                    rows.features().scores(entry.fit(), rows.observations().offsets());
            for (int i = 0; i < labels.length; i++) {
                if (rows.folds()[i] != entry.fold() || weights[i] == 0) {
                    continue;
                }
                if (metric == Metric.AUC) {
                    double z = ((scores.length > labels.length ? scores[labels.length + i] - scores[i] : scores[i])
                                    - entry.centre())
                            / entry.spread();
                    sums.get(e)[
                                    ((int) labels[i]) * BINS
                                            + Math.min(BINS - 1, (int) (BINS / 2 * (1 + z / (1 + Math.abs(z)))))] +=
                            weights[i];
                } else {
                    sums.get(e)[0] += weights[i] * metric.ofRow(loss, labels[i], scores, i, labels.length);
                }
            }
        }
    }

    @Override
    public double[] merge(double[] first, double[] second) {
        Dense.axpy(1, second, first);
        return first;
    }

    /** The metric from one sum, given the weight of the rows and the variance of their labels. */
    double value(double[] sum, double weight, double labelVariance) {
        return metric == Metric.AUC
                ? Metric.auc(Arrays.copyOf(sum, BINS), Arrays.copyOfRange(sum, BINS, 2 * BINS))
                : metric.ofMean(sum[0] / weight, labelVariance);
    }
}
