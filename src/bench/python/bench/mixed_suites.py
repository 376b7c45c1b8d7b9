"""Random effects: two tables beside lme4, and two million rows beside one ridge fit."""

from __future__ import annotations

import json
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench.jvm_suites import on_spark
from bench.markdown import Results, duration, table, times
from bench.suites import Figures
from bench.workers import ROOT

ROWS = 2_000_000

# Our parameters, and lme4's formula and family.
MODELS: dict[str, tuple[dict[str, Any], str, str]] = {
    "lectures": (
        {
            "labelCol": "y",
            "featureCols": ["service", "lectage"],
            "categoricalCols": ["lectage"],
            "randomEffects": ["s", "d"],
        },
        "y ~ service + factor(lectage) + (1 | s) + (1 | d)",
        "gaussian",
    ),
    "aggression": (
        {
            "loss": "logistic",
            "labelCol": "r2",
            "featureCols": ["Anger", "Gender", "btype", "situ"],
            "randomEffects": ["id", "item"],
        },
        "r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)",
        "binomial",
    ),
}


def generate(name: str) -> pd.DataFrame:
    """A table with the columns and the size of the real one."""
    random = np.random.default_rng(0)
    rows = 73_421 if name == "lectures" else 7584
    levels = (
        {"s": 2972, "d": 1128, "service": 2, "lectage": 6}
        if name == "lectures"
        else {"id": 316, "item": 24, "Anger": 30, "Gender": 2, "btype": 3, "situ": 2}
    )
    frame = pd.DataFrame({column: random.integers(count, size=rows) for column, count in levels.items()})
    score = sum(random.normal(0, 0.5, count)[frame[column]] for column, count in levels.items())
    if name == "lectures":
        return frame.assign(y=score + random.normal(size=rows))
    return frame.assign(r2=(score > random.logistic(size=rows)).astype(int))


def beside_lme4(name: str, data: Path | None, folder: Path) -> Figures:
    params, formula, family = MODELS[name]
    files = sorted(data.rglob(f"{name}.csv*")) if data else []
    file = files[0] if files else folder / f"{name}.csv"
    if not files:
        generate(name).to_csv(file, index=False)
    ours = on_spark("MixedModels", [str(file), json.dumps({**params, "regParam": 0})], folder, 4096)
    command = ["Rscript", str(ROOT / "src/bench/r/mixed_fit.R"), str(file), formula, family]
    seconds, *lines = subprocess.check_output(command, text=True).splitlines()
    wanted = {term: float(variance) for term, variance in map(str.split, lines)}
    return {**ours, "peerSeconds": float(seconds), "wanted": wanted, "generated": not files}


def crossed(data: Path | None, folder: Path) -> Figures:
    return on_spark("MixedModels", [str(ROWS)], folder, 1024, executors=2, executor_mb=1024)


def miss(run: Figures) -> str:
    return f"{max(abs(run['variances'][term] / wanted - 1) for term, wanted in run['wanted'].items()):.1%}"


def rows(results: Results) -> Iterator[list[str]]:
    for name, (_, _, family) in MODELS.items():
        if run := results.get(f"mixed-{name}"):
            peer = f"`{'lmer' if family == 'gaussian' else 'glmer'}` {duration(run['peerSeconds'])}"
            ours = f"{duration(run['ours'])}; {duration(run['first'])} in a new JVM"
            work = name + " (generated)" * run["generated"]
            yield [work, ours, peer, times(run["peerSeconds"] / run["ours"]), f"{miss(run)} of lme4's"]
    if run := results.get("mixed-crossed"):
        work = "logistic, 2 million rows, 200,000 × 20,000 levels, `rows` on two executors of 1 GB"
        peer, ratio = f"one ridge fit {duration(run['ridge'])}", times(run["ridge"] / run["ours"])
        yield [work, duration(run["ours"]), peer, ratio, f"{miss(run)} of the generating ones"]


def section(results: Results) -> str:
    return table(
        "Random effects", ["Data", "Ordinate", "Beside", "Its time over ours", "Variances within"], rows(results)
    )


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    **{f"mixed-{name}": partial(beside_lme4, name) for name in MODELS},
    "mixed-crossed": crossed,
}
