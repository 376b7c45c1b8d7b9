"""Scores with an exported model, as `transform` does. It needs NumPy alone: no Spark, no Java and no SciPy."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ordinate._cells import UNSEEN, Floats, Indices, Levels, Mask, read_keys
from ordinate._model_file import Family, Key, ModelFile, positions
from ordinate._rows import Rows, Table

__all__ = ["Scorer", "load"]


def load(file: str | os.PathLike[str]) -> Scorer:
    """Reads the file of `export`, or the folder of `sweep`. That runs no code, and damage raises a ValueError."""
    path = Path(file)
    if path.is_dir():
        path /= "model.json"
        if not path.exists():
            raise ValueError(f"{file} is a folder without a model.json; `export` writes one, and `save` does not")
    return Scorer(ModelFile(path.read_bytes(), os.fspath(path)))


class Scorer:
    """An exported model, which `load` returns.

    Its methods take a pandas frame, a dict of columns, a dict of one row's cells, or a list of such dicts. Text is read
    as the training file's was. A column of vectors is a matrix, dense or SciPy's, or holds lists, arrays or dicts from
    index to value; a model that reads nothing else also takes the matrix alone.
    """

    def __init__(self, model: ModelFile) -> None:
        self._model = model
        self._vector = model.terms[0].columns[0] if model.terms[0].kind == "vector" else None
        keys = [key for family in model.families for key in family.keys]
        self._keys = _Keys(model.key_columns, keys, model.unfitted_keys)

    @property
    def columns(self) -> list[str]:
        """The keys, the features, the offset and the exposure; with `survivalTimes`, also the strata."""
        times, strata = self._model.survival_times, self._model.strata
        wanted = [strata.name] if strata and times is not None and len(times) else []
        return list(dict.fromkeys(self._columns + wanted))

    @property
    def _columns(self) -> list[str]:
        model = self._model
        features = [self._vector] if self._vector is not None else list(model.variables)
        offsets = [variable.name for variable in (model.offset, model.exposure) if variable]
        return list(dict.fromkeys(model.key_columns + features + offsets))

    @property
    def classes(self) -> list[Any]:
        """The labels, in the order of the probabilities; none for a regression. Several targets give all of theirs."""
        return sorted({label for family in self._model.families for label in family.classes})

    def predict(self, data: Any) -> NDArray[Any]:
        """A number or a label for each row. Where `transform` gives null it is NaN, or among other labels None."""
        table = Table(data, self._columns, self._vector)
        are_numbers = all(isinstance(label, float) for label in self.classes)
        predictions = np.full(table.size, np.nan) if are_numbers else np.full(table.size, None, object)
        for family, scored, scores in self._scores(table):
            if family.classes:
                values = np.array(family.classes, predictions.dtype).take(self._class_indices(family, scores))
            else:
                with np.errstate(over="ignore"):
                    values = np.exp(scores[0]) if family.link == "log" else scores[0]
            np.copyto(predictions, values, where=scored)
        return predictions

    def predict_proba(self, data: Any) -> Floats:
        """A row for each row, with a column for each of `classes`. It is NaN for a row without a prediction."""
        if not any(family.link in ("logit", "softmax") for family in self._model.families):
            raise ValueError("this model gives no probabilities")
        table = Table(data, self._columns, self._vector)
        classes = self.classes
        result = np.full((table.size, len(classes)), np.nan)
        for family, scored, scores in self._scores(table):
            if family.link != "sign":
                own = np.zeros_like(result)
                own[:, [classes.index(label) for label in family.classes]] = _probabilities(family, scores).T
                np.copyto(result, own, where=scored[:, None])
        return result

    def survival(self, data: Any, times: ArrayLike | None = None) -> Floats:
        """A Cox model's chances to outlive some times, by default its `survivalTimes`: a row for each row.

        They are NaN for a row without a prediction, and for a stratum that the training rows did not have.
        """
        model = self._model
        if model.survival_times is None:
            raise ValueError("this model has no baseline hazard, which only a fit with the cox loss keeps")
        if times is None and not len(model.survival_times):
            raise ValueError("the model has no survivalTimes, so give the times")
        wanted = model.survival_times if times is None else np.ravel(np.asarray(times, float))
        if not (np.isfinite(wanted) & (wanted >= 0)).all():
            raise ValueError(f"a survival time must be finite and not negative, but they are {wanted}")
        table = Table(data, self._columns + ([model.strata.name] if model.strata else []), self._vector)
        numbers = np.broadcast_to(self._keys.find(table), table.size)
        baselines = [baseline for family in model.families for baseline in family.baselines]
        chances = np.full((table.size, len(wanted)), np.nan)
        for _, scored, scores in self._scores(table):
            pairs = np.c_[numbers, self._strata(table, scored)][scored]
            distinct, places = np.unique(pairs, axis=0, return_inverse=True)
            log_hazards = np.full((len(distinct), len(wanted)), np.nan)
            for k, (number, stratum) in enumerate(distinct):
                if curve := baselines[number].get(stratum):
                    log_hazards[k] = curve.at(wanted)
            with np.errstate(over="ignore"):
                chances[scored] = np.exp(-np.exp(log_hazards[places.ravel()] + scores[0][scored, None]))
        return chances

    def _strata(self, table: Table, scored: Mask) -> Indices:
        strata = self._model.strata
        if strata is None:
            return np.zeros(table.size, np.intp)
        slots, _ = table.read(strata.name, strata.read_levels)
        if self._model.unseen_levels == "error" and (unseen := scored & (slots == UNSEEN)).any():
            row = int(unseen.argmax())
            raise ValueError(
                f"row {row}: column {strata.name!r} is {table.cell(strata.name, row)},"
                " a level that the training rows did not have; see unseenLevels"
            )
        return slots

    def unseen(self, data: Any) -> dict[str, Mask]:
        """For each column of levels, whether each row has one that the training rows did not."""
        table = Table(data, self._columns, self._vector)
        return Rows(self._model, table, np.zeros(table.size, bool)).unseen

    def contributions(self, data: Any) -> dict[str, Floats]:
        """What each column or interaction adds to each row's score, as in `contributionsCol`, or else NaN."""
        table = Table(data, self._columns, self._vector)
        result = {":".join(term.columns): np.full(table.size, np.nan) for term in self._model.terms}
        for family, rows, own, fits in self._families(table):
            scores = _scores(family, rows, fits)
            explained = self._class_indices(family, scores) if len(scores) > 1 else 0
            for output, by_term in enumerate(family.coefficients):
                for name, shares in rows.contributions(fits, by_term).items():
                    np.copyto(result[name], shares, where=rows.scored & own & (explained == output))
        return result

    def _scores(self, table: Table) -> Iterator[tuple[Family, Mask, Floats]]:
        """Each family of fits, the rows that it has scores for, and each of its scores in all rows."""
        for family, rows, own, fits in self._families(table):
            scores = _scores(family, rows, fits)
            yield family, rows.scored & own, scores

    def _families(self, table: Table) -> Iterator[tuple[Family, Rows, Mask, Indices | int]]:
        """Each family of fits, with all the rows, those whose key is in it, and the number of each row's fit there."""
        models = self._keys.find(table)
        rows = Rows(self._model, table, np.broadcast_to(models >= 0, table.size))
        first = 0
        for family in self._model.families:
            own = (models >= first) & (models < first + len(family.keys))
            yield family, rows, own, np.where(own, models - first, 0) if len(family.keys) > 1 else 0
            first += len(family.keys)

    def _class_indices(self, family: Family, scores: Floats) -> Indices:
        thresholds = self._model.thresholds[:, None]
        if not len(thresholds):
            return np.asarray(scores.argmax(axis=0) if family.link == "softmax" else scores[0] > 0, np.intp)
        merits = np.full((len(thresholds), scores.shape[1]), np.inf)
        np.divide(_probabilities(family, scores), thresholds, out=merits, where=thresholds > 0)
        return np.asarray(merits.argmax(axis=0))


