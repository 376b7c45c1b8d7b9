"""Raw tables: paths beside glum and glmnet, a fit beside RFormula, `transform` beside MLlib's, and the scorers."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse as sp
from scipy.special import xlogy
from threadpoolctl import threadpool_limits

from bench.datasets import Array
from bench.jvm_suites import jmh, on_spark
from bench.race import ACCURACY
from bench.suites import Figures
from bench.workers import ROOT

HEAP_MB = 4096
SCORED_ROWS = 1_000_000
MOTOR = ["Area", "VehPower", "VehAge", "DrivAge", "BonusMalus", "VehBrand", "VehGas", "Density", "Region"]
FLCHAIN = ["age", "sex", "sample.yr", "kappa", "lambda", "flc.grp", "mgus"]
FREQUENCY = {"loss": "poisson", "labelCol": "ClaimNb", "exposureCol": "Exposure", "featureCols": MOTOR}
COX = {"loss": "cox", "ties": "breslow", "labelCol": "futime", "censorCol": "death", "featureCols": FLCHAIN}
PATHS: dict[str, tuple[str, dict[str, Any]]] = {
    "table-poisson": ("motor", FREQUENCY),
    "table-gamma": ("motor-claims", {"loss": "gamma", "labelCol": "ClaimAmount", "featureCols": MOTOR}),
    "table-tweedie": (
        "motor",
        {"loss": "tweedie", "labelCol": "PurePremium", "weightCol": "Exposure", "featureCols": MOTOR},
    ),
    "table-cox": ("flchain", COX),
    "table-cox-entry": ("flchain", {**COX, "startCol": "start", "featureCols": FLCHAIN[1:]}),
    "table-cox-spells": ("flchain", {**COX, "startCol": "start"}),
}

# A peer takes a tolerance, and gives its seconds and its intercept and coefficients at each regParam.
Peer = Callable[[float], tuple[float, list[tuple[float, Array]]]]


def generate(name: str) -> pd.DataFrame:
    """A table with the columns and about the size of the real one."""
    random = np.random.default_rng(0)
    rows = 7874 if name == "flchain" else 678_013
    levels = {"sex": 2} if name == "flchain" else {"Area": 6, "VehBrand": 11, "VehGas": 2, "Region": 22}
    table, score = pd.DataFrame(), np.zeros(rows)
    for column in FLCHAIN if name == "flchain" else MOTOR:
        codes = random.integers(levels.get(column, 50), size=rows)
        table[column] = np.char.add("L", codes.astype(str)) if column in levels else codes
        score += random.normal(0, 0.2, 50)[codes] if column in levels else random.normal(0, 0.01) * (codes - 25)
    if name == "flchain":
        return table.assign(
            futime=np.ceil(random.exponential(2000 / np.exp(score))), death=random.binomial(1, 0.3, rows)
        )
    table["Exposure"] = random.uniform(0.1, 1, rows).round(2)
    table["ClaimNb"] = random.poisson(0.07 * table["Exposure"] * np.exp(score))
    table["ClaimAmount"] = random.gamma(table["ClaimNb"], 2000 * np.exp(score / 2))
    table["PurePremium"] = table["ClaimAmount"] / table["Exposure"]
    return table[table["ClaimNb"] > 0] if name == "motor-claims" else table


def locate(name: str, data: Path | None, folder: Path) -> tuple[Path, bool]:
    """The CSV file, and whether it is generated."""
    if files := sorted(data.rglob(f"{name}.csv*")) if data else []:
        return files[0], False
    generate(name).to_csv(folder / f"{name}.csv", index=False)
    return folder / f"{name}.csv", True


def by_age(table: pd.DataFrame) -> pd.DataFrame:
    """Late entry: the time is a subject's age in days, from the day on which it joined."""
    start = 365 * table["age"] + np.random.default_rng(0).integers(365, size=len(table))
    return table.assign(start=start, futime=start + table["futime"] + 1)


def in_spells(table: pd.DataFrame) -> pd.DataFrame:
    """A covariate that changes: the age is brought up to date at two visits, on days drawn for each subject."""
    visits = np.sort(np.random.default_rng(0).integers(1, 5000, size=(2, len(table))), axis=0)
    end = table["futime"] + 1
    spells = pd.concat(
        table.assign(
            start=start,
            futime=np.minimum(stop, end),
            death=table["death"] * (stop >= end),
            age=table["age"] + start // 365,
        )
        for start, stop in zip([0, *visits], [*visits, end], strict=True)
    )
    return spells[spells["start"] < spells["futime"]]


