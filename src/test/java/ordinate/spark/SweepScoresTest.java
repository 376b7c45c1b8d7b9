package ordinate.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import ordinate.Randoms;
import ordinate.Sparks;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.OrdinateClassifier;
import ordinate.ml.OrdinateEstimator;
import ordinate.ml.OrdinateModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.model.design.Fit;
import ordinate.model.loss.Losses;
import ordinate.spark.result.Tables;
import org.apache.spark.ml.Estimator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Seeded sweeps over every loss and metric, with offsets, weights, {@code relax} and keys. Each score is recomputed by the textbook
 * formula, from the predictions of a model that was fitted to the fold's training rows alone.
 */
class SweepScoresTest {
    private static final int ROWS = 240;
    private static final int FEATURES = 9;
    private static final int FOLDS = 2;
    private static final double[] REG_PARAMS = {0.06, 0.05, 0.01};

    /** The columns of a table. */
    private static final class Table {
        final double[][] x;
        final double[] labels = new double[ROWS];
        final double[] weights;
        final double[] offsets;
        final double[] events;
        final Dataset<Row> frame;

        Table(String loss, SplittableRandom random) {
            x = Randoms.rows(random, ROWS, FEATURES, 0.7);
            weights = random.doubles(ROWS, 0.5, 2).toArray();
            // Far from 0, so that a histogram of fixed range would lose the order of the scores.
            offsets = random.doubles(ROWS)
                    .map(u -> loss.equals("multinomial") ? 0 : 0.3 * u - 4)
                    .toArray();
            events = random.doubles(ROWS).map(u -> u < 0.8 ? 1 : 0).toArray();
            for (int i = 0; i < ROWS; i++) {
                double score = x[i][0] - 0.7 * x[i][1] + 0.3 * x[i][2] + 0.8 * random.nextGaussian();
                labels[i] = switch (loss) {
                    case "logistic", "hinge", "squaredHinge" -> score > 0 ? 1 : 0;
                    case "multinomial" -> score > 0.5 ? 2 : score > -0.5 ? 1 : 0;
                    case "poisson", "tweedie", "negativeBinomial" -> Math.floor(Math.exp(score / 2));
                    case "gamma", "cox" -> Math.exp(score / 2);
                    default -> score;
                };
            }
            frame = Sparks.frame(
                    "id int, features array<double>, label double, weight double, offset double, censor double, fold int, store int",
                    IntStream.range(0, ROWS)
                            .mapToObj(i ->
                                    Sparks.row(i, x[i], labels[i], weights[i], offsets[i], events[i], i % FOLDS, 7))
                            .toArray(Object[][]::new));
        }

        /** The scores of row i, one for each output. */
        double[] scores(Fit fit, int i) {
            double[] beta = fit.coefficients().toArray();
            return IntStream.range(0, fit.intercepts().length)
                    .mapToDouble(k -> fit.intercepts()[k]
                            + offsets[i]
                            + Randoms.dot(x[i], Arrays.copyOfRange(beta, k * FEATURES, (k + 1) * FEATURES)))
                    .toArray();
        }

        double mean(int[] rows, IntToDoubleFunction value) {
            return IntStream.of(rows)
                            .mapToDouble(i -> weights[i] * value.applyAsDouble(i))
                            .sum()
                    / IntStream.of(rows).mapToDouble(i -> weights[i]).sum();
        }

        /** The weighted share of the comparable pairs in which the first row has the higher score. */
        double orderedShare(int[] rows, Fit fit, BiPredicate<Integer, Integer> comparable) {
            double[] scores =
                    IntStream.range(0, ROWS).mapToDouble(i -> scores(fit, i)[0]).toArray();
            double wins = 0;
            double pairs = 0;
            for (int i : rows) {
                for (int j : rows) {
                    double weight = comparable.test(i, j) ? weights[i] * weights[j] : 0;
                    wins += weight * (Math.signum(scores[i] - scores[j]) + 1) / 2;
                    pairs += weight;
                }
            }
            return wins / pairs;
        }

