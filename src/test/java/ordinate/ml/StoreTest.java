package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import ordinate.ObjectStore;
import ordinate.Sparks;
import ordinate.solver.Status;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    /** A pipeline with a model of each kind, as each released format saved it. They are never rewritten. */
    private static final Path RELEASED = Path.of("src/test/resources/saved");

    private final Dataset<Row> data = sample(90, 4).withColumn("name", functions.expr("concat('class ', int(kind))"));

    @TempDir
    Path folder;

    static Pipeline pipeline() {
        return new Pipeline().setStages(new PipelineStage[] {
            new OrdinateRegressor()
                    .setRegParams(1, 0.1)
                    .setLowerBounds(0, Double.NEGATIVE_INFINITY, 0, 0)
                    .setTol(1e-12)
                    .setPredictionCol("a"),
            new OrdinateClassifier()
                    .setLabelCol("name")
                    .setRegParam(0.05)
                    .setTol(1e-12)
                    .setPredictionCol("b"),
            new KeyedEstimator(new OrdinateRegressor()
                            .setRegParam(0.1)
                            .setTol(1e-12)
                            .setPredictionCol("c"))
                    .setKeyCols("weight")
        });
    }

    /** What format 2 adds: a model of a raw table. */
    static OrdinateRegressor ofRawTable() {
        return new OrdinateRegressor()
                .setFeatureCols("age", "load", "region", "sex")
                .setInteractions("sex:load")
                .setMissing("impute")
                .setLoss("tweedie")
                .setVariancePower(1.3)
                .setLabelCol("premium")
                .setExposureCol("exposure")
                .setPenaltyFactors(Map.of("region", 0))
                .setRegParam(0.01)
                .setTol(1e-13);
    }

    static Dataset<Row> rawTable() {
        return Policies.table().withColumn("load", expr("if(noise > 1, null, load)"));
    }

    @Test
    void aModelOfARawTableComesBackWhole() throws IOException {
        OrdinateRegressionModel fitted = ofRawTable().fit(rawTable());
        double[] standardized = doubles(fitted.coefficientTable().where("feature = 'age'"), "standardizedCoefficient");
        fitted.save(folder + "/model");
        for (String path : List.of(folder + "/model", RELEASED + "/format-2-table")) {
            OrdinateRegressionModel loaded = OrdinateRegressionModel.load(path);
            assertThat(loaded.featureNames()).isEqualTo(fitted.featureNames()).contains("sex=M:load=(missing)");
            assertThat(doubles(loaded.coefficientTable().where("feature = 'age'"), "standardizedCoefficient"))
                    .containsExactly(standardized, within(1e-5));
            assertThat(doubles(loaded.transform(rawTable()), "prediction"))
                    .containsExactly(doubles(fitted.transform(rawTable()), "prediction"), within(1e-4));
        }
    }

    private void assertSame(PipelineModel loaded, PipelineModel fitted) {
        Dataset<Row> actual = loaded.transform(data).sort("id");
        Dataset<Row> expected = fitted.transform(data).sort("id");
        for (String column : List.of("a", "c")) {
            assertThat(doubles(actual, column)).containsExactly(doubles(expected, column), within(1e-4));
        }
        assertThat(values(actual, "b")).isEqualTo(values(expected, "b")).contains("class 2");
        OrdinateRegressionModel regression = (OrdinateRegressionModel) loaded.stages()[0];
        assertThat(regression.getLowerBounds()[1]).isEqualTo(Double.NEGATIVE_INFINITY);
        assertThat(regression.scores().count()).isEqualTo(2);
        assertThat(regression.certificate().status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void estimatorsAndModelsComeBackWhole() throws IOException {
        pipeline().save(folder + "/estimators");
        PipelineModel fitted = Pipeline.load(folder + "/estimators").fit(data);
        fitted.save(folder + "/models");
        assertSame(PipelineModel.load(folder + "/models"), fitted);
    }

    @Test
    void everyReleasedFormatLoads() throws IOException {
        PipelineModel fitted = pipeline().fit(data);
        for (int version = 1; version <= Store.FORMAT_VERSION; version++) {
            assertSame(PipelineModel.load(RELEASED + "/format-" + version), fitted);
        }
    }

    @Test
    void aNewerFormatOrAForeignClassIsRefused() throws IOException {
        new OrdinateRegressor().save(folder + "/saved");
        Path file = folder.resolve("saved/metadata/part-00000");
        Files.delete(file.resolveSibling(".part-00000.crc"));
        Files.writeString(
                file,
                Files.readString(file).replace("\"formatVersion\":" + Store.FORMAT_VERSION, "\"formatVersion\":99"));
        assertThatThrownBy(() -> OrdinateRegressor.load(folder + "/saved")).hasMessageContaining("format version 99");
        assertThatThrownBy(() -> Fitting.load(session(), folder + "/saved"))
                .hasMessageContaining("not one of Ordinate's models");
    }

    @Test
    void aLoadedPipelineCanBeSavedOverItself() throws IOException {
        PipelineModel fitted = pipeline().fit(data);
        fitted.save(folder + "/models");
        PipelineModel.load(folder + "/models").write().overwrite().save(folder + "/models");
        assertSame(PipelineModel.load(folder + "/models"), fitted);
    }

    @Test
    void aTableThatNamesAClassIsNotLoaded() throws IOException {
        new OrdinateRegressor().setRegParam(0.1).fit(data).save(folder + "/saved");
        org.apache.spark.mllib.util.MLUtils.convertVectorColumnsFromML(data, "features")
                .write()
                .mode("overwrite")
                .parquet(folder + "/saved/scores");
        assertThatThrownBy(() -> OrdinateRegressionModel.load(folder + "/saved"))
                .hasMessageContaining("user-defined type");
    }

    @Test
    void theSessionsOwnFileSystemsAreUsed() throws IOException {
        PipelineModel fitted = pipeline().fit(data);
        for (int k = 0; k < fitted.stages().length; k++) {
            String path = ObjectStore.uri(folder) + "/" + k;
            ((MLWritable) fitted.stages()[k]).save(path);
            assertThat(Fitting.load(session(), path).uid()).isEqualTo(fitted.stages()[k].uid());
        }
    }

    @Test
    void anOverwriteThatFailsOrIsKilledLeavesAWholeModel(@TempDir Path place) throws IOException {
        String path = ObjectStore.uri(place) + "/model";
        OrdinateRegressionModel earlier =
                new OrdinateRegressor().setRegParam(0.5).fit(Sparks.sample(30, 3));
        OrdinateRegressionModel later =
                new OrdinateRegressor().setRegParam(0.01).fit(Sparks.sample(30, 3));
        later.coefficientTable();
        earlier.save(path);
        // A copy of the folder before a change is what a driver that died there would have left.
        List<Path> states = new ArrayList<>();
        Thread driver = Thread.currentThread();
        ObjectStore.observer = () -> {
            if (Thread.currentThread().equals(driver)) {
                states.add(place.resolve("state-" + states.size()));
                assertThatCode(() -> FileUtils.copyDirectory(
                                place.resolve("model").toFile(),
                                states.get(states.size() - 1).toFile()))
                        .doesNotThrowAnyException();
            }
        };
        try {
            later.write().overwrite().save(path);
        } finally {
            ObjectStore.observer = () -> {};
        }
        assertThat(OrdinateRegressionModel.load(path).coefficients()).isEqualTo(later.coefficients());
        List<Path> halfway = states.stream()
                .filter(state -> Files.exists(state.resolve("_ordinate-previous/_arriving/metadata")))
                .toList();
        for (Path state : List.of(
                states.get(1), halfway.get(0), halfway.get(halfway.size() / 2), halfway.get(halfway.size() - 1))) {
            OrdinateRegressionModel loaded = OrdinateRegressionModel.load(ObjectStore.uri(state));
            assertThat(loaded.coefficients()).isEqualTo(earlier.coefficients());
            assertThat(loaded.coefficientTable().where("feature = '0'").head().<Double>getAs("coefficient"))
                    .isEqualTo(earlier.coefficients().apply(0));
        }
    }
}
