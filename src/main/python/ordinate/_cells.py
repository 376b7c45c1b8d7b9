"""The reading of a column's cells as levels or numbers. It mirrors `Levels`, `Variable` and `Keys` in Java.

A rule is applied once to each distinct cell, or to a whole array of numbers.
"""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timezone
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ordinate._text import DAY, EPOCH, SPACES, TextFormat

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

MISSING = "(missing)"
UNSEEN = -1

_EXACT_WHOLE = 2**53
_NUMERAL = re.compile(r"[-+]?(?=.{1,400}$)([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]{1,3})?")
_PLAIN_NUMERAL = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?")
_ZERO_FRACTION = re.compile(r"(-?[0-9]+)[.]0+")
_DECIMAL_COMMA = re.compile("-?[0-9]+,[0-9]+")
_DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIMESTAMP = re.compile(f"({_DATE})[T ]([0-9]{{2}}:[0-9]{{2}}:[0-9]{{2}})(?:([.][0-9]{{0,8}}[1-9])0*|[.]0+)?Z?")
_CANONICAL_TIME = re.compile(f"{_DATE}( [0-9:.]+)?")


def distinct(column: Any) -> tuple[Indices, list[Any]]:
    """Some cells, of which the last is None, and for each row the place of its own among them, or -1 for the last."""
    cells: Iterable[Any]
    if hasattr(column, "cat"):
        codes, cells = column.cat.codes.to_numpy(), np.asarray(column.cat.categories)
    elif hasattr(column, "factorize"):
        codes, found = column.factorize()
        cells = np.asarray(found)
    elif column.dtype != object:
        cells, codes = np.unique(column, return_inverse=True)
    else:
        # 1, 1.0 and True are equal in Python.
        places: dict[tuple[type, Any], int] = {}
        codes = np.fromiter((places.setdefault((type(cell), cell), len(places)) for cell in column), np.intp)
        cells = [cell for _, cell in places]
    return codes, [*map(_typed, cells), None]


def _typed(cell: Any) -> Any:
    """None for a null; else text, a boolean, a number that is not NaN, or a time in UTC without a zone."""
    if isinstance(cell, np.datetime64):
        cell = cell.astype("datetime64[us]").item()
    if cell is None or type(cell).__name__ in ("NAType", "NaTType") or (_kind(cell) == "numbers" and math.isnan(cell)):
        return None
    if isinstance(cell, datetime):
        time = cell.astimezone(timezone.utc) if cell.tzinfo else cell
        return datetime.combine(time.date(), time.time())
    if isinstance(cell, date):
        return datetime(cell.year, cell.month, cell.day)
    return cell.item() if isinstance(cell, np.generic) and not isinstance(cell, np.float32) else cell


def _kind(cell: Any) -> str:
    if isinstance(cell, str):
        return "text"
    if isinstance(cell, bool | np.bool_):
        return "booleans"
    if isinstance(cell, int | float | Decimal | np.integer | np.floating) and not isinstance(cell, np.timedelta64):
        return "numbers"
    if isinstance(cell, date):
        return "dates"
    raise ValueError(f"a {type(cell).__name__} is not a string, a number, a boolean or a date")


def canonical(cell: Any) -> str:
    """Text trimmed and in NFC, a number without an exponent or needless zeros, a time, or at midnight its date."""
    kind = _kind(cell)
    if kind == "booleans":
        return str(cell).lower()
    if kind == "numbers":
        digits = format(Decimal(str(cell)), "f")
        return digits.rstrip("0").rstrip(".") if "." in digits else digits
    text = cell.isoformat(" ") if kind == "dates" else unicodedata.normalize("NFC", cell.strip(SPACES))
    if whole := _ZERO_FRACTION.fullmatch(text):
        return whole[1]
    if time := _TIMESTAMP.fullmatch(text):
        return f"{time[1]} {time[2]}{time[3] or ''}".removesuffix(" 00:00:00")
    return text


