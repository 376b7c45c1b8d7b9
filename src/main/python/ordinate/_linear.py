"""A single fitted model."""

from __future__ import annotations

import math
import uuid
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from pyspark.ml import classification, regression
from pyspark.ml.linalg import SparseVector, Vector
from pyspark.ml.wrapper import JavaPredictionModel
from pyspark.sql import DataFrame, Row

from ordinate._params import FitParams, KeyParams, ScoringParams
from ordinate._plot import plot, plot_term
from ordinate._requests import make
from ordinate._stage import Model
from ordinate._summary import OrdinateSummary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LinearModel(Model, FitParams, KeyParams, ScoringParams):
    """What a regression and a classifier share. Its Params hold the values that won, as in `getRegParam()`."""

    _fetched: Any = None

    @property
    def _facts(self) -> Any:
        # PySpark would evaluate a cached_property whenever it lists the Params.
        self._fetched = self._fetched or self._value("fit")
        return self._fetched

    def _require_one_score(self, instead: str) -> None:
        if len(self._facts["intercepts"]) > 1:
            raise ValueError(f"a multinomial model has a score for each class; use {instead}")

    @property
    def coefficients(self) -> NDArray[np.float64]:
        """The coefficients of a model with one output, on the data's own scale."""
        self._require_one_score("coefficientMatrix")
        return np.asarray(self.coefficientMatrix.toarray()[0])

    @property
    def coefficientMatrix(self) -> scipy.sparse.csr_matrix:
        """A sparse row of coefficients for each class of a multinomial model, or else one row."""
        places = np.divmod(np.array(self._facts["indices"], np.int64), self.numFeatures)
        shape = (len(self._facts["intercepts"]), self.numFeatures)
        return scipy.sparse.csr_matrix((self._facts["values"], places), shape, dtype=float)

    @property
    def intercept(self) -> float:
        """The intercept of a model with one output."""
        self._require_one_score("interceptVector")
        return float(self._facts["intercepts"][0])

    @property
    def numFeatures(self) -> int:
        """The length of a row of coefficients."""
        return int(self._facts["width"])

    @property
    def featureNames(self) -> list[str]:
        """Empty if the data named no features."""
        return list(self._facts["featureNames"])

    @property
    def certificate(self) -> Row:
        """The solve columns: `status`, `gap`, `objective` and the others."""
        names = "status objective gap primalInfeasibility dualInfeasibility message epochs solveSeconds"
        return self.table().select(*names.split()).collect()[0]

    def table(self) -> DataFrame:
        """This model's row of the path table."""
        return self._table("models")

    def covarianceMatrix(self) -> NDArray[np.float64]:
        """The covariance of those rows of `coefficientTable()` that have a standard error, in their order."""
        cells = np.array(self._handle.value(value="covarianceMatrix", **self._about_fit()), float)
        return cells.reshape(math.isqrt(len(cells)), -1)

    @property
    def hasSummary(self) -> bool:
        """Whether this model still has its training data, as the one that `fit` returned does."""
        return self._training is not None

    @property
    def summary(self) -> OrdinateSummary:
        """The metrics on the training data. It is a property, as in MLlib, and may also be called."""
        if not self.hasSummary:
            raise ValueError(
                "only the model that fit returned has a summary, as its data is not saved; use evaluate(data)"
            )
        return OrdinateSummary(self._handle, self._about_fit())

    def evaluate(self, dataset: DataFrame) -> OrdinateSummary:
        """The metrics on a table with the model's columns."""
        return OrdinateSummary(self._handle, {**self._about(), "data": dataset, "evaluation": uuid.uuid4().hex})

    def coefficientPaths(self) -> DataFrame:
        """The largest coefficients along the path that this model was chosen from; no rows for a saved model."""
        return self._table("coefficientPaths")

    def plot(self, term: str | None = None) -> Figure:
        """Draws one term of `effects` with matplotlib, or else the coefficient paths and the cross-validation curve."""
        if term is not None:
            return plot_term(self.effects(), term)
        scores = self.scores()
        # The columns before regParam tell the paths of a grid apart.
        tags = scores.columns[: scores.columns.index("regParam")]
        own = self.table().select("regParam", *tags).collect()[0]
        curve = [row for row in scores.collect() if row[: len(tags)] == own[1:]]
        return plot(self.coefficientPaths().collect(), curve, self.getMetric(), own["regParam"])

    def toMllib(self) -> JavaPredictionModel[Vector]:
        """MLlib's own model with these coefficients, which scores and is saved without Ordinate."""
        description = self._value("mllib")
        cls = getattr(regression, description["type"], None) or getattr(classification, description["type"])
        model: JavaPredictionModel[Vector] = cls(make(self.table(), op="mllib", stage=self._describe()))
        return model._set(**description["given"])

    def _score(self, name: str, features: Vector | ArrayLike) -> Any:
        if isinstance(features, SparseVector):
            return self._value(name, size=features.size, indices=features.indices, values=features.values)
        values = features.toArray() if isinstance(features, Vector) else np.asarray(features, float)
        if values.ndim != 1:
            raise ValueError(f"the features must be one vector, not of shape {values.shape}; use transform for many")
        return self._value(name, values=values)
