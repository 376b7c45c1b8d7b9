package ordinate.ml;

import static ordinate.Sparks.doubles;
import static ordinate.Sparks.sample;
import static ordinate.Sparks.session;
import static ordinate.Sparks.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PipelineTest {
    private final Dataset<Row> data = sample(200, 4);

    @Test
    void sparksTunersChooseTheLighterPenalty() {
        OrdinateRegressor regressor = new OrdinateRegressor();
        ParamMap[] grid = new ParamGridBuilder()
                .addGrid(regressor.regParam(), new double[] {5, 0.01})
                .build();
        Model<?> crossValidated = new CrossValidator()
                .setEstimator(regressor)
                .setEstimatorParamMaps(grid)
                .setEvaluator(new RegressionEvaluator())
                .setNumFolds(2)
                .fit(data)
                .bestModel();
        Model<?> split = new TrainValidationSplit()
                .setEstimator(regressor)
                .setEstimatorParamMaps(grid)
                .setEvaluator(new RegressionEvaluator())
                .fit(data)
                .bestModel();
        assertThat(List.of(crossValidated, split))
                .allMatch(model -> ((OrdinateRegressionModel) model).getRegParam() == 0.01);
        assertThat(regressor.fit(data, List.of(grid)))
                .extracting(model -> model.coefficients().numNonzeros() > 0)
                .containsExactly(false, true);
    }

    @Test
    void oneVsRestTakesAnSvm() {
        OrdinateClassifier svm =
                new OrdinateClassifier().setLoss("hinge").setElasticNetParam(0).setRegParam(0.01);
        Dataset<Row> scored = new OneVsRest()
                .setClassifier(svm)
                .setLabelCol("kind")
                .setWeightCol("weight")
                .fit(data)
                .transform(data);
        assertThat(new MulticlassClassificationEvaluator()
                        .setLabelCol("kind")
                        .setMetricName("accuracy")
                        .evaluate(scored))
                .isGreaterThan(0.55);
    }

    @Test
    void copiesKeepTheUidAndTheValues() {
        OrdinateClassifier classifier = new OrdinateClassifier()
                .setElasticNetParam(0.3)
                .setLabelCol("binary")
                .setRegParam(0.1);
        OrdinateClassifier copy =
                classifier.copy(new ParamMap().put(classifier.tol().w(1e-3)));
        assertThat(List.of(copy.uid(), copy.getElasticNetParam(), copy.getTol()))
                .isEqualTo(List.of(classifier.uid(), 0.3, 1e-3));
        assertThat(copy.explainParams()).contains("elasticNetParam", "current: 0.3");
        assertThat(copy.transformSchema(data.schema()).fieldNames())
                .containsExactly(copy.fit(data).transform(data).columns());
    }

    @Test
    void featureNamesComeFromTheMetadata() {
        Dataset<Row> assembled = new VectorAssembler()
                .setInputCols(new String[] {"kind", "weight"})
                .setOutputCol("both")
                .transform(data);
        assertThat(new OrdinateRegressor()
                        .setFeaturesCol("both")
                        .setRegParam(0.1)
                        .fit(assembled)
                        .featureNames())
                .containsExactly("kind", "weight");
    }

    @Test
    void anyRowOfAPathIsAModel() {
        OrdinateRegressor regressor = new OrdinateRegressor().setNumRegParams(5).setTol(1e-12);
        Row point = regressor.path(data).collectAsList().get(2);
        OrdinateRegressionModel direct = new OrdinateRegressor()
                .setTol(1e-12)
                .setRegParam(point.getAs("regParam"))
                .fit(data);
        assertThat(doubles(regressor.model(point).transform(data), "prediction"))
                .containsExactly(doubles(direct.transform(data), "prediction"), within(1e-5));
    }

    @Test
    void aModelScoresAStream(@TempDir Path folder) throws Exception {
        OrdinateClassificationModel model =
                new OrdinateClassifier().setLabelCol("binary").setRegParam(0.01).fit(data);
        data.write().parquet(folder + "/in");
        var query = model.transform(session().readStream().schema(data.schema()).parquet(folder + "/in"))
                .writeStream()
                .format("memory")
                .queryName("scored")
                .start();
        query.processAllAvailable();
        query.stop();
        assertThat(values(session().table("scored").sort("id"), "probability"))
                .isEqualTo(values(model.transform(data), "probability"));
    }

    @Test
    void aRowKeepsItsGridValuesInAnyOrderOfColumns() {
        OrdinateRegressor regressor =
                new OrdinateRegressor().setRegParam(0.1).setParamGrid(Map.of("elasticNetParam", List.of(0.25)));
        Dataset<Row> path = regressor.path(data);
        Row row = path.drop("elasticNetParam")
                .crossJoin(path.select("elasticNetParam"))
                .head();
        assertThat(regressor.model(row).getElasticNetParam()).isEqualTo(0.25);
    }
}
