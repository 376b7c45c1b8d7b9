"""Reads and checks an exported model. It mirrors `ModelReader` in Java, and `docs/model-file.md` describes the JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ordinate._cells import Floats, Indices, Levels, Variable
from ordinate._text import SPACES, TextFormat

Key = tuple[str | None, ...]

_FORMAT = "ordinate-model"
_VERSION = 1
_LARGEST_INDEX = 2**31 - 1
_LINKS = ("identity", "log", "logit", "sign", "softmax")

# A term's coefficients are unpacked for lookup if that takes no more than so many doubles, or so many for each nonzero.
_UNPACKED = 1 << 16
_UNPACKED_PER_NONZERO = 16


@dataclass(frozen=True)
class _Json:
    """A value with its place in the document, for the message that refuses it. It is None if it is not there."""

    place: str
    value: Any

    def must_be(self, wanted: str) -> ValueError:
        return ValueError(f"{self.place} is missing" if self.value is None else f"{self.place} must be {wanted}")

    def of_type(self, kind: type, wanted: str) -> Any:
        if type(self.value) is not kind:
            raise self.must_be(wanted)
        return self.value

    def __getitem__(self, member: str) -> _Json:
        return _Json(f"{self.place}.{member}".lstrip("."), self.of_type(dict, "an object").get(member))

    def items(self, count: int | None = None) -> list[_Json]:
        items = self.of_type(list, "a list")
        if count is not None and len(items) != count:
            raise self.must_be(f"a list of {count}, not of {len(items)}")
        return [_Json(f"{self.place}[{k}]", item) for k, item in enumerate(items)]

    def text(self, otherwise: str | None = None) -> str:
        return otherwise if self.value is None and otherwise is not None else str(self.of_type(str, "text"))

    def choice(self, words: Collection[str]) -> str:
        if self.text() not in words:
            raise self.must_be("one of " + ", ".join(words))
        return self.text()

    def known(self, what: str, words: Collection[str]) -> str:
        if self.text() not in words:
            raise _unknown(f"the {what} {self.text()!r} of {self.place}")
        return self.text()

    def distinct_texts(self) -> list[str]:
        texts: list[str] = self.of_type(list, "a list")
        if any(type(text) is not str for text in texts) or len(set(texts)) < len(texts):
            raise self.must_be("a list of different texts")
        return texts

    def number(self) -> float:
        if type(self.value) is not float or not math.isfinite(self.value):
            raise self.must_be("a finite number")
        return self.value

    def numbers(self) -> Floats:
        if any(type(each) is not float or not math.isfinite(each) for each in self.of_type(list, "a list")):
            raise self.must_be("a list of finite numbers")
        return np.array(self.value, float)

    def index(self, bound: int) -> int:
        if not self.number().is_integer() or not 0 <= self.number() < bound:
            raise self.must_be(f"a whole number from 0 to {bound - 1}")
        return int(self.number())


def _unknown(what: str) -> ValueError:
    return ValueError(f"this Ordinate does not know {what}; unless the file is damaged, use a newer one")


@dataclass(frozen=True)
class Term:
    """`keys` has a product's combinations of slots, each as the digits of one number, in ascending order.

    `points` has the cuts or the knots of a curve, which is over the last column.
    """

    kind: str
    columns: list[str]
    size: int
    keys: Indices
    points: Floats | None = None

    def curve_slots(self) -> int:
        """The bands or the knots."""
        return 0 if self.points is None else len(self.points) + (self.kind == "steps")

    def radix(self, variable: Variable) -> int:
        """The number of slots of one of its columns."""
        return variable.slots + (0 if self.points is None or variable.type == "levels" else self.curve_slots() - 1)


class Coefficients:
    """Those of one term and one score, in each of some fits."""

    def __init__(self, size: int, by_fit: list[tuple[Indices, Floats]]) -> None:
        # Each fit's coefficients follow a 0, which is that of the place -1.
        self._stride = size + 1
        self._cells = np.concatenate([k * self._stride + 1 + places for k, (places, _) in enumerate(by_fit)])
        self._values = np.concatenate([values for _, values in by_fit])
        self._unpacked = None
        if len(by_fit) * self._stride <= max(_UNPACKED, _UNPACKED_PER_NONZERO * len(self._values)):
            self._unpacked = np.zeros(len(by_fit) * self._stride)
            self._unpacked[self._cells] = self._values

    def at(self, fits: Indices | int, places: Indices | int) -> Floats:
        """The coefficient of each row, given its fit and its feature's place in the term."""
        cells = places + (fits * self._stride + 1)
        if self._unpacked is not None:
            return np.asarray(self._unpacked.take(cells))
        return np.append(self._values, 0.0).take(positions(self._cells, np.asarray(cells)))


def positions(ascending: Indices, wanted: Indices) -> Indices:
    """The place of each wanted number in an ascending array, or -1."""
    found = np.searchsorted(ascending, wanted)
    return np.where(np.append(ascending, -1).take(found) == wanted, np.where(found < len(ascending), found, -1), -1)


