package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.nio.file.Path;
import ordinate.InputException;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of unseen levels, bad rows and columns of another type. Python's test_one_reading has the spellings. */
class ScoringTest {
    /** It predicts the years times 10 for US, and times 20 for us. */
    private static OrdinateRegressionModel model;

    private static Dataset<Row> rows(String country, String day, String years) {
        return session()
                .range(0, 4, 1, 1)
                .selectExpr(
                        country + " AS country", day + " AS day", years + " AS years", "10D + 10 * (id % 2) AS label");
    }

    private static Dataset<Row> training() {
        return rows("if(id % 2 = 0, 'US', 'us')", "date'2024-01-01'", "1D");
    }

    @BeforeAll
    static void fit() {
        model = new OrdinateRegressor()
                .setFeatureCols("country", "day")
                .setLoss("poisson")
                .setExposureCol("years")
                .setMissing("skip")
                .setRegParam(0)
                .setTol(1e-12)
                .fit(training());
    }

    private static OrdinateRegressionModel withUnseen(String rule) {
        return model.copy(new ParamMap().put(model.unseenLevels(), rule));
    }

    @Test
    void anUnseenLevelIsIgnoredSkippedOrRefused() {
        Dataset<Row> data = rows("if(id = 2, 'DE', 'us')", "date'2024-01-01'", "1D");
        assertThat(model.evaluate(data).numInstances()).isEqualTo(4);
        assertThat(withUnseen("skip").evaluate(data).numInstances()).isEqualTo(3);
        OrdinateRegressionModel strict = withUnseen("error");
        assertThatThrownBy(() -> strict.evaluate(data).numInstances())
                .hasMessageContainingAll("row 3", "'country'", "'DE'", "unseenLevels");
        assertThatThrownBy(() -> strict.transform(data).collect()).hasStackTraceContaining("'DE'");
        assertThatThrownBy(() -> data.selectExpr(strict.toSql()).collect())
                .hasStackTraceContaining("unseenLevels): DE");
        assertThat(values(training().selectExpr(strict.toSql() + " AS sql"), "sql"))
                .doesNotContainNull();
    }

    @Test
    void aColumnOfAnotherTypeIsRefused() {
        Dataset<Row> digits = rows("'us'", "20240101", "1D");
        assertThatThrownBy(() -> model.transform(digits))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("'day'", "int", "dates");
        assertThatThrownBy(() -> model.evaluate(digits).numInstances()).hasMessageContaining("'day'");
        assertThatThrownBy(() -> digits.selectExpr(model.toSql()).collect())
                .hasStackTraceContaining("type of column \"day\"");
        assertThatThrownBy(() -> model.transform(rows("id", "date'2024-01-01'", "1D")))
                .hasMessageContainingAll("'country'", "'US', 'us'");
    }

    @Test
    void sqlIgnoresTheCollationOfItsView() {
        assumeFalse(session().version().startsWith("3."), "collations came with Spark 4");
        String rows = "VALUES ('US', date'2024-01-01', 1D), (' us', date'2024-01-01', 1D) AS t(country, day, years)";
        for (String collation : new String[] {"UTF8_LCASE", "UNICODE_CI_AI"}) {
            OrdinateRegressionModel levels = new OrdinateRegressor()
                    .setFeatureCols("country")
                    .setRegParam(0)
                    .fit(training());
            session()
                    .sql("CREATE OR REPLACE VIEW collated DEFAULT COLLATION " + collation + " AS SELECT "
                            + (collation.equals("UTF8_LCASE") ? model : levels).toSql() + " AS prediction FROM "
                            + rows);
            assertThat(doubles(session().table("collated"), "prediction"))
                    .containsExactly(new double[] {10, 20}, within(0.01));
        }
        session().sql("DROP VIEW collated");
    }

    @Test
    void aBadRowDoesNotEndAStream(@TempDir Path folder) throws Exception {
        frame(
                        "country string, day string, years double",
                        row("us", "2024-01-01", 0.0),
                        row("us", "tomorrow", 1.0),
                        row("us", "2024-01-01", Double.POSITIVE_INFINITY),
                        row("us", "2024-01-01", 2.0))
                .coalesce(1)
                .write()
                .parquet(folder + "/in");
        Dataset<Row> stream = session()
                .readStream()
                .schema("country string, day string, years double")
                .parquet(folder + "/in");
        StreamingQuery query = model.transform(stream)
                .selectExpr("round(prediction) AS prediction")
                .writeStream()
                .format("memory")
                .queryName("scoredStream")
                .option("checkpointLocation", folder + "/checkpoint")
                .trigger(Trigger.AvailableNow())
                .start();
        query.awaitTermination();
        assertThat(values(session().table("scoredStream"), "prediction")).containsExactly(null, null, null, 40.0);
    }

    @Test
    void mllibIsRefusedLabelsThatItWouldChange() {
        OrdinateClassificationModel classifier =
                new OrdinateClassifier().setFeatureCols("years").setRegParam(1).fit(training());
        assertThatThrownBy(classifier::toMllib).hasMessageContainingAll("'10', '20'", "export()");
    }
}
