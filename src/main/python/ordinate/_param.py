"""How the generated Params take their values."""

from __future__ import annotations

import copy
import difflib
import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from pyspark.ml import Model
from pyspark.ml.param import Param, Params

from ordinate._session import bridge, has_jvm, to_json, value_errors

if TYPE_CHECKING:
    from typing_extensions import Self

# What MLlib and glmnet call some of the parameters.
_SYNONYMS = {"family": "loss", "alpha": "elasticNetParam", "nfolds": "numFolds"}


def _unsetting_first(values: Mapping[Any, Any]) -> list[tuple[Any, Any]]:
    """None also unsets a Param's companion by name, but not one that the same call gives."""
    return sorted(values.items(), key=lambda item: item[1] is not None)


class _Declaration(Param[Any]):
    default: Any


def declare(name: str, kind: str, default: Any, doc: str) -> Param[Any]:
    """A Param of one of the kinds in Kind.java."""
    param = _Declaration(Params._dummy(), name, doc, partial(_converted, name, kind))
    param.default = default
    return param


def _converted(name: str, kind: str, value: Any) -> Any:
    """The value in the parameter's own type. The rules are Java's, so without a JVM they wait for the server."""
    if name == "paramGrid" and isinstance(value, list | tuple):
        value = [{getattr(key, "name", key): each for key, each in point.items()} for point in value]
    if name == "initialModel" and isinstance(value, Model):
        start: Callable[[], str] | None = getattr(value, "_as_initial_model", None)
        if start is None:
            raise ValueError(f"initialModel must be one of Ordinate's models, not a {type(value).__name__}")
        return start()
    text = to_json(value)
    if has_jvm():
        with value_errors():
            return json.loads(bridge().checked(name, text))
    if isinstance(value, str):
        return [value] if kind == "STRINGS" and "," not in value else value
    if kind in ("NAMED", "NAMED_ROWS") or name == "paramGrid":
        return text
    plain = json.loads(text)
    return [plain] if kind in ("INTS", "DOUBLES") and not isinstance(plain, list) else plain


class Declared(Params):
    """Params whose values are converted and checked as Java's are."""

    def __init__(self) -> None:
        super().__init__()
        for param in self.params:
            if isinstance(param, _Declaration) and param.default is not None:
                self._defaultParamMap[param] = param.default

    def setParams(self, **values: Any) -> Self:
        """Sets Params by name; None unsets one."""
        for name, value in _unsetting_first(values):
            if not self.hasParam(name):
                wanted = _SYNONYMS.get(name, name)
                near = difflib.get_close_matches(wanted, [param.name for param in self.params], 1)
                hint = f"; did you mean {near[0]!r}?" if near else ""
                raise ValueError(f"{type(self).__name__} has no parameter {name!r}{hint}")
            self._set(**{name: value})
        return self

    def set(self, param: Param[Any], value: Any) -> None:
        """Sets one Param."""
        self._set(**{self._resolveParam(param).name: value})

    def clear(self, param: Param[Any]) -> None:
        """Unsets one Param."""
        self._paramMap.pop(self._resolveParam(param), None)

    def copy(self, extra: dict[Param[Any], Any] | None = None) -> Self:
        """A copy with the same uid, and with those of the extra values that are this stage's."""
        that = copy.copy(self)
        that._paramMap, that._defaultParamMap = dict(self._paramMap), dict(self._defaultParamMap)
        for param, value in _unsetting_first(extra or {}):
            if not isinstance(param, Param):
                raise TypeError(f"the keys of a map of values must be Params, not {param!r}")
            if self._testOwnParam(param.parent, param.name):
                that.set(param, value)
        return that

    def _set(self, **values: Any) -> Self:
        for given, value in values.items():
            # A Param has one type, so values by name go to a companion.
            rows = value if isinstance(value, list | tuple) else [value]
            by_name = any(isinstance(row, Mapping) for row in rows[:1]) and self.hasParam(f"{given}ByName")
            param = self.getParam(f"{given}ByName" if by_name else given)
            if value is None:
                self.clear(param)
                if self.hasParam(f"{given}ByName"):
                    self.clear(self.getParam(f"{given}ByName"))
            else:
                self._paramMap[param] = param.typeConverter(value)
        return self