@dataclass
class _Index:
    """As `Levels.Index` in Java."""

    aliases: dict[str, int]
    values: dict[float, int]
    floats: dict[float, int]
    booleans: dict[bool, int]
    kinds: set[str]


class Levels:
    """A cell finds its level by its exact text, then by its canonical text, and then by its value as a number."""

    def __init__(self, levels: list[str]) -> None:
        self.levels = levels
        self.exact = {level: slot for slot, level in enumerate(levels)}

    def find(self, cell: Any) -> int:
        """The slot of a cell that is not None. One of a kind that no level has is refused."""
        kind = _kind(cell)
        if kind == "text":
            return self.exact[cell] if cell in self.exact else self._find_text(canonical(cell))
        if kind not in self._index.kinds:
            examples = ", ".join([repr(level) for level in self.levels[:4] if level != MISSING][:3])
            raise ValueError(f"it holds {kind}, but in training it had values such as {examples}")
        if kind == "booleans":
            return self._index.booleans.get(cell, UNSEEN)
        if isinstance(cell, float | np.float32):
            rounded = self._index.floats.get(float(cell), UNSEEN) if isinstance(cell, np.float32) else UNSEEN
            return self._index.values.get(float(cell), rounded)
        slot = self._find_canonical(canonical(cell))
        return self._find_small(float(cell)) if slot == UNSEEN and kind == "numbers" else slot

    def _find_text(self, text: str) -> int:
        slot = self._find_canonical(text)
        return self._find_small(float(text)) if slot == UNSEEN and "." in text and _NUMERAL.fullmatch(text) else slot

    def _find_canonical(self, text: str) -> int:
        return self.exact[text] if text in self.exact else self._index.aliases.get(text, UNSEEN)

    def _find_small(self, value: float) -> int:
        return self._index.values.get(value, UNSEEN) if abs(value) < _EXACT_WHOLE else UNSEEN

    @cached_property
    def _index(self) -> _Index:
        index = _Index({}, {}, {}, {}, {"text"})
        numerals = []
        for slot, text in enumerate(map(canonical, self.levels)):
            index.aliases.setdefault(text, slot)
            if _NUMERAL.fullmatch(text) or text in ("NaN", "Infinity", "-Infinity"):
                numerals.append((len(text) if _PLAIN_NUMERAL.fullmatch(self.levels[slot]) else math.inf, slot, text))
            elif text.lower() in ("true", "false"):
                index.booleans.setdefault(text.lower() == "true", self.exact.get(text.lower(), slot))
            elif _CANONICAL_TIME.fullmatch(text):
                index.kinds.add("dates")
        _add_numerals(index, [(slot, text) for _, slot, text in sorted(numerals)])
        index.kinds |= {kind for kind, found in [("numbers", numerals), ("booleans", index.booleans)] if found}
        if set(self.levels) <= {MISSING}:
            index.kinds |= {"numbers", "booleans", "dates"}
        return index


def _add_numerals(index: _Index, numerals: list[tuple[int, str]]) -> None:
    """Takes the slot and the text of each, in the order of preference."""
    wholes: dict[float, set[int]] = {}
    for slot, text in numerals:
        index.values.setdefault(float(text), slot)
        if abs(float(text)) >= _EXACT_WHOLE and re.fullmatch("[-+]?[0-9]+", text):
            index.aliases.setdefault(str(int(text)), slot)
            wholes.setdefault(float(text), set()).add(int(text))
    with np.errstate(over="ignore"):
        nearest = np.array([float(text) for _, text in numerals]).astype(np.float32).tolist()
    for (slot, _), rounded in zip(numerals, nearest, strict=True):
        if math.isfinite(rounded) and rounded != 0 and rounded not in index.values:
            (index.floats if rounded.is_integer() else index.values).setdefault(rounded, slot)
    # A double cannot tell which of two long ids it was rounded from.
    index.values = {value: slot for value, slot in index.values.items() if len(wholes.get(value, ())) < 2}
    for flag in (False, True):
        if float(flag) in index.values:
            index.booleans.setdefault(flag, index.values[float(flag)])


