"""Figures as text, and a page of tables."""

from __future__ import annotations

from collections.abc import Iterable

from bench.suites import Figures

Results = dict[str, Figures]


def duration(seconds: float) -> str:
    return (
        f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s" if seconds < 999 else f"{seconds:.0f} s"
    )


def cell(entry: Figures | None) -> str:
    return "" if entry is None else "> " * entry["stopped"] + duration(entry["seconds"])


def times(ratio: float) -> str:
    return f"{ratio:.2f}×" if ratio < 10 else f"{ratio:.0f}×"


def line(figures: Figures) -> str:
    return "; ".join(
        f"{name} {cell(value) if isinstance(value, dict) and 'stopped' in value else value}"
        for name, value in figures.items()
    )


def table(title: str, head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [list(head), *map(list, rows)]
    lines.insert(1, ["---"] * len(lines[0]))
    return f"## {title}\n\n" + "".join(f"| {' | '.join(each)} |\n" for each in lines) + "\n" if len(lines) > 2 else ""


def merge(old: str, new: str) -> str:
    """The new page's head, and each section from the new page if it is there, and else from the old."""
    head, *sections = new.split("\n## ")
    by_title = {section.partition("\n")[0]: section for section in [*old.split("\n## ")[1:], *sections]}
    return "\n## ".join([head, *by_title.values()])
