"""MLflow, with a store in a temporary folder and its telemetry off: see conftest.py."""

import json
import logging
import os
import sys
from pathlib import Path

import mlflow
import mlflow.pyspark.ml
import numpy as np
import pytest
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressor
from ordinate.mlflow import log_model
from pyspark.ml import Pipeline

SERVE = """
import json, sys
sys.modules.update(dict.fromkeys(["ordinate", "pyspark", "py4j"]))  # Importing these now fails.
import mlflow.pyfunc, pandas
rows = pandas.DataFrame(json.loads(sys.argv[1]))
keyed, classifier = map(mlflow.pyfunc.load_model, sys.argv[2:])
outputs = keyed.predict(rows), classifier.predict(rows), classifier.predict(rows, params={"output": "probability"})
print(json.dumps([output.tolist() for output in outputs]))
"""


@pytest.fixture(scope="module")
def table(spark):
    rows = [
        (i % 2, ["north", "south", None][i % 3], i % 7, f"2024-01-{1 + i % 9:02}", 1.0 + i % 4, i % 5, "ab"[i % 7 > 3])
        for i in range(30)
    ]
    schema = "store long, region string, age long, day string, years double, label long, kind string"
    return spark.createDataFrame(rows, schema).coalesce(1).cache()


@pytest.fixture
def autolog(spark, request):
    mlflow.set_experiment(request.node.name)
    mlflow.pyspark.ml.autolog(log_datasets=False)
    yield
    mlflow.pyspark.ml.autolog(disable=True)


def logged():
    """The runs of the experiment, and its models."""
    return mlflow.search_runs(output_format="list"), mlflow.search_logged_models(output_format="list")


def test_a_logged_model_predicts_as_transform_does_without_java_spark_or_ordinate(table, run, tmp_path):
    features = ["region", "age", "day"]
    poisson = OrdinateRegressor(featureCols=features, loss="poisson", exposureCol="years", regParam=0.01)
    keyed = KeyedEstimator(poisson, keyCols=["store"]).fit(table)
    classifier = OrdinateClassifier(featureCols=features, labelCol="kind", regParam=0.05).fit(table)
    with mlflow.start_run():
        infos = [log_model(keyed, "claims"), log_model(classifier, "kinds")]
    assert infos[0].signature.inputs.input_names() == ["store", *features, "years"]
    assert infos[1].signature.outputs.input_types()[0].name == "string"
    folder = Path(mlflow.artifacts.download_artifacts(infos[0].model_uri, dst_path=str(tmp_path)))
    needs = {line.split("==")[0] for line in (folder / "requirements.txt").read_text().split()}
    assert needs == {"mlflow", "numpy", "pandas"}

    rows = json.dumps([row.asDict() for row in table.collect()])
    uris = [info.model_uri for info in infos]
    printed = run(sys.executable, "-c", SERVE, rows, *uris, env=os.environ | {"PATH": "", "JAVA_HOME": ""})
    claims, kinds, probabilities = json.loads(printed)
    np.testing.assert_allclose(claims, [row.prediction for row in keyed.transform(table).collect()], rtol=1e-12)
    scored = classifier.transform(table).collect()
    assert kinds == [row.prediction for row in scored]
    np.testing.assert_allclose(probabilities, [row.probability.toArray() for row in scored], rtol=1e-12)


def test_autolog_records_one_run_with_its_model_and_none_for_requests(data, arrays, autolog, tmp_path, caplog):
    regressor = OrdinateRegressor(regParam=0.1)
    logging.getLogger("mlflow").addHandler(caplog.handler)
    model = regressor.fit(data)
    logging.getLogger("mlflow").removeHandler(caplog.handler)
    assert "will not be autologged" not in caplog.text
    regressor.path(data)
    regressor.save(str(tmp_path / "stage"))
    OrdinateRegressor.load(str(tmp_path / "stage"))
    (only,), (scorer,) = logged()
    assert (only.data.tags["estimator_name"], only.data.params["regParam"]) == ("OrdinateRegressor", "0.1")
    assert scorer.source_run_id == only.info.run_id
    served = mlflow.pyfunc.load_model(scorer.model_uri).predict({"features": arrays[0].tolist()})
    np.testing.assert_allclose(served, arrays[0] @ model.coefficients + model.intercept)


def test_autolog_records_a_pipeline_whole(data, autolog):
    pipeline = Pipeline(stages=[OrdinateRegressor(regParam=0.1)])
    mlflow.pyspark.ml.autolog(log_datasets=False, log_model_signatures=False)
    fitted = pipeline.fit(data)
    (only,), _ = logged()
    loaded = mlflow.spark.load_model(f"runs:/{only.info.run_id}/model")
    np.testing.assert_array_equal(loaded.stages[0].coefficients, fitted.stages[0].coefficients)
