package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.util.List;
import ordinate.Sparks;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys and labels are the same or different as Spark SQL judges them. */
class KeysTest {
    private static KeyedEstimator byKey() {
        return new KeyedEstimator(new OrdinateRegressor().setRegParam(0).setTol(1e-12)).setKeyCols("key");
    }

    /** The label is x times 1 or 2, by the parity of the id. */
    private static Dataset<Row> keyed(String key) {
        return session()
                .range(0, 200, 1, 2)
                .selectExpr("id", key + " AS key", "array(id) AS features", "id * (1 + id % 2) AS label");
    }

    private static void assertTwoExactModels(KeyedModel model, Dataset<Row> data) {
        assertThat(model.models().count()).isEqualTo(2);
        Dataset<Row> scored = model.transform(data);
        assertThat(scored.count()).isEqualTo(200);
        assertThat(scored.where("abs(prediction - label) < 0.01").count()).isEqualTo(200);
        assertThat(model.coefficientTable().where("standardizedCoefficient > 0").count())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "date_add(date'1500-03-01', int(id % 2))",
                "timestamp_seconds(id % 2)",
                "if(id % 2 = 0, if(id % 4 = 0, double('0.0'), double('-0.0')), double('NaN'))",
                "if(id % 2 = 0, null, 1.50)"
            })
    void keysOfEveryType(String key) {
        assertTwoExactModels(byKey().fit(keyed(key)), keyed(key));
    }

    @Test
    void aKeyFollowsItsCollation() {
        assumeFalse(session().version().startsWith("3."), "collations came with Spark 4");
        String key = "element_at(array('us', 'de', 'US', 'De'), int(id % 4) + 1)";
        KeyedModel model = byKey().fit(keyed(key + " COLLATE UTF8_LCASE"));
        assertThat(values(model.models(), "key")).containsExactlyInAnyOrder("US", "De");
        assertTwoExactModels(model, keyed(key + " COLLATE UTF8_LCASE"));
        assertTwoExactModels(model, keyed(key));
        assertThat(byKey().fit(keyed(key))
                        .transform(keyed(key + " COLLATE UTF8_LCASE"))
                        .count())
                .isEqualTo(200);
    }

    @Test
    void aCollatedLabelIsText() {
        assumeFalse(session().version().startsWith("3."), "collations came with Spark 4");
        Dataset<Row> data =
                keyed("0").withColumn("label", functions.expr("if(id < 90, 'no', 'yes') COLLATE UTF8_LCASE"));
        OrdinateClassifier classifier = new OrdinateClassifier().setRegParam(0.1);
        assertThat(classifier.transformSchema(data.schema()).apply("prediction").dataType())
                .isEqualTo(classifier
                        .fit(data)
                        .transform(data)
                        .schema()
                        .apply("prediction")
                        .dataType());
    }

    @Test
    void aKeyWithAnotherVectorSizeSpoilsOnlyItself() {
        Dataset<Row> data =
                keyed("id % 4").withColumn("features", functions.expr("if(key = 1, array(id, 1), features)"));
        KeyedModel model = byKey().fit(data);
        Dataset<Row> models = model.models().sort("key");
        assertThat(values(models, "status")).containsExactly("OPTIMAL", "INVALID_INPUT", "OPTIMAL", "OPTIMAL");
        assertThat((String) values(models, "message").get(1)).contains("size 2", "size 1");
        assertThat(model.transform(data).where("prediction is null").count()).isEqualTo(50);
    }

    @Test
    void severalMapsShareOneShuffle() {
        LongAccumulator reads = session().sparkContext().longAccumulator();
        UDF1<Long, Long> counted = label -> {
            reads.add(1);
            return label;
        };
        Dataset<Row> data = keyed("id % 2")
                .withColumn("label", functions.udf(counted, DataTypes.LongType).apply(functions.col("label")));
        KeyedEstimator keyed = byKey();
        List<KeyedModel> models = keyed.fit(
                data,
                List.of(new ParamMap(), new ParamMap().put(keyed.estimator().regParam(), 1e6)));
        assertThat(reads.value()).isEqualTo(200);
        assertThat(values(models.get(0).models(), "nonzeros")).containsExactly(1, 1);
        assertThat(values(models.get(1).models(), "nonzeros")).containsExactly(0, 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"logistic", "hinge", "squaredHinge"})
    void oneVsRestTakesLabelsThatSkipANumber(String loss) {
        Dataset<Row> data = Sparks.sample(100, 3).withColumn("label", functions.expr("2 * binary"));
        OrdinateClassifier binary = new OrdinateClassifier().setLoss(loss).setRegParam(0.01);
        var model = new OneVsRest().setClassifier(binary).fit(data);
        assertThat(((OrdinateModel) model.models()[1]).certificate().status().name())
                .isEqualTo("OPTIMAL");
        assertThat(doubles(model.transform(data), "prediction"))
                .containsExactly(doubles(binary.fit(data).transform(data), "prediction"), within(0.0));
    }
}