        double metric(String metric, String loss, Fit fit, int[] rows) {
            boolean logLink =
                    List.of("poisson", "gamma", "tweedie", "negativeBinomial").contains(loss);
            IntToDoubleFunction error = i -> labels[i] - (logLink ? Math.exp(scores(fit, i)[0]) : scores(fit, i)[0]);
            double squares = mean(rows, i -> Math.pow(error.applyAsDouble(i), 2));
            double centre = mean(rows, i -> labels[i]);
            return switch (metric) {
                case "rmse" -> Math.sqrt(squares);
                case "mae" -> mean(rows, i -> Math.abs(error.applyAsDouble(i)));
                case "r2" -> 1 - squares / mean(rows, i -> Math.pow(labels[i] - centre, 2));
                case "accuracy" -> mean(rows, i -> predictedClass(scores(fit, i)) == labels[i] ? 1 : 0);
                case "auc" -> orderedShare(rows, fit, (i, j) -> labels[i] > labels[j]);
                case "concordance" -> orderedShare(rows, fit, (i, j) -> events[i] == 1 && labels[i] < labels[j]);
                default -> mean(rows, i -> loss(loss, labels[i], scores(fit, i)));
            };
        }
    }

    private static int predictedClass(double[] scores) {
        return scores.length == 1
                ? (scores[0] > 0 ? 1 : 0)
                : Collections.max(List.of(0, 1, 2), Comparator.comparingDouble(k -> scores[k]));
    }

    private static double loss(String loss, double y, double[] scores) {
        double s = scores[0];
        double mu = Math.exp(s);
        double margin = Math.max(0, 1 - (2 * y - 1) * s);
        double entropy = y > 0 ? y * Math.log(y / mu) : 0;
        return switch (loss) {
            case "squared" -> (y - s) * (y - s) / 2;
            case "huber" -> Math.abs(y - s) <= 1 ? (y - s) * (y - s) / 2 : Math.abs(y - s) - 0.5;
            case "quantile" -> Math.abs(y - s) / 2;
            case "poisson" -> entropy - y + mu;
            case "gamma" -> y / mu - 1 - Math.log(y / mu);
            case "tweedie" -> 2 * y / Math.sqrt(mu) + 2 * Math.sqrt(mu) - 4 * Math.sqrt(y);
            case "negativeBinomial" -> entropy - (y + 1) * Math.log((1 + y) / (1 + mu));
            case "logistic" -> Math.log1p(mu) - y * s;
            case "hinge" -> margin;
            case "squaredHinge" -> margin * margin;
            default -> Math.log(Arrays.stream(scores).map(Math::exp).sum()) - scores[(int) y];
        };
    }

    private static OrdinateEstimator<?> estimator(String loss, double blend) {
        OrdinateEstimator<?> estimator =
                Losses.named(loss).classifies() ? new OrdinateClassifier() : new OrdinateRegressor();
        if (!loss.equals("multinomial")) {
            estimator.setOffsetCol("offset");
        }
        if (blend < 1) {
            estimator.setRelaxBlend(blend);
        }
        // The ridge term makes the optimum unique under a loss with a kink.
        return estimator
                .setLoss(loss)
                .setWeightCol("weight")
                .setElasticNetParam(0.6)
                .setRegParams(REG_PARAMS)
                .setTol(1e-10);
    }

    @ParameterizedTest
    @CsvSource({
        "squared,loss,1",
        "squared,r2,0.25",
        "squared,mae,1",
        "huber,loss,0.5",
        "quantile,loss,1",
        "poisson,loss,0",
        "poisson,rmse,1",
        "gamma,loss,1",
        "tweedie,loss,0.75",
        "negativeBinomial,loss,1",
        "logistic,loss,0.25",
        "logistic,auc,0.5",
        "logistic,accuracy,1",
        "hinge,loss,1",
        "squaredHinge,loss,1",
        "multinomial,loss,0.5",
        "multinomial,accuracy,1",
        "cox,concordance,0.5"
    })
    void everyStrategyGivesTheScoresOfTheTextbook(String loss, String metric, double blend) {
        Table table = new Table(loss, new SplittableRandom((loss + metric).hashCode()));
        double[] expected = new double[REG_PARAMS.length];
        for (int fold = 0; fold < FOLDS; fold++) {
            int[] heldOut =
                    IntStream.iterate(fold, i -> i < ROWS, i -> i + FOLDS).toArray();
            double share =
                    IntStream.of(heldOut).mapToDouble(i -> table.weights[i]).sum()
                            / Arrays.stream(table.weights).sum();
            List<Row> path = estimator(loss, blend)
                    .setStrategy("broadcast")
                    .path(table.frame.where("fold != " + fold))
                    .collectAsList();
            for (int k = 0; k < expected.length; k++) {
                expected[k] += share * table.metric(metric, loss, Tables.fit(path.get(k)), heldOut);
            }
        }
        for (String strategy : List.of("broadcast", "columns", "keyed", "rows")) {
            OrdinateEstimator<?> estimator =
                    estimator(loss, blend).setMetric(metric).setFoldCol("fold");
            Dataset<Row> scores = strategy.equals("keyed")
                    ? new KeyedEstimator(estimator)
                            .setKeyCols("store")
                            .fit(table.frame)
                            .scores()
                    : ((OrdinateModel) ((Estimator<?>) estimator.setStrategy(strategy)).fit(table.frame)).scores();
            assertThat(Sparks.values(scores, "status")).as(strategy).containsOnly("OPTIMAL");
            assertThat(Sparks.doubles(scores, "mean")).as(strategy).containsExactly(expected, within(1e-4));
        }
    }