START_STOP = {"table-cox-entry": by_age, "table-cox-spells": in_spells}


class Design:
    """A table with an indicator for each level, and the objective of the Lasso on it."""

    def __init__(self, file: Path, params: dict[str, Any]) -> None:
        self.table, self.params = pd.read_csv(file), params
        features = self.table[params["featureCols"]]
        text = features.select_dtypes(exclude="number").columns
        self.frame = features.astype({name: "category" if name in text else float for name in features})
        self.x = sp.csr_matrix(
            pd.concat([pd.get_dummies(self.frame[[name]], dtype=float) for name in features], axis=1).to_numpy()
        )
        self.y, self.weights = self.column("labelCol"), self.column("weightCol")
        self.weights = self.weights / self.weights.sum()
        self.offsets = np.log(self.column("exposureCol"))
        self.scales = np.sqrt(self.x.multiply(self.x).T @ self.weights - (self.x.T @ self.weights) ** 2)

    def column(self, role: str) -> Array:
        return np.asarray(self.table[self.params[role]] if role in self.params else np.ones(len(self.table)), float)

    def objective(self, reg: float, intercept: float, beta: Array) -> float:
        y, score = self.y, self.x @ beta + intercept + self.offsets
        if self.params["loss"] == "cox":
            events = self.column("censorCol") == 1
            at_risk = sum_from(y, np.exp(score), y[events])
            if "startCol" in self.params:
                at_risk -= sum_from(self.column("startCol"), np.exp(score), y[events])
            losses = np.zeros(len(y))
            losses[events] = np.log(at_risk) - score[events]
        elif self.params["loss"] == "gamma":
            losses = y * np.exp(-score) + score - 1 - np.log(y)
        elif self.params["loss"] == "tweedie":
            losses = 2 * y * np.exp(-score / 2) + 2 * np.exp(score / 2) - 4 * np.sqrt(y)
        else:
            losses = np.exp(score) - y * score - y + xlogy(y, y)
        return float(self.weights @ losses + reg * np.abs(beta) @ self.scales)


def sum_from(times: Array, values: Array, firsts: Array) -> Array:
    """For each of the first times, the sum of the values whose times are not before it."""
    order = np.argsort(times)
    return np.append(np.cumsum(values[order][::-1])[::-1], 0)[np.searchsorted(times[order], firsts)]


def glum_path(design: Design, regs: list[float], tolerance: float) -> tuple[float, list[tuple[float, Array]]]:
    from glum import GeneralizedLinearRegressor, TweedieDistribution

    model = GeneralizedLinearRegressor(
        family=TweedieDistribution({"poisson": 1, "tweedie": 1.5, "gamma": 2}[design.params["loss"]]),
        link="log",
        alpha=regs,
        alpha_search=True,
        l1_ratio=1,
        scale_predictors=True,
        gradient_tol=tolerance,
    )
    offsets = design.offsets if "exposureCol" in design.params else None
    with threadpool_limits(1):
        start = time.perf_counter()
        model.fit(design.frame, design.y, sample_weight=design.weights, offset=offsets)
        return time.perf_counter() - start, list(zip(model.intercept_path_, model.coef_path_, strict=True))


def glmnet_path(
    design: Design, regs: list[float], folder: Path, tolerance: float
) -> tuple[float, list[tuple[float, Array]]]:
    table, grid, result = (str(folder / f"cox-{name}.csv") for name in ("table", "grid", "result"))
    starts = design.column("startCol") if "startCol" in design.params else np.full(len(design.y), np.nan)
    np.savetxt(table, np.c_[starts, design.y, design.column("censorCol"), design.x.toarray()], delimiter=",")
    np.savetxt(grid, regs)
    command = ["Rscript", str(ROOT / "src/bench/r/cox_path.R"), table, grid, str(tolerance), result]
    return float(subprocess.check_output(command)), [(0.0, beta) for beta in np.loadtxt(result, delimiter=",")]


