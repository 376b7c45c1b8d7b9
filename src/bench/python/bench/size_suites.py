"""Tables of Spark's size: single fits and sweeps beside MLlib and LIBLINEAR, and how they scale."""

from __future__ import annotations

import json
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from bench.datasets import Array
from bench.jvm_suites import on_spark, output
from bench.race import ACCURACY
from bench.suites import HOPELESS, Figures
from bench.table_suites import locate
from bench.workers import java

ROWS = 2_000_000
HEAP_MB = 12_288
CLICKS_REG_PARAM = 1e-5
FIELDS = 20

# The JIT of new executors takes much of the cores that two of them share, for about so many fits.
SETTLING_FITS = 4


@dataclass(frozen=True)
class Fit:
    """The fields of ordinate.bench.TallFit."""

    model: str
    rule: str = "ALONE"
    shape: str = "clicks"
    source: int | str = ROWS
    name: str = ""
    untimed_runs: int = 0
    watches_heap: bool = False

    def argument(self) -> str:
        fields = asdict(self) | {"name": self.name or self.model, "source": str(self.source)}
        fields["untimedRuns"], fields["watchesHeap"] = fields.pop("untimed_runs"), fields.pop("watches_heap")
        return json.dumps(fields)


def run(folder: Path, *fits: Fit, driver_mb: int = HEAP_MB, executors: int = 0, executor_mb: int = 0) -> Figures:
    return on_spark("BesideMllib", [fit.argument() for fit in fits], folder, driver_mb, executors, executor_mb)


def dense(data: Path | None, folder: Path) -> Figures:
    return run(folder, *(Fit(model, "BOTH_FINISH", "dense") for model in ("lasso", "l2", "l1", "classes", "svc")))


def clicks(data: Path | None, folder: Path) -> Figures:
    logistic = (Fit("l2", "BOTH_FINISH"), Fit("l1", "BOTH_FINISH"))
    figures = run(folder, *logistic, Fit("classes", "MLLIB_GETS_OUR_TIME"), Fit("svc", "WE_GET_MLLIBS_TIME"))
    peer = Liblinear(folder)
    for fit in logistic:
        figures[fit.model]["liblinear"] = peer.race(fit.model, figures[fit.model])
    return figures


def motor(data: Path | None, folder: Path) -> Figures:
    file, generated = locate("motor", data, folder)
    fit = partial(Fit, shape="motor", source=str(file))
    return {**run(folder, fit("poisson", "BOTH_FINISH"), fit("sweep")), "generated": generated}


def sweeps(data: Path | None, folder: Path) -> Figures:
    return run(folder, *(Fit("sweep", source=rows, name=str(rows)) for rows in (ROWS // 10, ROWS // 5, ROWS)))


def executors(data: Path | None, folder: Path) -> Figures:
    """One executor beside two, and then, on those two, ten times the rows."""
    on_executors = partial(run, folder, driver_mb=1024, executor_mb=6144)
    few, many = (
        Fit("l2", source=rows, name=name, watches_heap=True) for name, rows in (("few", ROWS // 2), ("many", 5 * ROWS))
    )
    one = on_executors(Fit("l2", name="one", untimed_runs=SETTLING_FITS), executors=1)
    return one | on_executors(Fit("l2", name="two", untimed_runs=SETTLING_FITS), few, many, executors=2)


class Liblinear:
    """The primal solvers of multi-core LIBLINEAR, on two threads and the same clicks."""

    def __init__(self, folder: Path) -> None:
        from liblinear import liblinearutil

        file = folder / "clicks.bin"
        output([*java("ordinate.bench.TallTables"), str(ROWS), str(file)], folder)
        table = np.fromfile(file, dtype=">i4").astype(np.int32).reshape(ROWS, FIELDS + 1)
        file.unlink()
        self.library: Any = liblinearutil
        self.y = 2.0 * table[:, 0] - 1
        self.x = sp.csr_matrix((np.ones(ROWS * FIELDS), table[:, 1:].ravel(), FIELDS * np.arange(ROWS + 1)))
        self.problem = liblinearutil.problem(self.y, self.x, bias=1)
        share = table[:, 0].mean()
        self.null_objective = -share * np.log(share) - (1 - share) * np.log1p(-share)

    def race(self, model: str, ours: Figures) -> Figures:
        """At the loosest tolerance that comes within ACCURACY of our objective. Only a process can be stopped."""
        cap = HOPELESS * ours["seconds"]
        for power in np.arange(2, 8, 0.5):
            answers, sender = multiprocessing.Pipe(duplex=False)
            process = multiprocessing.get_context("fork").Process(target=self.train, args=(model, 10**-power, sender))
            process.start()
            try:
                if not answers.poll(cap):
                    return {"seconds": cap, "stopped": True}
                seconds, (beta, bias) = answers.recv(), answers.recv()
            finally:
                process.kill()
                process.join()
            if self.objective(model, np.array(beta), bias) - ours["objective"] <= ACCURACY * self.null_objective:
                return {"seconds": seconds, "stopped": False}
        return {"seconds": seconds, "stopped": True}

    def train(self, model: str, tolerance: float, sender: Connection) -> None:
        options = f"-s {0 if model == 'l2' else 6} -c {1 / (ROWS * CLICKS_REG_PARAM)} -B 1 -R -m 2 -e {tolerance} -q"
        start = time.perf_counter()
        fitted = self.library.train(self.problem, self.library.parameter(options))
        sender.send(time.perf_counter() - start)
        sender.send(fitted.get_decfun(fitted.get_labels().index(1)))

    def objective(self, model: str, beta: Array, bias: float) -> float:
        penalty = beta @ beta / 2 if model == "l2" else np.abs(beta).sum()
        return float(np.logaddexp(0, -self.y * (self.x @ beta + bias)).mean() + CLICKS_REG_PARAM * penalty)


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    "size-dense": dense,
    "size-clicks": clicks,
    "size-motor": motor,
    "size-sweeps": sweeps,
    "size-executors": executors,
    "size-small-heaps": lambda data, folder: run(folder, Fit("l2"), driver_mb=1024, executors=2, executor_mb=700),
}