    /** Too many rows for one bucket of the folds or for exact scores in a task, with heavy tails, and every third row the same. */
    /** Each partition holds one class, so a column is dense in one and sparse in the other. */
    @Test
    void equalRowsTieInTheAucWhereverTheyLie() {
        Dataset<Row> data = Sparks.session()
                .range(0, 4000, 1, 2)
                .selectExpr("int(id < 2000) AS label", "id % 2 AS fold")
                .selectExpr("*", "int(rand(1) < 0.3 + 0.4 * label) AS a", "int(rand(5) < 0.2 + 0.6 * label) AS b");
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setFeatureCols("a", "b")
                .setFoldCol("fold")
                .setRegParams(
                        IntStream.rangeClosed(1, 20).mapToDouble(k -> 0.002 * k).toArray())
                .setMetric("auc");
        assertThat(Sparks.doubles(classifier.setStrategy("rows").fit(data).scores(), "mean"))
                .containsExactly(
                        Sparks.doubles(
                                classifier.setStrategy("broadcast").fit(data).scores(), "mean"),
                        within(1e-9));
    }

    /** The row with x = 1 fails first in seven of ten pairs. */
    @Test
    void theSampleForTheConcordanceKeepsMatchedPairsWhole() {
        Dataset<Row> data = Sparks.session()
                .range(140_000)
                .selectExpr("id div 2 AS pair", "id % 2 AS x", "1 AS censor")
                .selectExpr("*", "pair % 2 AS fold", "if((x = 1) = (pair div 2 % 10 < 7), 1, 2) AS label");
        Dataset<Row> scores = new OrdinateRegressor()
                .setLoss("cox")
                .setFeatureCols("x")
                .setStrataCol("pair")
                .setFoldCol("fold")
                .setRegParams(0.01, 0.001)
                .setMetric("concordance")
                .setStrategy("rows")
                .fit(data)
                .scores();
        assertThat(Sparks.doubles(scores, "mean")).containsExactly(new double[] {0.7, 0.7}, within(0.01));
    }

    @Test
    void drawnFoldsAndTheirAucAreTheSameByRowsOnALargeTable() {
        Dataset<Row> data = Sparks.session()
                .range(0, 80_000, 1, 3)
                .selectExpr("if(id % 3 = 0, 0, randn(1)) AS z", "if(id % 3 = 0, 0, rand(2)) AS u")
                .selectExpr(
                        "exp(4 * z) AS x", "u AS other", "int(pmod(hash(u), 100) / 100 < 1 / (1 + exp(-z))) AS label")
                .cache();
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setFeatureCols("x", "other")
                .setRegParams(0.01, 0.001)
                .setElasticNetParam(0)
                .setMetric("auc")
                .setTol(1e-12);
        Dataset<Row> whole = classifier.setStrategy("broadcast").fit(data).scores();
        Dataset<Row> byRows =
                classifier.setStrategy("rows").fit(data.repartition(5)).scores();
        data.unpersist();
        for (String column : List.of("mean", "standardError")) {
            assertThat(Sparks.doubles(byRows, column))
                    .as(column)
                    .containsExactly(Sparks.doubles(whole, column), within(1e-5));
        }
    }
}
