"""Times the peers that Python can call. The protocol is that of ordinate.bench.Worker; the variant names the peer.

The peers are given their data already standardized and in their best layout, and that work is not timed.
"""

from __future__ import annotations

import json
import sys
import time
import warnings
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from bench.cases import deviations

MOST_ITERATIONS = 10**7

# Coefficients as points x (outputs * features), and intercepts as points x outputs.
Path_ = tuple[Any, Any]


class Data:
    def __init__(self, folder: Path) -> None:
        self.about = json.loads((folder / "case.json").read_text())
        names = ("values", "indices", "indptr", "labels", "grid")
        values, indices, starts, self.y, self.grid = (np.fromfile(folder / name, "<f8") for name in names)
        x = sp.csc_matrix((values, indices.astype(np.int32), starts.astype(np.int32)), (len(self.y), len(starts) - 1))
        self.rows, self.features = x.shape
        self.scales = deviations(x) if self.about["standardize"] else np.ones(self.features)
        self.scales[self.scales == 0] = 1
        self.dense = x.nnz > 0.2 * self.rows * self.features
        self.means = np.zeros(self.features)
        self.x = sp.csc_matrix(x @ sp.diags(1 / self.scales))
        if self.dense:
            centred = self.about["intercept"] and self.about["loss"] != "hinge"
            self.means = np.asarray(self.x.mean(axis=0)).ravel() * centred
            self.x = np.asfortranarray(self.x.toarray() - self.means)
        self.loss, self.mix, self.group_size = self.about["loss"], self.about["mix"], self.about["group_size"]
        self.signs = 2 * self.y - 1
        self.cost = 1 / (self.grid[0] * self.rows)

    @cached_property
    def by_rows(self) -> Any:
        return np.ascontiguousarray(self.x) if self.dense else sp.csr_matrix(self.x)

    def write(self, folder: Path, path: Path_) -> None:
        scaled, intercepts = sp.csr_matrix(path[0]), np.array(path[1], dtype=float).reshape(path[0].shape[0], -1)
        outputs = intercepts.shape[1]
        intercepts -= (scaled @ sp.kron(sp.eye(outputs), self.means[:, None])).toarray()
        entries = sp.hstack([scaled @ sp.diags(np.tile(1 / self.scales, outputs)), sp.csr_matrix(intercepts)]).tocoo()
        last = [[scaled.shape[0] - 1, 0, 0]]
        np.r_[np.c_[entries.row, entries.col, entries.data], last].astype("<f8").tofile(folder / "result")


def scikit_learn(data: Data, tol: float) -> Path_:
    from sklearn.linear_model import ElasticNet, enet_path

    options = {"l1_ratio": data.mix, "tol": tol, "max_iter": MOST_ITERATIONS}
    if not data.dense:
        net = ElasticNet(warm_start=True, fit_intercept=data.about["intercept"], copy_X=False, **options)
        fits = [(net.set_params(alpha=reg).fit(data.x, data.y).sparse_coef_, net.intercept_) for reg in data.grid]
        return sp.vstack([beta for beta, _ in fits]), [intercept for _, intercept in fits]
    mean = data.y.mean() * data.about["intercept"]
    return enet_path(data.x, data.y - mean, alphas=data.grid, copy_X=False, **options)[1].T, [mean] * len(data.grid)


def scikit_learn_epochs(data: Data, epochs: float) -> Path_:
    from sklearn.linear_model import enet_path

    options = {"tol": 0, "max_iter": int(epochs), "precompute": False, "do_screening": False, "copy_X": False}
    return enet_path(data.x, data.y, l1_ratio=1, alphas=data.grid, check_input=False, **options)[1].T, [0]


def adelie(data: Data, tol: float) -> Path_:
    import adelie as ad

    family = {"squared": ad.glm.gaussian, "logistic": ad.glm.binomial, "poisson": ad.glm.poisson}[data.loss]
    state = ad.grpnet(
        ad.matrix.dense(data.x) if data.dense else ad.matrix.sparse(data.x),
        family(data.y),
        groups=np.arange(0, data.features, data.group_size or 1),
        alpha=data.mix,
        lmda_path=data.grid,
        tol=tol,
        irls_tol=tol,
        max_iters=MOST_ITERATIONS,
        early_exit=False,
        progress_bar=False,
    )
    return state.betas, state.intercepts


def liblinear(data: Data, tol: float, epochs: int = MOST_ITERATIONS) -> Path_:
    from sklearn.svm import LinearSVC

    model = LinearSVC(
        loss="hinge", dual=True, C=data.cost, fit_intercept=False, tol=tol, max_iter=epochs, random_state=0
    )
    return model.fit(data.by_rows, data.y).coef_, [0]


def libsvm(data: Data, tol: float) -> Path_:
    from sklearn.svm import SVC

    model = SVC(kernel="linear", C=data.cost, tol=tol, cache_size=4000).fit(data.by_rows, data.y)
    return model.coef_, model.intercept_


def osqp(data: Data, tol: float) -> Path_:
    """The Lasso over (coefficients, residuals, magnitudes), or the SVM over (coefficients, slacks, intercept)."""
    from osqp import OSQP

    n, p, x = data.rows, data.features, sp.csc_matrix(data.x)
    if data.loss == "hinge":
        squares, costs = np.r_[np.ones(p), np.zeros(n + 1)], np.r_[np.zeros(p), np.full(n, data.cost), 0]
        rows = sp.bmat([[sp.diags(data.signs) @ x, sp.eye(n), data.signs[:, None]], [None, sp.eye(n), None]])
        lower, upper = np.r_[np.ones(n), np.zeros(n)], np.full(2 * n, np.inf)
    else:
        squares, costs = np.r_[np.zeros(p), np.ones(n), np.zeros(p)], np.r_[np.zeros(p + n), np.full(p, 1 / data.cost)]
        rows = sp.bmat([[x, -sp.eye(n), None], [sp.eye(p), None, sp.eye(p)], [-sp.eye(p), None, sp.eye(p)]])
        lower, upper = np.r_[data.y, np.zeros(2 * p)], np.r_[data.y, np.full(2 * p, np.inf)]
    solver = OSQP()
    settings = {"eps_abs": tol, "eps_rel": tol, "max_iter": MOST_ITERATIONS, "polishing": True, "verbose": False}
    solver.setup(sp.diags(squares, format="csc"), costs, rows.tocsc(), lower, upper, **settings)
    point = solver.solve().x
    return point[None, :p], [point[-1] if data.loss == "hinge" else 0]


PEERS: dict[str, Callable[[Data, float], Path_]] = {
    "scikit-learn": scikit_learn,
    "scikit-learn+epochs": scikit_learn_epochs,
    "adelie": adelie,
    "LIBLINEAR": liblinear,
    "LIBLINEAR+epochs": lambda data, epochs: liblinear(data, 1e-300, int(epochs)),
    "LIBSVM": libsvm,
    "OSQP": osqp,
}


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr
    loaded: dict[str, Data] = {}
    for line in sys.stdin:
        folder, peer, tolerance = line.rstrip("\n").split("\t")
        loaded = {folder: loaded.get(folder) or Data(Path(folder))}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            start = time.perf_counter()
            path = PEERS[peer](loaded[folder], float(tolerance))
            seconds = time.perf_counter() - start
        loaded[folder].write(Path(folder), path)
        print(seconds, file=answers, flush=True)


if __name__ == "__main__":
    main()