@dataclass(frozen=True)
class Variable:
    """One column, as a model knows it."""

    name: str
    type: str
    text: TextFormat
    levels: Levels
    mean: float = math.nan
    has_gaps: bool = False

    @property
    def slots(self) -> int:
        return len(self.levels.levels) if self.type == "levels" else 1 + self.has_gaps

    def read_levels(self, column: Any) -> tuple[Indices, Mask]:
        """The slot of each row, and whether it is a gap."""
        codes, cells = distinct(column)
        gaps = np.array([self._is_gap(cell) for cell in cells])
        gap_slot = self.levels.exact.get(MISSING, UNSEEN)
        slots = [gap_slot if gap else self._slot(cell) for cell, gap in zip(cells, gaps, strict=True)]
        return np.array(slots, np.intp).take(codes), gaps.take(codes)

    def _slot(self, cell: Any) -> int:
        # Where the training file had decimal commas, its levels have points.
        is_new = self.text.decimal == "," and isinstance(cell, str) and cell not in self.levels.exact
        return self.levels.find(
            cell.replace(",", ".") if is_new and _DECIMAL_COMMA.fullmatch(cell.strip(SPACES)) else cell
        )

    def _is_gap(self, cell: Any) -> bool:
        if isinstance(cell, str):
            return cell.strip(SPACES) == MISSING or (cell not in self.levels.exact and self.text.is_missing(cell))
        return cell is None or (_kind(cell) == "numbers" and float(cell) in self.text.missing_numbers)

    def read_numbers(self, column: Any) -> Floats:
        """The value of each row: NaN for a gap, and infinity for text that cannot be read."""
        if self.type == "number" and column.dtype.kind in "iufb":
            plain = isinstance(column.dtype, np.dtype)
            numbers = np.asarray(column, float) if plain else column.to_numpy(float, na_value=np.nan)
            marks = self.text.missing_numbers
            return np.where(np.isin(numbers, marks), np.nan, numbers) if marks else numbers
        if self.type == "date" and column.dtype.kind == "M" and isinstance(column.dtype, np.dtype):
            since = np.asarray(column).astype("datetime64[us]") - np.datetime64(0, "us")
            return np.asarray(since / np.timedelta64(1, "D"))
        codes, cells = distinct(column)
        return np.array([self._number(cell) for cell in cells], float).take(codes)

    def _number(self, cell: Any) -> float:
        if cell is None:
            return math.nan
        kind = _kind(cell)
        if kind in ("numbers", "booleans") and float(cell) in self.text.missing_numbers:
            return math.nan
        # Where dates were written as 20241231, other readers take them for numbers.
        if kind == "text" or (
            kind == "numbers" and self.type == "date" and re.fullmatch("[yuMdHms]+", self.text.pattern)
        ):
            number = self.text.number(cell if kind == "text" else canonical(cell))
            return math.inf if number is None else number
        if (kind == "dates") != (self.type == "date"):
            raise ValueError(f"it holds {kind}, but in training it held {self.type}s")
        return float((cell - EPOCH) / DAY if kind == "dates" else cell)


def read_keys(values: Levels, column: Any) -> Indices:
    """The slot of each row's key. The null key has the slot after the values, and NaN and empty text find it too."""
    null = len(values.levels)
    codes, cells = distinct(column)
    slots = []
    for cell in cells:
        slot = null if cell is None else values.find(cell)
        slots.append(null if slot == UNSEEN and isinstance(cell, str) and not cell.strip(SPACES) else slot)
    found: Indices = np.array(slots, np.intp).take(codes)
    if "NaN" in values.exact:
        found[_is_nan(column)] = values.exact["NaN"]
    return found


def _is_nan(column: Any) -> Mask:
    """Outside a column of plain floats, the NaN of pandas stands for null."""
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "f":
        return np.asarray(np.isnan(column))
    if hasattr(column, "iloc"):
        return np.zeros(len(column), bool)
    return np.array([isinstance(cell, float | np.floating) and math.isnan(cell) for cell in column], bool)
