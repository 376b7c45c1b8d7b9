"""The tables of results at Spark's size."""

from __future__ import annotations

import statistics
from collections.abc import Iterator

from bench.markdown import Results, duration, table, times
from bench.size_suites import RAW_SWEEPS, REPLAYED_CORES
from bench.suites import Figures

# The case and the fit of each row. The headline is the geometric mean of the first five.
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
HEADLINE = 5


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
    headline = [found.get(title) for title in list(SINGLE_FITS)[:HEADLINE]]
    if all(headline):
        mean = statistics.geometric_mean(fit["mllib"] / fit["seconds"] for fit in headline if fit)
        yield ["the first five, geometric mean", "", "", "", "", "", times(mean)]


def sweeps(results: Results) -> Iterator[list[str]]:
    def row(title: str, sweep: Figures, beside: str = "", seconds: float = 0) -> list[str]:
        ratio = f"{sweep['seconds'] / seconds:.1f} times {beside}" if beside else ""
        return [title, sweep["strategy"], str(sweep["points"]), duration(sweep["seconds"]), ratio]

    if run := results.get("size-motor"):
        yield row("motor, Poisson", run["sweep"], "one MLlib fit", run["poisson"]["mllib"])
    if run := results.get("size-sweeps"):
        small, double, large = run.values()
        yield row("200,000 clicks", small)
        yield row("400,000 clicks", double, "that of 200,000", small["seconds"])
        beside = ("one MLlib L1 fit", results["size-clicks"]["l1"]["mllib"]) if "size-clicks" in results else ()
        yield row("2 million clicks", large, *beside)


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
        + table("Default sweeps", ["Data", "Strategy", "Points", "Time", "That is"], sweeps(results))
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
