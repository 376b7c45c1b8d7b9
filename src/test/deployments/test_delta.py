"""A real Delta table, on the Spark 3.5 for which its jar is built."""

import json

import ordinate
import pytest

DELTA = [
    *("--master", "local[2]", "--packages", "io.delta:delta-spark_2.12:3.3.2"),
    "--conf=spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension",
    "--conf=spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "--conf=spark.sql.shuffle.partitions=2",
    "--conf=spark.databricks.delta.snapshotPartitions=2",
]
# The files of the first version stay in the folder, with labels that are far off.
WRITE = """
import sys
from pyspark.sql import SparkSession
rows = SparkSession.builder.getOrCreate().range(60).selectExpr("id as x", "id % 2 as odd")
rows.selectExpr("*", "1000.0D as label").write.format("delta").save(sys.argv[1])
rows.selectExpr("*", "2.0D * x + 1 as label").write.format("delta").mode("overwrite").save(sys.argv[1])
"""


@pytest.fixture(scope="module")
def table(submit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("delta")
    (folder / "write.py").write_text(WRITE)
    submit(*DELTA, folder / "write.py", folder / "table")
    return folder / "table"


@pytest.mark.parametrize("source", ["folder", "catalog"])
def test_only_the_current_version_is_fitted(source, submit, table, tmp_path):
    named = ["--input", table] if source == "folder" else ["--input-table", f"delta.`{table}`"]
    fit = ["--where", "odd = 1", "--feature-cols", "x", "--reg-params", "0", "--tol", "1e-12"]
    outputs = ["--output", tmp_path / "out", "--output-format", "json", "--output-table", source]
    settings = ["--conf=spark.sql.sources.default=delta", f"--conf=spark.sql.warehouse.dir={tmp_path}/warehouse"]
    settings += ["--conf=spark.sql.catalogImplementation=hive"]
    submit(*DELTA, *settings, ordinate.jar(), "path", *named, *fit, *outputs)
    submit(*DELTA, *settings, ordinate.jar(), "path", *named, *fit, *outputs, "--overwrite")
    (line,) = [line for part in (tmp_path / "out/path").glob("*.json") for line in part.read_text().splitlines()]
    assert json.loads(line)["intercepts"] == pytest.approx([1], abs=1e-4)
    assert json.loads((tmp_path / "out/run.json").read_text())["data"]["rows"] == 30
    assert (tmp_path / f"warehouse/{source}_path/_delta_log/{1:020}.json").is_file()


def test_without_deltas_jar_the_folder_is_refused(submit, table):
    assert "delta" in submit("--master", "local[1]", ordinate.jar(), "path", "--input", table, code=2)