def path(case: str, data: Path | None, folder: Path) -> Figures:
    """The peer runs at ever tighter tolerances, until each point is within the accuracy of our objective."""
    name, params = PATHS[case]
    file, generated = locate(name, data, folder)
    if case in START_STOP:
        table, file = START_STOP[case](pd.read_csv(file)), folder / f"{case}.csv"
        table.to_csv(file, index=False)
    ours = on_spark("RawTables", ["path", str(file), json.dumps(params)], folder, HEAP_MB, cores=1)
    design, regs, objectives = Design(file, params), ours.pop("regParams"), ours.pop("objectives")
    cox = params["loss"] == "cox"
    peer: Peer = partial(glmnet_path, design, regs, folder) if cox else partial(glum_path, design, regs)
    for power in np.arange(5, 14, 0.5) if cox else np.arange(2, 9, 0.5):
        seconds, fits = peer(10**-power)
        errors = [design.objective(reg, *fit) - best for reg, fit, best in zip(regs, fits, objectives, strict=True)]
        if max(errors) <= ACCURACY * objectives[0]:
            return {**ours, "peer": "glmnet" if cox else "glum", "peerSeconds": seconds, "generated": generated}
    raise RuntimeError(f"{case}: the peer stays {max(errors) / objectives[0]:.1e} above our objective")


def formula(data: Path | None, folder: Path) -> Figures:
    file, generated = locate("motor", data, folder)
    params = json.dumps({**FREQUENCY, "regParam": 1e-3})
    return {**on_spark("RawTables", ["formula", str(file), params], folder, HEAP_MB), "generated": generated}


def transform(shape: str, data: Path | None, folder: Path) -> Figures:
    return on_spark("Transforms", [shape, "2000000"], folder, HEAP_MB)


def score_java(data: Path | None, folder: Path) -> Figures:
    """The median seconds of a call."""
    runs = jmh("ScoredRow", folder)
    return {run["params"]["cells"]: run["primaryMetric"]["scorePercentiles"]["50.0"] / 1e9 for run in runs}


def score_numpy(data: Path | None, folder: Path) -> Figures:
    """The medians of our seconds and glum's, in turns, for a ridge fit of each. Both include the exposure."""
    from glum import GeneralizedLinearRegressor

    # The package is imported from the jar, as this environment does not install it.
    sys.path.append(str(ROOT / "target/ordinate.jar"))
    from ordinate import scoring

    file, generated = locate("motor", data, folder)
    params = {**FREQUENCY, "regParam": 1e-4, "elasticNetParam": 0, "standardization": False}
    on_spark("RawTables", ["export", str(file), json.dumps(params), str(folder / "motor.json")], folder, HEAP_MB)
    ours = scoring.load(folder / "motor.json")
    table = pd.read_csv(file)
    categories = dict.fromkeys(table[MOTOR].select_dtypes(exclude="number").columns, "category")
    theirs = GeneralizedLinearRegressor(family="poisson", alpha=1e-4, l1_ratio=0, gradient_tol=1e-7)
    theirs.fit(table[MOTOR].astype(categories), table["ClaimNb"], offset=np.log(table["Exposure"]))
    rows = table.iloc[np.arange(SCORED_ROWS) % len(table)].reset_index(drop=True)
    figures: Figures = {"generated": generated}
    for name, frame in (("categories", rows.astype(categories)), ("text", rows)):
        features, exposure = frame[MOTOR], frame["Exposure"].to_numpy()
        seconds: list[list[float]] = [[], []]
        with threadpool_limits(1):
            for _ in range(7):
                start = time.thread_time()
                own = ours.predict(frame)
                middle = time.thread_time()
                other = theirs.predict(
                    features.astype(categories) if name == "text" else features, offset=np.log(exposure)
                )
                seconds[0].append(middle - start)
                seconds[1].append(time.thread_time() - middle)
        if not np.allclose(own, other, rtol=0.01):
            raise RuntimeError(f"the predictions differ by up to {np.abs(own / other - 1).max():.1e}")
        figures[name] = [statistics.median(each) for each in seconds]
    return figures


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    **{case: partial(path, case) for case in PATHS},
    "table-formula": formula,
    **{f"transform-{shape}": partial(transform, shape) for shape in ("dense", "clicks")},
    "score-java": score_java,
    "score-numpy": score_numpy,
    "score-keyed": lambda data, folder: on_spark("KeyedTransform", [], folder, HEAP_MB),
}
