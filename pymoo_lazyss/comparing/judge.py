"""Scores of any set on one scale."""

import math
from dataclasses import replace
from typing import Any

import moocore
import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.scale import Scale, minimised_points
from pymoo_lazyss.indicators.hypervolume.indicator import HV, FarVolume, Volume
from pymoo_lazyss.indicators.table import kind_of
from pymoo_lazyss.options import is_whole
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress
from pymoo_lazyss.search.selection import Selection


class Judge:
    """The scale is that of the true front if there is one, else the archive's."""

    def __init__(self, selections: list[Selection], pf: Any) -> None:
        options, pool = selections[0].job.options, selections[0].job.pool
        self.scale, signs = pool.scale, pool.scale.signs
        if pf is not None:
            front, against = minimised_points(pf, signs, "pf"), "the true front"
            self.scale = Scale.of(front, signs, options.ideal, options.nadir, options.normalize)
        elif options.ref_set is not None and not is_whole(options.ref_set):
            front, against = minimised_points(options.ref_set, signs, "ref_set"), "ref_set"
        else:
            front, against = pool.candidates(pool.F), "the archive, which favours its subsets"
        self._front = self.scale.place(front)
        self.ref_point = self.scale.reference(options.ref_point)
        kinds = [kind_of(selection.job.options.indicator) for selection in selections]
        stand_ins = [kind for kind in kinds if kind.estimates == HV.name and HV not in kinds]
        self._kind = stand_ins[0] if stand_ins else HV
        # Another seed than made the picks, which would flatter them.
        scoring = replace(options, engine="auto", refine=False, seed=options.seed + 1)
        assert self._kind.scorer is not None
        self._show = selections[0].show
        self._volume = self._kind.scorer(pool.F, self.ref_point, scoring)
        units = "on the unit scale" if options.normalize else "in the objectives' own units"
        self.footnote = f"Scores are {units}. IGD and IGD+ are measured against {against}."

    def scores(self, F: Floats, selection: Selection | None) -> dict[str, float]:
        if not len(F):
            return {self._kind.name: 0.0, "igd": math.inf, "igd+": math.inf}
        known = None if selection is None else selection.job.indicator
        is_exact = isinstance(known, Volume) and type(known) in (Volume, FarVolume)
        if (
            selection
            and is_exact
            and np.array_equal(getattr(known, "ref_point", ()), self.ref_point)
        ):
            volume = selection.value
        else:
            advice = "With 'hv-approx' among the indicators and no 'hv', it takes seconds"
            label = f"scoring by {self._kind.name}"
            with Progress(
                len(F), self._show, label, advice if self._kind is HV else None, ASIDE_SECONDS
            ) as progress:
                volume = self._volume(F, progress.step)
        if self.scale.normalize:
            volume /= math.prod(self.scale.span.tolist())
        placed = self.scale.place(F)
        igd, igd_plus = (float(f(placed, ref=self._front)) for f in (moocore.igd, moocore.igd_plus))
        return {self._kind.name: volume, "igd": igd, "igd+": igd_plus}
