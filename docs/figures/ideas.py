"""Draws the pictures that explain dominance, greedy search and each indicator."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pymoo_lazyss import select

BLUE = "#1f5fa8"
ORANGE = "#e08214"
GREY = "#8a8a8a"
REF = 1.1


def front() -> np.ndarray:
    """Forty evenly spaced points on a curve with a knee and two flat ends."""
    x = np.linspace(0, 1, 4000)
    curve = np.c_[x, (1 - x) / (1 + 9 * x)]
    lengths = np.r_[0, np.linalg.norm(np.diff(curve, axis=0), axis=1).cumsum()]
    return curve[lengths.searchsorted(np.linspace(0, lengths[-1], 40))]


F = front()


def panel(axes: Axes, title: str, picks: np.ndarray | None = None) -> Axes:
    if picks is not None:
        axes.scatter(*F.T, s=12, color=GREY, label="candidate", zorder=3)
        axes.scatter(*picks.T, s=75, color=BLUE, marker="D", label="pick", zorder=4)
    limits = (-0.1, 1.17)
    axes.set(xlim=limits, ylim=limits, xlabel="cost", ylabel="mass", title=title, aspect="equal")
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def single(title: str, picks: np.ndarray | None = None) -> Axes:
    return panel(plt.subplots(figsize=(4.6, 4.4), layout="constrained")[1], title, picks)


def shade(axes: Axes, corners: np.ndarray, top: float = REF, **style: object) -> None:
    """All that the corners dominate."""
    x, y = corners[corners[:, 0].argsort()].T
    axes.fill_between([*x, top], [*y, y[-1]], top, step="post", **style)


def save(axes: Axes, name: str, place: str = "center right") -> None:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc=place, framealpha=1)
    axes.figure.savefig(Path(__file__).with_name(f"{name}.png"), dpi=100)


def dominance() -> None:
    axes = single("Lower is better in both objectives")
    points = {"A": (0.35, 0.4), "B": (0.7, 0.7), "C": (0.85, 0.15)}
    shade(axes, np.array([points["A"]]), 1.17, color=BLUE, alpha=0.15, linewidth=0)
    axes.text(0.76, 1.0, "dominated by A", ha="center", color=BLUE)
    for name, point in points.items():
        axes.scatter(*point, s=60, color=GREY if name == "B" else BLUE)
        axes.annotate(name, point, (-16, -12), textcoords="offset points", size="large")
    save(axes, "dominance")


def hypervolume() -> None:
    axes = single("Hypervolume: the shaded area", picks := select(F, 5).F)
    shade(axes, picks, color=BLUE, alpha=0.15, linewidth=0)
    axes.scatter(REF, REF, s=70, color="black", marker="x", label="reference point")
    save(axes, "hv")


def distances(plus: bool) -> None:
    picks = select(F, 5, "igd+" if plus else "igd").F
    axes = single(f"IGD{'+' * plus}: the mean length of the lines", picks)
    steps = picks[None] - F[:, None]
    steps = np.maximum(steps, 0) if plus else steps
    shortest = steps[np.arange(len(F)), np.linalg.norm(steps, axis=2).argmin(axis=1)]
    label = "loss to the best pick" if plus else "way to the nearest pick"
    if plus:
        axes.add_collection(
            LineCollection(np.stack([F, F + shortest], 1), color=ORANGE, label=label)
        )
    else:
        for start, step in zip(F, shortest, strict=True):  # bent, as they would lie on the front
            bend = f"arc3,rad={0.5 * np.sign(step[0])}"
            style = {"arrowstyle": "-", "color": ORANGE, "connectionstyle": bend}
            axes.annotate("", start + step, start, arrowprops=style)
        axes.plot([], [], color=ORANGE, label=f"{label}\n(bent, to be seen)")
    save(axes, "igd_plus" if plus else "igd")


def epsilon() -> None:
    subset = select(F, 5, "epsilon")
    axes = single(f"Epsilon: a shortfall of {subset.shortfall:.1%}", subset.F)
    moved = subset.F - subset.shortfall
    shade(axes, moved, 1.17, color=ORANGE, alpha=0.15, linewidth=0, label="what those dominate")
    axes.scatter(*moved.T, s=30, color=ORANGE, label="pick, better by the shortfall")
    handles, labels = axes.get_legend_handles_labels()
    order = [0, 1, 3, 2]
    axes.legend([handles[i] for i in order], [labels[i] for i in order], framealpha=1)
    axes.figure.savefig(Path(__file__).with_name("epsilon.png"), dpi=100)


def greedy() -> None:
    picks = select(F, 3).F
    panels = plt.subplots(1, 3, figsize=(10, 3.5), layout="constrained")[1]
    for size, axes in enumerate(panels, 1):
        panel(axes, f"Pick {size}", picks[:size])
        shade(axes, picks[:size], color=ORANGE, alpha=0.6, linewidth=0, label="its gain")
        if size > 1:
            shade(axes, picks[: size - 1], color="#dde7f2", linewidth=0, label="covered already")
    save(panels[-1], "greedy")


if __name__ == "__main__":
    dominance()
    hypervolume()
    distances(plus=False)
    distances(plus=True)
    epsilon()
    save(single("Distance: far apart", select(F, 5, "distance").F), "distance")
    greedy()
