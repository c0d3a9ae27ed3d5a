"""Scores of any set on one scale. Every comparison rests on this."""

import math
from collections.abc import Sequence
from dataclasses import replace

import moocore
import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.scale import Scale, given_points
from pymoo_lazyss.checks import is_whole
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.hints import Points
from pymoo_lazyss.indicators.hypervolume.indicator import HV, FarVolume, Volume
from pymoo_lazyss.indicators.igd.gains import distances
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.protocol import Kind
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.signs import Flags

# The rows up to which moocore's own sweep takes about a second, by the number of objectives.
_SWEPT_UP_TO = {1: math.inf, 2: math.inf, 3: math.inf, 4: 20_000, 5: 1500}
_SMALL_SET = 100  # the rows that are quick to measure at any greater number of objectives
_AFFORDABLE_PAIRS = 5e8  # distances for IGD, which take a few seconds


def volume_kind(indicators: Sequence[str | OwnIndicator]) -> Kind:
    """Exact hypervolume, unless only its approximation is named."""
    kinds = list(map(kind_of, indicators))
    return next((kind for kind in kinds if kind.estimates == HV.name and HV not in kinds), HV)


def sign_of(indicator: str) -> int:
    return 1 if KINDS[indicator].higher_is_better else -1


def heading_of(indicator: str) -> str:
    return f"{indicator} ({'higher' if sign_of(indicator) > 0 else 'lower'} is better)"


class Judge(Stamped):
    """The scale is that of the true front `pf` if there is one, else that of `found`.

    `found` are the best minimised rows known, and `whose` says what they are.
    """

    def __init__(
        self,
        found: Floats,
        whose: str,
        maximize: Flags | None,
        options: Options,
        pf: Points | None,
        kind: Kind,
    ) -> None:
        front, against = found, whose
        if pf is not None:
            front, against = given_points(pf, found.shape[1], maximize, "pf"), "the true front"
        self.scale = Scale.of(front, maximize, options)
        if pf is None and options.ref_set is not None and not is_whole(options.ref_set):
            front, against = self.scale.given_points(options.ref_set, "ref_set"), "ref_set"
        self._front, self._show = self.scale.place(front), options.progress
        self.ref_point = self.scale.reference(options.ref_point)
        self.names: tuple[str, ...] = kind.name, "igd", "igd+"
        # Another seed than made the picks, which would flatter them.
        scoring = replace(
            options, engine="auto", method="lazy", refine=False, within=None, seed=options.seed + 1
        )
        assert kind.scorer is not None
        self._added = kind.scorer(found if len(found) else front, self.ref_point, scoring)
        self._unit = math.prod(self.scale.span.tolist()) if options.normalize else 1.0
        units = "on the unit scale" if options.normalize else "in the objectives' own units"
        self.footnote = f"Scores are {units}. IGD and IGD+ are measured against {against}."
        if pf is None and (options.ideal is None or options.nadir is None):
            self.footnote += (
                " Scores of separate calls share no scale unless pf, or ideal and nadir, are given."
            )

    @classmethod
    def of_archive(cls, selections: Sequence[Selection], pf: Points | None) -> "Judge":
        first, kind = selections[0], volume_kind([s.job.options.indicator for s in selections])
        pool, whose = first.job.pool, "the archive, which favours its subsets"
        return cls(pool.candidates(pool.F), whose, pool.scale.maximize, first.job.options, pf, kind)

    def settings(self) -> dict[str, Floats]:
        """The scale in the caller's units."""
        points = {"ideal": self.scale.ideal, "nadir": self.scale.nadir, "ref_point": self.ref_point}
        return {name: self.scale.in_true_signs(point) for name, point in points.items()}

    @property
    def _kind(self) -> Kind:
        return KINDS[self.names[0]]

    def can_afford(self, F: Floats) -> bool:
        is_quick = len(F) <= _SWEPT_UP_TO.get(F.shape[1], _SMALL_SET) or self._kind is not HV
        return is_quick and len(F) * len(self._front) <= _AFFORDABLE_PAIRS

    def scores(self, F: Floats, selection: Selection | None = None) -> dict[str, float]:
        """Of a minimised set. A `selection` of it may know its volume already."""
        if not len(F):
            return dict(zip(self.names, (0.0, math.inf, math.inf), strict=True))
        placed = self.scale.place(F)
        igd, igd_plus = (float(f(placed, ref=self._front)) for f in (moocore.igd, moocore.igd_plus))
        volume = (
            selection.value if selection and self._shares_reference(selection) else self._volume(F)
        )
        return dict(zip(self.names, (volume / self._unit, igd, igd_plus), strict=True))

    def curve(self, name: str, F: Floats, selection: Selection) -> Floats:
        """The score `name` of the first 1, 2, ... rows."""
        if name == self._kind.name:
            volumes = (
                selection.curve() if self._shares_reference(selection) else self._gains(F).cumsum()
            )
            return volumes / self._unit
        columns, nearest, values = self._front.T.copy(), np.full(len(self._front), np.inf), []
        for point in self.scale.place(F):
            np.minimum(nearest, distances(point[None], columns, name == "igd+")[0], out=nearest)
            values.append(nearest.mean())
        return np.array(values)

    def _shares_reference(self, selection: Selection) -> bool:
        known = selection.job.indicator
        if type(known) not in (Volume, FarVolume) or known.ref_point is None:
            return False
        return np.array_equal(known.ref_point, self.ref_point)

    def _volume(self, F: Floats) -> float:
        F = F[(self.ref_point > F).all(axis=1)]
        if self._kind is HV and 0 < len(F) <= _SWEPT_UP_TO.get(F.shape[1], 0):
            return float(moocore.hypervolume(F, ref=self.ref_point))
        F = F[nondominated(F)]
        # In the order of one axis, earlier points cover that axis whole, and it drops out.
        return math.fsum(self._gains(F[F[:, 0].argsort()]))

    def _gains(self, F: Floats) -> Floats:
        advice = "With 'hv-approx' among the indicators and no 'hv', it takes seconds"
        label = f"scoring by {self._kind.name}"
        with Progress(
            len(F), self._show, label, advice if self._kind is HV else None, ASIDE_SECONDS
        ) as progress:
            return self._added(F, progress.step)
