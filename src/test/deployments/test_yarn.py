"""conf/yarn.conf on a real YARN with HDFS, both from Hadoop's minicluster."""

import json
import subprocess
from pathlib import Path

import ordinate
import pyspark
import pytest

SMALL = {"driver.memory": "1g", "executor.memory": "1g", "executor.cores": 1, "executor.instances": 2}
DYNAMIC = {"dynamicAllocation.enabled": "true", "executor.instances": 0, "dynamicAllocation.maxExecutors": 2}
RUNS = {
    "client": (["--deploy-mode", "client"], {}, "broadcast"),
    "cluster": ([], {}, "broadcast"),
    "dynamic": (["--deploy-mode", "client"], DYNAMIC, "auto"),
    "dynamic-rows": ([], DYNAMIC, "rows"),
}


@pytest.fixture(scope="module")
def hadoop(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hadoop")
    classes = f"{root}/target/test-classes:{(root / 'target/test-classpath').read_text().strip()}"
    command = ["java", f"@{root}/conf/jvm.options", "-Xmx1g", "-cp", classes, "ordinate.cli.MiniYarn", folder]
    command.append(root / "examples/data/breast-cancer.svm")
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=folder) as cluster:
        assert "ready\n" in iter(cluster.stdout.readline, "")
        yield {"HADOOP_CONF_DIR": str(folder)}


@pytest.fixture(scope="module")
def path_on(submit, hadoop, tmp_path_factory):
    folder = tmp_path_factory.mktemp("paths")

    def run(name, options, strategy):
        command = ["path", "--input", "/input", "--loss", "logistic", "--reg-params", "0.1,0.01,0.001"]
        output = ["--output", (folder / name).as_uri(), "--output-format", "json"]
        submit(*options, ordinate.jar(), *command, "--strategy", strategy, *output, **hadoop)
        rows = [json.loads(line) for part in (folder / name).glob("path/*.json") for line in part.open()]
        return sorted((row["status"], row["objective"]) for row in rows)

    return run


@pytest.fixture(scope="module")
def local(path_on):
    return path_on("local", ["--master", "local[1]"], "broadcast")


@pytest.mark.parametrize("name", RUNS)
def test_a_path_on_yarn_is_the_local_one(name, root, path_on, local):
    options, settings, strategy = RUNS[name]
    # The nodes share this machine's disk, so Spark's jars need no upload.
    settings = SMALL | settings | {"yarn.jars": f"local:{Path(pyspark.__file__).parent}/jars/*"}
    settings |= {f"{side}.SPARK_LOCAL_IP": "127.0.0.1" for side in ("yarn.appMasterEnv", "executorEnv")}
    options = [*options, *(f"--conf=spark.{key}={value}" for key, value in settings.items())]
    path = path_on(name, ["--properties-file", root / "conf/yarn.conf", *options], strategy)
    assert [status for status, _ in path] == ["OPTIMAL"] * 3
    assert [objective for _, objective in path] == pytest.approx([objective for _, objective in local], abs=1e-6)
