"""Linear and quadratic programs beside Clarabel, from folders of MPS files with an optima.tsv."""

from __future__ import annotations

import csv
import math
import shutil
import statistics
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from bench.datasets import Array
from bench.jvm_suites import output
from bench.markdown import Results, duration, table
from bench.suites import Figures
from bench.workers import java

CAP_SECONDS = 10.0
FIRST_ORDER_CAP_SECONDS = 20.0
FIRST_ORDER_SHARE = 16  # programs for each JVM, so that both cores stay busy
SHIFT_SECONDS = 0.01

# An answer that claims to be optimal is solved within the first error, and wrong beyond the second.
SOLVED, WRONG = 1e-4, 1e-3

Answer = tuple[str, float, Array]  # the status, the seconds and x


class Program:
    """Minimise constant + cᵀx + ½xᵀQx, with Ax and x in their intervals."""

    def __init__(self, folder: Path) -> None:
        columns, rows, a, q = (
            np.fromfile(folder / name, "<f8").reshape(-1, 3) for name in ("columns", "rows", "A", "Q")
        )
        self.constant, self.cost = np.fromfile(folder / "constant", "<f8")[0], columns[:, 2]
        self.q = sp.csc_matrix((q[:, 2], q[:, :2].T.astype(int)), (len(columns), len(columns)))
        matrix = sp.csr_matrix((a[:, 2], a[:, :2].T.astype(int)), (len(rows), len(columns)))
        self.a = sp.vstack([matrix, sp.identity(len(columns))], format="csr")
        self.lower, self.upper = np.vstack([rows, columns])[:, :2].T

    def verdict(self, case: dict[str, str], answer: Answer) -> str:
        status, _, x = answer
        if status not in ("OPTIMAL", "INFEASIBLE", "UNBOUNDED"):
            return "unsolved"
        if status != "OPTIMAL" or case["status"] != "OPTIMAL":
            return "solved" if status == case["status"] else "wrong"
        image, optimum = self.a @ x, float(case["optimum"])
        breaches = abs(image - image.clip(self.lower, self.upper)) / (1 + abs(self.a) @ abs(x))
        miss = abs(self.constant + x @ (self.cost + self.q @ x / 2) - optimum) / (1 + abs(optimum))
        error = max(miss, breaches.max())
        return "solved" if error <= SOLVED else "unsolved" if error <= WRONG else "wrong"

    def clarabel(self) -> Answer:
        import clarabel

        equal = self.lower == self.upper
        below, above = np.isfinite(self.upper) & ~equal, np.isfinite(self.lower) & ~equal
        matrix = sp.vstack([self.a[equal], self.a[below], -self.a[above]], format="csc")
        sides = np.concatenate([self.upper[equal], self.upper[below], -self.lower[above]])
        cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(below.sum() + above.sum()))]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.time_limit, settings.max_threads = False, CAP_SECONDS, 1
        found = clarabel.DefaultSolver(sp.triu(self.q, format="csc"), self.cost, matrix, sides, cones, settings).solve()
        statuses = {"Solved": "OPTIMAL", "PrimalInfeasible": "INFEASIBLE", "DualInfeasible": "UNBOUNDED"}
        return statuses.get(str(found.status), ""), found.solve_time, np.array(found.x)


def race(collection: str, algorithms: list[str], data: Path | None, folder: Path) -> Figures:
    """`auto` is set beside Clarabel. The paper's two algorithms are only counted, so two run at a time."""
    listings = sorted(data.rglob(f"{collection}/optima.tsv")) if data else []
    if not listings:
        return {}
    cases = list(csv.DictReader(listings[0].read_text().splitlines(), delimiter="\t"))
    files = [str(listings[0].with_name(case["file"])) for case in cases]
    cap, work = CAP_SECONDS if "auto" in algorithms else FIRST_ORDER_CAP_SECONDS, folder / "programs"

    def ours(algorithm: str, part: slice) -> list[Answer]:
        command = java("ordinate.bench.Programs", "-Xmx3g", "-XX:ParallelGCThreads=1")
        lines = output([*command, str(work / algorithm), algorithm, str(cap), *files[part]], folder).splitlines()
        return [
            (line.split()[0], float(line.split()[1]), np.fromfile(work / algorithm / case["file"] / "x", "<f8"))
            for case, line in zip(cases[part], lines, strict=True)
        ]

    share = len(files) if "auto" in algorithms else FIRST_ORDER_SHARE
    parts = [slice(first, first + share) for first in range(0, len(files), share)]
    with ThreadPoolExecutor(2) as pool:
        runs = {algorithm: [pool.submit(ours, algorithm, part) for part in parts] for algorithm in algorithms}
    answers = {algorithm: [answer for run in own for answer in run.result()] for algorithm, own in runs.items()}
    programs = [Program(work / algorithms[0] / case["file"]) for case in cases]
    shutil.rmtree(work)
    if "auto" in algorithms:
        answers["Clarabel"] = [program.clarabel() for program in programs]
    figures: Figures = {}
    for solver, own in answers.items():
        verdicts = [program.verdict(case, answer) for program, case, answer in zip(programs, cases, own, strict=True)]
        seconds = [answer[1] if verdict == "solved" else cap for verdict, answer in zip(verdicts, own, strict=True)]
        figures[solver] = {
            "count": len(cases),
            "wrong": verdicts.count("wrong"),
            "missed": [
                case["file"].split(".")[0] for case, word in zip(cases, verdicts, strict=True) if word != "solved"
            ],
            "seconds": math.exp(statistics.mean(math.log(each + SHIFT_SECONDS) for each in seconds)) - SHIFT_SECONDS,
        }
    return figures


def section(results: Results) -> str:
    def rows() -> Iterator[list[str]]:
        for name in ALL:
            for solver, run in results.get(name, {}).items():
                solved = f"{run['count'] - len(run['missed'])} of {run['count']}"
                collection = "hard" if name == "programs-hard" else "ordinary"
                yield [
                    collection,
                    solver,
                    solved,
                    str(run["wrong"]),
                    duration(run["seconds"]),
                    ", ".join(run["missed"]),
                ]

    return table(
        "Linear and quadratic programs", ["Programs", "Solver", "Solved", "Wrong", "Mean time", "Missed"], rows()
    )


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    "programs-auto": lambda data, folder: race("programs", ["auto"], data, folder),
    "programs-first-order": lambda data, folder: race("programs", ["pd-cd", "smart-cd"], data, folder),
    "programs-hard": lambda data, folder: race("programs-hard", ["auto"], data, folder),
}
