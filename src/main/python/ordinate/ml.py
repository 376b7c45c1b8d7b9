"""Ordinate's Estimators and Models as PySpark stages.

They take the parameters of the Java ones as keyword arguments, and have a getter and a setter for each.
`explainParams()` describes them all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray
from pyspark.ml.linalg import SparseMatrix, SparseVector, Vector, Vectors
from pyspark.ml.param import Param
from pyspark.ml.param.shared import HasWeightCol
from pyspark.ml.wrapper import JavaParams, JavaWrapper
from pyspark.sql import DataFrame, Row

from ordinate._session import value_errors
from ordinate._stage import Estimator, Model

__all__ = [
    "KeyedEstimator",
    "KeyedModel",
    "OrdinateClassificationModel",
    "OrdinateClassifier",
    "OrdinateRegressionModel",
    "OrdinateRegressor",
    "OrdinateSummary",
]


class OrdinateSummary(JavaWrapper):
    """How well a model does on some data, under MLlib's names.

    Every metric is weighted, and is computed when it is first asked for. One that has no meaning with the model's
    loss raises `ValueError`.
    """

    def __call__(self) -> OrdinateSummary:
        return self

    def _ask(self, method: str) -> Any:
        with value_errors():
            return self._call_java(method)

    @property
    def numInstances(self) -> int:
        """The rows that were scored."""
        return int(self._ask("numInstances"))

    @property
    def totalIterations(self) -> int:
        """The epochs of the model's own solve."""
        return int(self._ask("totalIterations"))

    @property
    def rootMeanSquaredError(self) -> float:
        """Of a regression."""
        return float(self._ask("rootMeanSquaredError"))

    @property
    def meanAbsoluteError(self) -> float:
        """Of a regression."""
        return float(self._ask("meanAbsoluteError"))

    @property
    def r2(self) -> float:
        """The share of the labels' variance that is explained."""
        return float(self._ask("r2"))

    @property
    def deviance(self) -> float:
        """Twice the weighted sum of a loss that is a negative log-likelihood."""
        return float(self._ask("deviance"))

    @property
    def nullDeviance(self) -> float:
        """The deviance of the best model with only the offsets and the intercept."""
        return float(self._ask("nullDeviance"))

    @property
    def accuracy(self) -> float:
        """The share of rows whose own class has the highest score."""
        return float(self._ask("accuracy"))

    @property
    def concordance(self) -> float:
        """Harrell's concordance of a Cox model."""
        return float(self._ask("concordance"))

    @property
    def areaUnderROC(self) -> float:
        """The exact area, with the greater label as the positive one."""
        return float(self._ask("areaUnderROC"))

    @property
    def roc(self) -> DataFrame:
        """The ROC curve: `FPR` and `TPR`."""
        table: DataFrame = self._ask("roc")
        return table

    @property
    def pr(self) -> DataFrame:
        """The curve of `recall` and `precision`."""
        table: DataFrame = self._ask("pr")
        return table


class _LinearModel(Model):
    @property
    def coefficients(self) -> NDArray[np.float64]:
        """The coefficients of a model with one output, on the data's own scale."""
        return np.asarray(self._ask("coefficients").toArray())

    @property
    def intercept(self) -> float:
        """The intercept of a model with one output."""
        return float(self._ask("intercept"))

    @property
    def numFeatures(self) -> int:
        return int(self._ask("numFeatures"))

    @property
    def featureNames(self) -> list[str]:
        """Empty if the data named no features."""
        return list(self._java_obj.featureNames())

    @property
    def certificate(self) -> Row:
        """The solve columns: `status`, `gap`, `objective` and the others."""
        names = "status objective gap primalInfeasibility dualInfeasibility message epochs solveSeconds"
        return self.table().select(*names.split()).collect()[0]

    def table(self) -> DataFrame:
        """This model's row of the path table."""
        table: DataFrame = self._ask("table")
        return table

    @property
    def hasSummary(self) -> bool:
        """Whether this model still has its training data, as the one that `fit` returned does."""
        return bool(self._ask("hasSummary"))

    @property
    def summary(self) -> OrdinateSummary:
        """The metrics on the training data. It is a property, as in MLlib, and may also be called."""
        with value_errors():
            return OrdinateSummary(self._java_obj.summary())

    def evaluate(self, dataset: DataFrame) -> OrdinateSummary:
        """The metrics on a table with the model's columns."""
        with value_errors():
            return OrdinateSummary(self._to_java().evaluate(dataset._jdf))

    def _ask(self, method: str, *arguments: Any) -> Any:
        with value_errors():
            return self._call_java(method, *arguments)

    def _score(self, method: str, features: Vector | ArrayLike) -> Any:
        self._transfer_params_to_java()
        return self._ask(
            method, features if isinstance(features, Vector) else Vectors.dense(np.asarray(features, float))
        )


