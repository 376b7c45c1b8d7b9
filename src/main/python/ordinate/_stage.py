"""What all stages share. Python holds the values of the Params, and sends them with each request."""

from __future__ import annotations

import os
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from pyspark.ml.param import Param
from pyspark.ml.util import JavaMLReadable, JavaMLWritable, MLReader, MLWriter
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams
from pyspark.sql import DataFrame, SparkSession

from ordinate._autolog import autolog
from ordinate._param import Declared
from ordinate._requests import Handle, no_rows, require_spark
from ordinate._session import active, bridge, to_json, value_errors

if TYPE_CHECKING:
    from typing_extensions import Self

S = TypeVar("S", bound="Stage")
M = TypeVar("M", bound="Model")


class _Writer(MLWriter):
    def __init__(self, stage: Stage) -> None:
        super().__init__()
        self._stage = stage

    def save(self, path: str) -> None:
        self._stage._save(self._sparkSession or active(), path=os.fspath(path), overwrite=self.shouldOverwrite)


class _Reader(MLReader[S]):
    def __init__(self, cls: type[S]) -> None:
        super().__init__()
        self._cls = cls

    def load(self, path: str) -> S:
        data = no_rows(self._sparkSession or active())
        handle = Handle.of(data, op="load", type=self._cls._type, path=os.fspath(path))
        return self._cls()._become(handle, 0)


class Stage(Declared, JavaParams, JavaMLWritable, JavaMLReadable[Any]):
    """To PySpark this is a Java stage, so that pipelines and tuners are saved in the form that Java reads."""

    _type: str
    """The simple name of the Java class."""

    def write(self) -> MLWriter:  # type: ignore[override]
        """A writer of the form that Python and Java both read."""
        return _Writer(self)

    @classmethod
    def read(cls) -> MLReader[Self]:  # type: ignore[override]
        """A reader of what Python or Java saved."""
        return _Reader(cls)

    @classmethod
    def load(cls, path: str) -> Self:
        """Reads a stage that Python or Java saved."""
        return cls.read().load(path)

    def _save(self, spark: SparkSession, **where: Any) -> None:
        Handle.of(no_rows(spark), op="save", stage=self._describe(), **where)

    def _describe(self) -> dict[str, Any]:
        """As `Stages.java` reads it."""
        return {
            "type": self._type,
            "uid": self.uid,
            "given": {param.name: value for param, value in self._paramMap.items()},
            "defaults": {param.name: value for param, value in self._defaultParamMap.items()},
        }

    def _take(self, description: dict[str, Any]) -> Self:
        self._resetUid(description["uid"])
        self._paramMap = {self.getParam(name): value for name, value in description["given"].items()}
        self._defaultParamMap = {self.getParam(name): value for name, value in description["defaults"].items()}
        return self

    def _become(self, handle: Handle, index: int) -> Self:
        return self._take(handle.description["stages"][index])

    # A classic PySpark calls the rest, to load and save its pipelines and tuners.

    def _create_params_from_java(self) -> None:
        """They are all declared."""

    def _transfer_params_from_java(self) -> None:
        java, self._java_obj = self._java_obj, None
        self._become(Handle(bridge().handle(java), active()), 0)

    def _to_java(self) -> Any:
        with value_errors():
            return bridge().estimator(to_json(self._describe()))

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        return bridge().pair(self._to_java(), self._resolveParam(param).name, to_json(value))


class Model(Stage, JavaModel):
    _handle: Handle
    _index: int
    _training: tuple[dict[str, Any], DataFrame] | None = None
    """The estimator and the data of the fit, which a model loses when a Spark Connect server evicts it."""

    def coefficientTable(self) -> DataFrame:
        """The coefficients by name, standardized, and for an unpenalised fit with their standard errors."""
        return self._handle.table(table="coefficientTable", **self._about_fit())

    def effects(self) -> DataFrame:
        """A row for each level, band or knot of each term, with its effect, its weight and its means."""
        return self._handle.table(table="effects", **self._about_fit())

    def varianceComponents(self) -> DataFrame:
        """The variance and the levels of each random effect, and the residual variance if the loss has one."""
        return self._table("varianceComponents")

    def scores(self) -> DataFrame:
        """The table of cross-validation scores; empty if there was nothing to choose."""
        return self._table("scores")

    def report(self, path: str | os.PathLike[str]) -> None:
        """Writes the HTML report to a file on this machine, in place of any that is there."""
        html = self._handle.value(value="report", **self._about_fit())
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(html, encoding="utf-8")

    def export(self, file: str | os.PathLike[str]) -> None:
        """Writes the model as JSON to a file on this machine, for `ordinate.scoring` and Java's `Scorer`."""
        document = self._value("export")
        path = Path(file)
        path.parent.mkdir(parents=True, exist_ok=True)
        # A service that watches the file must never read a part of it.
        partial = path.with_name(f".{uuid.uuid4().hex}.partial")
        try:
            partial.write_bytes(document.encode())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def __repr__(self) -> str:
        return str(self._value("text"))

    def _set(self, **values: Any) -> Self:
        if values.get("featuresCol") is not None:
            values = {"featureCols": None, **values}
        return super()._set(**values)

    def _about(self) -> dict[str, Any]:
        return {"index": self._index, "stage": self._describe()}

    def _about_fit(self) -> dict[str, Any]:
        if self._training is None:
            return self._about()
        return {**self._about(), "estimator": self._training[0], "data": self._training[1]}

    def _table(self, name: str, data: DataFrame | None = None) -> DataFrame:
        return self._handle.table(data, table=name, **self._about())

    def _value(self, name: str, **arguments: Any) -> Any:
        return self._handle.value(value=name, **self._about(), **arguments)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        require_spark(dataset)
        return self._table("transform", dataset)

    def _as_initial_model(self) -> str:
        return str(self._value("initialModel"))

    def _save(self, spark: SparkSession, **where: Any) -> None:
        self._value("save", data=no_rows(spark), **where)

    def _become(self, handle: Handle, index: int) -> Self:
        self._handle, self._index = handle, index
        return super()._become(handle, index)

    def _to_java(self) -> Any:
        with value_errors():
            return self._handle.java.model(to_json(self._about()))


class Estimator(Stage, JavaEstimator[M]):
    _model_class: type[M]

    def path(self, dataset: DataFrame) -> DataFrame:
        """The regularization path: a row for each regParam, with its coefficients and its certificate."""
        return Handle.of_fit(dataset, op="path", stage=self._describe()).table(table="path")

    def fitMultiple(self, dataset: DataFrame, paramMaps: Sequence[dict[Param[Any], Any]]) -> Iterator[tuple[int, M]]:
        """A model for each map of Params, all from one assembly of the data."""
        stages = [self.copy(each)._describe() for each in paramMaps]
        handle = Handle.of_fit(dataset, op="fit", stages=stages)
        models = [self._model_class()._become(handle, index) for index in range(len(stages))]
        for model, stage in zip(models, stages, strict=True):
            model._training = (stage, dataset)
        return iter(list(enumerate(models)))

    def _fit(self, dataset: DataFrame) -> M:
        model = next(self.fitMultiple(dataset, [{}]))[1]
        autolog(self.uid, model)
        return model

    def _create_model(self, java_model: Any) -> M:
        model: M = JavaParams._from_java(java_model)
        return model
