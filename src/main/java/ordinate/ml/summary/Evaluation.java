package ordinate.ml.summary;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import ordinate.InputException;
import ordinate.atom.Numbers;
import ordinate.linalg.Dense;
import ordinate.model.loss.AdditiveLoss;
import ordinate.model.loss.ClassLabel;
import ordinate.model.loss.CoupledLoss;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Metric;
import ordinate.model.loss.NullModel;
import ordinate.model.sums.Sum;
import ordinate.spark.cluster.Cluster;
import ordinate.spark.cluster.FallibleRdd;
import ordinate.spark.cluster.Iterators;
import ordinate.spark.cluster.Reductions;
import ordinate.spark.read.Source;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.evaluation.BinaryClassificationMetrics;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;
import scala.Tuple3;

/** The metrics of one model on some data. Each method reads the data anew, and leaves nothing on the cluster. */
public final class Evaluation {
    /** As many points as MLlib's curves have. */
    private static final int CURVE_POINTS = 1000;

    /** Newton's method on the intercept takes about five. */
    private static final int NEWTON_STEPS = 100;

    /** The share of the null loss that a further Newton step must promise. */
    private static final double PROMISED = 1e-13;

    private final FittedModel model;
    private final SparkSession spark;
    private final Function<Cluster, Source> sources;

    /** A ROC curve and a curve of precision over recall, as pairs. */
    public record Curves(List<Row> roc, List<Row> pr) {}

    public Evaluation(FittedModel model, SparkSession spark, Function<Cluster, Source> sources) {
        this.model = model;
        this.spark = spark;
        this.sources = sources;
    }

    /** The scored rows on the cluster. */
    private record Scored(Cluster cluster, FallibleRdd<ScoredRows> parts) {
        double[] total(int length, Sum.Add<double[], ScoredRows> add) {
            return new Reductions(cluster).sum(parts, Sum.ofNumbers(length, add));
        }
    }

    /** Works on the scored rows, which are cached and have been checked. */
    private <T> T over(Function<Scored, T> work) {
        try (Cluster cluster = new Cluster(spark);
                Source source = sources.apply(cluster)) {
            FittedModel own = model;
            FallibleRdd<ScoredRows> parts =
                    cluster.cache(source.read(cluster, own.labelRule()).map(tile -> {
                        if (tile.width() != own.width()) {
                            throw new InputException(
                                    "the model has " + own.width() + " features, but the data has " + tile.width());
                        }
                        return own.score(tile);
                    }));
            return cluster.stage("summarise", "evaluating the model", () -> {
                check(parts, source);
                return work.apply(new Scored(cluster, parts));
            });
        }
    }

    private record Count(long rows, String failure) implements Serializable {}

    private static void check(FallibleRdd<ScoredRows> parts, Source source) {
        long rows = 0;
        for (Count count :
                parts.mapPartitions((index, own) -> Iterators.of(count(own))).collect()) {
            rows += count.rows;
            if (!count.failure.isEmpty()) {
                throw new InputException(source.describe(count.failure, rows));
            }
        }
        if (rows == 0) {
            throw new InputException("the input has no rows");
        }
    }

    private static Count count(Iterator<ScoredRows> parts) {
        long rows = 0;
        try {
            while (parts.hasNext()) {
                rows += parts.next().size();
            }
            return new Count(rows, "");
        } catch (InputException e) {
            return new Count(rows, String.valueOf(e.getMessage()));
        }
    }

    /** Every metric that is one number from a sum; NaN where the loss has none. */
    public record Totals(
            long rows,
            double deviance,
            double nullDeviance,
            double rmse,
            double mae,
            double r2,
            double accuracy,
            double concordance) {}

    public Totals totals() {
        return over(scored -> model.loss() instanceof CoupledLoss coupled
                ? ofAllRows(coupled, ScoredRows.join(scored.parts().collect()))
                : totals(scored));
    }

    private static Totals ofAllRows(CoupledLoss coupled, ScoredRows rows) {
        return new Totals(
                rows.size(),
                2 * coupled.total(rows.response(), rows.weights(), rows.scores()),
                2 * coupled.total(rows.response(), rows.weights(), rows.offsets()),
                Double.NaN,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                coupled.metrics().contains(Metric.CONCORDANCE)
                        ? coupled.heldOut(
                                Metric.CONCORDANCE, rows.response(), rows.weights(), rows.weighted(), rows.scores())
                        : Double.NaN);
    }

