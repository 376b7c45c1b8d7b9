"""The rows of a table as a model reads them, and their scores. It mirrors `RowScorer` in Java, a column at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from ordinate._cells import UNSEEN, Floats, Indices, Mask, Variable
from ordinate._model_file import Coefficients, ModelFile, Term, positions

T = TypeVar("T")


class Table:
    """Some columns of a pandas frame, of a dict of columns or of one row's cells, or of a list of such rows."""

    def __init__(self, data: Any, names: list[str], vector: str | None) -> None:
        is_records = isinstance(data, Sequence) and all(isinstance(row, Mapping) for row in data)
        if is_records:
            data = {name: [row[name] for row in data] for name in names if all(name in row for row in data)}
        elif not hasattr(data, "keys") or hasattr(data, "tocsr"):
            if vector is None:
                raise TypeError(
                    f"the data must be a pandas frame, a dict or a list of dicts, not a {type(data).__name__}"
                )
            data = {vector: data}
        if absent := [name for name in names if name not in data]:
            raise ValueError(f"no column {absent[0]!r}; the model reads {', '.join(names)}")
        self.columns = {name: _vectors(data[name]) if name == vector else _cells(name, data[name]) for name in names}
        lengths = {column.shape[0] for column in self.columns.values()}
        if len(lengths) > 1:
            raise ValueError(f"the columns have different lengths: {sorted(lengths)}")
        self.size: int = lengths.pop()

    def read(self, name: str, reader: Callable[[Any], T]) -> T:
        try:
            return reader(self.columns[name])
        except (ValueError, TypeError, OverflowError) as fault:
            raise ValueError(f"column {name!r}: {fault}") from None

    def cell(self, name: str, row: int) -> str:
        column = self.columns[name]
        cell = column.iloc[row] if hasattr(column, "iloc") else column[row]
        return repr(str(cell)) if isinstance(cell, str) else str(cell)


def _objects(cells: Sequence[Any]) -> Any:
    return np.fromiter(cells, object, len(cells))


def _cells(name: str, column: Any) -> Any:
    """A pandas series or an array. NumPy would turn a list of text and NaN into text alone."""
    if isinstance(column, list | tuple | range):
        return _objects(column)
    if not hasattr(column, "iloc"):
        column = np.atleast_1d(column) if hasattr(column, "__array__") else _objects([column])
    if column.ndim != 1:
        raise ValueError(f"column {name!r} must have one cell for each row, not the shape {column.shape}")
    return column


def _vectors(column: Any) -> Any:
    """A matrix, dense or sparse, or an array with a vector for each row."""
    if hasattr(column, "tocsr"):
        return column.tocsr()
    if isinstance(column, np.ndarray) and column.dtype != object:
        return np.atleast_2d(column)
    is_one = column is None or isinstance(column, Mapping) or hasattr(column, "toArray")
    rows = [column] if is_one else list(column)
    return _objects([rows] if rows and isinstance(rows[0], int | float) and not math.isnan(rows[0]) else rows)


