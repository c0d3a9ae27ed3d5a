"""Draws overview.png and comparison.png, from real runs."""

from pathlib import Path

import matplotlib.pyplot as plt
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pymoo_lazyss import ArchiveCallback, compare, select

HERE = Path(__file__).parent


def overview() -> None:
    callback = ArchiveCallback()
    res = minimize(get_problem("kursawe"), NSGA2(20), ("n_gen", 200), seed=1, callback=callback)
    found, members = callback.archive.F, res.pop.get("F")
    figure, panels = plt.subplots(1, 3, figsize=(10, 3.2), sharex=True, sharey=True)
    panels[0].scatter(*members.T, s=28, color="#e08214")
    panels[1].scatter(*found.T, s=6, color="#8a8a8a")
    panels[2].scatter(*found.T, s=6, color="#d0d0d0")
    panels[2].scatter(*select(res, 5).F.T, s=70, color="#1f5fa8", marker="D")
    titles = f"pymoo returns {len(members)}", f"The archive keeps {len(found)}", "select picks 5"
    for axes, title in zip(panels, titles, strict=True):
        axes.set(title=title, xlabel="objective 1")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("objective 2")
    figure.tight_layout()
    figure.savefig(HERE / "overview.png", dpi=100)


def comparison() -> None:
    """The run of start.md."""
    callback = ArchiveCallback(names=["weight", "force", "velocity"])
    res = minimize(get_problem("carside"), NSGA2(40), ("n_gen", 100), seed=1, callback=callback)
    compare(res).plot().savefig(HERE / "comparison.png", dpi=90)


if __name__ == "__main__":
    overview()
    comparison()
