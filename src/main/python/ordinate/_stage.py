"""What all stages share. Their Params, getters and setters are made from the JVM's declarations."""

from __future__ import annotations

import difflib
import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from pyspark.ml.param import Param
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams
from pyspark.sql import DataFrame

from ordinate._session import bridge, to_json, value_errors

S = TypeVar("S", bound="Stage")
M = TypeVar("M", bound="Model")


def _checked(name: str, value: Any) -> Any:
    """The value in the parameter's own type, if the JVM accepts it."""
    if name == "paramGrid" and isinstance(value, list):
        value = [{getattr(key, "name", key): each for key, each in point.items()} for point in value]
    with value_errors():
        if name == "initialModel" and isinstance(value, Model):
            return bridge().initialModel(value._java_obj)
        return json.loads(bridge().checked(name, to_json(value)))


class Stage(JavaParams, JavaMLWritable, JavaMLReadable[Any]):
    _java_obj: Any

    @classmethod
    def read(cls) -> JavaMLReader[Any]:
        bridge()
        return JavaMLReader(cls)

    @classmethod
    def load(cls: type[S], path: str) -> S:
        """Reads a stage that Python or Java saved."""
        with value_errors():
            stage: S = cls.read().load(path)
        return stage

    def setParams(self: S, **values: Any) -> S:
        """Sets Params by name; None unsets one."""
        for name, value in values.items():
            if not isinstance(getattr(self, name, None), Param):
                near = difflib.get_close_matches(name, [param.name for param in self.params], 1)
                hint = f"; did you mean {near[0]!r}?" if near else ""
                raise ValueError(f"{type(self).__name__} has no parameter {name!r}{hint}")
            self._set(**{name: value})
        return self

    def __getattr__(self, name: str) -> Any:
        param = vars(self).get(name[3:4].lower() + name[4:])
        if name[:3] not in ("get", "set") or not isinstance(param, Param):
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")

        def getter() -> Any:
            return self.getOrDefault(param)

        def setter(*value: Any) -> Stage:
            return self._set(**{param.name: value[0] if len(value) == 1 else value})

        accessor: Callable[..., Any] = getter if name.startswith("get") else setter
        accessor.__doc__ = f"{name[:3].title()}s {param.name}: {param.doc}."
        return accessor

    def __dir__(self) -> list[str]:
        names = [name[0].upper() + name[1:] for name, value in vars(self).items() if isinstance(value, Param)]
        return sorted({*super().__dir__(), *(verb + name for verb in ("get", "set") for name in names)})

    def set(self, param: Param[Any], value: Any) -> None:
        self._set(**{self._resolveParam(param).name: value})

    def _set(self: S, **values: Any) -> S:
        for given, value in values.items():
            # A Param has one type, so values by name go to a companion.
            name = f"{given}ByName" if isinstance(value, Mapping) and self.hasParam(f"{given}ByName") else given
            if value is None:
                self._paramMap.pop(self.getParam(name), None)
            else:
                self._paramMap[self.getParam(name)] = _checked(name, value)
        return self

    def _create_params_from_java(self) -> None:
        for name, doc in json.loads(bridge().describe(self._java_obj))["docs"].items():
            param: Param[Any] = Param(self, name, doc, partial(_checked, name))
            setattr(self, name, param)
        self._params = None

    def _transfer_params_from_java(self) -> None:
        self._create_params_from_java()
        values = json.loads(bridge().describe(self._java_obj))
        self._paramMap = {self.getParam(name): value for name, value in values["given"].items()}
        self._defaultParamMap = {self.getParam(name): value for name, value in values["defaults"].items()}

    def _transfer_params_to_java(self) -> None:
        bridge().assign(self._java_obj, to_json({param.name: value for param, value in self._paramMap.items()}))

    def _make_java_param_pair(self, param: Param[Any], value: Any) -> Any:
        return bridge().pair(self._java_obj, self._resolveParam(param).name, to_json(value))


class Model(Stage, JavaModel):
    def _set(self: M, **values: Any) -> M:
        if "featuresCol" in values:
            values = {"featureCols": None, **values}
        return super()._set(**values)

    def _transform(self, dataset: DataFrame) -> DataFrame:
        with value_errors():
            return super()._transform(dataset)

    def coefficientTable(self) -> DataFrame:
        """The coefficients by name, standardized, and for an unpenalised fit with their standard errors."""
        with value_errors():
            table: DataFrame = self._call_java("coefficientTable")
        return table

    def scores(self) -> DataFrame:
        """The table of cross-validation scores; empty if there was nothing to choose."""
        table: DataFrame = self._call_java("scores")
        return table


class Estimator(Stage, JavaEstimator[M]):
    _java_name: str

    def _start(self, values: dict[str, Any], *arguments: Any) -> None:
        bridge()
        self._java_obj = self._new_java_obj(f"ordinate.ml.{self._java_name}", self.uid, *arguments)
        self._transfer_params_from_java()
        self.setParams(**values)

    def _create_model(self, java_model: Any) -> M:
        model: M = JavaParams._from_java(java_model)
        return model

    def _fit(self, dataset: DataFrame) -> M:
        with value_errors():
            return self._create_model(self._fit_java(dataset))

    def path(self, dataset: DataFrame) -> DataFrame:
        """The regularization path: a row for each regParam, with its coefficients and its certificate."""
        with value_errors():
            return DataFrame(self._to_java().path(dataset._jdf), dataset.sparkSession)
