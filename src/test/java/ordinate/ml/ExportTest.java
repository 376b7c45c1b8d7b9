package ordinate.ml;

import static ordinate.Sparks.session;
import static org.apache.spark.ml.functions.vector_to_array;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import ordinate.Sparks;
import ordinate.ml.export.Exports;
import ordinate.model.loss.Loss;
import ordinate.model.loss.Losses;
import ordinate.scoring.Scorer;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The exported forms predict what {@code transform} does. */
class ExportTest {
    private static final String ODD = "it's `odd`.x";
    private static final String[] LEVELS = {
        "O'Neil", "back\\", "${env:HOME}", "a\nb", "'); --", "Größe", "größe", "NA", null, "7.0"
    };
    private static final String[] CODES = {"007", "1.50", "12", "9007199254740992", "x"};

    private static Dataset<Row> rawTable() {
        SplittableRandom random = new SplittableRandom(1);
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < 300; i++) {
            rows.add(RowFactory.create(
                    LEVELS[random.nextInt(LEVELS.length)],
                    CODES[random.nextInt(CODES.length)],
                    i % 9 == 0 ? null : i % 11 == 0 ? Double.NaN : random.nextGaussian(),
                    random.nextBoolean(),
                    i % 13 == 0 ? null : random.nextInt(200_000),
                    random.nextDouble(0.5, 2),
                    (double) random.nextInt(5)));
        }
        return session()
                .createDataFrame(
                        rows,
                        new StructType()
                                .add(ODD, "string")
                                .add("code", "string")
                                .add("x", "double")
                                .add("flag", "boolean")
                                .add("seconds", "int")
                                .add("exposure", "double")
                                .add("label", "double"))
                .withColumn("time", expr("timestamp_seconds(seconds)"));
    }

    private static void assertSame(Object actual, Object expected) {
        if (expected instanceof Vector vector) {
            double[] values = actual instanceof Vector own
                    ? own.toArray()
                    : ((List<?>) actual)
                            .stream().mapToDouble(Double.class::cast).toArray();
            assertThat(values).containsExactly(vector.toArray(), within(1e-10));
        } else if (expected instanceof Double number) {
            assertThat((Double) actual).isCloseTo(number, within(1e-10 * (1 + Math.abs(number))));
        } else {
            assertThat(actual).isEqualTo(expected);
        }
    }

    /** Through {@code spark.sql}, which substitutes variables as {@code expr} does not. */
    private static void assertSqlAgrees(Model<?> model, Dataset<Row> data, String output, String sql) {
        Dataset<Row> scored = model.transform(data);
        (List.of(data.columns()).contains("features")
                        ? scored.withColumn("features", vector_to_array(col("features"), "float64"))
                        : scored)
                .createOrReplaceTempView("scored");
        List<Row> rows =
                session().sql("SELECT " + sql + ", " + output + " FROM scored").collectAsList();
        assertThat(rows.stream().map(row -> row.get(1)).distinct()).hasSizeGreaterThan(1);
        rows.forEach(row -> assertSame(row.get(1) instanceof Vector ? row.getList(0) : row.get(0), row.get(1)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"impute", "skip"})
    void sqlReadsARawTableOfAnyTypesAndWords(String missing) {
        Dataset<Row> table = rawTable();
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setFeatureCols(ODD, "code", "x", "flag", "time")
                .setCategoricalCols("code")
                .setInteractions("code:x", ODD + ":code", "x:flag")
                .setMissing(missing)
                .setLoss("poisson")
                .setExposureCol("exposure")
                .setOffsetCol("exposure")
                .setElasticNetParam(0.05)
                .setRegParam(0.05)
                .fit(table);
        for (Dataset<Row> data : List.of(
                table,
                table.withColumn("code", expr("if(code = 'x', 3, try_cast(code AS double))"))
                        .withColumn("time", expr("date(time)")),
                table.withColumn("code", expr("try_cast(code AS bigint) + if(flag, 1, 0)"))
                        .withColumn("time", expr("to_timestamp_ntz(time)")),
                table.withColumn("code", expr("if(flag, '12.00', '7')"))
                        .withColumn(ODD, expr("if(flag, 'unseen', '7')")))) {
            assertSqlAgrees(model, data, "prediction", model.toSql());
        }
        assertThatThrownBy(model::toMllib).hasMessageContaining("toSql()");
    }

    static Stream<Loss> losses() {
        return Losses.all().stream();
    }

    @ParameterizedTest
    @MethodSource("losses")
    void everyLossIsExported(Loss loss) {
        Dataset<Row> data = Sparks.sample(60, 3)
                .withColumn("label", expr(loss.scoresEachClass() ? "kind" : loss.classifies() ? "binary" : "count + 1"))
                .withColumn("censor", expr("1"));
        Model<?> model = loss.classifies()
                ? new OrdinateClassifier()
                        .setLoss(loss.name())
                        .setRegParam(0.02)
                        .fit(data)
                : new OrdinateRegressor().setLoss(loss.name()).setRegParam(0.02).fit(data);
        assertBothAgree(model, data);
        if (model instanceof OrdinateClassificationModel classifier && loss.hasProbabilities()) {
            assertBothAgree(
                    classifier.setThresholds(
                            loss.scoresEachClass() ? new double[] {0.6, 0.1, 0.3} : new double[] {0.8, 0.2}),
                    data);
        }
    }

    private static void assertBothAgree(Model<?> model, Dataset<Row> data) {
        List<Row> ours = model.transform(data).collectAsList();
        List<Row> theirs = ((OrdinateModel) model).toMllib().transform(data).collectAsList();
        assertScorerAgrees((OrdinateModel) model, ours);
        for (String output : List.of("prediction", "probability", "rawPrediction")) {
            if (ours.get(0).schema().getFieldIndex(output).isDefined()) {
                assertSqlAgrees(
                        model,
                        data,
                        output,
                        model instanceof OrdinateClassificationModel classifier
                                ? classifier.toSql(output)
                                : ((OrdinateModel) model).toSql());
                for (int i = 0; i < ours.size(); i++) {
                    assertSame(theirs.get(i).getAs(output), ours.get(i).getAs(output));
                }
            }
        }
    }

    private static void assertScorerAgrees(OrdinateModel model, List<Row> scored) {
        Scorer scorer = scorer(model::export);
        for (Row row : scored) {
            Scorer.Prediction prediction = scorer.score(
                    Map.of("features", row.<Vector>getAs("features").toArray(), "weight", row.<Double>getAs("weight")));
            assertThat(prediction.value()).isEqualTo(row.getAs("prediction"));
            if (row.schema().getFieldIndex("probability").isDefined()) {
                assertSame(prediction.probability(), row.getAs("probability"));
            }
        }
    }

    private static Scorer scorer(Exports.Content model) {
        ByteArrayOutputStream json = new ByteArrayOutputStream();
        try {
            model.write(json);
            return Scorer.load(new ByteArrayInputStream(json.toByteArray()), "the model");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void targetsWithClassesOfTheirOwnAreExportedByName() {
        Dataset<Row> data = Sparks.sample(40, 3).drop("label");
        KeyedModel model = new KeyedEstimator(
                        new OrdinateClassifier().setLabelCols("binary", "kind").setRegParam(0.02))
                .fit(data);
        assertSqlAgrees(model, data, "prediction", model.toSql());
        assertSqlAgrees(model, data, "probability", model.toSql("probability"));
        Scorer scorer = scorer(model::export);
        for (Row row : model.transform(data).collectAsList()) {
            double[] x = row.<Vector>getAs("features").toArray();
            Map<String, ?> cells =
                    Map.of("label", row.<String>getAs("label"), "features", Map.of(0, x[0], "1", x[1], 2, x[2]));
            assertSame(scorer.score(cells).probability(), row.getAs("probability"));
        }
    }

    @Test
    void sqlRefusesAnArrayOfAnotherSize() {
        OrdinateRegressionModel model =
                new OrdinateRegressor().setRegParam(0.02).fit(Sparks.sample(40, 3));
        Dataset<Row> longer = Sparks.session().sql("SELECT array(9d, 1d, 2d, 3d) AS features");
        assertThatThrownBy(() -> longer.selectExpr(model.toSql()).collectAsList())
                .hasMessageContaining("the model has 3 features, but the size of the array is 4");
    }

    @Test
    void sqlPredictsLabelsThatNeedQuoting() {
        Dataset<Row> table =
                rawTable().withColumn("label", expr("if(x > 0.5, 'it''s', if(x > -0.5, '$' || '{a}', 'low'))"));
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setFeatureCols("x")
                .setMissing("skip")
                .setRegParam(0.01)
                .fit(table);
        assertSqlAgrees(model, table, "prediction", model.toSql());
    }

    /** The rows come from a range, as Spark would compute those of a local table without generating code. */
    @Test
    void aSkippedRowHasNoPredictedClass() {
        Dataset<Row> table = Sparks.session()
                .range(40)
                .selectExpr("if(id % 5 = 0, null, id * 1D) AS x", "if(id + id % 7 > 22, 1D, 0D) AS label");
        OrdinateClassificationModel model = new OrdinateClassifier()
                .setFeatureCols("x")
                .setMissing("skip")
                .setRegParam(0.01)
                .fit(table);
        assertThat(table.selectExpr(model.toSql()).collectAsList())
                .isEqualTo(model.transform(table).select("prediction").collectAsList())
                .filteredOn(row -> row.isNullAt(0))
                .hasSize(8);
    }

    @Test
    void aWideModelWithAnOffsetIsExportedAndMllibSavesIt(@TempDir Path folder) throws IOException {
        Dataset<Row> data = Sparks.sample(10, 2000);
        OrdinateRegressionModel model = new OrdinateRegressor()
                .setElasticNetParam(0)
                .setRegParam(1)
                .setOffsetCol("weight")
                .fit(data);
        assertBothAgree(model, data);
        new Pipeline()
                .setStages(new PipelineStage[] {model.toMllib()})
                .fit(data)
                .save(folder + "/saved");
        assertSame(
                PipelineModel.load(folder + "/saved").transform(data).head().getAs("prediction"),
                model.transform(data).head().getAs("prediction"));
    }
}
