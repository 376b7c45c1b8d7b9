package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.values;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import ordinate.InputException;
import ordinate.Sparks;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

/** Curves from raw tables. {@code CurveFitsTest} has their objective, and {@code test_one_reading.py} their scores. */
class CurvesTest {
    private final Dataset<Row> table = StoreTest.rawTable().withColumn("decade", expr("int(age / 20)"));

    private static OrdinateRegressor curved() {
        return new OrdinateRegressor()
                .setFeatureCols("age", "load", "region")
                .setInteractions("load:sex")
                .setStepCols("age")
                .setSmoothCols("load")
                .setIncreasingCols("age")
                .setMaxKnots(5)
                .setMissing("impute")
                .setLoss("poisson")
                .setLabelCol("claims")
                .setExposureCol("exposure")
                .setTol(1e-10);
    }

    @Test
    void everyStrategyChoosesTheModelThatWasSaved() {
        OrdinateRegressionModel saved = OrdinateRegressionModel.load("src/test/resources/saved/format-3-curves");
        double[] predictions = doubles(saved.transform(table), "prediction");
        for (String strategy : List.of("broadcast", "rows", "columns")) {
            OrdinateRegressionModel model = ofFixture().setStrategy(strategy).fit(table);
            assertThat(model.featureNames()).isEqualTo(saved.featureNames());
            assertThat(values(model.scores(), "status")).containsOnly("OPTIMAL");
            assertThat(doubles(model.scores(), "mean"))
                    .as(strategy)
                    .containsExactly(doubles(saved.scores(), "mean"), within(1e-4));
            assertThat(doubles(model.transform(table), "prediction"))
                    .as(strategy)
                    .containsExactly(predictions, within(1e-3));
        }
    }

    static OrdinateRegressor ofFixture() {
        return curved().setPenaltyFactors(Map.of("load:sex", 0.5))
                .setNumRegParams(3)
                .setRegParamMinRatio(0.02)
                .setRelaxBlend(0.5)
                .setElasticNetParam(0.9)
                .setNumFolds(2);
    }

    @Test
    void unpenalisedStepsAreTheLevelsOfAFactorForEachKey() {
        OrdinateRegressor cox = new OrdinateRegressor()
                .setLoss("cox")
                .setLabelCol("time")
                .setCensorCol("event")
                .setFeatureCols("decade", "noise", "constant")
                .setRegParam(0)
                .setTol(1e-12);
        // One key lacks the middle band, from which the jumps are counted.
        Dataset<Row> rows = table.where("sex = 'M' OR decade > 1").withColumn("constant", expr("3"));
        KeyedModel levels = new KeyedEstimator(cox.copy(ParamMap.empty()).setCategoricalCols("decade"))
                .setKeyCols("sex")
                .fit(rows);
        KeyedModel steps = new KeyedEstimator(cox.setStepCols("decade").setSmoothCols("constant"))
                .setKeyCols("sex")
                .fit(rows);
        assertThat(values(steps.models(), "status")).containsExactly("OPTIMAL", "OPTIMAL");
        assertThat(doubles(steps.models().sort("sex"), "objective"))
                .containsExactly(doubles(levels.models().sort("sex"), "objective"), within(1e-9));
    }

    @Test
    void withoutBendsACurveIsTheStraightLineOfLeastSquares() {
        OrdinateRegressor line = new OrdinateRegressor()
                .setFeatureCols("age")
                .setLabelCol("value")
                .setTol(1e-12);
        OrdinateRegressionModel straight = line.setRegParam(0).fit(table);
        OrdinateRegressionModel curve =
                line.setSmoothCols("age").setRegParam(100).fit(table);
        Dataset<Row> ends = table.selectExpr("explode(array(min(age), max(age))) AS age");
        assertThat(doubles(curve.transform(ends.selectExpr("age + 1000 * sign(age - 40) AS age")), "prediction"))
                .containsExactly(doubles(straight.transform(ends), "prediction"), within(1e-6));
    }

