package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import ordinate.Sparks;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SweepTest {
    private final Dataset<Row> data = sample(240, 6);

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void foldsIgnorePartitioningAndRowOrder(String strategy) {
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setLabelCol("binary")
                .setNumRegParams(4)
                .setNumFolds(3)
                .setTol(1e-10)
                .setStrategy(strategy);
        assertThat(doubles(
                        classifier
                                .fit(data.orderBy(functions.rand(3)).repartition(5))
                                .scores(),
                        "mean"))
                .containsExactly(doubles(classifier.fit(data).scores(), "mean"), within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({"rmse", "mae", "r2", "accuracy", "auc"})
    void aHoldoutScoreIsWhatMllibsEvaluatorSays(String metric) {
        Dataset<Row> split = data.withColumn("held", functions.expr("id % 3 = 0"));
        Dataset<Row> train = split.where("NOT held");
        Dataset<Row> held = split.where("held");
        double expected;
        Dataset<Row> scores;
        if (metric.startsWith("a")) {
            OrdinateClassifier classifier =
                    new OrdinateClassifier().setLabelCol("binary").setTol(1e-12);
            scores = classifier
                    .copy(new ParamMap())
                    .setRegParams(0.05, 0.01)
                    .setFoldCol("held")
                    .setMetric(metric)
                    .fit(split)
                    .scores();
            Evaluator evaluator = metric.equals("auc")
                    ? new BinaryClassificationEvaluator().setLabelCol("binary").setNumBins(0)
                    : new MulticlassClassificationEvaluator()
                            .setLabelCol("binary")
                            .setMetricName(metric);
            expected =
                    evaluator.evaluate(classifier.setRegParam(0.05).fit(train).transform(held));
        } else {
            scores = new OrdinateRegressor()
                    .setTol(1e-12)
                    .setRegParams(0.05, 0.01)
                    .setFoldCol("held")
                    .setMetric(metric)
                    .fit(split)
                    .scores();
            expected = new RegressionEvaluator()
                    .setMetricName(metric)
                    .evaluate(new OrdinateRegressor()
                            .setTol(1e-12)
                            .setRegParam(0.05)
                            .fit(train)
                            .transform(held));
        }
        assertThat(doubles(scores, "mean")[0]).isCloseTo(expected, within(1e-5));
    }

    @Test
    void theChosenPointIsRefitted() {
        OrdinateRegressor regressor =
                new OrdinateRegressor().setNumRegParams(20).setParamGrid(Map.of("elasticNetParam", List.of(0.2, 1.0)));
        OrdinateRegressionModel best = regressor.fit(data);
        Row winner = best.scores().sort("mean").head();
        assertThat(best.scores().count()).isEqualTo(40);
        assertThat(winner.<Boolean>getAs("best")).isTrue();
        assertThat(List.of(best.getRegParam(), best.getElasticNetParam()))
                .containsExactly(winner.getAs("regParam"), winner.getAs("elasticNetParam"));
        OrdinateRegressionModel careful =
                regressor.setSelection("oneStandardError").fit(data);
        Row choice = careful.scores().where("oneStandardError").head();
        assertThat(careful.getRegParam())
                .isEqualTo(choice.<Double>getAs("regParam"))
                .isGreaterThan(best.getRegParam());
        assertThat(choice.<Double>getAs("mean"))
                .isLessThanOrEqualTo(winner.<Double>getAs("mean") + winner.<Double>getAs("standardError"));
    }

    @Test
    void pointsOfAGridMayNameDifferentParameters() {
        OrdinateRegressor regressor = new OrdinateRegressor().setRegParams(0.3, 0.2);
        Dataset<Row> mixed = regressor
                .setParamGrid("[{\"elasticNetParam\": 0.5}, {\"elasticNetParam\": 0.5, \"regParam\": 0.1}]")
                .path(data);
        assertThat(doubles(mixed, "regParam")).containsExactlyInAnyOrder(0.3, 0.2, 0.1);
        Dataset<Row> limited = regressor
                .setParamGrid("[{\"maxNonzeros\": 50}, {\"elasticNetParam\": 0.5}]")
                .path(data);
        assertThat(values(limited, "maxNonzeros")).containsOnly(50, Integer.MAX_VALUE);
    }

    @Test
    void aClassOfOneRowKeepsTheClassesAligned() {
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setLabelCol("rare")
                .setRegParams(0.1, 0.02)
                .fit(data.withColumn("rare", functions.expr("if(id = 7, 1, 2 * binary)")));
        assertThat(model.numClasses()).isEqualTo(3);
        assertThat(model.transform(data).where("prediction = 2 * binary").count())
                .isGreaterThan(170);
    }

    @Test
    void eachKeyGetsItsOwnFitAndABadKeySpoilsNothing() {
        Dataset<Row> keyed = data.withColumn("store", functions.expr("if(id = 0, 'lonely', string(id % 2))"));
        OrdinateClassifier classifier =
                new OrdinateClassifier().setLabelCol("binary").setRegParam(0.02).setTol(1e-12);
        KeyedModel model = new KeyedEstimator(classifier).setKeyCols("store").fit(keyed);
        assertThat(values(model.models().sort("store"), "status"))
                .containsExactly("OPTIMAL", "OPTIMAL", "INVALID_INPUT");
        Dataset<Row> odd = keyed.where("store = '1'");
        assertThat(values(model.transform(odd).sort("id"), "prediction"))
                .isEqualTo(values(classifier.fit(odd).transform(odd), "prediction"));
        assertThat(values(model.transform(data.limit(2).withColumn("store", functions.lit("new"))), "prediction"))
                .containsExactly(null, null);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void manyTargetsShareOneMatrix(String strategy) {
        Dataset<Row> path = new OrdinateRegressor()
                .setLabelCols("label", "count")
                .setNumRegParams(3)
                .setStrategy(strategy)
                .path(data);
        Dataset<Row> alone =
                new OrdinateRegressor().setLabelCol("count").setNumRegParams(3).path(data);
        assertThat(doubles(path.where("label = 'count'"), "objective"))
                .containsExactly(doubles(alone, "objective"), within(1e-6));
    }

    @Test
    void eachTargetIsPredictedInARowOfItsOwn() {
        Dataset<Row> rows = sample(30, 3).withColumnRenamed("label", "y");
        KeyedModel model = new KeyedEstimator(new OrdinateRegressor()
                        .setLabelCols("y", "count")
                        .setRegParam(0.1)
                        .setTol(1e-12))
                .fit(rows);
        Dataset<Row> alone = new OrdinateRegressor()
                .setLabelCol("count")
                .setRegParam(0.1)
                .setTol(1e-12)
                .fit(rows)
                .transform(rows);
        assertThat(doubles(model.transform(rows).where("label = 'count'").sort("id"), "prediction"))
                .containsExactly(doubles(alone.sort("id"), "prediction"), within(1e-5));
        assertThatThrownBy(() -> model.transform(rows.withColumn("label", functions.lit("spam")))
                        .collectAsList())
                .hasMessageContaining("must name one of");
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows", "columns"})
    void aColumnThatIsEmptyInOneFoldAndThreeRowsIn16Partitions(String strategy) {
        Dataset<Row> rows = Sparks.frame(
                "a double, b double, label double, fold int",
                Sparks.row(1.0, 0.0, 1.0, 0),
                Sparks.row(2.0, 0.0, 3.0, 1),
                Sparks.row(4.0, 5.0, 2.0, 2));
        OrdinateRegressor regressor = new OrdinateRegressor()
                .setFeatureCols("a", "b")
                .setFoldCol("fold")
                .setRegParams(100, 0.1)
                .setElasticNetParam(0.5)
                .setTol(1e-12);
        double[] scores = doubles(regressor.fit(rows.coalesce(1)).scores(), "mean");
        // Each row is predicted by the mean of the other two.
        assertThat(scores[0]).isCloseTo((1.5 * 1.5 + 1.5 * 1.5) / 2 / 3, within(1e-9));
        assertThat(doubles(
                        regressor
                                .setStrategy(strategy)
                                .fit(rows.repartition(16))
                                .scores(),
                        "mean"))
                .containsExactly(scores, within(1e-4));
    }
}
