"""Figures of subsets over their archive."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from pymoo_lazyss.arrays import Floats, column_range
from pymoo_lazyss.report.figures import (
    ARCHIVE,
    POPULATION,
    SUBSET,
    literal,
    new_figure,
    number_dots,
)

if TYPE_CHECKING:
    from mpl_toolkits.mplot3d import Axes3D

# All of these were chosen for the look of the figures.

# The most dots of an archive to draw. More add drawing time and no information.
_MOST_DOTS = 30_000
# The same for lines in parallel coordinates, which fill a panel sooner.
_MOST_LINES = 3_000
# The most picks to number. More numbers would hide the picks.
_MOST_NUMBERED = 20
# The colours of numbered lines, dark enough to read a number in.
_PICK_COLOURS = ("#1f5fa8", "#c0392b", "#1e8449", "#7d3c98", "#117a8b", "#8c564b", "#d4378f", "k")
# Each colour solid, then dashed, then dotted: at least one style for each numbered line.
_PICK_STYLES = [(colour, dashes) for dashes in ("-", "--", ":") for colour in _PICK_COLOURS]
# The most parallel axes whose names stay upright. With more, the names are turned on their side.
_MOST_UPRIGHT = 16
# The same for the values at the ends of the axes, which are shorter.
_MOST_UPRIGHT_VALUES = 24
# About the width of a letter in a name, in inches.
_LETTER = 0.085

# The points, the label and the colour of each set, from the back to the front.
Layers = list[tuple[Floats, str, str]]


class Curve(NamedTuple):
    """An indicator of the first 1, 2, ... picks, and the population's size and score."""

    label: str
    values: Floats
    population: tuple[int, float] | None = None


class _Labels(NamedTuple):
    """The names under parallel coordinates, and the inches that such a panel needs."""

    texts: list[str]
    rotation: int
    width: float
    height: float


