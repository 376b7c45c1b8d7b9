"""Requests to the JVM, which go the same way in a classic session and over Spark Connect.

`ordinate/python/package-info.java` describes the other end.
"""

from __future__ import annotations

import atexit
import json
import logging
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

from pyspark.errors import PySparkException
from pyspark.ml.param import Param, Params
from pyspark.ml.wrapper import JavaEstimator, JavaModel
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.utils import is_remote

from ordinate._session import active, to_json, value_errors

_CALL = "ordinate.python.Call"
PROGRESS_SECONDS = 5.0

_remote_references: weakref.WeakSet[Any] = weakref.WeakSet()


@atexit.register
def _leave_models_to_the_client() -> None:
    """A Spark Connect client frees all its models as it exits, so from here on no reference may count down to 0.

    PySpark would free that model again from `__del__`, and wait for ever on a gRPC channel that has shut down.
    """
    for reference in list(_remote_references):
        # PySpark asserts that a reference has not been released yet.
        with suppress(AssertionError):
            reference.add_ref()


class _Carrier(Params):
    request: Param[str] = Param(Params._dummy(), "request", "what Python asks for, as JSON")


class _Made(JavaModel, _Carrier):
    pass


class _Call(JavaEstimator[_Made], _Carrier):
    def __init__(self, request: dict[str, Any]) -> None:
        super().__init__()
        self._java_obj = self._new_java_obj(_CALL, self.uid)
        self._set(request=to_json(request))

    def _create_model(self, java_model: Any) -> _Made:
        return _Made(java_model)

    def run(self, data: DataFrame) -> Any:
        """The Java object that is made, or over Spark Connect the reference to it."""
        try:
            with value_errors():
                # Not `fit`, which MLflow's autolog would record as a run.
                made = self._fit(data)
        except PySparkException as failure:
            if f"Unsupported ML operator, found {_CALL}" in str(failure):
                raise RuntimeError(
                    "this Spark Connect server lacks Ordinate's jar; start it with the jar in --jars or --packages"
                ) from None
            raise
        # PySpark releases whatever a wrapper still holds when that is collected.
        reference, made._java_obj = made._java_obj, None
        if is_remote() and hasattr(reference, "add_ref"):
            _remote_references.add(reference)
        return reference


def make(data: DataFrame, **request: Any) -> Any:
    """Runs a request that makes one of MLlib's models, and returns what PySpark's class for it wraps."""
    return _Call(request).run(data)


def require_spark(data: object) -> None:
    """Refuses data that is no Spark DataFrame."""
    if not hasattr(data, "sparkSession"):
        kind = f"{type(data).__module__.partition('.')[0]}.{type(data).__name__}"
        raise TypeError(
            f"the data must be a Spark DataFrame, not a {kind}; convert it with spark.createDataFrame,"
            " or score it without Spark by model.export and ordinate.scoring"
        )


class Handle:
    """What a request has made in the JVM, which keeps it for as long as this or a table of it is in use."""

    def __init__(self, reference: Any, spark: SparkSession) -> None:
        self._made = _Made(reference)
        self._spark = spark

    @classmethod
    def of(cls, data: DataFrame, **request: Any) -> Handle:
        """Runs a request."""
        return cls(_Call(request).run(data), data.sparkSession)

    @classmethod
    def of_fit(cls, data: DataFrame, **request: Any) -> Handle:
        """As `of`, and passes on what a classic session's JVM would have printed."""
        require_spark(data)
        active()
        if not is_remote():
            return cls.of(data, **request)
        call = _Call(request)
        with _progress_of(call.uid, data.sparkSession):
            handle = cls(call.run(data), data.sparkSession)
        for warning in handle.description["warnings"]:
            logging.getLogger("ordinate").warning(warning)
        return handle

    @property
    def spark(self) -> SparkSession:
        """A classic JVM's objects outlive the session that made them."""
        return self._spark if is_remote() else active()

    @property
    def java(self) -> Any:
        """The object itself, in a classic session."""
        return self._made._java_obj

    @cached_property
    def description(self) -> Any:
        return self.value(value="description")

    def table(self, data: DataFrame | None = None, **request: Any) -> DataFrame:
        with value_errors():
            table = self._ask(data, request)
            # Spark Connect would otherwise refuse a bad request only where the table is first used.
            _ = table.schema
        return table

    def value(self, data: DataFrame | None = None, **request: Any) -> Any:
        with value_errors():
            if is_remote():
                return json.loads(self._ask(data, request).collect()[0][0])
            return json.loads(self.java.answer(to_json(request), (data or no_rows(self.spark))._jdf))

    def _ask(self, data: DataFrame | None, request: dict[str, Any]) -> DataFrame:
        return self._made.transform(data or no_rows(self.spark), {self._made.request: to_json(request)})


def no_rows(spark: Any) -> DataFrame:
    """The data of a request that needs none."""
    table: DataFrame = spark.range(0) if is_remote() else DataFrame(spark._jsparkSession.emptyDataFrame(), spark)
    return table


@contextmanager
def _progress_of(call: str, spark: SparkSession) -> Iterator[None]:
    """Prints how far a call on a Spark Connect server has come, every few seconds."""
    done = threading.Event()

    def poll() -> None:
        while not done.wait(PROGRESS_SECONDS):
            try:
                line = Handle.of(no_rows(spark), op="progress", call=call).description["progress"]
            except (PySparkException, RuntimeError, ValueError):
                return  # The call itself will tell what is wrong with the server.
            if line and not done.is_set():
                print(f"Ordinate: {line}", file=sys.stderr, flush=True)

    threading.Thread(target=poll, name="ordinate-progress", daemon=True).start()
    try:
        yield
    finally:
        done.set()
