"""What only Spark Connect does to the stages."""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ordinate
import pytest
from ordinate import _requests
from ordinate.ml import KeyedEstimator, OrdinateClassifier, OrdinateRegressor
from pyspark.sql.functions import udf

pytestmark = pytest.mark.connect


def evict(spark):
    held = [json.loads(entry)["id"] for entry in spark.client._get_ml_cache_info()]
    assert spark.client._delete_ml_cache(held, evict_only=True)


def test_evicted_models_and_paths_come_back(spark, data):
    classifier = OrdinateClassifier(labelCol="store", regParams=[0.1, 0.01], numFolds=2)
    model, path = classifier.fit(data), classifier.path(data)
    keyed = KeyedEstimator(OrdinateRegressor(regParam=0.1), keyCols="store").fit(data)

    def tables():
        made = (model.transform(data), model.scores(), model.coefficientPaths(), keyed.transform(data), path.limit(2))
        return [sorted(map(str, table.collect())) for table in made]

    before = tables()
    evict(spark)
    assert tables() == before
    assert all(before)
    assert model.summary.numInstances == 120
    assert keyed.coefficientTable().where("standardizedCoefficient > 0").count() >= 2


def test_the_server_forgets_what_the_client_drops(spark, data):
    held = len(spark.client._get_ml_cache_info())
    predictions = OrdinateRegressor(regParam=0.1).fit(data).transform(data)
    assert predictions.count() == 120
    del predictions
    assert len(spark.client._get_ml_cache_info()) <= held


def test_the_client_hears_of_progress_and_warnings(data, tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.setattr(_requests, "PROGRESS_SECONDS", 0.1)
    gate = str(tmp_path / "heard")

    @udf("double")
    def held_back(label):
        while not Path(gate).exists():
            time.sleep(0.05)
        return label

    with ThreadPoolExecutor(1) as pool:
        fit = pool.submit(OrdinateRegressor(regParam=0.01, maxIter=0).fit, data.withColumn("label", held_back("label")))
        try:
            for _ in range(1200):
                heard = capsys.readouterr().err
                if "Ordinate: " in heard or fit.done():
                    break
                time.sleep(0.05)
        finally:
            Path(gate).touch()
    assert fit.result().certificate.status in caplog.text
    assert "Ordinate: " in heard


def test_a_script_that_keeps_its_models_exits(spark, run):
    code = """
import sys
import ordinate
from ordinate.ml import KeyedEstimator, OrdinateRegressor
from pyspark.ml import Pipeline
from pyspark.sql import SparkSession
spark = ordinate.session(SparkSession.builder.remote(sys.argv[1]))
data = spark.range(40).selectExpr("id % 2 AS store", "id AS x", "2 * id AS label")
regressor = OrdinateRegressor(featureCols="x", regParam=0.1)
model, path = regressor.fit(data), regressor.path(data)
keyed = KeyedEstimator(regressor, keyCols="store").fit(data)
pipeline = Pipeline(stages=[regressor]).fit(data)
predictions, mllib = pipeline.transform(data), model.toMllib()
print(predictions.count())
"""
    assert run(sys.executable, "-c", code, f"sc://{spark.client._builder.endpoint}", timeout=120).strip() == "40"


@pytest.mark.parametrize(("strategy", "everything"), [("broadcast", False), ("rows", True)])
def test_one_interrupt_ends_a_fit_and_frees_its_cores(spark, data, strategy, everything, monkeypatch, capsys):
    monkeypatch.setattr(_requests, "PROGRESS_SECONDS", 0.1)
    endless = OrdinateRegressor(loss="quantile", tol=1e-15, maxSeconds=600, numRegParams=1000, strategy=strategy)
    if strategy == "broadcast":
        endless.setAlgorithm("smart-cd")

    def fit():
        spark.addTag("endless")
        try:
            endless.fit(data)
        finally:
            spark.clearTags()

    with ThreadPoolExecutor(1) as pool:
        fitting = pool.submit(fit)
        while "points" not in capsys.readouterr().err and not fitting.done():
            time.sleep(0.05)
        assert spark.interruptAll() if everything else spark.interruptTag("endless")
        assert "OPERATION_CANCELED" in str(fitting.exception(timeout=60))
    assert spark.range(0, 2, 1, 2).count() == 2


def test_general_problems_ask_for_a_classic_session(spark):
    with pytest.raises(RuntimeError, match="classic session"):
        ordinate.coordinate_descent(ordinate.Problem(N=1, f="square", Af=[[1.0]]))


def test_a_server_without_the_jar_says_what_to_do(server, run):
    code = """
import sys
import ordinate
from ordinate.ml import OrdinateRegressor
from pyspark.sql import SparkSession
spark = ordinate.session(SparkSession.builder.remote(sys.argv[1]))
for attempt in range(2):
    try:
        OrdinateRegressor(featureCols="id", labelCol="id").fit(spark.range(9))
    except (RuntimeError, ValueError) as error:
        print(error)
    if attempt == 0:
        spark.addArtifacts(ordinate.jar())
"""
    with server() as address:
        lacking, sent = run(sys.executable, "-c", code, address).splitlines()
    assert "lacks Ordinate's jar" in lacking
    assert "addArtifacts" in sent and "--jars" in sent