    private Totals totals(Scored scored) {
        AdditiveLoss loss = AdditiveLoss.of(model.loss());
        List<Metric> metrics = loss.classifies()
                ? List.of(Metric.LOSS, Metric.ACCURACY)
                : List.of(Metric.LOSS, Metric.RMSE, Metric.MAE);
        double[] sums = scored.total(metrics.size(), (own, rows) -> {
            for (int i : rows.weighted()) {
                for (int k = 0; k < own.length; k++) {
                    own[k] += rows.weights()[i]
                            * metrics.get(k).ofRow(loss, rows.labels()[i], rows.scores(), i, rows.size());
                }
            }
        });
        double[] sizes = scored.total(
                4,
                (own, rows) -> Dense.axpy(
                        1,
                        new double[] {
                            rows.size(),
                            Arrays.stream(rows.weights()).sum(),
                            Dense.dot(rows.weights(), rows.labels()),
                            Dense.dot(
                                    rows.weights(),
                                    Arrays.stream(rows.labels())
                                            .map(loss::saturated)
                                            .toArray())
                        },
                        own));
        double weight = sizes[1];
        double mean = sizes[2] / weight;
        boolean likely = loss.dispersion() != Loss.Dispersion.NONE;
        double deviance = likely ? 2 * (sums[0] - sizes[3]) : Double.NaN;
        double nullDeviance = likely ? 2 * (nullLoss(scored, mean) - sizes[3]) : Double.NaN;
        if (loss.classifies()) {
            return new Totals(
                    (long) sizes[0],
                    deviance,
                    nullDeviance,
                    Double.NaN,
                    Double.NaN,
                    Double.NaN,
                    sums[1] / weight,
                    Double.NaN);
        }
        // As in R and MLlib, a model without an intercept is compared with 0.
        double centre = model.hasIntercept() ? mean : 0;
        double squares = scored.total(
                        1,
                        (own, rows) -> IntStream.of(rows.weighted())
                                .forEach(i -> own[0] += rows.weights()[i] * Math.pow(rows.labels()[i] - centre, 2)))[0];
        return new Totals(
                (long) sizes[0],
                deviance,
                nullDeviance,
                Math.sqrt(sums[1] / weight),
                sums[2] / weight,
                1 - sums[1] / squares,
                Double.NaN,
                Double.NaN);
    }

    /** The loss of the best model with the offsets and the intercept alone. */
    private double nullLoss(Scored scored, double meanLabel) {
        AdditiveLoss loss = AdditiveLoss.of(model.loss());
        if (loss.scoresEachClass()) {
            int classes = model.classes().size();
            double[] weights = scored.total(
                    classes,
                    (own, rows) -> IntStream.of(rows.weighted())
                            .forEach(i -> own[(int) rows.labels()[i]] += rows.weights()[i]));
            double total = Arrays.stream(weights).sum();
            return Arrays.stream(weights)
                    .filter(weight -> weight > 0)
                    .map(weight -> weight * Math.log(model.hasIntercept() ? total / weight : classes))
                    .sum();
        }
        double intercept = !model.hasIntercept() || loss.classifies()
                ? 0
                : loss.hasLogLink() ? Math.log(Math.max(meanLabel, NullModel.LEAST_SHARE)) : meanLabel;
        for (int step = 0; ; step++) {
            double[] at = expand(scored, loss, intercept);
            if (!model.hasIntercept() || step == NEWTON_STEPS || !(at[1] * at[1] > PROMISED * at[0] * at[2])) {
                return at[0];
            }
            // An exponential is like its parabola over about one unit of the score.
            intercept -= loss.isQuadratic() ? at[1] / at[2] : Numbers.clip(at[1] / at[2], -1, 1);
        }
    }

    /** The null loss at an intercept, and its two derivatives. */
    private static double[] expand(Scored scored, AdditiveLoss loss, double intercept) {
        return scored.total(3, (own, rows) -> {
            double[] scores = Arrays.stream(rows.offsets())
                    .map(offset -> offset + intercept)
                    .toArray();
            own[0] += loss.total(rows.labels(), rows.weights(), scores);
            own[1] += Arrays.stream(loss.gradient(rows.response(), rows.weights(), scores))
                    .sum();
            own[2] += Dense.dot(rows.weights(), loss.curvatures(rows.labels(), scores));
        });
    }

    public double areaUnderRoc() {
        return ranked(0, BinaryClassificationMetrics::areaUnderROC);
    }

    public Curves curves() {
        return ranked(
                CURVE_POINTS,
                metrics -> new Curves(
                        pairs(metrics.roc().toJavaRDD()), pairs(metrics.pr().toJavaRDD())));
    }

    private static List<Row> pairs(JavaRDD<Tuple2<Object, Object>> curve) {
        return curve.collect().stream()
                .map(point -> RowFactory.create(point._1(), point._2()))
                .toList();
    }

    /** @param bins 0 for every distinct score */
    private <T> T ranked(int bins, Function<BinaryClassificationMetrics, T> work) {
        return over(scored -> {
            JavaRDD<Tuple3<Double, Double, Double>> triples = scored.parts()
                    .unwrap(rows -> IntStream.of(rows.weighted())
                            .boxed()
                            .flatMap(i -> IntStream.of(0, 1)
                                    .filter(k -> ClassLabel.share(rows.labels()[i], k) > 0)
                                    .mapToObj(k -> new Tuple3<>(
                                            Metric.margin(rows.scores(), i, rows.size()),
                                            (double) k,
                                            rows.weights()[i] * ClassLabel.share(rows.labels()[i], k))))
                            .iterator());
            BinaryClassificationMetrics metrics = new BinaryClassificationMetrics(triples.rdd(), bins);
            try {
                return work.apply(metrics);
            } finally {
                metrics.unpersist();
            }
        });
    }
}
