"""Tables of Spark's size: single fits and sweeps beside MLlib, and how they scale."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path

from bench.jvm_suites import on_spark
from bench.suites import Figures
from bench.table_suites import locate

ROWS = 2_000_000
HEAP_MB = 12_288
RAW_SWEEPS = ("policies", "dense", "clicks")
REPLAYED_CORES = 32
SMALL_SIZES = (0.01, 0.1)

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
    return run(folder, *logistic, Fit("classes"), Fit("svc", "WE_GET_MLLIBS_TIME"))


def motor(data: Path | None, folder: Path) -> Figures:
    file, generated = locate("motor", data, folder)
    fit = partial(Fit, shape="motor", source=str(file))
    return {**run(folder, fit("poisson", "BOTH_FINISH"), fit("sweep")), "generated": generated}


def executors(data: Path | None, folder: Path) -> Figures:
    """One executor beside two, and then, on those two, ten times the rows."""
    on_executors = partial(run, folder, driver_mb=1024, executor_mb=6144)
    few, many = (
        Fit("l2", source=rows, name=name, watches_heap=True) for name, rows in (("few", ROWS // 2), ("many", 5 * ROWS))
    )
    one = on_executors(Fit("l2", name="one", untimed_runs=SETTLING_FITS), executors=1)
    return one | on_executors(Fit("l2", name="two", untimed_runs=SETTLING_FITS), few, many, executors=2)


def sweep_sizes(data: Path | None, folder: Path) -> Figures:
    """A dense sweep on executors, and then one of ten times the rows."""
    few, many = (
        Fit("sweep", shape="dense", source=rows, name=name, watches_heap=True)
        for name, rows in (("few", ROWS // 10), ("many", ROWS))
    )
    return run(folder, few, many, driver_mb=1024, executors=2, executor_mb=6144)


def sweep_heaps(data: Path | None, folder: Path) -> Figures:
    on_executors = partial(run, folder, driver_mb=1024, executors=2)
    return on_executors(Fit("sweep", name="small"), executor_mb=700) | on_executors(
        Fit("sweep", name="ample"), executor_mb=6144
    )


def strategies(data: Path | None, folder: Path) -> Figures:
    """Small sweeps under each strategy, which show what `auto` gives away. The first run of each warms the JVM up."""
    order = ["rows", "broadcast", "broadcast", "rows", "auto"]
    motor, generated = locate("motor", data, folder)
    sources = {"policies": str(motor), "dense": "dense", "clicks": "clicks"}
    return {
        f"{table} {size}": on_spark("Sweeps", [source, str(size), *order], folder, HEAP_MB)
        for table, source in sources.items()
        for size in SMALL_SIZES
    } | {"generated": generated}


def raw_sweep(table: str, data: Path | None, folder: Path) -> Figures:
    """A default sweep of a raw table: timed on 2 cores, and replayed on 32."""
    file, generated = locate("motor", data, folder) if table == "policies" else (table, True)
    runs = {
        str(cores): on_spark("Sweeps", [str(file), "1", "auto"], folder, HEAP_MB, cores=cores)["auto"]
        for cores in (2, REPLAYED_CORES)
    }
    return {**runs, "generated": generated}


ALL: dict[str, Callable[[Path | None, Path], Figures]] = {
    "size-dense": dense,
    "size-clicks": clicks,
    "size-motor": motor,
    **{f"size-raw-sweep-{table}": partial(raw_sweep, table) for table in RAW_SWEEPS},
    "size-strategies": strategies,
    "size-executors": executors,
    "size-sweep-rows": sweep_sizes,
    "size-sweep-heaps": sweep_heaps,
    "size-small-heaps": lambda data, folder: run(folder, Fit("l2"), driver_mb=1024, executors=2, executor_mb=700),
}
