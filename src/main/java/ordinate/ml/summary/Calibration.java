package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.QuantileLoss;
import ordinate.model.loss.ResponseColumn;
import ordinate.report.CalibrationCurve;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.read.Classes;

/** Compares a model's predictions for held-out rows with their labels. */
public final class Calibration {
    private static final int GROUPS = 10;

    /** A sample of this size leaves each group's mean a small error, and is little for a driver. */
    private static final double SAMPLED_ROWS = 1_000_000;

    /** One row: a group's means are its sums of {@code predicted} and of {@code observed} over that of {@code base}. */
    private record Point(double rank, double weight, double base, double predicted, double observed)
            implements Serializable {}

    private Calibration() {}

    /**
     * Of a model that was fitted on a holdout; empty if that leaves out fewer rows than there are groups.
     *
     * @param allRows of the whole source
     */
    public static Optional<CalibrationCurve> of(FittedModel model, Cluster cluster, Holdout holdout, long allRows) {
        double fold = holdout.firstFold();
        int stride = (int) Math.ceil(allRows / SAMPLED_ROWS);
        List<Point> points = holdout
                .whole()
                .read(cluster, model.labelRule())
                .map(tile -> {
                    ScoredRows scored = model.score(tile);
                    int[] rows = Holdout.rows(tile, fold);
                    return IntStream.iterate(0, k -> k < rows.length, k -> k + stride)
                            .mapToObj(k -> point(model.loss(), scored, rows[k]))
                            .toList();
                })
                .collect()
                .stream()
                .flatMap(List::stream)
                .sorted(Comparator.comparingDouble(Point::rank))
                .toList();
        return points.size() < GROUPS ? Optional.empty() : Optional.of(grouped(quantity(model), points));
    }

    private static Point point(Loss loss, ScoredRows rows, int i) {
        double y = rows.labels()[i];
        double score = rows.scores()[i];
        double weight = rows.weights()[i];
        if (loss.responseColumns().contains(ResponseColumn.EVENT)) {
            double[] starts = rows.response().column(ResponseColumn.START);
            double timeAtRisk = y - (starts.length == 0 ? 0 : starts[i]);
            return new Point(
                    score, weight, timeAtRisk, Double.NaN, rows.response().column(ResponseColumn.EVENT)[i]);
        }
        if (loss.scoresEachClass()) {
            int best = Metric.predictedClass(rows.scores(), i, rows.size());
            double confidence = Math.exp(-AdditiveLoss.of(loss).value(best, rows.scores(), i, rows.size()));
            return new Point(confidence, weight, 1, confidence, best == y ? 1 : 0);
        }
        if (loss.classifies()) {
            return new Point(
                    score,
                    weight,
                    1,
                    loss.hasProbabilities() ? loss.probabilities(new double[] {-score, score})[1] : Double.NaN,
                    y);
        }
        if (loss instanceof QuantileLoss pinball) {
            return new Point(score, weight, 1, pinball.quantile(), y <= score ? 1 : 0);
        }
        // With a log link, rows are compared by their rates.
        double offset = loss.hasLogLink() ? rows.offsets()[i] : 0;
        return new Point(score - offset, weight, Math.exp(offset), loss.predict(score), y);
    }

    private static String quantity(FittedModel model) {
        Loss loss = model.loss();
        return loss.responseColumns().contains(ResponseColumn.EVENT)
                ? "events per unit of time"
                : loss.scoresEachClass()
                        ? "share predicted right"
                        : loss.classifies()
                                ? "share of "
                                        + Classes.show(model.classes().values().get(1))
                                : loss instanceof QuantileLoss
                                        ? "share at or below the prediction"
                                        : loss.hasLogLink() ? "mean label per unit of exposure" : "mean label";
    }

    private static CalibrationCurve grouped(String quantity, List<Point> points) {
        double total = points.stream().mapToDouble(Point::weight).sum();
        double[] bases = new double[GROUPS];
        double[] predicted = new double[GROUPS];
        double[] observed = new double[GROUPS];
        double below = 0;
        for (int k = 0, group = 0; k < points.size(); k++) {
            Point point = points.get(k);
            // Equal predictions stay together, as their order means nothing.
            group = k > 0 && point.rank == points.get(k - 1).rank
                    ? group
                    : Math.min(GROUPS - 1, (int) (GROUPS * below / total));
            bases[group] += point.weight * point.base;
            predicted[group] += point.weight * point.predicted;
            observed[group] += point.weight * point.observed;
            below += point.weight;
        }
        Arrays.setAll(predicted, group -> predicted[group] / bases[group]);
        Arrays.setAll(observed, group -> observed[group] / bases[group]);
        return new CalibrationCurve(quantity, points.size(), predicted, observed);
    }
}
