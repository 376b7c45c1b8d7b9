"""Our lead on paths and on cross-validated paths: its summaries and its chart."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator

from bench.cases import CROSS_VALIDATED, PATHS
from bench.markdown import Results, cell, table, times

PEERS = ("glmnet", "adelie", "scikit-learn")
DATA = {case.name: case.data for case in PATHS + CROSS_VALIDATED}


def leads(results: Results, ours: str, peers: tuple[str, ...]) -> dict[str, float]:
    """For each path, the time of the fastest of these peers over ours."""
    found = {case.name: results[case.name] for case in PATHS if case.name in results}
    return {
        name: min(each[peer]["seconds"] for peer in peers if peer in each) / each[ours]["seconds"]
        for name, each in found.items()
        if ours in each and any(peer in each for peer in peers)
    }


def summaries(title: str, ratios: dict[str, float], results: Results) -> Iterator[list[str]]:
    """A row for real data and one for generated. A data set counts once, with the geometric mean of its cases."""
    for kind, generated in (("real", False), ("generated", True)):
        own = {name: ratio for name, ratio in ratios.items() if results[name]["generated"] == generated}
        by_data: dict[str, list[float]] = defaultdict(list)
        for name, ratio in own.items():
            by_data[DATA[name]].append(ratio)
        if each := [statistics.geometric_mean(cases) for cases in by_data.values()]:
            lost = ", ".join(f"{name} {times(ratio)}" for name, ratio in own.items() if ratio < 1)
            averages = times(statistics.median(each)), times(statistics.geometric_mean(each))
            yield [title, f"{len(each)} {kind}", *averages, lost or "none"]


def path_leads(results: Results) -> Iterator[list[str]]:
    for title, ours, peers in (
        ("glmnet, at equal accuracy", "Ordinate", ("glmnet",)),
        ("the fastest peer of each case", "Ordinate", PEERS),
        ("glmnet's uncertified default, with our certified one", "Ordinate, default", ("glmnet, default",)),
        ("glmnet, without the Vector API", "Ordinate, scalar", ("glmnet",)),
        ("glmnet's default, with ours in a cold JVM", "Ordinate, cold", ("glmnet, default",)),
    ):
        yield from summaries(title, leads(results, ours, peers), results)


def sections(results: Results) -> str:
    runs = {case.name: results[case.name] for case in CROSS_VALIDATED if "cv.glmnet" in results.get(case.name, {})}
    ratios = {name: run["cv.glmnet"]["seconds"] / run["Ordinate"]["seconds"] for name, run in runs.items()}
    sides = ("Ordinate", "cv.glmnet")
    sweeps = (
        [
            DATA[name] + " (generated)" * run["generated"],
            *(cell(run[side]) for side in sides),
            times(ratios[name]),
            " and ".join(f"{run[side]['points']:.0f}" for side in sides if not run[side]["stopped"]),
            " and ".join(f"{run[side]['loss']:.4g}" for side in sides if not run[side]["stopped"]),
        ]
        for name, run in runs.items()
    )
    head = ["Against", "Data sets", "Median", "Geometric mean", "Cases lost"]
    return (
        table("Cross-validated paths: our lead", head, summaries("cv.glmnet", ratios, results))
        + table(
            "Cross-validated paths on one core",
            ["Data", *sides, "Its time over ours", "Points", "Best held-out loss"],
            sweeps,
        )
        + table("Paths: our lead", head, path_leads(results))
    )


def chart(results: Results) -> str:
    """Two bars for each path, on a logarithmic axis that starts where the times are equal."""
    series = [
        ("glmnet", "#0072b2", leads(results, "Ordinate", ("glmnet",))),
        ("the fastest peer", "#e69f00", leads(results, "Ordinate", PEERS)),
    ]
    names = list(series[1][2])
    height, level = 70 + 30 * len(names), 330
    marks = [
        '<rect width="100%" height="100%" fill="white"/>',
        '<text x="10" y="22">The time of a peer over Ordinate\'s:</text>',
    ]
    for k, (peer, colour, ratios) in enumerate(series):
        marks.append(f'<text x="{level + 70 * k}" y="22" fill="{colour}" font-weight="bold">{peer}</text>')
        for name, ratio in ratios.items():
            end, top = level + 55 * math.log2(min(64, max(1 / 6, ratio))), 40 + 30 * names.index(name) + 12 * k
            marks.append(f'<path d="M{level} {top}H{end:.0f}v11H{level}z" fill="{colour}"/>')
            marks.append(f'<text x="{max(level, end) + 4:.0f}" y="{top + 10}" font-size="11">{times(ratio)}</text>')
    marks += [f'<text x="10" y="{56 + 30 * k}">{name}</text>' for k, name in enumerate(names)]
    marks.append(
        f'<path d="M{level} 34V{height - 26}" stroke="black"/><text x="{level - 16}" y="{height - 10}">equal</text>'
    )
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {height}" font-family="sans-serif" font-size="13">'
    )
    return "\n".join([head, *marks, "</svg>\n"])