class Rows:
    """The cells of a table's rows. Only those that are `wanted` can be an error, and those `scored` have scores."""

    def __init__(self, model: ModelFile, table: Table, wanted: Mask) -> None:
        self._model = model
        self._table = table
        self._skips = model.missing == "skip"
        self.scored = wanted.copy()
        self._wanted = wanted
        self._offsets = self._read_offsets()
        self._slots: dict[str, Indices] = {}
        self._numbers: dict[str, Floats] = {}
        self._gaps: dict[str, Mask] = {}
        self.unseen: dict[str, Mask] = {}
        for variable in model.variables.values():
            read = self._read_levels if variable.type == "levels" else self._read_numbers
            read(variable)
        if model.terms[0].kind == "vector":
            self._entries = self._read_vectors(model.terms[0])
        for name, unseen in self.unseen.items():
            if model.unseen_levels == "error":
                advice = ", a level that the training rows did not have; see unseenLevels"
                self._refuse(unseen & self.scored, name, advice)
            elif model.unseen_levels == "skip":
                self.scored &= ~unseen

    def _refuse(self, bad: Mask, name: str, why: str) -> None:
        if (bad := bad & self._wanted).any():
            row = int(bad.argmax())
            raise ValueError(f"row {row}: column {name!r} is {self._table.cell(name, row)}{why}")

    def _skip_or_refuse(self, bad: Mask, name: str, why: str) -> None:
        if not self._skips:
            self._refuse(bad, name, why)
        self.scored &= ~bad

    def _finite(self, variable: Variable) -> tuple[Floats, Mask | None]:
        """A column's numbers, with 0 where they are not finite, and its gaps if it has any that are not skipped."""
        numbers = self._table.read(variable.name, variable.read_numbers)
        finite = np.isfinite(numbers)
        if finite.all():
            return numbers, None
        gaps = np.isnan(numbers)
        wanted = "a date" if variable.type == "date" else "a finite number"
        self._skip_or_refuse(
            ~finite if self._skips else ~finite & ~gaps, variable.name, f", not {wanted} as in training"
        )
        return np.where(finite, numbers, 0.0), None if self._skips or not gaps.any() else gaps

    def _read_offsets(self) -> Floats | float:
        total: Floats | float = 0.0
        for variable in filter(None, (self._model.offset, self._model.exposure)):
            numbers, gaps = self._finite(variable)
            if gaps is not None:
                if self._model.missing == "error":
                    self._refuse(gaps, variable.name, "")
                self.scored &= ~gaps
            if variable is self._model.exposure:
                bad = numbers <= 0
                if bad.any():
                    self._skip_or_refuse(bad if gaps is None else bad & ~gaps, variable.name, ", but must be positive")
                    numbers = np.where(bad, 1.0, numbers)
                numbers = np.log(numbers)
            total = numbers + total
        return total

    def _read_levels(self, variable: Variable) -> None:
        slots, gaps = self._table.read(variable.name, variable.read_levels)
        self._slots[variable.name] = slots
        self.unseen[variable.name] = slots == UNSEEN
        if self._skips:
            self.scored &= ~gaps
            self.unseen[variable.name] &= ~gaps

    def _read_numbers(self, variable: Variable) -> None:
        numbers, gaps = self._finite(variable)
        if gaps is not None and math.isnan(variable.mean):
            advice = "; to predict rows with missing values, fit with missing set to impute or skip"
            self._refuse(gaps, variable.name, advice)
        elif gaps is not None:
            numbers[gaps] = variable.mean
            if variable.has_gaps:
                self._gaps[variable.name] = gaps
        self._numbers[variable.name] = numbers

    def _read_vectors(self, term: Term) -> tuple[Indices | None, Indices, Floats]:
        """The row, the place and the value of each entry; or None, the places and a dense matrix."""
        name = term.columns[0]
        rows, places, values, misfits = self._table.read(name, lambda column: _entries(column, term.size))
        self._skip_or_refuse(misfits, name, f", not a vector of {term.size} features")
        finite = np.isfinite(values)
        if not finite.all():
            bad = ~finite.all(axis=1) if rows is None else np.bincount(rows[~finite], minlength=len(misfits)) > 0
            self._skip_or_refuse(np.asarray(bad), name, ", which has an entry that is not finite")
            values = np.where(finite, values, 0.0)
        return rows, np.where(places < term.size, places, -1), values

    def score(self, fits: Indices | int, intercepts: Floats, by_term: list[Coefficients]) -> Floats:
        """One score of every row, given the number of its fit."""
        total = np.zeros(self._table.size)
        for term, coefficients in zip(self._model.terms, by_term, strict=True):
            self._add(term, fits, coefficients, total)
        total += intercepts.take(fits)
        total += self._offsets
        return total

    def contributions(self, fits: Indices | int, by_term: list[Coefficients]) -> dict[str, Floats]:
        """What each term adds to that score, by its name."""
        shares: dict[str, Floats] = {}
        for term, coefficients in zip(self._model.terms, by_term, strict=True):
            self._add(term, fits, coefficients, shares.setdefault(":".join(term.columns), np.zeros(self._table.size)))
        return shares

    def _add(self, term: Term, fits: Indices | int, coefficients: Coefficients, total: Floats) -> None:
        if term.kind == "vector":
            total += self._vector_product(fits, coefficients)
            return
        for places, values in self._features(term):
            total += coefficients.at(fits, places) if values is None else coefficients.at(fits, places) * values

    def _vector_product(self, fits: Indices | int, coefficients: Coefficients) -> Floats:
        rows, places, values = self._entries
        if rows is not None:
            products = values * coefficients.at(fits if isinstance(fits, int) else fits[rows], places)
            return np.asarray(np.bincount(rows, products, self._table.size), float)
        if isinstance(fits, int):
            return values @ coefficients.at(fits, places)
        return np.asarray(np.einsum("ij,ij->i", values, coefficients.at(fits[:, None], places)))

    def _features(self, term: Term) -> Iterator[tuple[Indices | int, Floats | None]]:
        """A feature's place in each row, and its value unless that is 1. A gap makes two: a mean and an indicator."""
        first, *others = term.columns
        for key, values in self._factors(term, first):
            if not others:
                yield key, values
                continue
            for keys, product in self._products(term, key, values, others):
                if product is not None and not (finite := np.isfinite(product)).all():
                    self._skip_or_refuse(~finite & self.scored, first, f", so {':'.join(term.columns)} overflows")
                yield positions(term.keys, np.asarray(keys)), product

    def _factors(self, term: Term, name: str) -> Iterator[tuple[Indices | int, Floats | None]]:
        if name in self._slots:
            yield self._slots[name], None
            return
        numbers = self._numbers[name]
        if term.points is None:
            yield 0, numbers
        elif term.kind == "steps":
            yield np.searchsorted(term.points, numbers, "right"), None
        else:
            yield from _between_knots(term.points, numbers)
        if name in self._gaps:
            yield max(1, term.curve_slots()), self._gaps[name].astype(float)

    def _products(
        self, term: Term, key: Indices | int, values: Floats | None, names: list[str]
    ) -> Iterator[tuple[Indices | int, Floats | None]]:
        if not names:
            yield key, values
            return
        radix = term.radix(self._model.variables[names[0]])
        for slot, factor in self._factors(term, names[0]):
            longer = np.where((np.asarray(key) < 0) | (np.asarray(slot) < 0), UNSEEN, key * radix + slot)
            product = factor if values is None else values if factor is None else values * factor
            yield from self._products(term, longer, product, names[1:])