    @Test
    void aConstraintByNameHoldsOnTheValues() {
        OrdinateRegressor estimator = new OrdinateRegressor()
                .setFeatureCols("decade", "region")
                .setStepCols("decade")
                .setLabelCol("value")
                .setRegParam(0.01)
                .setConstraintMatrix(List.of(Map.of("decade=[3,inf)", 1, "decade=(-inf,1)", -1), Map.of("region", 1)))
                .setConstraintLower(-2, 1)
                .setConstraintUpper(-2, 1);
        OrdinateRegressionModel model = estimator.fit(table);
        Map<String, Double> beta = Policies.coefficients(model);
        assertThat(beta.get("decade=[3,inf)") - beta.get("decade=(-inf,1)")).isCloseTo(-2, within(1e-10));
        assertThat(beta.keySet().stream()
                        .filter(name -> name.startsWith("region"))
                        .mapToDouble(beta::get)
                        .sum())
                .isCloseTo(1, within(1e-10));
    }

    @Test
    void knotsAreFoundInANarrowCrowdHoweverTheRowsLie() {
        Dataset<Row> rows = Sparks.session()
                .range(0, 6000, 1, 1)
                .selectExpr("IF(id < 5000, 1e9 + id, exp((id - 5500) / 2)) AS x", "id % 7 AS label")
                .where("x < 1e100")
                .withColumn("x", expr("IF(x BETWEEN 1e9 AND 1e9 + 5000, x, x + 0.5)"));
        OrdinateRegressor estimator = new OrdinateRegressor()
                .setFeatureCols("x")
                .setStepCols("x")
                .setMaxKnots(6)
                .setRegParam(1);
        List<String> names = estimator.fit(rows).featureNames();
        assertThat(names)
                .hasSize(6)
                .isEqualTo(estimator.fit(rows.repartition(3)).featureNames());
        assertThat(names.subList(1, 6)).allMatch(name -> name.startsWith("x=[100000"));
    }

    private void assertRefused(String message, UnaryOperator<OrdinateRegressor> change) {
        assertThatThrownBy(() -> change.apply(curved().setRegParam(0.1)).fit(table))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void whatHasNoMeaningIsRefusedByName() {
        assertRefused("stepCols has 'region', which holds levels", each -> each.setStepCols("region"));
        assertRefused("'load' is in both stepCols and smoothCols", each -> each.setStepCols("load"));
        assertRefused("stepCols: no feature column 'noise'", each -> each.setStepCols("noise"));
        assertRefused("'age' is in both increasingCols and decreasingCols", each -> each.setDecreasingCols("age"));
        assertRefused("decreasingCols has 'region', which holds levels", each -> each.setDecreasingCols("region"));
        assertRefused("its direction in 'age:noise' depends", each -> each.setInteractions("age:noise"));
        assertRefused("is a value of a curve, so lowerBounds", each -> each.setLowerBounds(Map.of("load", 0)));
        assertRefused("maxKnots must be between 2 and the limit of 1000", each -> each.setMaxKnots(1001));
        assertThatThrownBy(() -> new OrdinateClassifier()
                        .setFeatureCols("age")
                        .setIncreasingCols("age")
                        .setLabelCol("region")
                        .fit(table))
                .hasMessageContaining("no meaning with the multinomial loss");
    }

    @Test
    void curvesPastTheLimitsAreRefused() {
        Dataset<Row> rows = Sparks.session()
                .range(0, 1000, 1, 1)
                .selectExpr("id AS x", "id % 300 AS g", "id % 3 AS h", "id % 7 AS label");
        OrdinateRegressor estimator = new OrdinateRegressor()
                .setFeatureCols("x", "g", "h")
                .setCategoricalCols("g", "h")
                .setStepCols("x")
                .setMaxKnots(1000);
        assertThatThrownBy(() -> estimator.setInteractions("x:g").fit(rows))
                .hasMessageContaining("with 'x:g' the curves have 301000 coefficients, past the limit");
        assertThatThrownBy(() ->
                        estimator.setInteractions("x:h").setStrategy("rows").fit(rows))
                .hasMessageContaining("curves of up to 2048 coefficients");
    }
}
