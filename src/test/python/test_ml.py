import numpy as np
import pytest
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressionModel, OrdinateRegressor
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import OneVsRest
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.sql.functions import expr


def test_ridge_is_its_closed_form(data, arrays):
    x, y = arrays
    centred = x - x.mean(0)
    expected = np.linalg.solve(centred.T @ centred / len(y) + 0.3 * np.eye(4), centred.T @ y / len(y))
    model = OrdinateRegressor(regParam=0.3, standardization=False, tol=1e-12).setElasticNetParam(0).fit(data)
    np.testing.assert_allclose(model.coefficients, expected, atol=1e-5)
    np.testing.assert_allclose(model.coefficientMatrix.toarray(), [expected], atol=1e-5)
    assert model.predict(x[0]) == pytest.approx(model.intercept + x[0] @ expected, abs=1e-4)
    assert model.certificate.status == "OPTIMAL"


def test_params_are_the_jvms(spark):
    regressor = OrdinateRegressor(lowerBounds=np.array([0, -np.inf]), constraintMatrix=np.eye(2))
    assert {param.name for param in regressor.params} == {param.name() for param in regressor._java_obj.params()}
    assert (regressor.getLowerBounds(), regressor.getTol()) == ([0, -np.inf], 1e-6)
    assert "Lasso" in regressor.setElasticNetParam.__doc__
    copy = regressor.copy({regressor.tol: 1e-3})
    assert (copy.getTol(), regressor.getTol(), copy.uid) == (1e-3, 1e-6, regressor.uid)


@pytest.mark.parametrize(
    ("values", "message"),
    [({"elasticNetParam": 2}, "between 0 and 1"), ({"regParm": 1}, "'regParam'"), ({"labelCol": "lable"}, "'label'")],
)
def test_bad_arguments_are_value_errors(data, values, message):
    with pytest.raises(ValueError, match=message) as refusal:
        OrdinateRegressor(**values).fit(data)
    assert "py4j" not in str(refusal.value).lower()


def test_a_point_of_a_path_is_a_model(data):
    regressor = OrdinateRegressor(regParams=[1, 0.2])
    assert list(np.flatnonzero(regressor.model(regressor.path(data).where("regParam = 0.2")).coefficients)) == [0, 1]


def test_a_grid_chooses_and_the_model_tells_the_choice(data):
    classifier = OrdinateClassifier(labelCol="kind", numRegParams=4, regParamMinRatio=0.01, elasticNetParam=0.1)
    model = classifier.setParamGrid(ParamGridBuilder().addGrid(classifier.elasticNetParam, [0.5, 1]).build()).fit(data)
    best = model.scores().where("best").first()
    assert (model.getRegParam(), model.getElasticNetParam()) == (best.regParam, best.elasticNetParam)
    first = model.transform(data).first()
    scores = model.coefficientMatrix @ first.features.toArray() + model.interceptVector
    np.testing.assert_allclose(np.exp(scores) / np.exp(scores).sum(), first.probability)
    np.testing.assert_allclose(model.predictProbability(first.features), first.probability)
    assert (model.classes, model.predict(first.features)) == ([0, 1, 2], first.prediction)


def test_pysparks_tuners(data, tmp_path):
    regressor = OrdinateRegressor()
    grid = ParamGridBuilder().addGrid(regressor.regParam, [5, 0.01]).build()
    tuner = CrossValidator(
        estimator=Pipeline(stages=[regressor]), estimatorParamMaps=grid, evaluator=RegressionEvaluator(), numFolds=2
    )
    tuner.fit(data).save(str(tmp_path / "tuned"))
    assert CrossValidatorModel.load(str(tmp_path / "tuned")).bestModel.stages[0].getRegParam() == 0.01
    rest = OneVsRest(classifier=OrdinateClassifier(regParam=0.01), labelCol="kind").fit(data)
    assert rest.transform(data).where("prediction = kind").count() > 80


def test_several_maps_share_one_assembly(spark, data):
    regressor = OrdinateRegressor()
    reads = spark.sparkContext.accumulator(0)
    counted = spark.createDataFrame(data.rdd.map(lambda row: reads.add(1) or row), data.schema)
    models = regressor.fit(counted, [{regressor.regParam: value} for value in (5, 0.01)])
    assert [(model.getRegParam(), bool(model.coefficients.any())) for model in models] == [(5, False), (0.01, True)]
    assert reads.value == data.count()


def test_keyed_models_are_saved_and_copied(data, tmp_path):
    KeyedEstimator(OrdinateRegressor(regParam=0.1), keyCols=["store"]).save(str(tmp_path / "keyed"))
    keyed = KeyedEstimator.load(str(tmp_path / "keyed"))
    model = keyed.fit(data, {keyed.estimator.regParam: 0.2})
    assert sorted(map(tuple, model.models().select("store", "regParam").collect())) == [(0, 0.2), (1, 0.2)]
    assert RegressionEvaluator().evaluate(model.transform(data)) < 0.8


def test_a_pipeline_that_java_saved_loads(spark, root):
    regression, classification, keyed = PipelineModel.load(str(root / "src/test/resources/saved/format-1")).stages
    assert regression.getLowerBounds() == [0, -np.inf, 0, 0]
    assert classification.classes == ["class 0", "class 1", "class 2"]
    assert keyed.models().count() == 3


def test_java_loads_a_pipeline_that_python_saved(spark, data, tmp_path):
    fitted = Pipeline(stages=[OrdinateRegressor(regParam=0.1)]).fit(data)
    fitted.save(str(tmp_path / "model"))
    in_java = spark._jvm.org.apache.spark.ml.PipelineModel.load(str(tmp_path / "model"))
    assert in_java.transform(data._jdf).head().getAs("prediction") == fitted.transform(data).first().prediction


def test_a_model_of_a_raw_table_is_the_same_as_in_java(spark, root):
    table = spark.read.csv(str(root / "src/test/resources/r/policies.csv"), header=True, inferSchema=True)
    table = table.withColumn("load", expr("if(noise > 1, null, load)"))
    fitted = OrdinateRegressor(
        featureCols=["age", "load", "region", "sex"],
        interactions=["sex:load"],
        missing="impute",
        loss="tweedie",
        variancePower=1.3,
        labelCol="premium",
        exposureCol="exposure",
        penaltyFactors={"region": 0},
        regParam=0.01,
        tol=1e-13,
    ).fit(table)
    saved = OrdinateRegressionModel.load(str(root / "src/test/resources/saved/format-2-table"))
    ours, theirs = ([row.prediction for row in model.transform(table).collect()] for model in (fitted, saved))
    assert ours == pytest.approx(theirs, abs=1e-4)
    assert fitted.coefficientTable().where("feature = 'region=east'").first().coefficient == 0
    assert (fitted.hasSummary, saved.hasSummary) == (True, False)
    assert saved.evaluate(table).deviance == pytest.approx(fitted.summary.deviance)
    assert fitted.summary().numInstances == 150
    with pytest.raises(ValueError, match="two classes"):
        _ = fitted.summary.roc


def test_a_fit_starts_from_a_model(data):
    earlier = OrdinateRegressor(regParam=0.1, tol=1e-14).fit(data)
    warm = OrdinateRegressor(regParam=0.1, maxIter=0, tol=1e-4, initialModel=earlier).fit(data)
    assert warm.certificate.status == "OPTIMAL"