def _labels(names: Sequence[str]) -> _Labels:
    if len(names) in (2, 3):
        return _Labels([literal(name, 40) for name in names], 0, 6.2, 4.4)
    if len(names) > _MOST_UPRIGHT:
        length = min(28, max(map(len, names)))
        width = min(22.0, 1.2 + 0.6 * len(names))
        return _Labels([literal(name, 28) for name in names], 90, width, 4.4 + _LETTER * length)
    longest = max(len(word) for name in names for word in name.split() or [""])
    letters = max(min(16, max(10, longest)), 56 // len(names))
    texts = [literal(name, letters) for name in names]
    width = max(6.2, (len(names) + 0.3) * _LETTER * (letters + 1))
    return _Labels(texts, 0, width, 4.3 + 0.16 * max(text.count("\n") for text in texts))


def subset_figure(archive: Floats, subset: Floats, names: Sequence[str], curve: Curve) -> Figure:
    *_, width, height = _labels(names)
    figure = new_figure(width + 4, height + 0.4)
    grid = figure.add_gridspec(1, 2, width_ratios=(width, 3.4))
    axes = _draw_sets(figure, grid[0], archive, None, subset, names)
    _draw_curve(figure.add_subplot(grid[1]), curve)
    return _numbered(figure, [(axes, subset)])


def comparison_figure(
    archive: Floats,
    population: Floats,
    names: Sequence[str],
    panels: Sequence[tuple[Floats, Curve]],
) -> Figure:
    """The panels stand side by side, or for parallel coordinates one above the other."""
    if len(names) in (2, 3):
        figure = new_figure(max(6.2, 5.4 * len(panels)), 7.6)
        grid = figure.add_gridspec(2, len(panels), height_ratios=(2, 1))
        places = [(grid[0, i], grid[1, i]) for i in range(len(panels))]
    else:
        *_, width, height = _labels(names)
        figure = new_figure(width + 4, 0.4 + (height + 0.2) * len(panels))
        grid = figure.add_gridspec(len(panels), 2, width_ratios=(width, 3.4))
        places = [(grid[i, 0], grid[i, 1]) for i in range(len(panels))]
    drawn: list[tuple[Axes, Floats]] = []
    for (sets, beside), (subset, curve) in zip(places, panels, strict=True):
        axes = _draw_sets(figure, sets, archive, population, subset, names, legend=not drawn)
        axes.set_title(literal(f"selected by {curve.label}"))
        _draw_curve(figure.add_subplot(beside), curve)
        drawn.append((axes, subset))
    return _numbered(figure, drawn)


def _numbered(figure: Figure, drawn: list[tuple[Axes, Floats]]) -> Figure:
    if scatters := [(a, F) for a, F in drawn if F.shape[1] in (2, 3) and len(F) <= _MOST_NUMBERED]:
        figure.draw_without_rendering()
        for axes, subset in scatters:
            number_dots(axes, subset)
    return figure


def _draw_sets(
    figure: Figure,
    place: SubplotSpec,
    archive: Floats,
    population: Floats | None,
    subset: Floats,
    names: Sequence[str],
    legend: bool = True,
) -> Axes:
    n_obj = archive.shape[1]
    scatter = n_obj in (2, 3)
    most, label = _MOST_DOTS if scatter else _MOST_LINES, f"archive ({len(archive):,})"
    frame = column_range(np.vstack([*column_range(archive), subset]))
    if len(archive) > most:
        label = f"archive ({most:,} of {len(archive):,})"
        archive = archive[np.random.default_rng(0).choice(len(archive), most, replace=False)]
    layers = [(archive, label, ARCHIVE), (subset, f"subset ({len(subset)})", SUBSET)]
    if population is not None:
        layers.insert(1, (population, f"population ({len(population)})", POPULATION))
    axes = figure.add_subplot(place, projection="3d" if n_obj == 3 else None)
    if scatter:
        _scatter(axes, layers, names)
    else:
        _parallel_coordinates(axes, layers, names, *frame)
    if legend:
        key = figure.legend(loc="outside lower center", ncols=len(layers), frameon=False)
        plt.setp(key.legend_handles, alpha=1, **{"markersize": 7} if scatter else {"linewidth": 3})
    return axes


def _scatter(axes: Axes, layers: Layers, names: Sequence[str]) -> None:
    styles: dict[str, dict[str, Any]] = {
        ARCHIVE: {"marker": ".", "markersize": 4, "markeredgewidth": 0, "rasterized": True},
        POPULATION: {"marker": "x", "markersize": 4, "markeredgewidth": 0.9},
        SUBSET: {"marker": "o", "markersize": 5},
    }
    for points, label, colour in layers:
        axes.plot(*points.T, linestyle="none", color=colour, label=label, **styles[colour])
    axes.set(**dict(zip(("xlabel", "ylabel", "zlabel"), _labels(names).texts, strict=False)))
    if len(names) == 3:
        cube = cast("Axes3D", axes)
        # The layout makes no room for the label of the third axis.
        cube.figure.get_layout_engine().set(rect=(0, 0, 1 - 0.4 / cube.figure.get_figwidth(), 1))
        cube.view_init(elev=25, azim=_facing(layers[0][0]))
        cube.set_box_aspect(None, zoom=0.84)
        cube.tick_params(labelsize="small")
        for axis in (cube.xaxis, cube.yaxis, cube.zaxis):
            axis.set_major_locator(_InnerTicks(5))
            axis.labelpad = 9
    else:
        axes.margins(0.07)


class _InnerTicks(MaxNLocator):
    """Labels near the ends of two axes would run into each other."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        ticks, margin = np.asarray(super().tick_values(vmin, vmax)), 0.07 * (vmax - vmin)
        return ticks[(ticks > vmin + margin) & (ticks < vmax - margin)]


def _facing(F: Floats) -> float:
    """The corner, in degrees, from which the front is seen from above and not on its edge."""
    x, y, z = (F - F.mean(axis=0)).T
    slopes = np.linalg.lstsq(np.c_[x / (np.ptp(x) or 1), y / (np.ptp(y) or 1)], z, rcond=None)[0]
    across, along = np.where(slopes > 0, -1, 1)
    return float(np.degrees(np.arctan2(along, across)))


def _parallel_coordinates(
    axes: Axes, layers: Layers, names: Sequence[str], low: Floats, high: Floats
) -> None:
    places, span = np.arange(len(names)), np.where(high > low, high - low, 1.0)
    window = axes.transData, (-1, 0), len(names) + 1, 1
    for points, label, colour in layers:
        heights = (points - low) / span
        lines = np.stack(np.broadcast_arrays(places, heights), axis=2)
        is_numbered = colour == SUBSET and len(points) <= _MOST_NUMBERED
        colours, dashes = zip(*(_PICK_STYLES if is_numbered else [(colour, "-")]), strict=True)
        width, alpha = {ARCHIVE: (0.5, 0.3), POPULATION: (0.6, 0.55)}.get(colour, (0.9, 0.7))
        width, alpha = (1.6, 0.95) if is_numbered else (width, alpha)
        drawn = LineCollection(
            list(lines),
            colors=colours,
            label=label,
            linewidths=width,
            alpha=alpha,
            linestyles=dashes,
        )
        axes.add_collection(drawn).set_rasterized(colour == ARCHIVE)
        if colour == POPULATION:  # members beyond the archive must not run through the labels
            drawn.set_clip_path(Rectangle(*window[1:], transform=window[0]))
        if is_numbered:
            _number_lines(axes, heights[:, 0], colours)
    crowded = len(names) > _MOST_UPRIGHT_VALUES
    for place in range(len(names)):
        for height, value, side in ((1.015, high[place], "bottom"), (-0.015, low[place], "top")):
            axes.text(
                place, height, _short(value), ha="center", va=side, size=7.5, rotation=90 * crowded
            )
    axes.vlines(places, 0, 1, color="black", linewidth=0.6)
    labels = _labels(names)
    axes.set_xticks(places, labels.texts, size=9, rotation=labels.rotation)
    margin = 0.25 if crowded else 0.08
    axes.set(xlim=(-0.6, len(names) - 0.6), ylim=(-margin, 1 + margin), yticks=[])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e6 else f"{value:.3g}"


def _number_lines(axes: Axes, heights: Floats, colours: Sequence[str]) -> None:
    """Numbers left of the first axis, in the order of their lines and pushed apart."""
    order, gap = heights.argsort(kind="stable"), 0.045
    steps = gap * np.arange(len(order))
    spread = np.minimum(np.maximum.accumulate(heights[order] - steps), 1 - steps[-1]) + steps
    for pick, height in zip(order, spread, strict=True):
        axes.plot([-0.3, 0], [height, heights[pick]], color=colours[pick], linewidth=0.5)
        style = {"size": 8, "weight": "bold", "color": colours[pick]}
        axes.text(-0.32, height, str(pick + 1), ha="right", va="center", **style)


def _draw_curve(axes: Axes, curve: Curve) -> None:
    sizes = np.arange(1, len(curve.values) + 1)
    axes.plot(sizes, curve.values, color=SUBSET, marker=".", markersize=4)
    if curve.population is not None and np.isfinite(curve.population[1]):
        size, score = curve.population
        axes.axhline(
            score, color=POPULATION, linestyle="--", linewidth=1, label=f"population ({size})"
        )
        axes.legend(frameon=False, fontsize="small", loc="best")
    axes.set(xlabel="number of picks", ylabel=literal(curve.label, 30))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.3)