def _scores(family: Family, rows: Rows, fits: Indices | int) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.array(list(map(partial(rows.score, fits), family.intercepts, family.coefficients)))


def _probabilities(family: Family, scores: Floats) -> Floats:
    """A row for each class."""
    with np.errstate(over="ignore", invalid="ignore"):
        if family.link == "logit":
            return np.asarray(1 / (1 + np.exp([scores[0], -scores[0]])))
        shares = np.exp(scores - scores.max(axis=0))
        return np.asarray(shares / shares.sum(axis=0))


class _Keys:
    """Finds each row's model a column at a time, by numbering the distinct beginnings of the models' keys."""

    def __init__(self, columns: list[str], keys: list[Key], unfitted: list[Key]) -> None:
        self._steps: list[tuple[str, Levels, Indices]] = []
        numbers = np.zeros(len(keys), np.intp)
        for k, name in enumerate(columns):
            texts = [key[k] for key in keys]
            known = texts + [key[k] for key in unfitted]
            values = Levels(sorted({text for text in known if text is not None}))
            slots = np.array([len(values.levels) if text is None else values.exact[text] for text in texts])
            beginnings, numbers = np.unique(numbers * (len(values.levels) + 1) + slots, return_inverse=True)
            self._steps.append((name, values, beginnings))
        self._models = np.append(np.argsort(numbers), -1)

    def find(self, table: Table) -> Indices:
        """The number of each row's model, or -1. Without keys, it is a single 0."""
        numbers = np.zeros(1, np.intp)
        for name, values, beginnings in self._steps:
            slots = table.read(name, partial(read_keys, values))
            numbers = positions(beginnings, np.where(slots == UNSEEN, -1, numbers * (len(values.levels) + 1) + slots))
        return self._models.take(numbers)
