"""Figures of scores over many runs, and over time."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from pymoo_lazyss.arrays import Floats, Mask
from pymoo_lazyss.report.figures import POPULATION, SUBSET, literal, new_figure

# All of these were chosen for the look of the figures.

# The colours of the subsets, in turn. None is near the population's orange.
_OTHER_COLOURS = (SUBSET, "#1e8449", "#7d3c98", "#117a8b", "#c0392b")
# Darker than the archive's dots elsewhere, as it is a thin line here.
_ARCHIVE_LINE = "#777777"
# An axis turns logarithmic if its largest value is this many times its lower quartile.
_WIDE_RATIO = 30
# But more than this share of the values must be positive, as it cannot show the others.
_LEAST_POSITIVE = 0.8
# The colours of algorithms: those of Okabe and Ito, which readers with colour blindness tell apart.
_ALGORITHM_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
# They tell algorithms apart in a grey print, and where the colours come round again.
_MARKERS = "os^Dv"
Samples = Mapping[tuple[str, str], Floats]  # a value for each run, by algorithm and set


class Band(NamedTuple):
    n_eval: Floats
    median: Floats
    low: Floats
    high: Floats
    all_running: Mask


def _is_subset(name: str) -> bool:
    return name != "archive" and name.partition(" by ")[0] != "population"


def _colours(sets: list[str]) -> dict[str, str]:
    subsets = [name for name in dict.fromkeys(sets) if _is_subset(name)]
    own = {name: _OTHER_COLOURS[i % len(_OTHER_COLOURS)] for i, name in enumerate(subsets)}
    return {**dict.fromkeys(sets, POPULATION), "archive": _ARCHIVE_LINE, **own}


def _label(name: str) -> str:
    return f"{name} subset" if _is_subset(name) else name


def _log_if_wide(axis: Axis, set_scale: Callable[..., None], values: Floats) -> None:
    """Unconverged runs would squeeze the others into a line."""
    values = values[np.isfinite(values)]
    if (
        (values > 0).any()
        and values.max() > _WIDE_RATIO * np.quantile(values[values > 0], 0.25)
        and (values > 0).mean() > _LEAST_POSITIVE
    ):
        set_scale("log", nonpositive="mask")
        axis.set_major_locator(LogLocator(numticks=6))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def box_figure(problems: Mapping[str | None, Mapping[str, Samples]]) -> Figure:
    """`problems[problem][label]` are the samples of one panel."""
    heights = [1.4 + 0.42 * len(next(iter(scores.values()))) for scores in problems.values()]
    figure, n_scores = new_figure(13, sum(heights)), len(next(iter(problems.values())))
    grid = figure.subplots(
        len(problems), n_scores, sharey="row", squeeze=False, height_ratios=heights
    )
    for row, (problem, scores) in zip(grid, problems.items(), strict=True):
        _draw_boxes(row, scores)
        if problem is not None:
            row[0].set_title(literal(problem), loc="left")
    return figure


def _draw_boxes(row: Sequence[Axes], scores: Mapping[str, Samples]) -> None:
    groups = list(next(iter(scores.values())))
    colours, algorithms = (
        _colours([kind for _, kind in groups]),
        list(dict.fromkeys(a for a, _ in groups)),
    )
    places = [
        place + 0.6 * algorithms.index(algorithm) for place, (algorithm, _) in enumerate(groups)
    ]
    for axes, (label, samples) in zip(row, scores.items(), strict=True):
        for place, ((_, kind), values) in zip(places, samples.items(), strict=True):
            if len(finite := values[np.isfinite(values)]):
                style: dict[str, Any] = {"color": colours[kind]}
                axes.boxplot(
                    finite,
                    positions=[place],
                    widths=0.65,
                    orientation="horizontal",
                    showfliers=False,
                    manage_ticks=False,
                    boxprops=style,
                    whiskerprops=style,
                    capprops=style,
                    medianprops=style,
                )
                axes.plot(finite, np.full(len(finite), place), ".", alpha=0.55, **style)
        everything = np.concatenate(list(samples.values()))
        n_hidden = np.count_nonzero(~np.isfinite(everything))
        axes.set_xlabel(label + f"\n{n_hidden} empty sets are not drawn" * bool(n_hidden))
        axes.locator_params(axis="x", nbins=5)
        _log_if_wide(axes.xaxis, axes.set_xscale, everything)
        axes.grid(axis="x", alpha=0.3)
    axes.set_yticks(
        places, [literal(f"{algorithm}: {_label(kind)}", 40) for algorithm, kind in groups]
    )
    axes.set_ylim(places[-1] + 0.7, -0.7)


def time_figure(scores: Mapping[str, Mapping[str, tuple[Floats, Floats]]]) -> Figure:
    """`scores[label][set]` holds the evaluations and the values."""
    figure, colours = new_figure(13, 4.2), _colours(list(next(iter(scores.values()))))
    for axes, (label, curves) in zip(figure.subplots(1, len(scores)), scores.items(), strict=True):
        for name, (n_eval, values) in curves.items():
            style = "--" if name == "archive" else ".-"
            axes.plot(n_eval, values, style, color=colours[name], label=literal(_label(name)))
        _log_if_wide(axes.yaxis, axes.set_yscale, np.concatenate([v for _, v in curves.values()]))
        axes.set(xlabel="evaluations", ylabel=label)
        axes.locator_params(axis="x", nbins=5)
        axes.grid(alpha=0.3)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    return figure


def band_figure(scores: Mapping[str, Mapping[tuple[str, str], Band]]) -> Figure:
    """`scores[label][algorithm, set]`. Several algorithms get a row of panels for each set."""
    groups = list(next(iter(scores.values())))
    algorithms, sets = (list(dict.fromkeys(names)) for names in zip(*groups, strict=True))
    n_rows = len(sets) if len(algorithms) > 1 else 1
    figure = new_figure(13, 1.2 + 3 * n_rows)
    grid = figure.subplots(n_rows, len(scores), sharex=True, sharey="col", squeeze=False)
    lines = {}
    for column, (label, bands) in zip(grid.T, scores.items(), strict=True):
        for (algorithm, kind), band in bands.items():
            if len(algorithms) > 1:
                axes, name, turn = column[sets.index(kind)], algorithm, algorithms.index(algorithm)
                colour = _ALGORITHM_COLOURS[turn % len(_ALGORITHM_COLOURS)]
                axes.set_title(literal(_label(kind)), loc="left")
            else:
                axes, name, turn = column[0], _label(kind), sets.index(kind)
                colour = _colours(sets)[kind]
            lines[name] = _draw_band(axes, band, colour, _MARKERS[turn % len(_MARKERS)])
        medians = np.concatenate([band.median for band in bands.values()])
        _log_if_wide(column[0].yaxis, column[0].set_yscale, medians)
        column[-1].set_xlabel("evaluations")
        for axes in column:
            axes.set_ylabel(label)
            axes.locator_params(axis="x", nbins=5)
            axes.grid(alpha=0.3)
    title = "Medians, with bands from the lower to the upper quartile"
    if not all(band.all_running.all() for band in bands.values()):
        title += ". Dotted: some runs have stopped, and keep their final scores"
    if any(np.isinf(band.high).any() for panel in scores.values() for band in panel.values()):
        title += "\nA line or band is missing where runs with no feasible solution make it infinite"
    labels = list(map(literal, lines))
    figure.legend(
        lines.values(), labels, title=title, loc="outside lower center", ncols=6, frameon=False
    )
    return figure


def _draw_band(axes: Axes, band: Band, colour: str, marker: str) -> Line2D:
    axes.fill_between(band.n_eval, band.low, band.high, color=colour, alpha=0.2, linewidth=0)
    n_solid = int(band.all_running.sum())
    style: dict[str, Any] = {"color": colour, "marker": marker, "markersize": 3}
    (line,) = axes.plot(band.n_eval[:n_solid], band.median[:n_solid], **style)
    if n_solid < len(band.n_eval):
        rest = slice(max(0, n_solid - 1), None)
        axes.plot(band.n_eval[rest], band.median[rest], linestyle=":", **style)
    return line
