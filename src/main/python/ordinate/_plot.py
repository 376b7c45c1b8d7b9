"""Draws a model's coefficient paths, its cross-validation curve and its terms."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from pyspark.sql import DataFrame, Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

NAMED_LINES = 10
"""As many as matplotlib has colours. The other paths are grey."""


NAMED_LEVELS = 40
"""A term with more levels shows the heaviest."""

_MEANS = ("observed", "predicted", "weight")


def _subplots(rows: int, columns: int, **options: Any) -> tuple[Figure, Any]:
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError("plot() needs matplotlib: pip install matplotlib") from missing
    return pyplot.subplots(rows, columns, squeeze=False, layout="constrained", **options)


def _as_text(name: str) -> str:
    """Between two dollar signs matplotlib would read a formula."""
    return name.replace("$", r"\$")


def plot(paths: list[Row], scores: list[Row], metric: str, chosen: float) -> Figure:
    if not paths and not scores:
        raise ValueError("this model has no path to plot; fit it without regParam, so that one is chosen")
    panels = bool(paths) + bool(scores)
    figure, axes = _subplots(1, panels, figsize=(6.5 * panels, 4.2))
    if paths:
        _draw_paths(axes[0, 0], paths)
    if scores:
        _draw_scores(axes[0, -1], scores, metric)
    grid = {row["regParam"] for row in paths + scores}
    for panel in axes[0]:
        if 0 in grid:
            panel.set_xscale("symlog", linthresh=min(grid - {0}, default=1))
        else:
            panel.set_xscale("log")
        panel.axvline(chosen, color="black", linestyle=":", linewidth=1)
        panel.set_xlabel(f"regParam (chosen: {chosen:.3g})")
        panel.invert_xaxis()
    return figure


def _draw_paths(axes: Axes, paths: list[Row]) -> None:
    by_feature: dict[str, list[Row]] = {}
    for row in paths:
        by_feature.setdefault(row["feature"], []).append(row)
    lines = []
    for rank, rows in enumerate(by_feature.values()):
        x, y = [row["regParam"] for row in rows], [row["coefficient"] for row in rows]
        lines += axes.plot(x, y) if rank < NAMED_LINES else axes.plot(x, y, color="0.8", linewidth=0.7, zorder=1)
    names = [_as_text(name) for name in list(by_feature)[:NAMED_LINES]]
    axes.legend(lines[:NAMED_LINES], names, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    axes.set(title="Coefficient paths", ylabel="coefficient")


def _draw_scores(axes: Axes, scores: list[Row], metric: str) -> None:
    x, mean, error = ([row[name] for row in scores] for name in ("regParam", "mean", "standardError"))
    axes.errorbar(x, mean, error, ecolor="0.75", elinewidth=1)
    axes.set(title="Cross-validation", ylabel=f"held-out {metric}, with one standard error")


def plot_term(effects: DataFrame, term: str) -> Figure:
    """The effect, the observed and predicted means, and the weight, with a line for each class or level of a curve."""
    rows = [row.asDict() for row in effects.where(effects["term"] == term).collect()]
    if not rows:
        terms = [row["term"] for row in effects.select("term").distinct().take(NAMED_LEVELS)]
        raise ValueError(f"the model has no term {term!r}; it has {', '.join(sorted(terms))}")
    is_curve = any(row["from"] is not None for row in rows)
    lines: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        if not is_curve or row["from"] is not None:
            names = [row["level"] if is_curve else None, row.get("class")]
            lines.setdefault(", ".join(name for name in names if name is not None), []).append(row)
    figure, axes = _subplots(3, 1, figsize=(6.5, 6), sharex=True, height_ratios=(3, 3, 1))
    top, middle, bottom = axes[:, 0]
    measure = "effect" if rows[0]["relativity"] is None else "relativity"
    for name, own in list(lines.items())[:NAMED_LINES]:
        shown = own if is_curve else sorted(own, key=lambda row: -(row["weight"] or 0))[:NAMED_LEVELS]
        x, style = _positions(shown)
        y = {column: np.array([row[column] for row in shown], float) for column in (measure, *_MEANS)}
        colour = top.plot(x, y[measure], label=_as_text(name), **style)[0].get_color()
        middle.plot(x, y["predicted"], color=colour, **style)
        middle.plot(x, y["observed"], ".", color=colour)
        bottom.vlines(x, 0, y["weight"], color=colour, linewidth=3, alpha=0.5)
    if len(lines) > 1:
        top.legend(fontsize="small", frameon=False)
    top.set(title=_as_text(term), ylabel=measure)
    middle.set(ylabel="predicted, and observed (dots)")
    bottom.set(ylabel="weight")
    bottom.tick_params(axis="x", labelrotation=0 if is_curve else 90)
    return figure


def _positions(rows: list[dict[str, Any]]) -> tuple[Any, dict[str, Any]]:
    """Where the levels, bands or knots stand, and how a line goes through them. A band stands at its lower end."""
    if rows[0]["from"] is None:
        return [_as_text(str(row["level"])) for row in rows], {"marker": "_", "markersize": 12, "linestyle": ""}
    x = np.array([row["from"] for row in rows])
    if np.isfinite(x[0]):
        return x, {}
    x[0] = x[1] - (x[2] - x[1] if len(x) > 2 else 1) if len(x) > 1 else 0
    return x, {"drawstyle": "steps-post", "marker": "_"}
