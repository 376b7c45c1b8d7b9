package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import ordinate.linalg.DoubleList;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.RankedScores;
import ordinate.report.CalibrationCurve;
import ordinate.report.RocCurve;
import ordinate.spark.cluster.Cluster;
import org.jspecify.annotations.Nullable;

/** Compares a model's predictions for held-out rows with their labels. */
public final class Calibration {
    private static final int GROUPS = 10;

    /** A sample of this size leaves each group's mean a small error, and is little for a driver. */
    private static final double SAMPLED_ROWS = 1_000_000;

    private record Point(double rank, double weight, Comparison row) implements Serializable {}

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
        return points.size() < GROUPS ? Optional.empty() : Optional.of(grouped(model, points));
    }

    private static Point point(Loss loss, ScoredRows rows, int i) {
        int best = loss.scoresEachClass() ? Metric.predictedClass(rows.scores(), i, rows.size()) : 0;
        Comparison row = Comparison.of(loss, rows, i, best);
        // With a log link, rows are compared by their rates.
        double offset = loss.hasLogLink() && !Comparison.countsEvents(loss) ? rows.offsets()[i] : 0;
        return new Point(loss.scoresEachClass() ? row.predicted() : rows.scores()[i] - offset, rows.weights()[i], row);
    }

    /** Of points in ascending order; null if they lack a class. */
    private static @Nullable RocCurve roc(List<Point> points) {
        RankedScores[] byClass = {new RankedScores(), new RankedScores()};
        DoubleList negatives = new DoubleList();
        DoubleList positives = new DoubleList();
        double negative = 0;
        double positive = 0;
        for (int k = points.size() - 1; k >= 0; k--) {
            Point point = points.get(k);
            if (k == points.size() - 1 || point.rank < points.get(k + 1).rank) {
                negatives.add(negative);
                positives.add(positive);
            }
            negative += point.weight * (1 - point.row.observed());
            positive += point.weight * point.row.observed();
            RankedScores.addRow(byClass, point.row.observed(), point.rank, point.weight);
        }
        negatives.add(negative);
        positives.add(positive);
        return negative == 0 || positive == 0
                ? null
                : new RocCurve(
                        shares(negatives.toArray(), negative),
                        shares(positives.toArray(), positive),
                        RankedScores.auc(byClass[0], byClass[1]));
    }

    private static double[] shares(double[] sums, double total) {
        return Arrays.stream(sums).map(sum -> sum / total).toArray();
    }

    private static CalibrationCurve grouped(FittedModel model, List<Point> points) {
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
            bases[group] += point.weight * point.row.exposure();
            predicted[group] += point.weight * point.row.predicted();
            observed[group] += point.weight * point.row.observed();
            below += point.weight;
        }
        Arrays.setAll(predicted, group -> predicted[group] / bases[group]);
        Arrays.setAll(observed, group -> observed[group] / bases[group]);
        Loss loss = model.loss();
        String quantity = loss.scoresEachClass() ? "share predicted right" : Comparison.quantity(loss, model.classes());
        boolean isBinary = loss.classifies() && !loss.scoresEachClass();
        return new CalibrationCurve(quantity, points.size(), predicted, observed, isBinary ? roc(points) : null);
    }
}
