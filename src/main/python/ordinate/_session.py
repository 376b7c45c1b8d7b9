"""Finds the jar, starts Spark with it, and reaches its classes."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

try:
    import pyspark
    from pyspark.errors import IllegalArgumentException
    from pyspark.sql import SparkSession
    from pyspark.sql.utils import is_remote
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError("Ordinate needs PySpark 3.5 or 4: pip install 'ordinate[spark]'") from missing

VECTOR_API = "--add-modules=jdk.incubator.vector"


def jar() -> str:
    """The path of Ordinate's jar, for `--jars` and `--py-files`."""
    package = Path(__file__).parent
    # Installed; imported from the jar itself; or in a checkout that has been built.
    for place in (package / "ordinate.jar", package.parent, package / "../../../../target/ordinate.jar"):
        if place.is_file():
            return str(place.resolve())
    raise FileNotFoundError(f"ordinate.jar is not in {package}; install the package with pip, which builds it")


def session(builder: SparkSession.Builder | None = None) -> SparkSession:
    """Gets or creates a session with Ordinate's jar and the Vector API, from your builder if you give one.

    A JVM cannot be given the jar once it runs, so call this before anything else starts Spark. A Spark Connect server
    must have been started with the jar.
    """
    if builder is None and is_remote() and "SPARK_REMOTE" not in os.environ:
        # A builder without the server's address does not find the session that runs.
        return active()
    builder = builder or SparkSession.builder
    server = str(builder._options.get("spark.remote", os.environ.get("SPARK_REMOTE", ""))).startswith("sc://")
    # Under spark-submit the JVM runs already, and spark.jars holds the user's --jars.
    if not (server or is_remote() or has_jvm() or "PYSPARK_GATEWAY_PORT" in os.environ):
        _append(builder, "spark.jars", ",", jar())
        if pyspark.__version__.startswith("3."):
            for side in ("driver", "executor"):
                _append(builder, f"spark.{side}.defaultJavaOptions", " ", VECTOR_API)
    spark = builder.getOrCreate()
    active()
    return spark


def has_jvm() -> bool:
    """Whether this process runs a classic session."""
    return (
        not is_remote() and getattr(getattr(pyspark, "SparkContext", None), "_active_spark_context", None) is not None
    )


def active() -> SparkSession:
    """The session that runs, or an error that says why Ordinate cannot use it."""
    if not is_remote():
        bridge()
    elif pyspark.__version__.startswith("3."):
        raise RuntimeError("Spark Connect runs no Estimators before Spark 4; use a classic session")
    return SparkSession.active()


def _append(builder: SparkSession.Builder, key: str, separator: str, item: str) -> None:
    items = [each for each in str(builder._options.get(key, "")).split(separator) if each and each != item]
    builder.config(key, separator.join([*items, item]))


def bridge() -> Any:
    """The JVM's `ordinate.python.Bridge`, or an error that says why it is out of reach."""
    if is_remote():
        raise RuntimeError(
            "general problems need the driver's JVM, which a Spark Connect client does not have; "
            "use a classic session: unset SPARK_REMOTE, and call ordinate.session() or spark-submit"
        )
    context = pyspark.SparkContext._active_spark_context
    if context is None or context._jvm is None:
        raise RuntimeError("there is no Spark session yet; start one with ordinate.session()")
    found = context._jvm.ordinate.python.Bridge
    if type(found).__name__ == "JavaPackage":
        raise RuntimeError(
            "this Spark session lacks Ordinate's jar; start Python anew and call ordinate.session() "
            f"before anything else starts Spark, or submit with --jars {jar()}"
        )
    return found


@contextmanager
def value_errors() -> Iterator[None]:
    """Turns the JVM's refusal of an argument into a `ValueError` with its message."""
    try:
        yield
    except IllegalArgumentException as refusal:
        raise ValueError(str(refusal).split("\n\nJVM stacktrace")[0]) from None


def to_json(value: Any) -> str:
    def plain(other: Any) -> Any:
        if hasattr(other, "toArray") or hasattr(other, "toarray"):
            other = other.toArray() if hasattr(other, "toArray") else other.toarray()
        if isinstance(other, range):
            return list(other)
        if not hasattr(other, "tolist"):
            raise ValueError(f"{other!r} is not a number, a string or an array of them")
        return other.tolist()

    return json.dumps(value, default=plain)
