package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.LongStream;
import ordinate.Jvm;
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

    @Test
    void theLossOfOneMapFailsNoKeyOfAnother() {
        Dataset<Row> data = Sparks.session().range(8).selectExpr("id % 2 AS key", "id AS x", "id AS label");
        OrdinateRegressor regressor =
                new OrdinateRegressor().setFeatureCols("x").setRegParam(0.1);
        List<KeyedModel> models = new KeyedEstimator(regressor)
                .setKeyCols("key")
                .fit(data, List.of(new ParamMap(), new ParamMap().put(regressor.loss(), "gamma")));
        assertThat(values(models.get(0).models(), "status")).containsOnly("OPTIMAL");
        assertThat(values(models.get(1).models().orderBy("key"), "status")).containsExactly("INVALID_INPUT", "OPTIMAL");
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

    @Test
    void aKeyThatIsTooLargeForItsTaskSpoilsOnlyItself() throws Exception {
        List<String> lines = Jvm.run(List.of("@conf/jvm.options", "-XX:TieredStopAtLevel=1"), LargeKey.class);
        assertThat(lines)
                .contains("OPTIMAL: 30")
                .anyMatch(line -> line.matches(
                        "INVALID_INPUT: the key \\[99] is too large .* 1,999,700 rows .*executor.memory.*"));
    }

    /** Two million rows in one key, in a heap of 256 MB. */
    static final class LargeKey {
        public static void main(String[] args) {
            System.setProperty("spark.testing.reservedMemory", String.valueOf(150 << 20));
            Dataset<Row> models = byKey().fit(session()
                            .range(2_000_000)
                            .selectExpr(
                                    "if(id < 300, id % 30, 99) AS key", "array(id, id % 7) AS features", "id AS label"))
                    .models();
            System.out.println("OPTIMAL: " + models.where("status = 'OPTIMAL'").count());
            Row large = models.where("key = 99").head();
            System.out.println(large.getAs("status") + ": " + large.getAs("message"));
            session().stop();
        }
    }

    @Test
    void aClassifierWithNoReadableKeySaysWhy() {
        Dataset<Row> data = keyed("id % 2").withColumn("features", functions.expr("array(double('NaN'))"));
        assertThatThrownBy(() -> new KeyedEstimator(new OrdinateClassifier().setRegParam(1))
                        .setKeyCols("key")
                        .fit(data))
                .hasMessageContainingAll("no key can be fitted", "NaN");
    }

    /** A fit that was dense over the levels of all keys would allocate 8 bytes for each of them: 500 kB for a key here. */
    @Test
    void theWorkForAKeyDoesNotGrowWithTheLevelsOfTheOthers() {
        // The first fit loads the classes.
        allocatedForEachKey(10);
        long few = allocatedForEachKey(1000);
        assertThat(allocatedForEachKey(4000)).isPositive().isLessThan(few + 150_000);
    }

    private static long allocatedForEachKey(int keys) {
        Dataset<Row> data = session()
                .range(0, 32L * keys, 1, 2)
                .selectExpr("id div 32 AS key", "concat('l', id div 2) AS level", "id div 2 % 16 + id % 2 AS label");
        long before = allocatedByAllThreads();
        KeyedModel model = new KeyedEstimator(
                        new OrdinateRegressor().setFeatureCols("level").setRegParam(0))
                .setKeyCols("key")
                .fit(data);
        long allocated = allocatedByAllThreads() - before;
        assertThat(values(model.models(), "status")).containsOnly("OPTIMAL");
        return allocated / keys;
    }

    private static long allocatedByAllThreads() {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        return LongStream.of(threads.getThreadAllocatedBytes(threads.getAllThreadIds()))
                .sum();
    }
}
