"""Curves: the default sweep of motor with four step columns, beside the same with straight lines and beside mgcv."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from bench.jvm_suites import on_spark
from bench.markdown import Results, duration, table, times
from bench.suites import Figures
from bench.table_suites import FREQUENCY, HEAP_MB, locate
from bench.workers import ROOT

NUMBERS = ["VehAge", "DrivAge", "BonusMalus", "Density"]
LEVELS = ["VehBrand", "VehGas", "Region"]


def split(data: Path | None, folder: Path) -> tuple[list[str], bool]:
    """The files of the training rows and of every fifth row, and whether the table is generated."""
    file, generated = locate("motor", data, folder)
    rows = pd.read_csv(file)[["ClaimNb", "Exposure", *NUMBERS, *LEVELS]]
    held = np.arange(len(rows)) % 5 == 4
    files = [str(folder / f"motor-{name}.csv") for name in ("training", "held")]
    rows[~held].to_csv(files[0], index=False)
    rows[held].to_csv(files[1], index=False)
    return files, generated


def measure(data: Path | None, folder: Path) -> Figures:
    files, generated = split(data, folder)
    lines = {**FREQUENCY, "featureCols": NUMBERS + LEVELS}
    params = json.dumps({"steps": {**lines, "stepCols": NUMBERS}, "lines": lines})
    formula = "ClaimNb ~ " + " + ".join([*(f"s({name})" for name in NUMBERS), *LEVELS, "offset(log(Exposure))"])
    printed = subprocess.check_output(["Rscript", str(ROOT / "src/bench/r/bam.R"), *files, formula])
    mgcv = dict(zip(("seconds", "deviance"), map(float, printed.split()), strict=True))
    return {**on_spark("CurveSweeps", [*files, params], folder, HEAP_MB), "mgcv": mgcv, "generated": generated}


def rows(results: Results) -> Iterator[list[str]]:
    for peer, name in (("lines", "the same sweep with straight lines"), ("mgcv", "one fit of mgcv's `bam`")):
        if run := results.get("curves"):
            ours, other = run["steps"], run[peer]
            yield [
                name + " (generated)" * run["generated"],
                *(duration(each["seconds"]) for each in (ours, other)),
                times(ours["seconds"] / other["seconds"]),
                *(f"{100 * each['deviance']:.2f}" for each in (ours, other)),
            ]


def section(results: Results) -> str:
    head = ["Beside", "Ordinate", "Its time", "Ours over its", "Our held-out deviance × 100", "Its deviance"]
    return table("The default sweep of motor with four step columns", head, rows(results))


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {"curves": measure}
