"""Ordinate's Estimators and Models as PySpark stages, for classic sessions and Spark Connect.

They take the parameters of the Java ones as keyword arguments, and have a getter and a setter for each.
`explainParams()` describes them all.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyspark.ml.linalg import Vector
from pyspark.ml.param import Param
from pyspark.ml.param.shared import HasWeightCol
from pyspark.sql import DataFrame

from ordinate._linear import LinearModel
from ordinate._params import (
    ClassArguments,
    ClassParams,
    FitArguments,
    FitParams,
    KeyArguments,
    KeyParams,
    ScoringArguments,
    ScoringParams,
)
from ordinate._requests import Handle
from ordinate._stage import Estimator, Model
from ordinate._summary import OrdinateSummary

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

__all__ = [
    "KeyedEstimator",
    "KeyedModel",
    "OrdinateClassificationModel",
    "OrdinateClassifier",
    "OrdinateRegressionModel",
    "OrdinateRegressor",
    "OrdinateSummary",
]


class OrdinateRegressionModel(LinearModel):
    """A fitted regression."""

    _type = "OrdinateRegressionModel"

    def predict(self, features: Vector | ArrayLike) -> float:
        """The prediction for one vector."""
        return float(self._score("predict", features))

    def toSql(self, output: str = "prediction") -> str:
        """One expression of Spark SQL for `prediction`, or for a Cox model's `survival` at its `survivalTimes`."""
        return str(self._value("sql", output=output))

    def baselineHazard(self) -> DataFrame:
        """A Cox model's `cumulativeHazard` by stratum and `time`, for a row whose prediction is 1."""
        return self._table("baselineHazard")


class OrdinateClassificationModel(LinearModel, ClassParams):
    """A fitted classifier."""

    _type = "OrdinateClassificationModel"

    @property
    def interceptVector(self) -> NDArray[np.float64]:
        """An intercept for each row of `coefficientMatrix`."""
        return np.array(self._facts["intercepts"], float)

    @property
    def classes(self) -> list[Any]:
        """The labels, in the order of the probabilities."""
        return list(self._facts["classes"])

    @property
    def numClasses(self) -> int:
        """The length of `classes`."""
        return len(self.classes)

    def predict(self, features: Vector | ArrayLike) -> Any:
        """The label for one vector."""
        return self._score("predict", features)

    def predictRaw(self, features: Vector | ArrayLike) -> NDArray[np.float64]:
        """The score of each class for one vector."""
        return np.array(self._score("predictRaw", features), float)

    def predictProbability(self, features: Vector | ArrayLike) -> NDArray[np.float64]:
        """The probability of each class for one vector, where the loss has them."""
        return np.array(self._score("predictProbability", features), float)

    def toSql(self, output: str = "prediction") -> str:
        """One expression of Spark SQL for `prediction`, or for `probability` or `rawPrediction` as an array."""
        return str(self._value("sql", output=output))


class KeyedModel(Model, ScoringParams, ClassParams):
    """A model for each key. `transform` scores each row with its own, and predicts null for a key that has none."""

    _type = "KeyedModel"

    def models(self) -> DataFrame:
        """Each key's row of the path table."""
        return self._table("models")

    def baselineHazard(self) -> DataFrame:
        """The baseline hazard of each Cox model, after its keys."""
        return self._table("baselineHazard")

    def covarianceMatrix(self) -> DataFrame:
        """Each model's matrix row by row: the keys, `feature`, and `covariances` in the order of those rows."""
        return self._handle.table(table="covarianceMatrix", **self._about_fit())

    def toSql(self, output: str = "prediction") -> str:
        """One expression of Spark SQL for `prediction`, `probability`, `rawPrediction` or `survival`."""
        return str(self._value("sql", output=output))


L = TypeVar("L", bound=LinearModel)


# PySpark's OneVsRest passes weights only to a HasWeightCol.
class _LinearEstimator(Estimator[L], FitParams, KeyParams, ScoringParams, HasWeightCol):
    def model(self, point: DataFrame) -> L:
        """The model of a path table that has been filtered down to one row."""
        return self._model_class()._become(Handle.of(point, op="model", stage=self._describe()), 0)


class _RegressorArguments(FitArguments, KeyArguments, ScoringArguments):
    pass


class _ClassifierArguments(_RegressorArguments, ClassArguments):
    pass


class OrdinateRegressor(_LinearEstimator[OrdinateRegressionModel]):
    """Penalised regression with the squared, huber, quantile or cox loss, or a deviance with a log link.

    Without `regParam`, `fit` chooses one by cross-validation.
    """

    _type = "OrdinateRegressor"
    _model_class = OrdinateRegressionModel

    def __init__(self, **values: Unpack[_RegressorArguments]) -> None:
        super().__init__()
        self.setParams(**values)


class OrdinateClassifier(_LinearEstimator[OrdinateClassificationModel], ClassParams):
    """Penalised classification with the logistic, multinomial, hinge or squaredHinge loss.

    Without `regParam`, `fit` chooses one by cross-validation.
    """

    _type = "OrdinateClassifier"
    _model_class = OrdinateClassificationModel

    def __init__(self, **values: Unpack[_ClassifierArguments]) -> None:
        super().__init__()
        self._defaultParamMap[self.loss] = "auto"
        self.setParams(**values)


class KeyedEstimator(Estimator[KeyedModel], KeyParams):
    """Fits an estimator once for each value of `keyCols`, and for each of its `labelCols` if it has those."""

    _type = "KeyedEstimator"
    _model_class = KeyedModel

    def __init__(
        self, estimator: OrdinateRegressor | OrdinateClassifier | None = None, **values: Unpack[KeyArguments]
    ) -> None:
        super().__init__()
        if not isinstance(estimator, OrdinateRegressor | OrdinateClassifier | None):
            raise ValueError(f"a KeyedEstimator takes one of Ordinate's estimators, not a {type(estimator).__name__}")
        self.estimator = estimator or OrdinateRegressor()
        self.setParams(**values)

    def copy(self, extra: dict[Param[Any], Any] | None = None) -> Self:
        """A copy with these values of this stage's Params or of its estimator's."""
        that = super().copy(extra)
        that.estimator = self.estimator.copy(extra)
        return that

    def _describe(self) -> dict[str, Any]:
        return {**super()._describe(), "estimator": self.estimator._describe()}

    def _take(self, description: dict[str, Any]) -> Self:
        inner = description["estimator"]
        classifies = inner["type"] == OrdinateClassifier._type
        self.estimator = (OrdinateClassifier() if classifies else OrdinateRegressor())._take(inner)
        return super()._take(description)