@dataclass(frozen=True)
class Curve:
    """The logarithm of a stratum's cumulative baseline hazard, from each of some times on."""

    times: Floats
    log_hazards: Floats

    def at(self, times: Floats) -> Floats:
        return np.append(-np.inf, self.log_hazards).take(np.searchsorted(self.times, times, side="right"))


@dataclass(frozen=True)
class Family:
    """The fits that turn their scores into predictions alike.

    `intercepts` and `coefficients` are by score, and `baselines` by fit and stratum.
    """

    link: str
    classes: list[Any]
    keys: list[Key]
    intercepts: list[Floats]
    coefficients: list[list[Coefficients]]
    baselines: list[dict[int, Curve]]


class ModelFile:
    """All that a prediction depends on."""

    def __init__(self, document: bytes, name: str) -> None:
        try:
            root = _Json("", json.loads(document, parse_int=float, object_pairs_hook=_members))
        except (ValueError, RecursionError) as fault:
            raise ValueError(f"{name}: not valid JSON: {fault}") from None
        if not isinstance(root.value, dict) or root["format"].value != _FORMAT:
            raise ValueError(f"{name} is not a model that Ordinate has exported")
        try:
            self._read(root)
        except ValueError as fault:
            raise ValueError(f"{name} cannot be read as a model: {fault}") from None

    def _read(self, root: _Json) -> None:
        if (version := root["version"].index(_LARGEST_INDEX)) != _VERSION:
            raise _unknown(f"version {version} of the format")
        self.missing = root["missing"].choice(["error", "impute", "skip"])
        self.unseen_levels = root["unseenLevels"].choice(["ignore", "error", "skip"])
        formats = [_text_format(each) for each in root["textFormats"].items()]
        self.offset, self.exposure = (
            None if root[role].value is None else _number(root[role], formats) for role in ("offset", "exposure")
        )
        survival = root["survival"]
        self.survival_times = None if survival.value is None else survival["times"].numbers()
        self.strata = None
        if survival.value is not None and survival["strata"].value is not None:
            survival["strata"]["type"].choice(["levels"])
            self.strata = _variable(survival["strata"], formats)
        self.variables: dict[str, Variable] = {}
        for column in root["columns"].items():
            if column["name"].text() in self.variables:
                raise column["name"].must_be("a name that no other column has")
            self.variables[column["name"].text()] = _variable(column, formats)
        terms = root["terms"].items()
        if not terms:
            raise root["terms"].must_be("a list of one or more")
        self.terms = [self._term(term, len(terms) == 1) for term in terms]
        self.key_columns = root["keys"].distinct_texts()
        self.thresholds = root["thresholds"].numbers()
        if (self.thresholds < 0).any():
            raise root["thresholds"].must_be("a list of numbers that are not negative")
        alike: dict[tuple[str, tuple[Any, ...]], list[_Json]] = {}
        for model in root["models"].items():
            link = model["link"].known("link", _LINKS)
            alike.setdefault((link, self._classes(model["classes"], link)), []).append(model)
        self.families = [self._family(link, list(classes), models) for (link, classes), models in alike.items()]
        keys = [key for family in self.families for key in family.keys]
        if not keys or len(set(keys)) < len(keys):
            raise root["models"].must_be("a list of one or more, with different keys")
        unfitted = root["unfittedKeys"]
        self.unfitted_keys = [] if unfitted.value is None else [self._key(key) for key in unfitted.items()]

    def _term(self, term: _Json, is_alone: bool) -> Term:
        kind = term["kind"].known("kind", ["linear", "levels", "product", "steps", "smooth", *["vector"] * is_alone])
        none = np.zeros(0, np.intp)
        if kind == "vector":
            return Term(kind, [term["columns"].items(1)[0].text()], term["size"].index(_LARGEST_INDEX), none)
        factors = []
        for column in term["columns"].items():
            if column.text() not in self.variables:
                raise column.must_be("the name of one of the columns")
            factors.append(self.variables[column.text()])
        names = [factor.name for factor in factors]
        bare = Term(kind, names, 0, none, _points(term, kind, factors) if kind in ("steps", "smooth") else None)
        if bare.points is not None and len(factors) == 1:
            return replace(bare, size=bare.radix(factors[0]))
        if kind in ("linear", "levels"):
            if len(factors) != 1 or (factors[0].type == "levels") != (kind == "levels"):
                raise term["columns"].must_be("one column of a type that fits the kind")
            return Term(kind, names, factors[0].slots, none)
        if len(factors) < 2 or math.prod(map(bare.radix, factors)) >= 2**63:
            raise term["columns"].must_be("a list of two or more, with fewer than 2^63 combinations")
        keys = []
        for combination in term["slots"].items():
            key = 0
            for slot, factor in zip(combination.items(len(factors)), factors, strict=True):
                key = key * bare.radix(factor) + slot.index(bare.radix(factor))
            keys.append(key)
        if any(first >= second for first, second in pairwise(keys)):
            raise term["slots"].must_be("in ascending order")
        return replace(bare, size=len(keys), keys=np.array(keys, np.intp))

    def _classes(self, member: _Json, link: str) -> tuple[Any, ...]:
        classes = tuple(member.of_type(list, "a list"))
        counted = len(classes) >= 2 if link == "softmax" else len(classes) == (2 if link in ("logit", "sign") else 0)
        plain = any(all(type(label) is kind for label in classes) for kind in (str, float, bool))
        if not counted or not plain or len(set(classes)) < len(classes):
            raise member.must_be("a list of different labels of one type, as many as the link needs")
        if len(self.thresholds) and (len(self.thresholds) != len(classes) or link == "sign"):
            raise ValueError(f"thresholds needs a probability for each of its {len(self.thresholds)} entries")
        return classes

    def _family(self, link: str, classes: list[Any], models: list[_Json]) -> Family:
        outputs = len(classes) if link == "softmax" else 1
        intercepts, coefficients = [], []
        for scores in zip(*(model["scores"].items(outputs) for model in models), strict=True):
            intercepts.append(np.array([score["intercept"].number() for score in scores]))
            by_term = zip(*(score["coefficients"].items(len(self.terms)) for score in scores), strict=True)
            coefficients.append(
                [
                    Coefficients(term.size, [_nonzeros(own, term.size) for own in by_fit])
                    for term, by_fit in zip(self.terms, by_term, strict=True)
                ]
            )
        baselines = [self._baseline(model["baselineHazard"]) for model in models if self.survival_times is not None]
        keys = [self._key(model["key"]) for model in models]
        return Family(link, classes, keys, intercepts, coefficients, baselines)

    def _baseline(self, member: _Json) -> dict[int, Curve]:
        curves: dict[int, Curve] = {}
        for curve in member.items():
            stratum = curve["stratum"].index(self.strata.slots if self.strata else 1)
            if stratum <= next(reversed(curves), -1):
                raise member.must_be("in the ascending order of its strata")
            times, log_hazards = curve["times"].numbers(), curve["logHazards"].numbers()
            if len(times) != len(log_hazards) or (np.diff(times) <= 0).any():
                raise curve["times"].must_be("an ascending list, with a time for each of logHazards")
            curves[stratum] = Curve(times, log_hazards)
        return curves

    def _key(self, key: _Json) -> Key:
        if not key.of_type(dict, "an object").keys() <= set(self.key_columns):
            raise key.must_be("an object whose members are among the keys")
        return tuple(None if key[name].value is None else key[name].text() for name in self.key_columns)


