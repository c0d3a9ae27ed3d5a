"""Figures of scores over many runs, and over time."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from pymoo_lazyss.arrays import Floats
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


def _colours(sets: list[str]) -> dict[str, str]:
    subsets = [name for name in dict.fromkeys(sets) if name not in ("population", "archive")]
    own = {name: _OTHER_COLOURS[i % len(_OTHER_COLOURS)] for i, name in enumerate(subsets)}
    return {"population": POPULATION, "archive": _ARCHIVE_LINE, **own}


def _label(name: str) -> str:
    return name if name in ("population", "archive") else f"{name} subset"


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


def box_figure(scores: Mapping[str, Mapping[tuple[str, str], Floats]]) -> Figure:
    """`scores[label][algorithm, set]` holds a value for each run."""
    groups = list(next(iter(scores.values())))
    colours, algorithms = (
        _colours([kind for _, kind in groups]),
        list(dict.fromkeys(a for a, _ in groups)),
    )
    places = [
        place + 0.6 * algorithms.index(algorithm) for place, (algorithm, _) in enumerate(groups)
    ]
    figure = new_figure(13, 1.4 + 0.42 * len(groups))
    for axes, (label, samples) in zip(
        figure.subplots(1, len(scores), sharey=True), scores.items(), strict=True
    ):
        for place, ((_, kind), values) in zip(places, samples.items(), strict=True):
            if len(finite := values[np.isfinite(values)]):
                style = {"color": colours[kind]}
                axes.boxplot(
                    finite,
                    positions=[place],
                    widths=0.65,
                    orientation="horizontal",
                    showfliers=False,
                    manage_ticks=False,
                    **{f"{part}props": style for part in ("box", "whisker", "cap", "median")},
                )
                axes.plot(finite, np.full(len(finite), place), ".", alpha=0.55, **style)
        everything = np.concatenate(list(samples.values()))
        n_hidden = np.count_nonzero(~np.isfinite(everything))
        axes.set_xlabel(label + f"\n{n_hidden} empty sets are not drawn" * bool(n_hidden))
        _log_if_wide(axes.xaxis, axes.set_xscale, everything)
        axes.grid(axis="x", alpha=0.3)
    axes.set_yticks(
        places, [literal(f"{algorithm}: {_label(kind)}", 40) for algorithm, kind in groups]
    )
    axes.set_ylim(places[-1] + 0.7, -0.7)
    return figure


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
