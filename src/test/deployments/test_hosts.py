"""A cross-validated sweep on three hosts that are 1 ms apart, once whole and once with a host lost half-way.

Run it with -s to see the passes and the traffic.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

import ordinate
import pyspark
import pytest
from network import network

DRIVER = """
import json, sys, time
import ordinate
from ordinate.ml import OrdinateClassifier

spark = ordinate.session()
table = (
    spark.range(0, 600_000, numPartitions=12)
    .selectExpr(*(f"randn({100 * j}) AS x{j}" for j in range(30)), "string(int(100 * rand(7))) AS level")
    .selectExpr("*", "int(rand(9) < 1 / (1 + exp(x0 - x1 / 2 + x2 / 9 + hash(level) % 3 / 4))) AS label")
    .cache()
)
table.count()
classifier = OrdinateClassifier(featureCols=table.columns[:-1], categoricalCols=["level"], strategy="rows")
jobs = spark._jsc.sc().dagScheduler().numTotalJobs
print("ready", flush=True)
for _ in sys.stdin:
    start, before = time.time(), jobs()
    model = classifier.fit(table)
    figures = {"seconds": time.time() - start, "jobs": jobs() - before, "features": model.numFeatures}
    figures["scores"] = [(row["status"], row["mean"]) for row in model.scores().collect()]
    print(json.dumps(figures), flush=True)
"""

# Spark takes two minutes, by default, to give up on a silent host.
SETTINGS = {
    "network.timeout": "20s",
    "executor.heartbeatInterval": "3s",
    "network.timeoutInterval": "3s",
    "shuffle.io.maxRetries": 0,
    "shuffle.io.connectionCreationTimeout": "5s",
    "scheduler.minRegisteredResourcesRatio": 1,
    "cores.max": 3,
    "executor.memory": "1500m",
    "ui.enabled": "false",
}


@pytest.mark.skipif(os.geteuid() != 0 or not shutil.which("ip"), reason="network namespaces need root and iproute2")
def test_a_sweep_outlives_one_of_three_hosts(tmp_path):
    home = Path(pyspark.__file__).parent
    environment = {"SPARK_HOME": str(home), "PYSPARK_PYTHON": sys.executable}
    (tmp_path / "driver.py").write_text(DRIVER)
    with network(4, delay=0.001) as (head, *workers), (tmp_path / "spark.log").open("w") as log:
        master = f"spark://{head.address}:7077"

        def daemon(host, name, *arguments):
            command = [home / "bin/spark-class", f"org.apache.spark.deploy.{name}", "--host", host.address, *arguments]
            host.start(command, environment, stdout=log, stderr=log)

        daemon(head, "master.Master")
        for worker in workers:
            daemon(worker, "worker.Worker", "--cores", 1, "--memory", "2g", "-d", tmp_path / worker.name, master)
        settings = [word for key, value in SETTINGS.items() for word in ("--conf", f"spark.{key}={value}")]
        # spark-submit would not hand its standard input on to the script.
        submit = shlex.join(["--master", master, "--jars", str(ordinate.jar()), *settings, "pyspark-shell"])
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log, "text": True}
        driver = head.start(
            [sys.executable, tmp_path / "driver.py"], environment | {"PYSPARK_SUBMIT_ARGS": submit}, **pipes
        )
        assert "ready\n" in driver.stdout, f"see {log.name}"

        def sweep(meanwhile=lambda: None):
            before = [host.sent for host in (head, *workers)]
            print(file=driver.stdin, flush=True)
            meanwhile()
            figures = json.loads(next(line for line in driver.stdout if line.startswith("{")))
            sent = [round((host.sent - start) / 1e6) for host, start in zip((head, *workers), before, strict=True)]
            print({**figures, "scores": len(figures["scores"]), "MB sent by the driver and each worker": sent})
            return figures

        def lose_a_host():
            time.sleep(whole["seconds"] / 2)
            workers[1].kill()

        sweep()
        whole = sweep()
        disturbed = sweep(lose_a_host)

    assert "Lost executor" in (tmp_path / "spark.log").read_text()
    assert {status for status, _ in whole["scores"] + disturbed["scores"]} == {"OPTIMAL"}
    assert [mean for _, mean in disturbed["scores"]] == pytest.approx([mean for _, mean in whole["scores"]], rel=1e-4)
