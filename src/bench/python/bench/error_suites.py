"""Fixed effects and clustered errors on two million rows, beside pyfixest."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from bench.jvm_suites import on_spark
from bench.markdown import Results, duration, table, times
from bench.suites import Figures

ROWS = 2_000_000
FIRMS = 1000
HEAP_MB = 4096


@dataclass(frozen=True)
class Panel:
    title: str
    workers: int
    features: int
    fixed: tuple[str, ...]


PANELS = {
    "errors-fixed": Panel("100,000 and 1,000 fixed effects, 3 features", 100_000, 3, ("worker", "firm")),
    "errors-plain": Panel("100,000 clusters, 20 features", 100_000, 20, ()),
    "errors-million": Panel("a million fixed effects and clusters, 3 features", 1_000_000, 3, ("worker",)),
}


def generate(panel: Panel) -> pd.DataFrame:
    """Workers and firms meet at random, and the effect of each is in the features as well as in the label."""
    random = np.random.default_rng(0)
    worker, firm = random.permutation(ROWS) % panel.workers, random.integers(FIRMS, size=ROWS)
    shared = random.normal(size=panel.workers)[worker] + random.normal(size=FIRMS)[firm]
    x = random.normal(size=(ROWS, panel.features)) + 0.5 * shared[:, None]
    label = x @ random.normal(size=panel.features) + shared + random.normal(size=ROWS)
    return pd.DataFrame({"worker": worker, "firm": firm, "label": label} | {f"x{j}": own for j, own in enumerate(x.T)})


def run(panel: Panel, data: Path | None, folder: Path) -> Figures:
    """Both sides count every fixed effect in k, and must agree on the coefficients and their errors."""
    import pyfixest

    frame, file = generate(panel), folder / "panel.bin"
    np.ascontiguousarray(frame, "<f8").tofile(file)
    try:
        ours = on_spark("Panels", [str(file), str(panel.features), *panel.fixed], folder, HEAP_MB)
    finally:
        file.unlink()
    features = list(frame.columns[3:])
    formula = " | ".join(filter(None, ["label ~ " + " + ".join(features), " + ".join(panel.fixed)]))
    seconds = []
    for _ in range(4):
        start = time.perf_counter()
        theirs = pyfixest.feols(formula, frame, vcov={"CRV1": "worker"}, ssc=pyfixest.ssc(k_fixef="full"), lean=True)
        seconds.append(time.perf_counter() - start)
    errors = theirs.se()[features].to_numpy()
    miss = np.abs(ours.pop("coefficient") - theirs.coef()[features].to_numpy()) / errors
    if miss.max() > 0.1 or not np.allclose(ours.pop("standardError"), errors, rtol=1e-3, atol=0):
        raise RuntimeError(f"{panel.title}: the coefficients or their errors differ from pyfixest's")
    return {**ours, "pyfixest": statistics.median(seconds[1:])}


def rows(results: Results) -> Iterator[list[str]]:
    for name, panel in PANELS.items():
        if each := results.get(name):
            fit, whole, peer = each["fit"], each["withErrors"], each["pyfixest"]
            share = f"{whole / fit - 1:.0%}"
            yield [panel.title, duration(fit), duration(whole), share, duration(peer), times(peer / whole)]


def section(results: Results) -> str:
    columns = ["Model", "Fit", "With clustered errors", "The errors add", "pyfixest", "Its time over ours"]
    return table("Clustered errors on two million rows", columns, rows(results))


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {name: partial(run, panel) for name, panel in PANELS.items()}
