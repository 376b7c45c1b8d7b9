"""Writes results as a page of Markdown tables."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from bench import curve_suites, error_suites, mixed_suites, path_tables, program_suites, size_tables
from bench.cases import PATHS, SVMS, Case
from bench.markdown import Results, cell, duration, merge, table, times
from bench.path_tables import PEERS, chart, leads
from bench.suites import EPOCHS, PAPER


def races(title: str, cases: list[Case], results: Results, columns: tuple[str, ...] = ()) -> str:
    found = {case.name: results[case.name] for case in cases if case.name in results}
    names = columns or tuple(dict.fromkeys(name for each in found.values() for name in each if name != "generated"))
    rows = [
        [name + " (generated)" * each["generated"], *(cell(each.get(n)) for n in names)] for name, each in found.items()
    ]
    return table(title, ["Case", *names], rows)


def pairs(results: Results) -> Iterator[tuple[str, float, str, float]]:
    """What was timed, our seconds, what it is set beside, and the seconds of that."""
    if run := results.get("kernels"):
        for layout in ("dense", "sparse"):
            yield (
                f"a {layout} gradient pass",
                run[f"{layout} gradientPass"],
                "a streaming read",
                run[f"{layout} streamingRead"],
            )
    if run := results.get("spark-mllib"):
        data = " on generated text" if run["generated"] else " on rcv1-subset"
        yield "one Lasso fit" + data, run["fit"], "MLlib", run["mllibFit"]
        yield "a 100-point path" + data, run["path"], "100 MLlib fits, scaled from 5", run["mllibPath"]
    if run := results.get("spark-reader"):
        yield "reading LIBSVM text", run["ours"], "Spark's source", run["spark"]
        yield "reading LIBSVM text", run["ours"], "Spark's source, told the width", run["sparkWithWidth"]
    if run := results.get("spark-keys"):
        yield "10,000 keys of 200 × 20", run["ours"], "the shuffle plus the kernel time", run["shuffle"] + run["kernel"]
    if run := results.get("spark-start-up"):
        yield "a small `path` command", run["ours"], "an empty Spark SQL job", run["empty"]


def table_paths(results: Results, cox: bool) -> Iterator[list[str]]:
    for name, path in results.items():
        if name.startswith("table-") and "peer" in path and name.startswith("table-cox") == cox:
            peer = f"{path['peer']} {duration(path['peerSeconds'])}"
            loss, _, shape = name.removeprefix("table-").partition("-")
            starts = {"": "", "entry": " with late entry", "spells": " of spells"}[shape]
            work = f"a {loss} path{starts}, one core" + " (generated)" * path["generated"]
            ratio = times(path["peerSeconds"] / path["solve"])
            yield [work, duration(path["solve"]), peer, ratio, duration(path["whole"])]


def raw_tables(results: Results) -> Iterator[list[str]]:
    yield from table_paths(results, cox=False)
    if run := results.get("table-formula"):
        work, peer = "one fit from the raw table" + " (generated)" * run["generated"], run["formula"]
        yield [
            work,
            duration(run["ours"]),
            f"RFormula and the same fit {duration(peer)}",
            times(peer / run["ours"]),
            "",
        ]
    for shape in ("dense", "clicks"):
        for model, (ours, theirs) in results.get(f"transform-{shape}", {}).items():
            work = f"`transform` of 2 million rows, {shape}, {model}"
            yield [work, duration(ours), f"MLlib {duration(theirs)}", times(theirs / ours), ""]


def scorers(results: Results) -> Iterator[list[str]]:
    for cells, seconds in results.get("score-java", {}).items():
        yield [f"Java's `Scorer`, a row of 20 columns, {cells}", f"{seconds * 1e6:.2f} µs", "", ""]
    if run := results.get("score-numpy"):
        for levels in ("categories", "text"):
            ours, theirs = run[levels]
            work = f"NumPy, a million rows of motor, levels as {levels}" + " (generated)" * run["generated"]
            yield [work, duration(ours), f"glum {duration(theirs)}", times(theirs / ours)]
    if run := results.get("score-keyed"):
        work = "`transform` of 2 million rows by 4 keys with 20,000 levels, CPU time"
        yield [work, duration(run["keyed"]), f"one model {duration(run['plain'])}", times(run["plain"] / run["keyed"])]


def sizes(results: Results) -> Iterator[list[str]]:
    if run := results.get("scale-wide"):
        yield ["wide: 2,000 × 105,000, dense", run["strategy"], duration(run["path"]), "", ""]
    if run := results.get("scale-billions"):
        yield ["2.2 billion ones, 10 points", run["strategy"], duration(run["path"]), "", ""]
    if run := results.get("scale-broadcast"):
        growth = f"{run['heap'] / 1e6:.0f} MB, {run['heap'] / 1.2e9:.1f}× the matrix"
        yield ["100 million nonzeros", run["strategy"], duration(run["path"]), duration(run["assembly"]), growth]


def write(results: Results, glmnet: str, folder: Path) -> Path:
    ours = ("Ordinate, default", "Ordinate, cold", "Ordinate, scalar", "glmnet, default")
    beside = [
        [what, duration(own), other, duration(theirs), times(theirs / own)]
        for what, own, other, theirs in pairs(results)
    ]
    with_reading = ["Work", "Ordinate", "Beside", "Its time over ours", "Ours with reading and assembly"]
    page = folder / "results.md"
    length = (
        f" The run of all cases took {results['run']['minutes']:.0f} minutes, with glmnet {glmnet}."
        if "run" in results
        else ""
    )
    text = (
        "# Benchmark results\n\n"
        "`scripts/bench --publish` writes this page. [Benchmarks](benchmarks.md) gives the method. "
        f"A time after `>` is where a solver was stopped short of the accuracy.{length}\n\n"
        "![Paths beside the peers](paths.svg)\n\n"
        + size_tables.sections(results)
        + path_tables.sections(results)
        + races("Paths at equal accuracy", PATHS, results, ("Ordinate", *PEERS))
        + races("Paths at the defaults, in a cold JVM, and without the Vector API", PATHS, results, ours)
        + races("SVMs, C = 10", SVMS, results)
        + races("The cost of generic epochs: 100 of the Lasso, 10 of the SVM", EPOCHS, results)
        + races("The paper's tables", PAPER, results)
        + program_suites.section(results)
        + table("Kernels and Spark", ["Work", "Ordinate", "Beside", "Its time", "Its time over ours"], beside)
        + table("Raw tables and scoring", with_reading, raw_tables(results))
        + table("Cox paths", with_reading, table_paths(results, cox=True))
        + curve_suites.section(results)
        + error_suites.section(results)
        + mixed_suites.section(results)
        + table("Serving", ["Work", "Ordinate", "Beside", "Its time over ours"], scorers(results))
        + table(
            "Large matrices",
            ["Data", "Strategy", "Path (100 points)", "Reading and assembly", "Growth of the driver's live heap"],
            sizes(results),
        )
    )
    page.write_text(merge(page.read_text() if page.exists() else "", text))
    if leads(results, "Ordinate", PEERS):
        (folder / "paths.svg").write_text(chart(results))
    return page
