"""The stages beside their Java twins, which only a classic session can reach."""

import json

import numpy as np
import pytest
from ordinate import ml
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressor
from pyspark.ml import Pipeline


def test_params_and_their_defaults_are_the_jvms(spark, data):
    package = spark._jvm.ordinate.ml
    estimators = [OrdinateRegressor(), OrdinateClassifier(), KeyedEstimator()]
    twins = [package.OrdinateRegressor(), package.OrdinateClassifier()]
    twins.append(package.KeyedEstimator(twins[0]))
    for stage, twin in zip(estimators, twins, strict=True):
        handle = spark._jvm.ordinate.python.Bridge.handle(twin)
        (described,) = json.loads(handle.answer('{"value": "description"}', data._jdf))["stages"]
        assert {param.name: value for param, value in stage.extractParamMap().items()} == described["defaults"]
        assert {param.name for param in stage.params} == {param.name() for param in twin.params()}
    for name in ("OrdinateRegressionModel", "OrdinateClassificationModel", "KeyedModel"):
        methods = spark._jvm.java.lang.Thread.currentThread().getContextClassLoader()
        methods = methods.loadClass(f"ordinate.ml.{name}").getMethods()
        names = {
            method.getName()
            for method in methods
            if method.getParameterCount() == 0 and method.getReturnType().getSimpleName().endswith("Param")
        }
        assert {param.name for param in getattr(ml, name)().params} == names


def test_a_value_is_checked_where_it_is_set(spark):
    assert OrdinateRegressor(lowerBounds=np.array([0, -np.inf])).getLowerBounds() == [0, -np.inf]
    with pytest.raises(ValueError, match="between 0 and 1"):
        OrdinateRegressor(elasticNetParam=2)


def test_several_maps_share_one_assembly(spark, data):
    regressor = OrdinateRegressor()
    reads = spark.sparkContext.accumulator(0)
    counted = spark.createDataFrame(data.rdd.map(lambda row: reads.add(1) or row), data.schema)
    models = regressor.fit(counted, [{regressor.regParam: value} for value in (5, 0.01)])
    assert [(model.getRegParam(), bool(model.coefficients.any())) for model in models] == [(5, False), (0.01, True)]
    assert reads.value == data.count()


def test_java_loads_a_pipeline_that_python_saved(spark, data, tmp_path):
    fitted = Pipeline(stages=[OrdinateRegressor(regParam=0.1)]).fit(data)
    fitted.save(str(tmp_path / "model"))
    in_java = spark._jvm.org.apache.spark.ml.PipelineModel.load(str(tmp_path / "model"))
    assert in_java.transform(data._jdf).head().getAs("prediction") == fitted.transform(data).first().prediction
