"""A model's metrics."""

from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame

from ordinate._requests import Handle


class OrdinateSummary:
    """How well a model does on some data, under MLlib's names.

    Every metric is weighted, and is computed when it is first asked for. One that has no meaning with the model's
    loss raises `ValueError`.
    """

    def __init__(self, handle: Handle, request: dict[str, Any]) -> None:
        self._handle = handle
        self._request = request
        self._known: dict[str, float] = {}

    def __call__(self) -> OrdinateSummary:
        return self

    def __repr__(self) -> str:
        metrics = ", ".join(name for name, member in vars(OrdinateSummary).items() if isinstance(member, property))
        return f"OrdinateSummary, which computes on request: {metrics}"

    def _ask(self, metric: str) -> float:
        if metric not in self._known:
            self._known[metric] = self._handle.value(value=metric, **self._request)
        return self._known[metric]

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
        return self._ask("rootMeanSquaredError")

    @property
    def meanAbsoluteError(self) -> float:
        """Of a regression."""
        return self._ask("meanAbsoluteError")

    @property
    def r2(self) -> float:
        """The share of the labels' variance that is explained."""
        return self._ask("r2")

    @property
    def deviance(self) -> float:
        """Twice the weighted sum of a loss that is a negative log-likelihood."""
        return self._ask("deviance")

    @property
    def nullDeviance(self) -> float:
        """The deviance of the best model with only the offsets and the intercept."""
        return self._ask("nullDeviance")

    @property
    def accuracy(self) -> float:
        """The share of rows whose own class has the highest score."""
        return self._ask("accuracy")

    @property
    def concordance(self) -> float:
        """Harrell's concordance of a Cox model."""
        return self._ask("concordance")

    @property
    def areaUnderROC(self) -> float:
        """The exact area, with the greater label as the positive one."""
        return self._ask("areaUnderROC")

    @property
    def roc(self) -> DataFrame:
        """The ROC curve: `FPR` and `TPR`."""
        return self._handle.table(table="roc", **self._request)

    @property
    def pr(self) -> DataFrame:
        """The curve of `recall` and `precision`."""
        return self._handle.table(table="pr", **self._request)
