"""The suites that run in JVMs of their own: the column kernels, and everything on Spark."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from sklearn.datasets import dump_svmlight_file

from bench import datasets
from bench.suites import Figures
from bench.workers import ROOT, java

SMALL_HEAP_MB = 512
SUBMIT = "org.apache.spark.deploy.SparkSubmit"


def output(command: list[str], folder: Path) -> str:
    spark = {"SPARK_HOME": str(ROOT / "target/spark"), "SPARK_SCALA_VERSION": "2.13", "SPARK_LOCAL_IP": "127.0.0.1"}
    with (folder / "workers.log").open("a") as log:
        return subprocess.check_output(command, cwd=ROOT, env=os.environ | spark, stderr=log, text=True)


def on_spark(
    main: str,
    arguments: list[str],
    folder: Path,
    driver_mb: int,
    executors: int = 0,
    executor_mb: int = 0,
    cores: int = 2,
) -> Figures:
    """In local mode with so many cores, or on executor processes of one core each."""
    settings = {
        "master": f"local-cluster[{executors},1,{executor_mb}]" if executors else f"local[{cores}]",
        "app.name": main,
        "executor.memory": f"{executor_mb or 1024}m",
        "executor.extraClassPath": os.pathsep.join(
            str(ROOT / "target" / name) for name in ("ordinate.jar", "test-classes")
        ),
        "executor.extraJavaOptions": "-XX:+UseParallelGC" if executor_mb > SMALL_HEAP_MB else "-XX:+UseG1GC",
    }
    options = [f"-Xmx{driver_mb}m", *(f"-Dspark.{key}={value}" for key, value in settings.items())]
    (ROOT / "target/spark/RELEASE").touch()
    figures: Figures = json.loads(
        output([*java(f"ordinate.bench.{main}", *options), *arguments], folder).splitlines()[-1]
    )
    return figures


def on_text(case: str, copies: int, data: Path | None, folder: Path) -> Figures:
    x, y, generated = datasets.load("rcv1-subset", data)
    file = folder / "rcv1.svm"
    dump_svmlight_file(x.tocsr(), y, str(file), zero_based=False)
    file.write_bytes(file.read_bytes() * copies)
    try:
        return {**on_spark("BesideSpark", [case, str(file)], folder, 4096), "generated": generated}
    finally:
        file.unlink()


def jmh(benchmark: str, folder: Path) -> list[Figures]:
    result = folder / "jmh.json"
    output([*java("org.openjdk.jmh.Main"), benchmark, "-rf", "json", "-rff", str(result)], folder)
    runs: list[Figures] = json.loads(result.read_text())
    return runs


def kernels(data: Path | None, folder: Path) -> Figures:
    return {
        f"{run['params']['layout']} {run['benchmark'].rsplit('.', 1)[1]}": run["primaryMetric"]["score"] / 1000
        for run in jmh("ColumnKernels", folder)
    }


def start_up(data: Path | None, folder: Path) -> Figures:
    """A small path beside `SELECT 1`, which is launched with the same flags and archive of classes."""
    example = ["scripts/ordinate", "path", "--input", "examples/data/breast-cancer.svm", "--params", "conf/params.json"]
    example += ["--output", str(folder / "example"), "--overwrite"]
    empty = ["java", "@conf/jvm.options", "-XX:+UseParallelGC", "-XX:SharedArchiveFile=target/spark/classes.jsa"]
    empty += ["-Dlog4j2.configurationFile=conf/log4j2.properties", "-cp", f"{ROOT}/target/spark/jars/*", SUBMIT]
    empty += ["--master", "local[*]", "--jars", "target/ordinate.jar", "--class", "ordinate.bench.BesideSpark"]
    empty += [str(folder / "bench.jar"), "empty"]
    output(["jar", "cf", str(folder / "bench.jar"), "-C", "target/test-classes", "ordinate/bench"], folder)
    times: dict[str, list[float]] = {"ours": [], "empty": []}
    for _ in range(4):
        for name, command in (("ours", example), ("empty", empty)):
            start = time.perf_counter()
            output(command, folder)
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(each[1:]) for name, each in times.items()}


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    "kernels": kernels,
    "spark-mllib": lambda data, folder: on_text("mllib", 1, data, folder),
    "spark-reader": lambda data, folder: on_text("reader", 3, data, folder),
    "spark-keys": lambda data, folder: on_spark("BesideSpark", ["keys"], folder, 4096),
    "spark-start-up": start_up,
}
LARGE: dict[str, Callable[[Path | None, Path], Figures]] = {
    "scale-wide": lambda data, folder: on_spark("AtScale", ["wide"], folder, SMALL_HEAP_MB, 2, SMALL_HEAP_MB),
    "scale-broadcast": lambda data, folder: on_spark("AtScale", ["broadcast"], folder, 8192, 1, 8192),
    "scale-billions": lambda data, folder: on_spark("AtScale", ["billions"], folder, 16384),
}
