import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import ordinate
import pyspark
import pytest
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

os.environ.update(MPLBACKEND="agg", SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", DO_NOT_TRACK="true")
os.environ.pop("SPARK_HOME", None)
SETTINGS = {"spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "2", "spark.driver.memory": "2g"}
# On tables this small, the optimizing compiler would take more time than it saves. Java's tests cover the SIMD kernels.
SETTINGS["spark.driver.extraJavaOptions"] = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m"


def pytest_addoption(parser):
    parser.addoption("--connect", action="store_true", help="run the tests of the stages against a Connect server")


def pytest_collection_modifyitems(config, items):
    """A process is a Connect client or has a JVM, never both."""

    def belongs(item):
        if config.getoption("--connect"):
            return item.get_closest_marker("connect") or item.get_closest_marker("both")
        return not item.get_closest_marker("connect")

    config.hook.pytest_deselected(items=[item for item in items if not belongs(item)])
    items[:] = filter(belongs, items)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Starts a Spark Connect server with more options of spark-submit, and gives its address."""

    @contextmanager
    def start(*options):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        settings = SETTINGS | {
            "spark.connect.grpc.binding.address": "127.0.0.1",
            "spark.connect.grpc.binding.port": port,
        }
        home, folder = Path(pyspark.__file__).parent, tmp_path_factory.mktemp("server")
        command = [home / "bin/spark-submit", "--master", "local[2]", *options]
        command += [f"--conf={key}={value}" for key, value in settings.items()]
        command += ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"]
        environment = {key: value for key, value in os.environ.items() if not key.startswith("SPARK_CONNECT")}
        log = folder / "log"
        with log.open("w") as output:
            process = subprocess.Popen(
                command, stdout=output, stderr=output, env=environment | {"SPARK_HOME": str(home)}
            )
        try:
            while "Spark Connect server started" not in log.read_text():
                assert process.poll() is None, log.read_text()
                time.sleep(0.2)
            yield f"sc://127.0.0.1:{port}"
        finally:
            process.terminate()
            process.wait()

    return start


@pytest.fixture(scope="session", autouse=True)
def mlflow_store(tmp_path_factory):
    """The tests and the manual log to a folder, whatever store the environment names."""
    folder = tmp_path_factory.mktemp("mlflow")
    store = (folder / "store").as_uri()
    os.environ.update(MLFLOW_TRACKING_URI=store, MLFLOW_REGISTRY_URI=store, MLFLOW_ALLOW_FILE_STORE="true")
    os.environ["MLFLOW_DFS_TMP"] = str(folder / "spark")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def spark(request, server):
    with ExitStack() as stack:
        if request.config.getoption("--connect"):
            builder = SparkSession.builder.remote(stack.enter_context(server("--jars", ordinate.jar())))
        else:
            builder = SparkSession.builder.master("local[2]").config(map=SETTINGS)
        yield stack.enter_context(ordinate.session(builder))


@pytest.fixture(scope="session")
def arrays():
    random = np.random.default_rng(0)
    x = random.normal(size=(120, 4))
    return x, 1 + x @ [2, -1, 0, 0] + 0.5 * random.normal(size=120)


@pytest.fixture(scope="session")
def data(spark, arrays):
    rows = [
        (Vectors.dense(x), float(y), float(y > 0) + float(y > 2), i % 2)
        for i, (x, y) in enumerate(zip(*arrays, strict=True))
    ]
    return spark.createDataFrame(rows, ["features", "label", "kind", "store"]).coalesce(1).cache()


@pytest.fixture(scope="session")
def run():
    def output(*command, quiet=False, **options):
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr[-3000:]
        assert not (quiet and " INFO " in done.stderr)
        return done.stdout

    return output
