"""The tables of results at Spark's size."""

from __future__ import annotations

import statistics
from collections.abc import Iterator

from bench.markdown import Results, duration, table, times
from bench.size_suites import RAW_SWEEPS, REPLAYED_CORES
from bench.suites import Figures

# The case and the fit of each row.
SINGLE_FITS = {
    "dense, Lasso": ("size-dense", "lasso"),
    "dense, L2 logistic": ("size-dense", "l2"),
    "dense, L1 logistic": ("size-dense", "l1"),
    "clicks, L2 logistic": ("size-clicks", "l2"),
    "clicks, L1 logistic": ("size-clicks", "l1"),
    "dense, ten classes": ("size-dense", "classes"),
    "clicks, ten classes": ("size-clicks", "classes"),
    "dense, hinge": ("size-dense", "svc"),
    "clicks, hinge": ("size-clicks", "svc"),
    "motor, ridge Poisson": ("size-motor", "poisson"),
}


def lead(fit: Figures) -> str:
    if fit["certified"]:
        return times(fit["mllib"] / fit["seconds"]) if "mllib" in fit else ""
    return (
        f"not certified in that time: objective {fit['objective']:.6f} with a gap of {fit['gap']:.0e}, "
        f"and MLlib's {fit['mllibObjective']:.6f}"
    )


def single_fits(results: Results) -> Iterator[list[str]]:
    found = {title: results[case][name] for title, (case, name) in SINGLE_FITS.items() if case in results}
    for title, fit in found.items():
        mllib = duration(fit["mllib"]) if "mllib" in fit else ""
        seconds = [duration(fit["seconds"]), duration(fit["reading"]), mllib]
        generated = " (generated)" * results[SINGLE_FITS[title][0]].get("generated", False)
        yield [title + generated, fit["strategy"], str(fit["jobs"]), *seconds, lead(fit)]
    # A fit that is not certified in MLlib's time counts with the ratio of the times, which is 1 at the most.
    ratios = [fit["mllib"] / fit["seconds"] for fit in found.values() if "mllib" in fit]
    if len(found) == len(SINGLE_FITS):
        for name, average in (("median", statistics.median), ("geometric mean", statistics.geometric_mean)):
            yield [f"all {len(ratios)} beside MLlib, {name}", "", "", "", "", "", times(average(ratios))]


def sweeps(results: Results) -> Iterator[list[str]]:
    def row(title: str, sweep: Figures, remark: str = "") -> list[str]:
        return [title, sweep["strategy"], str(sweep["points"]), str(sweep["jobs"]), duration(sweep["seconds"]), remark]

    def ratio(sweep: Figures, seconds: float, beside: str) -> str:
        return f"{sweep['seconds'] / seconds:.1f} times {beside}"

    if run := results.get("size-motor"):
        yield row("motor, Poisson", run["sweep"], ratio(run["sweep"], run["poisson"]["mllib"], "one MLlib fit"))
    if run := results.get("size-sweep-rows"):
        few, many = run["few"], run["many"]
        heaps = [f"the driver's live heap grows by {sweep['heap'] / 1e6:.0f} MB" for sweep in (few, many)]
        yield row("200,000 dense rows, two executors", few, heaps[0])
        yield row("2 million dense rows, two executors", many, f"{ratio(many, few['seconds'], 'the time')}; {heaps[1]}")
    if run := results.get("size-sweep-heaps"):
        small, ample = run["small"], run["ample"]
        yield row("2 million clicks, two executors of 6 GB and a driver of 1 GB", ample)
        yield row("the same with executors of 700 MB", small, ratio(small, ample["seconds"], "the time"))


def strategies(results: Results) -> Iterator[list[str]]:
    """`auto` runs last, in the warmest JVM, so its own time would flatter it. Its jobs tell which strategy it took."""
    for name, run in results.get("size-strategies", {}).items():
        if name != "generated":
            seconds = {strategy: run[strategy]["seconds"] for strategy in ("broadcast", "rows")}
            _, chosen = min((abs(run[strategy]["jobs"] - run["auto"]["jobs"]), strategy) for strategy in seconds)
            yield [
                f"{name.split()[0]}, {run['auto']['rows']:,} rows",
                *map(duration, seconds.values()),
                chosen,
                times(seconds[chosen] / min(seconds.values())),
            ]


def raw_sweeps(results: Results) -> Iterator[list[str]]:
    for name in RAW_SWEEPS:
        if run := results.get(f"size-raw-sweep-{name}"):
            timed, replayed = run["2"], run[str(REPLAYED_CORES)]
            seconds = (timed["seconds"], replayed["projected"], replayed["driver"])
            counts = [str(replayed["jobs"]), f"{replayed['sent'] / 1e6:,.0f} MB"]
            yield [f"{name}, {timed['rows']:,} rows", str(timed["points"]), *map(duration, seconds), *counts]


def scaling(results: Results) -> Iterator[list[str]]:
    def row(title: str, fit: Figures, remark: str = "") -> list[str]:
        return [title, fit["strategy"], str(fit["jobs"]), duration(fit["seconds"]), remark]

    if run := results.get("size-executors"):
        one, two, few, many = (run[name] for name in ("one", "two", "few", "many"))
        heaps = [f"the driver's live heap grows by {fit['heap'] / 1e6:.0f} MB" for fit in (few, many)]
        yield row("2 million, one executor", one)
        yield row("2 million, two executors", two, f"{times(one['seconds'] / two['seconds'])} as fast")
        yield row("1 million, two executors", few, heaps[0])
        yield row(
            "10 million, two executors", many, f"{heaps[1]}; {many['seconds'] / few['seconds']:.1f} times the time"
        )
    if run := results.get("size-small-heaps"):
        yield row("2 million, two executors of 700 MB and a driver of 1 GB", run["l2"], "certified")


def sections(results: Results) -> str:
    return (
        table(
            "One fit beside MLlib",
            ["Fit", "Strategy", "Spark jobs", "Ordinate", "Of which reading", "MLlib", "Its time over ours"],
            single_fits(results),
        )
        + table("Default sweeps", ["Data", "Strategy", "Points", "Spark jobs", "Time", ""], sweeps(results))
        + table(
            "Small sweeps under each strategy",
            ["Data", "`broadcast`", "`rows`", "`auto` takes", "Its time over the better"],
            strategies(results),
        )
        + table(
            "Default sweeps of raw tables",
            ["Data", "Points", "2 cores", "Replayed on 32", "Of which on the driver", "Spark jobs", "Sent by tasks"],
            raw_sweeps(results),
        )
        + table(
            "The L2 fit of clicks on executor processes",
            ["Rows", "Strategy", "Spark jobs", "Time", ""],
            scaling(results),
        )
    )
