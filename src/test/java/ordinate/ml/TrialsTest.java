package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A table of successes among trials gives the model of the table that has a row for each trial. */
class TrialsTest {
    private final Dataset<Row> counted = Policies.table()
            .selectExpr(
                    "age",
                    "load",
                    "region",
                    "sex",
                    "weight",
                    "claims AS hits",
                    "claims + time % 4 AS shown",
                    "age % 3 AS fold");
    private final Dataset<Row> single = counted.where("shown > 0")
            .selectExpr("*", "explode(sequence(1, shown)) AS trial")
            .selectExpr("age", "load", "region", "sex", "weight", "fold", "int(trial <= hits) AS hits");

    private static OrdinateClassifier classifier() {
        return new OrdinateClassifier()
                .setFeatureCols("age", "load", "region")
                .setLabelCol("hits")
                .setWeightCol("weight")
                .setTol(1e-12);
    }

    @ParameterizedTest
    @ValueSource(strings = {"broadcast", "rows"})
    void thePathAndItsScoresAreThoseOfSingleTrials(String strategy) {
        OrdinateClassifier classifier = classifier()
                .setNumRegParams(3)
                .setFoldCol("fold")
                .setEarlyStopping(false)
                .setMetric(strategy.equals("rows") ? "auc" : "accuracy");
        OrdinateClassificationModel expected = classifier.fit(single);
        OrdinateClassificationModel model =
                classifier.setTrialsCol("shown").setStrategy(strategy).fit(counted);
        assertThat(model.classes()).containsExactly(0.0, 1.0);
        assertThat(model.coefficients().toArray())
                .containsExactly(expected.coefficients().toArray(), within(1e-5));
        assertThat(doubles(model.scores(), "mean")).containsExactly(doubles(expected.scores(), "mean"), within(1e-6));
    }

    @Test
    void aKeyWithoutAnyWholeSuccessHasBothClasses() {
        OrdinateClassifier classifier = classifier().setRegParam(0.01);
        assertThat(doubles(
                        new KeyedEstimator(classifier.setTrialsCol("more"))
                                .setKeyCols("sex")
                                .fit(counted.selectExpr("*", "shown + 1 AS more"))
                                .models(),
                        "nonzeros"))
                .hasSize(2)
                .doesNotContain(0);
    }

    /** With one level for each row the model is saturated; the null deviance is then the G statistic of the table. */
    @Test
    void theDevianceIsBinomial() {
        OrdinateSummary summary = new OrdinateClassifier()
                .setFeatureCols("x")
                .setLabelCol("hits")
                .setTrialsCol("shown")
                .setRegParam(0)
                .setTol(1e-12)
                .fit(frame("x int, hits int, shown int", row(0, 2, 10), row(1, 8, 10)))
                .summary();
        assertThat(summary.deviance()).isCloseTo(0, within(1e-8));
        assertThat(summary.nullDeviance()).isCloseTo(4 * (2 * Math.log(0.4) + 8 * Math.log(1.6)), within(1e-8));
        assertThat(summary.areaUnderROC()).isCloseTo(0.8, within(1e-12));
        assertThat(summary.accuracy()).isCloseTo(0.8, within(1e-12));
    }

    @Test
    void impossibleCountsAreRefusedByColumnAndRow() {
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setFeatureCols("x")
                .setLabelCol("hits")
                .setTrialsCol("shown")
                .setRegParam(0);
        String schema = "x int, hits int, shown int";
        assertThatThrownBy(() -> classifier.fit(frame(schema, row(0, 2, 10), row(1, 8, 7))))
                .hasMessageContainingAll("row 2", "'hits'", "'shown'", "more successes");
        assertThatThrownBy(() -> classifier.fit(frame(schema, row(0, -1, 10), row(1, 1, 7))))
                .hasMessageContainingAll("row 1", "'hits'", "negative");
        assertThatThrownBy(() -> classifier.fit(frame(schema, row(0, 1, 10), row(1, 0, -7))))
                .hasMessageContainingAll("row 2", "'shown'", "negative");
        assertThatThrownBy(() -> classifier.setLoss("hinge").fit(frame(schema, row(0, 1, 10))))
                .hasMessageContainingAll("trialsCol", "hinge", "logistic");
    }
}
