"""What is solved, and the objective that every solver's answer is judged by."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.special import logsumexp, xlogy

from bench import datasets
from bench.datasets import Array

CAP_SECONDS = 120.0
SVM_COST = 10.0


@dataclass(frozen=True)
class Case:
    name: str
    data: str
    loss: str = "squared"
    standardize: bool = False
    ratio: float = 1e-2  # the last regParam over the first
    points: int = 100
    mix: float = 1.0
    intercept: bool = True
    group_size: int = 0
    tv_shape: tuple[int, ...] = field(default=())


def svm(data: str, intercept: bool) -> Case:
    return Case(f"svm-{data}" + ("" if intercept else "-no-intercept"), data, "hinge", mix=0, intercept=intercept)


PATHS = [
    Case("lasso-leukemia", "leukemia"),
    Case("lasso-scm20d", "scm20d", standardize=True, ratio=1e-4),
    Case("lasso-madelon", "madelon", standardize=True, ratio=1e-3),
    Case("lasso-rcv1", "rcv1-subset"),
    Case("lasso-rcv1-long", "rcv1-subset", ratio=1e-3),
    Case("logistic-leukemia", "leukemia", "logistic"),
    Case("logistic-madelon", "madelon", "logistic", True, 1e-3),
    Case("logistic-a9a", "a9a", "logistic", True, 1e-3),
    Case("logistic-rcv1", "rcv1-subset", "logistic"),
    Case("logistic-rcv1-long", "rcv1-subset", "logistic", ratio=1e-3),
    Case("multinomial-dna", "dna", "multinomial", True, 1e-3),
    Case("enet-madelon", "madelon", standardize=True, ratio=1e-3, mix=0.5),
    Case("group-lasso-madelon", "madelon", standardize=True, group_size=10),
    Case("poisson-physician", "physician", "poisson", True, 1e-3),
    Case("multinomial-news20", "news20", "multinomial"),
    Case("lasso-wide", "wide"),
    Case("lasso-equicorrelated", "equicorrelated", standardize=True),
    Case("lasso-equicorrelated-strong", "equicorrelated-strong", standardize=True),
    Case("lasso-narrow", "narrow", standardize=True, ratio=1e-4),
    Case("poisson-policies", "policies", "poisson", True, 1e-4),
    Case("logistic-clicks", "clicks", "logistic", True),
    Case("logistic-tall", "tall", "logistic", True, 1e-4),
    Case("logistic-heavy-tails", "heavy-tails", "logistic", True, 1e-3),
    Case("logistic-enet-genes", "genes", "logistic", True, mix=0.05),
    Case("logistic-enet-spectra", "spectra", "logistic", True, mix=0.05),
]

# For these only the data and the loss count, as both sides choose their own grid.
CROSS_VALIDATED = [
    Case(f"cv-{data}", data, loss, standardize=True)
    for data, loss in (
        ("ionosphere", "logistic"),
        ("scm20d", "squared"),
        ("a9a", "logistic"),
        ("madelon", "logistic"),
        ("rcv1-subset", "logistic"),
        ("molecules", "logistic"),
        ("tall", "logistic"),
        ("tall-weak", "logistic"),
        ("policies", "poisson"),
        ("clicks", "logistic"),
    )
]
SVMS = [svm(data, intercept) for intercept in (True, False) for data in ("rcv1-subset", "madelon", "leukemia")]


class Instance:
    """A case with its data and its regParams, written to a folder for the workers."""

    def __init__(self, case: Case, data_folder: Path | None, folder: Path) -> None:
        self.case, self.folder = case, folder
        self.x, labels, self.generated = datasets.load(case.data, data_folder)
        if case.loss == "hinge" and case.data == "madelon":
            dense = self.x.toarray()
            self.x = sp.csc_matrix(2 * (dense - dense.min(axis=0)) / np.ptp(dense, axis=0) - 1)
        self.x.sort_indices()
        self.rows, self.features = self.x.shape
        classifies = case.loss in ("logistic", "multinomial", "hinge")
        self.y = np.unique(labels, return_inverse=True)[1].astype(float) if classifies else labels
        if 0 < case.mix < 1 and not classifies:
            self.y = self.y / self.y.std()  # glmnet's ridge term is ours only for labels of unit variance
        self.classes = int(self.y.max()) + 1 if classifies else 0
        self.outputs = self.classes if case.loss == "multinomial" else 1
        self.scales = deviations(self.x) if case.standardize else np.ones(self.features)
        self.groups = np.arange(self.features) // case.group_size if case.group_size else np.zeros(0, dtype=int)
        self.null_objective = self.loss(self.null_scores())
        self.grid = self.regparams()
        self.write()

    def targets(self) -> Array:
        return np.eye(self.classes)[self.y.astype(int)] if self.outputs > 1 else self.y[:, None]

    def null_scores(self) -> Array:
        mean = self.targets().mean(axis=0)
        if not self.case.intercept:
            best = 0 * mean
        elif self.case.loss == "logistic":
            best = np.log(mean / (1 - mean))
        elif self.case.loss == "hinge":
            best = np.sign(mean - 0.5)
        else:
            best = mean if self.case.loss == "squared" else np.log(mean)
        return np.tile(best, (self.rows, 1))

    def regparams(self) -> Array:
        if self.case.loss == "hinge":
            return np.array([1 / (SVM_COST * self.rows)])
        residuals = self.targets() - self.targets().mean(axis=0) * self.case.intercept
        pulls = abs(self.x.T @ residuals).max(axis=1) / self.rows / np.where(self.scales > 0, self.scales, np.inf)
        if self.case.group_size:
            pulls = np.sqrt(np.bincount(self.groups, pulls**2) / np.bincount(self.groups))
        steps = np.linspace(0, 1, self.case.points) if self.case.points > 1 else np.ones(1)
        return np.asarray(pulls.max() / self.case.mix * self.case.ratio**steps)

    def write(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        arrays = {"indptr": self.x.indptr, "indices": self.x.indices, "values": self.x.data}
        for name, array in {**arrays, "labels": self.y, "grid": self.grid}.items():
            array.astype("<f8").tofile(self.folder / name)
        about = {**asdict(self.case), "classes": self.classes, "groups": self.groups.tolist(), "cap": CAP_SECONDS}
        (self.folder / "case.json").write_text(json.dumps(about))

    def loss(self, scores: Array) -> float:
        score, sign = scores[:, 0], 2 * self.y - 1
        if self.case.loss == "multinomial":
            return float(np.mean(logsumexp(scores, axis=1) - (scores * self.targets()).sum(axis=1)))
        if self.case.loss == "poisson":
            return float(np.mean(np.exp(score) - self.y * score - self.y + xlogy(self.y, self.y)))
        if self.case.loss == "squared":
            return float(np.mean((self.y - score) ** 2) / 2)
        margins = sign * score
        return float(np.mean(np.maximum(0, 1 - margins) if self.case.loss == "hinge" else np.logaddexp(0, -margins)))

    def penalty(self, scaled: Array, features: NDArray[np.intp]) -> float:
        """Of the standardized coefficients of these features; all others are 0."""
        if self.case.group_size:
            sizes = np.bincount(self.groups)
            sparse = np.sqrt(np.bincount(self.groups[features], scaled[:, 0] ** 2, len(sizes)) * sizes).sum()
        else:
            sparse = abs(scaled).sum()
        total = self.case.mix * sparse + (1 - self.case.mix) / 2 * (scaled**2).sum()
        if self.case.tv_shape:
            grid = np.bincount(features, scaled[:, 0], self.features).reshape(self.case.tv_shape)
            steps = [np.diff(grid, axis=axis, append=grid.take([-1], axis)) for axis in range(grid.ndim)]
            total += np.linalg.norm(steps, axis=0).sum()
        return float(total)

    def objectives(self) -> Array:
        """The objective at each point of the last result; infinite at a point that the solver left out."""
        point, index, value = np.fromfile(self.folder / "result", "<f8").reshape(-1, 3).T
        size = self.features * self.outputs
        used = np.unique(index[index < size].astype(np.intp) % self.features)
        kept = np.r_[np.add.outer(self.features * np.arange(self.outputs), used).ravel(), size : size + self.outputs]
        fits = sp.csr_matrix((value, (point.astype(int), np.searchsorted(kept, index))), (len(self.grid), len(kept)))
        columns = self.x[:, used]
        columns = columns.toarray() if columns.nnz > self.rows * len(used) / 2 else columns
        objectives = np.full(len(self.grid), np.inf)
        for k in range(int(point.max(initial=0)) + 1):
            flat = fits[k].toarray()[0]
            beta = flat[: -self.outputs].reshape(self.outputs, -1).T
            penalty = self.penalty(self.scales[used, None] * beta, used)
            objectives[k] = self.loss(columns @ beta + flat[-self.outputs :]) + self.grid[k] * penalty
        return objectives


def deviations(x: sp.csc_matrix) -> Array:
    means = np.asarray(x.mean(axis=0)).ravel()
    return np.asarray(np.sqrt(np.maximum(np.asarray(x.multiply(x).mean(axis=0)).ravel() - means**2, 0)))
