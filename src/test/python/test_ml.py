"""The stages, in whichever kind of session."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressionModel, OrdinateRegressor
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.classification import OneVsRest
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.functions import vector_to_array
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from pyspark.sql.functions import expr

pytestmark = pytest.mark.both


def test_ridge_is_its_closed_form(data, arrays):
    x, y = arrays
    centred = x - x.mean(0)
    expected = np.linalg.solve(centred.T @ centred / len(y) + 0.3 * np.eye(4), centred.T @ y / len(y))
    model = OrdinateRegressor(regParam=0.3, standardization=False, tol=1e-12).setElasticNetParam(0).fit(data)
    np.testing.assert_allclose(model.coefficients, expected, atol=1e-5)
    np.testing.assert_allclose(model.coefficientMatrix.toarray(), [expected], atol=1e-5)
    assert model.predict(x[0]) == pytest.approx(model.intercept + x[0] @ expected, abs=1e-4)
    assert model.certificate.status == "OPTIMAL"


@pytest.mark.parametrize(
    ("values", "message"),
    [({"elasticNetParam": 2}, "between 0 and 1"), ({"regParm": 1}, "'regParam'"), ({"labelCol": "lable"}, "'label'")],
)
def test_bad_arguments_are_value_errors(data, values, message):
    with pytest.raises(ValueError, match=message) as refusal:
        OrdinateRegressor(**values).fit(data)
    assert "py4j" not in str(refusal.value).lower()


def test_natural_mistakes_get_advice(data):
    with pytest.raises(ValueError, match="did you mean 'loss'"):
        OrdinateRegressor(family="poisson")
    with pytest.raises(TypeError, match=r"not a pandas\.DataFrame; convert it with spark\.createDataFrame"):
        OrdinateRegressor(regParam=0.1).fit(data).transform(data.toPandas())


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


def test_a_relaxed_fit_is_least_squares_on_its_support(data, arrays):
    x, y = arrays
    model = OrdinateRegressor(regParam=0.3, relaxBlend=0, tol=1e-12).fit(data)
    expected = np.linalg.lstsq(np.c_[np.ones(len(y)), x[:, :2]], y, rcond=None)[0]
    np.testing.assert_allclose([model.intercept, *model.coefficients], [*expected, 0, 0], atol=1e-5)
    relaxed = OrdinateRegressor(relax=True, regParams=[0.3], numFolds=2).fit(data)
    assert {row.relaxBlend for row in relaxed.scores().collect()} == {0, 0.25, 0.5, 0.75, 1}


def test_threads_share_a_model(data, arrays):
    model = OrdinateClassifier(labelCol="store", regParam=0.01, thresholds=[0.99, 0.01]).fit(data)
    other = model.copy({model.thresholds: [0.01, 0.99]})
    with ThreadPoolExecutor(4) as pool:
        predictions = list(pool.map(lambda k: (other, model)[k % 2].predict(arrays[0][k]), range(100)))
    assert predictions == [0, 1] * 50


def test_a_saved_model_is_replaced_only_when_told_to(data, tmp_path):
    model = OrdinateRegressor(regParam=0.1).fit(data)
    model.save(tmp_path / "model")
    with pytest.raises(Exception, match="already exists"):
        model.save(tmp_path / "model")
    model.setPredictionCol("guess").write().overwrite().save(tmp_path / "model")
    loaded = OrdinateRegressionModel.load(tmp_path / "model")
    assert (loaded.uid, loaded.transform(data).columns[-1]) == (model.uid, "guess")
    assert loaded.predict(Vectors.sparse(4, {1: 2})) == pytest.approx(model.intercept + 2 * model.coefficients[1])
    loaded.clear(loaded.predictionCol)
    assert loaded.transform(data).columns[-1] == "prediction"


@pytest.mark.parametrize(
    "estimator", [lambda: OrdinateRegressor(regParam=0.1), lambda: OrdinateClassifier(labelCol="kind", regParam=0.1)]
)
def test_the_exports_predict_as_transform_does(data, estimator):
    model = estimator().setPredictionCol("guess").fit(data)
    expected = pytest.approx([row.guess for row in model.transform(data).collect()])
    plain = data.withColumn("features", vector_to_array("features"))
    assert [row[0] for row in plain.selectExpr(model.toSql()).collect()] == expected
    assert type(model.toMllib()).__module__.startswith("pyspark.ml")
    assert [row.guess for row in model.toMllib().transform(data).collect()] == expected


def test_the_plot_and_the_report_show_the_chosen_path(data, tmp_path):
    model = OrdinateRegressor(numRegParams=6, numFolds=2, paramGrid={"elasticNetParam": [0.5, 1]}).fit(data)
    paths, scores = model.plot().axes
    first = paths.lines[0]
    assert dict(first.get_xydata())[model.getRegParam()] == pytest.approx(model.coefficients[0])
    best = model.scores().where("best").first()
    curve = dict(scores.lines[0].get_xydata())
    assert (len(curve), curve[best.regParam]) == (6, best["mean"])
    model.report(tmp_path / "new/report.html")
    assert "Cross-validation" in (tmp_path / "new/report.html").read_text(encoding="utf-8")
    with pytest.raises(ValueError, match="no path to plot"):
        OrdinateRegressor(regParam=0.1).fit(data).plot()


def test_a_term_is_plotted_from_its_effects(spark):
    table = spark.range(60).selectExpr(
        "id % 6 AS age", "if(id < 30, 'a', '$b$') AS area", "id % 6 DIV 3 + id DIV 30 AS label"
    )
    regressor = OrdinateRegressor(featureCols=["age", "area"], stepCols=["age"], referenceLevels={"area": "a"})
    model = regressor.setRegParam(1e-6).fit(table)
    heights = model.plot("age").axes[0].lines[0].get_ydata()
    assert heights - heights[0] == pytest.approx([0, 0, 0, 1, 1, 1], abs=1e-2)
    assert sorted(model.plot("area").axes[0].lines[0].get_ydata()) == pytest.approx([0, 1], abs=1e-2)
    with pytest.raises(ValueError, match="no term 'height'.*age, area"):
        model.plot("height")


def test_an_initial_model_may_be_longer_than_jacksons_strings(spark, tmp_path):
    """Long names of levels make 22 million characters of 1,200 coefficients."""
    rows = spark.range(0, 2400, 1, 2).selectExpr(
        "id div 40 AS store", "concat(repeat('x', 19000), id % 20) AS kind", "id % 20 + id div 20 % 2 AS label"
    )
    ridge = OrdinateRegressor(featureCols="kind", regParam=0.1, elasticNetParam=0.0, tol=1e-12)
    earlier = KeyedEstimator(ridge, keyCols="store").fit(rows)
    ridge.setInitialModel(earlier).setMaxIter(0).setTol(1e-6)
    assert len(ridge.getInitialModel()) > 20_000_000
    ridge.save(str(tmp_path / "ridge"))
    again = KeyedEstimator(OrdinateRegressor.load(str(tmp_path / "ridge")), keyCols="store").fit(rows)
    assert again.models().where("status = 'OPTIMAL'").count() == 60


def test_none_unsets_a_value_that_was_given_by_name():
    estimator = OrdinateRegressor(lowerBounds={"x": 0})
    assert estimator.isSet("lowerBoundsByName")
    assert not estimator.copy({estimator.lowerBounds: None}).isSet("lowerBoundsByName")
    assert not estimator.setLowerBounds(None).isSet("lowerBoundsByName")
    assert OrdinateRegressor(lowerBoundsByName={"x": 0}, lowerBounds=None).isSet("lowerBoundsByName")
