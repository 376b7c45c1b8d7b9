"""Draws a model's coefficient paths and its cross-validation curve."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyspark.sql import Row

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

NAMED_LINES = 10
"""As many as matplotlib has colours. The other paths are grey."""


def plot(paths: list[Row], scores: list[Row], metric: str, chosen: float) -> Figure:
    try:
        from matplotlib import pyplot
    except ModuleNotFoundError as missing:
        raise ModuleNotFoundError("plot() needs matplotlib: pip install matplotlib") from missing
    if not paths and not scores:
        raise ValueError("this model has no path to plot; fit it without regParam, so that one is chosen")
    panels = bool(paths) + bool(scores)
    figure, axes = pyplot.subplots(1, panels, figsize=(6.5 * panels, 4.2), squeeze=False, layout="constrained")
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
    # Between two dollar signs matplotlib would read a formula.
    names = [name.replace("$", r"\$") for name in list(by_feature)[:NAMED_LINES]]
    axes.legend(lines[:NAMED_LINES], names, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    axes.set(title="Coefficient paths", ylabel="coefficient")


def _draw_scores(axes: Axes, scores: list[Row], metric: str) -> None:
    x, mean, error = ([row[name] for row in scores] for name in ("regParam", "mean", "standardError"))
    axes.errorbar(x, mean, error, ecolor="0.75", elinewidth=1)
    axes.set(title="Cross-validation", ylabel=f"held-out {metric}, with one standard error")
