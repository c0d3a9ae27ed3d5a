"""Figures of subsets over their archive."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pymoo_lazyss.arrays import Floats, column_range

Curve = tuple[str, Floats]
_ARCHIVE, _POPULATION, _SUBSET = "#c4c4c4", "#e08214", "#1f5fa8"
# More than this adds drawing time and no information.
_MOST_DOTS, _MOST_LINES = 30_000, 3_000


def subset_figure(archive: Floats, subset: Floats, names: Sequence[str], curve: Curve) -> Figure:
    figure = plt.figure(figsize=(11, 4.6), layout="constrained")
    grid = figure.add_gridspec(1, 2, width_ratios=(3, 2))
    _draw_sets(figure, grid[0], archive, None, subset, names)
    _draw_curve(figure.add_subplot(grid[1]), curve)
    return figure


def comparison_figure(
    archive: Floats,
    population: Floats,
    names: Sequence[str],
    panels: Sequence[tuple[Floats, Curve]],
) -> Figure:
    figure = plt.figure(figsize=(max(6.0, 4.8 * len(panels)), 7.2), layout="constrained")
    grid = figure.add_gridspec(2, len(panels), height_ratios=(2, 1))
    for column, (subset, curve) in enumerate(panels):
        axes = _draw_sets(figure, grid[0, column], archive, population, subset, names)
        axes.set_title(_literal(f"selected by {curve[0]}"))
        _draw_curve(figure.add_subplot(grid[1, column]), curve)
    return figure


def _literal(text: str) -> str:
    """Between two dollar signs, matplotlib would read a name as mathematics."""
    return text.replace("$", r"\$")


def _draw_sets(
    figure: Figure,
    place: Any,
    archive: Floats,
    population: Floats | None,
    subset: Floats,
    names: Sequence[str],
) -> Any:
    n_obj = archive.shape[1]
    scatter = n_obj in (2, 3)
    most, label = _MOST_DOTS if scatter else _MOST_LINES, f"archive ({len(archive):,})"
    frame = column_range(np.vstack([*column_range(archive), subset]))
    if len(archive) > most:
        label = f"archive ({most:,} of {len(archive):,})"
        archive = archive[np.random.default_rng(0).choice(len(archive), most, replace=False)]
    layers = [(archive, label, _ARCHIVE), (subset, f"subset ({len(subset)})", _SUBSET)]
    if population is not None:
        layers.insert(1, (population, f"population ({len(population)})", _POPULATION))
    axes = figure.add_subplot(place, projection="3d" if n_obj == 3 else None)
    names = [_literal(name) for name in names]
    if scatter:
        _scatter(axes, layers, names)
    else:
        _parallel_coordinates(axes, layers, names, *frame)
    legend = axes.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.02 if n_obj == 3 else -0.16),
        ncols=len(layers),
        frameon=False,
        fontsize="small",
        columnspacing=1,
        handlelength=1,
    )
    plt.setp(legend.legend_handles, alpha=1, **{"markersize" if scatter else "linewidth": 4})
    return axes


def _scatter(axes: Any, layers: list[tuple[Floats, str, str]], names: list[str]) -> None:
    styles: dict[str, dict[str, Any]] = {
        _ARCHIVE: {"marker": ".", "markersize": 3, "markeredgewidth": 0, "rasterized": True},
        _POPULATION: {"marker": "x", "markersize": 5},
        _SUBSET: {"marker": "o", "markersize": 4},
    }
    for points, label, colour in layers:
        axes.plot(*points.T, linestyle="none", color=colour, label=label, **styles[colour])
    axes.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False)))
    if len(names) == 3:
        axes.view_init(elev=25, azim=45)
        axes.set_box_aspect(None, zoom=0.88)


def _parallel_coordinates(
    axes: Any, layers: list[tuple[Floats, str, str]], names: list[str], low: Floats, high: Floats
) -> None:
    places, span = np.arange(len(names)), np.where(high > low, high - low, 1.0)
    for points, label, colour in layers:
        lines = np.stack(np.broadcast_arrays(places, (points - low) / span), axis=2)
        faint = colour == _ARCHIVE
        style: dict[str, Any] = {
            "linewidths": 0.5 if faint else 0.8,
            "alpha": 0.35 if faint else 0.7,
        }
        axes.add_collection(
            LineCollection(list(lines), colors=colour, label=label, rasterized=faint, **style)
        )
    if len(names) <= 12:
        for place in places:
            axes.text(place, 1.02, f"{high[place]:.3g}", ha="center", va="bottom", size="x-small")
            axes.text(place, -0.02, f"{low[place]:.3g}", ha="center", va="top", size="x-small")
    axes.vlines(places, 0, 1, color="black", linewidth=0.6)
    crowded = len(names) * max(map(len, names)) > 48
    axes.set_xticks(places, names, **({"rotation": 30, "ha": "right"} if crowded else {}))
    axes.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.08, 1.08), yticks=[])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _draw_curve(axes: Any, curve: Curve) -> None:
    label, values = curve
    axes.plot(np.arange(1, len(values) + 1), values, color=_SUBSET, marker=".", markersize=4)
    axes.set(xlabel="k", ylabel=_literal(label))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
