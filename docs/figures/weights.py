"""Draws weights.png: where the picks move as one objective's weight grows."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize

from pymoo_lazyss import ArchiveCallback, problems, select

TITLES = {"RE41": "Car side impact", "RE42": "Ship", "RE61": "Water supply", "RE91": "Car cab"}
STYLES = {"hv": ("#1f5fa8", "o"), "igd+": ("#e08214", "s"), "epsilon": ("#1b7837", "^")}
WEIGHTS = (1 / 9, 1 / 3, 1, 3, 9)


def main() -> None:
    figure, panels = plt.subplots(1, 4, figsize=(10, 3.2), sharey=True, layout="constrained")
    for axes, (name, title) in zip(panels, TITLES.items(), strict=True):
        problem, callback = getattr(problems, name)(), ArchiveCallback()
        minimize(problem, NSGA2(60), ("n_gen", 50), seed=1, callback=callback)
        for indicator, (colour, marker) in STYLES.items():
            places = []
            for weight in WEIGHTS:
                subset = select(callback, 5, indicator, weights={"f1": weight})
                places.append(np.interp(subset.F[:, 0], [subset.ideal[0], subset.nadir[0]], [0, 1]))
            axes.plot(
                WEIGHTS, np.mean(places, axis=1), color=colour, marker=marker, label=indicator
            )
        axes.set(xscale="log", ylim=(0, 1), xlabel="weight of f1", title=f"{title} ({name})")
        axes.set_xticks(WEIGHTS, ["1/9", "1/3", "1", "3", "9"])
        axes.minorticks_off()
    panels[0].set_ylabel("mean f1 of five picks\n(0 is best, 1 is worst)")
    panels[0].legend(title="selected by")
    figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)


if __name__ == "__main__":
    main()