def _points(term: _Json, kind: str, factors: list[Variable]) -> Floats:
    if [factor.type == "levels" for factor in factors] != [*[True] * (len(factors) - 1), False]:
        raise term["columns"].must_be("any columns of levels, and then one of numbers or dates")
    member = term["knots" if kind == "smooth" else "cuts"]
    points = member.numbers()
    has_span = len(points) > 0 and math.isfinite(float(points[-1]) - float(points[0]))
    if (points[1:] <= points[:-1]).any() or (kind == "smooth" and not has_span):
        raise member.must_be("an ascending list of numbers")
    return points


def _members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a member is given twice")
    return members


def _text_format(parts: _Json) -> TextFormat:
    return TextFormat(
        parts["form"].choice(["text", "number", "duration", "date"]),
        frozenset({"", *(mark.strip(SPACES) for mark in parts["missing"].distinct_texts())}),
        "" if parts["decimal"].value is None else parts["decimal"].choice([".", ","]),
        parts["symbol"].text(""),
        parts["pattern"].text(""),
    )


def _number(column: _Json, formats: list[TextFormat]) -> Variable:
    return Variable(column["name"].text(), "number", formats[column["textFormat"].index(len(formats))], Levels([]))


def _variable(column: _Json, formats: list[TextFormat]) -> Variable:
    name, kind = column["name"].text(), column["type"].choice(["number", "date", "levels"])
    text = formats[column["textFormat"].index(len(formats))]
    if kind == "levels":
        return Variable(name, kind, text, Levels(column["levels"].distinct_texts()))
    if column["mean"].value is None:
        return Variable(name, kind, text, Levels([]))
    has_gaps = column["gapIndicator"].of_type(bool, "true or false")
    return Variable(name, kind, text, Levels([]), column["mean"].number(), has_gaps)


def _nonzeros(term: _Json, size: int) -> tuple[Indices, Floats]:
    if not isinstance(term.value, dict):
        values = term.numbers()
        if len(values) != size:
            raise term.must_be(f"a list of {size}, not of {len(values)}")
        return np.flatnonzero(values), values[values != 0]
    places, values = term["places"].numbers(), term["values"].numbers()
    if len(places) != len(values) or (places % 1).any() or (np.diff(places, prepend=-1, append=size) <= 0).any():
        raise term["places"].must_be(f"an ascending list of whole numbers below {size}, one for each value")
    return places.astype(np.intp), values