class OrdinateRegressionModel(_LinearModel):
    """A fitted regression."""

    @property
    def coefficientMatrix(self) -> scipy.sparse.csr_matrix:
        """The coefficients as one sparse row."""
        vector = self._ask("coefficients")
        if isinstance(vector, SparseVector):
            return scipy.sparse.csr_matrix((vector.values, vector.indices, [0, len(vector.values)]), (1, vector.size))
        return scipy.sparse.csr_matrix(vector.toArray())

    def predict(self, features: Vector | ArrayLike) -> float:
        """The prediction for one vector."""
        return float(self._score("predict", features))


class OrdinateClassificationModel(_LinearModel):
    """A fitted classifier."""

    @property
    def coefficientMatrix(self) -> scipy.sparse.csr_matrix:
        """A row of coefficients for each class of a multinomial model, or else one row."""
        matrix = self._ask("coefficientMatrix")
        if isinstance(matrix, SparseMatrix):
            layout = scipy.sparse.csr_matrix if matrix.isTransposed else scipy.sparse.csc_matrix
            return layout((matrix.values, matrix.rowIndices, matrix.colPtrs), (matrix.numRows, matrix.numCols)).tocsr()
        return scipy.sparse.csr_matrix(matrix.toArray())

    @property
    def interceptVector(self) -> NDArray[np.float64]:
        """An intercept for each row of `coefficientMatrix`."""
        return np.asarray(self._ask("interceptVector").toArray())

    @property
    def classes(self) -> list[Any]:
        """The labels, in the order of the probabilities."""
        return list(self._java_obj.classes())

    @property
    def numClasses(self) -> int:
        return int(self._ask("numClasses"))

    def predict(self, features: Vector | ArrayLike) -> Any:
        """The label for one vector."""
        return self._score("predictLabel", features)

    def predictRaw(self, features: Vector | ArrayLike) -> NDArray[np.float64]:
        """The score of each class for one vector."""
        return np.asarray(self._score("predictRaw", features).toArray())

    def predictProbability(self, features: Vector | ArrayLike) -> NDArray[np.float64]:
        """The probability of each class for one vector, where the loss has them."""
        return np.asarray(self._score("predictProbability", features).toArray())


class KeyedModel(Model):
    """A model for each key. `transform` joins them to the rows, and predicts null for a key that has none."""

    def models(self) -> DataFrame:
        """Each key's row of the path table."""
        table: DataFrame = self._call_java("models")
        return table


L = TypeVar("L", bound=_LinearModel)


# PySpark's OneVsRest passes weights only to a HasWeightCol.
class _LinearEstimator(Estimator[L], HasWeightCol):
    def __init__(self, **values: Any) -> None:
        super().__init__()
        self._start(values)

    def fitMultiple(self, dataset: DataFrame, paramMaps: Sequence[dict[Param[Any], Any]]) -> Iterator[tuple[int, L]]:
        """A model for each map of Params, all from one assembly of the data."""
        with value_errors():
            stage = self._to_java()
            maps = [
                self._transfer_param_map_to_java({key: value for key, value in each.items() if key.parent == self.uid})
                for each in paramMaps
            ]
            models = [self._create_model(model) for model in stage.fit(dataset._jdf, maps)]
        return iter(list(enumerate(models)))

    def model(self, point: DataFrame) -> L:
        """The model of a path table that has been filtered down to one row."""
        rows = point._jdf.takeAsList(2)
        if len(rows) != 1:
            raise ValueError(f"a model is made of one row of a path table, but there are {point.count()}")
        with value_errors():
            return self._create_model(self._to_java().model(rows[0]))


class OrdinateRegressor(_LinearEstimator[OrdinateRegressionModel]):
    """Penalised regression with the squared, huber or quantile loss, or a deviance with a log link.

    Without `regParam`, `fit` chooses one by cross-validation.
    """

    _java_name = "OrdinateRegressor"


class OrdinateClassifier(_LinearEstimator[OrdinateClassificationModel]):
    """Penalised classification with the logistic, multinomial, hinge or squaredHinge loss.

    Without `regParam`, `fit` chooses one by cross-validation.
    """

    _java_name = "OrdinateClassifier"


class KeyedEstimator(Estimator[KeyedModel]):
    """Fits an estimator once for each value of `keyCols`, and for each of its `labelCols` if it has those."""

    _java_name = "KeyedEstimator"
    estimator: OrdinateRegressor | OrdinateClassifier

    def __init__(self, estimator: OrdinateRegressor | OrdinateClassifier | None = None, **values: Any) -> None:
        super().__init__()
        self._start(values, (estimator or OrdinateRegressor())._to_java())
        self.estimator = estimator or self.estimator

    def copy(self, extra: dict[Param[Any], Any] | None = None) -> KeyedEstimator:
        """A copy with these values of this stage's Params or of its estimator's."""
        that = KeyedEstimator(self.estimator.copy(extra))._resetUid(self.uid)
        that._java_obj = that._new_java_obj("ordinate.ml.KeyedEstimator", self.uid, that.estimator._to_java())
        return self._copyValues(that, extra)

    def _transfer_params_from_java(self) -> None:
        super()._transfer_params_from_java()
        self.estimator = JavaParams._from_java(self._java_obj.estimator())

    def _transfer_params_to_java(self) -> None:
        super()._transfer_params_to_java()
        self.estimator._transfer_params_to_java()