def _between_knots(knots: Floats, numbers: Floats) -> Iterator[tuple[Indices, Floats]]:
    """The two knots that each number lies between, and their shares of it."""
    inside = np.clip(numbers, knots[0], knots[-1])
    slots = np.searchsorted(knots, inside, "right") - 1
    shares = (inside - knots[slots]) / np.append(np.diff(knots), 1.0)[slots]
    yield slots, 1 - shares
    yield np.minimum(slots + 1, len(knots) - 1), shares


def _entries(column: Any, width: int) -> tuple[Indices | None, Indices, Floats, Mask]:
    """As `Rows._read_vectors`, and then the rows that are null, or dense and of another width."""
    size = column.shape[0]
    if hasattr(column, "tocoo"):
        sparse = column.tocoo()
        return sparse.row.astype(np.intp), sparse.col.astype(np.intp), sparse.data.astype(float), np.zeros(size, bool)
    if column.dtype != object:
        if column.ndim != 2 or column.shape[1] != width:
            raise ValueError(f"the model has {width} features, but the matrix has the shape {column.shape}")
        return None, np.arange(width), column.astype(float, copy=False), np.zeros(size, bool)
    vectors = [_vector(cell, width) for cell in column]
    empty = (np.zeros(0, np.intp), np.zeros(0))
    places, values = zip(empty, *(vector or empty for vector in vectors), strict=True)
    rows = np.repeat(np.arange(size), [len(own) for own in places[1:]])
    return rows, np.concatenate(places), np.concatenate(values), np.array([own is None for own in vectors], bool)


def _vector(cell: Any, width: int) -> tuple[Indices, Floats] | None:
    """Takes a list, an array, a dict from index to value, or a vector of PySpark."""
    if isinstance(cell, Mapping):
        places = np.array([int(index) for index in cell], np.intp)
        if (places < 0).any():
            raise ValueError("the index of a feature must be a whole number from 0")
        return places, np.array(list(cell.values()), float)
    if hasattr(cell, "indices"):
        return np.asarray(cell.indices, np.intp), np.asarray(cell.values, float)
    values = np.asarray(cell.toArray() if hasattr(cell, "toArray") else cell, float)
    return (np.arange(width), values) if values.shape == (width,) else None
