"""What all figures share: colours, text that stays text, and labels that keep apart."""

import math
import textwrap
from typing import TYPE_CHECKING, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from pymoo_lazyss.arrays import Floats

if TYPE_CHECKING:
    from mpl_toolkits.mplot3d import Axes3D

# Colours and sizes are matters of taste. The archive is light grey, to stay in the background.
ARCHIVE = "#c4c4c4"
# The population is orange.
POPULATION = "#e08214"
# The subset is blue, which can be told from orange without seeing red and green.
SUBSET = "#1f5fa8"
# How far from its dot a number may stand, in points. The nearest ring is tried first.
_RINGS = (9, 16, 24, 33, 43, 55)
# The spots to try on each ring.
_TURNS = 12
# The typographic point, by definition.
_POINTS_PER_INCH = 72
# The room to keep clear around the centre of a dot, in points.
_DOT_RADIUS = 3
# Half the width of a digit, with room to spare, in points.
_HALF_DIGIT = 3.4
# Half the height of a number, likewise.
_HALF_HEIGHT = 5.5


class _ShownOnce(Figure):
    def _ipython_display_(self) -> None:
        """As a cell's result. A notebook would show it again when the cell ends."""
        from IPython.core.pylabtools import print_figure
        from IPython.display import Image, display

        display(Image(print_figure(self, "png")))
        if "inline" in plt.get_backend():
            plt.close(self)


def new_figure(width: float, height: float) -> Figure:
    return plt.figure(figsize=(width, height), layout="constrained", FigureClass=_ShownOnce)


def literal(text: str, width: int = 60) -> str:
    """Wrapped. Between two dollar signs, matplotlib would read a name as mathematics."""
    return textwrap.fill(text, width, break_on_hyphens=False).replace("$", r"\$")


class _Number(Annotation):
    """Follows its dot when three-dimensional axes are turned."""

    point: Floats

    def place(self) -> None:
        if len(self.point) == 3:
            from mpl_toolkits.mplot3d.proj3d import proj_transform

            axes = cast("Axes3D", self.axes)
            self.xy = proj_transform(*self.point, axes.get_proj())[:2]

    def draw(self, renderer: RendererBase) -> None:
        self.place()
        super().draw(renderer)


def number_dots(axes: Axes, points: Floats) -> None:
    """Put 1, 2, ... beside the dots, each at the nearest free spot. The layout must be settled."""
    pixels, frame = axes.figure.dpi / _POINTS_PER_INCH, axes.get_window_extent()
    numbers = []
    for place, point in enumerate(points, 1):
        number = _Number(str(place), tuple(point[:2]), (0, 0), textcoords="offset points")
        number.set(ha="center", va="center", size=8, weight="bold", color=SUBSET, zorder=99)
        number.set(bbox={"boxstyle": "round,pad=0.08", "fc": "white", "ec": "none", "alpha": 0.75})
        number.point = point
        axes.add_artist(number).set_in_layout(False)
        number.place()
        numbers.append(number)
    dots = axes.transData.transform([number.xy for number in numbers])
    used = [Bbox([dot - _DOT_RADIUS * pixels, dot + _DOT_RADIUS * pixels]) for dot in dots]
    angles = np.pi / 4 + 2 * np.pi * np.arange(_TURNS) / _TURNS
    spots = [ring * np.array([math.cos(a), math.sin(a)]) for ring in _RINGS for a in angles]
    for number, dot in zip(numbers, dots, strict=True):
        half = np.array([_HALF_DIGIT * len(number.get_text()) + 1, _HALF_HEIGHT]) * pixels
        for spot in spots:
            box = Bbox([dot + spot * pixels - half, dot + spot * pixels + half])
            if (
                frame.contains(*box.min)
                and frame.contains(*box.max)
                and not box.count_overlaps(used)
            ):
                break
        used.append(box)
        number.xyann = tuple(spot)
        if math.hypot(*spot) > _RINGS[0] + 1:
            line = {"arrowstyle": "-", "lw": 0.5, "color": SUBSET, "shrinkA": 5, "shrinkB": 2}
            leader = _Number(
                "", number.xy, number.xyann, textcoords="offset points", arrowprops=line
            )
            leader.point = number.point
            axes.add_artist(leader).set_in_layout(False)
