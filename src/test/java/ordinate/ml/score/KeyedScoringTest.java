package ordinate.ml.score;

import static ordinate.Sparks.frame;
import static ordinate.Sparks.row;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import ordinate.ml.KeyedEstimator;
import ordinate.ml.KeyedModel;
import ordinate.ml.OrdinateRegressor;
import ordinate.ml.param.Values;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;

class KeyedScoringTest {
    @Test
    void aRowFindsItsModelAlikeInABroadcastAndByAJoin() {
        Dataset<Row> training = session()
                .range(0, 40, 1, 1)
                .selectExpr(
                        "element_at(array('NA', null, ' NA', null), int(id % 4) + 1) AS region",
                        "date'2024-01-01' AS day", "id AS x", "10 + 10 * (id % 2) AS label");
        KeyedModel model = new KeyedEstimator(
                        new OrdinateRegressor().setFeatureCols("x").setRegParam(1))
                .setKeyCols("region", "day")
                .fit(training);
        assertThat(model.models().count()).isEqualTo(2);
        Dataset<Row> rows = frame("x int, region string", row(1, "NA "), row(2, null), row(3, ""), row(4, "na"))
                .selectExpr("*", "timestamp_seconds(1704067200) AS day");
        for (long room : new long[] {0, 1 << 20}) {
            Dataset<Row> scored = new KeyedScoring(Values.of(model), new ModelTable(model.models(), room)).apply(rows);
            assertThat(scored.queryExecution().analyzed().toString().contains("Join"))
                    .isEqualTo(room == 0);
            assertThat(List.of(scored.columns())).containsExactly("x", "region", "day", "prediction");
            assertThat(values(scored.sort("x"), "prediction")).isEqualTo(Arrays.asList(10.0, 20.0, 20.0, null));
        }
    }

    @Test
    void aKeyThatCouldNotBeFittedFindsNoOtherKeysModel() {
        Dataset<Row> rows = session()
                .range(0, 20, 1, 1)
                .selectExpr("if(id % 2 = 0, '1.1', '1.10') AS version", "id AS x", "if(id % 2 = 0, 1, -1) AS label");
        OrdinateRegressor counts =
                new OrdinateRegressor().setLoss("poisson").setFeatureCols("x").setRegParam(1);
        KeyedModel model = new KeyedEstimator(counts).setKeyCols("version").fit(rows);
        for (long room : new long[] {0, 1 << 20}) {
            Dataset<Row> scored = new KeyedScoring(Values.of(model), new ModelTable(model.models(), room)).apply(rows);
            assertThat(values(scored.sort("x").limit(2), "prediction")).isEqualTo(Arrays.asList(1.0, null));
        }
    }
}
