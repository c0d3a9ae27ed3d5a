"""Scores of any set on one scale. Every comparison rests on this."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import moocore
import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.scale import Scale, given_points, weights_in_words
from pymoo_lazyss.checks import is_whole
from pymoo_lazyss.comparing.true_front import checked_front
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.hints import Points
from pymoo_lazyss.indicators.hypervolume.indicator import HV, FarVolume, Volume
from pymoo_lazyss.indicators.hypervolume.weighting import Weighting
from pymoo_lazyss.indicators.igd.gains import distances
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.indicators.protocol import Kind
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.search.progress import ASIDE_SECONDS, Progress
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import Subset, selection_of
from pymoo_lazyss.views import solutions_of

_ALWAYS = ("igd", "igd+")  # scored beside the volume in every comparison
# The rows up to which moocore's own sweep takes about a second, by the number of objectives.
_SWEPT_UP_TO = {1: math.inf, 2: math.inf, 3: math.inf, 4: 20_000, 5: 1500}
_SMALL_SET = 100  # the rows that are quick to measure at any greater number of objectives
SCORES = [
    name for name, kind in KINDS.items() if kind.scorer or kind.against_front or name in _ALWAYS
]
_AFFORDABLE_PAIRS = 5e8  # distances for IGD, which take a few seconds
Scored = tuple[str, Floats, dict[str, float]]  # a set's label, its minimised rows and its scores


def _volume_kind(indicators: Sequence[str | OwnIndicator]) -> Kind:
    """Exact hypervolume, unless only its approximation is named."""
    kinds = list(map(kind_of, indicators))
    return next((kind for kind in kinds if kind.estimates == HV.name and HV not in kinds), HV)


def score_names(indicators: Sequence[str | OwnIndicator]) -> tuple[str, ...]:
    """The scores of a comparison that selects by these."""
    further = {one.name: None for one in map(kind_of, indicators) if one.against_front}
    return _volume_kind(indicators).name, *_ALWAYS, *further


def sign_of(indicator: str) -> int:
    return 1 if KINDS[indicator].higher_is_better else -1


def heading_of(indicator: str) -> str:
    return f"{indicator} ({'higher' if sign_of(indicator) > 0 else 'lower'} is better)"


def _on_other_calls(options: Options, has_pf: bool) -> list[str]:
    """Which scores can be set against those of a separate call with the same options."""
    has_ends = options.ideal is not None and options.nadir is not None
    has_own_units = not options.normalize and options.weights is None
    has_volume = has_ends or (has_own_units and options.ref_point is not None)
    has_points = options.ref_set is not None and not is_whole(options.ref_set)
    has_distances = has_points and (has_ends or not options.normalize)
    if has_pf or (has_volume and has_distances):
        return []
    if not (has_volume or has_distances):
        return ["To compare scores between separate calls, give each call the same pf."]
    which = "hypervolume" if has_volume else "the distances"
    return [f"Between separate calls only {which} can be compared: give pf to compare all scores."]


class Judge(Stamped):
    """The scale is that of the true front `pf` if there is one, else that of `found`.

    `found` are the best minimised rows known, and `whose` says what they are. `like` has the names
    and directions of the objectives. `indicators` are those that were selected by.
    """

    def __init__(
        self,
        found: Floats,
        whose: str,
        like: Solutions,
        options: Options,
        pf: Points | None,
        indicators: Sequence[str | OwnIndicator],
    ) -> None:
        kind = _volume_kind(indicators)
        front, against, doubts = found, whose, []
        if pf is not None:
            front, against = given_points(pf, found.shape[1], like.maximize, "pf"), "the true front"
            rows = Solutions(found, objective_names=like.objective_names, maximize=like.maximize)
            doubts = checked_front(rows.in_true_signs(front), rows)
        self.scale = Scale.of(front, like, options)
        if pf is None and options.ref_set is not None and not is_whole(options.ref_set):
            front, against = self.scale.given_points(options.ref_set, "ref_set"), "ref_set"
        self._front, self._show = self.scale.place(front), options.progress
        self.ref_point = self.scale.reference(options.ref_point)
        self._weighting = Weighting.of(self.scale, self.ref_point)
        self.names = score_names(indicators)
        # Another seed than made the picks, which would flatter them.
        scoring = replace(
            options, engine="auto", method="lazy", refine=False, within=None, seed=options.seed + 1
        )
        assert kind.scorer is not None
        self._added = kind.scorer(found if len(found) else front, self._weighting, scoring)
        self._unit = math.prod(self.scale.span.tolist()) if options.normalize else 1.0
        lines = [
            "Scores are on the unit scale, where each objective's ideal is 0 and its nadir is 1."
            if options.normalize
            else "Scores are in the objectives' own units."
        ]
        if (weights := self.scale.weights) is not None:
            lines.append(f"Scores use the weights {weights_in_words(weights, like.names)}.")
        *others, last = (KINDS[name].label for name in self.names[1:])
        lines.append(f"{', '.join(others)} and {last} are measured against {against}.")
        self.footnote = "\n".join([*lines, *_on_other_calls(options, pf is not None), *doubts])
        self._known: dict[bytes, dict[str, float]] = {}  # by a digest of the set

    @classmethod
    def of_archive(cls, subsets: Sequence[Subset], options: Options, pf: Points | None) -> "Judge":
        jobs = [selection_of(subset).job for subset in subsets]
        pool, whose = jobs[0].pool, "the archive, so they favour its subsets"
        options, indicators = (
            replace(options, k=jobs[0].options.k),
            [j.options.indicator for j in jobs],
        )
        return cls(
            pool.candidates(pool.F), whose, solutions_of(subsets[0]), options, pf, indicators
        )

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
            return {name: 0.0 if sign_of(name) > 0 else math.inf for name in self.names}
        # So the same points score the same, whatever their order and however often they come.
        F = np.unique(F, axis=0)
        if (key := hashlib.blake2b(F.tobytes()).digest()) not in self._known:
            self._known[key] = self._measured(F, selection)
        return dict(self._known[key])

    def on_zeros(self, sets: Iterable[Scored], share: str | None = None) -> list[str]:
        """Why sets with rows have no hypervolume.

        `share` has the words for how many sets of one label that is, as in "in {} of {} runs".
        """
        outside, faint, totals = Counter[str](), Counter[str](), Counter[str]()
        for label, F, scores in sets:
            totals[label] += 1
            if len(F) and not scores[self.names[0]]:
                (faint if (self.ref_point > F).all(axis=1).any() else outside)[label] += 1
        corner = ", ".join(f"{value:.4g}" for value in self.scale.in_true_signs(self.ref_point))
        reasons = (
            f"No row is better than the reference point ({corner}) in every objective.\n"
            "  To rank such sets, use IGD+ or a worse ref_point.",
            "The volume is too small to measure. To rank such sets, use IGD+.",
        )
        notes = []
        for counts, reason in zip((outside, faint), reasons, strict=True):
            named = (
                [", ".join(counts)]
                if share is None
                else [f"{label} {share.format(n, totals[label])}" for label, n in counts.items()]
            )
            lines = "".join(f"Hypervolume is 0 for {one}.\n" for one in named)
            notes += [f"{lines}  {reason}"] * bool(counts)
        return notes

    def _measured(self, F: Floats, selection: Selection | None) -> dict[str, float]:
        placed = self.scale.place(F)
        igd, igd_plus = (float(f(placed, ref=self._front)) for f in (moocore.igd, moocore.igd_plus))
        volume = (
            selection.value if selection and self._shares_reference(selection) else self._volume(F)
        )
        further = (float(self._further(name, F)[-1]) for name in self.names[3:])
        return dict(zip(self.names, (volume / self._unit, igd, igd_plus, *further), strict=True))

    def _further(self, name: str, F: Floats) -> Floats:
        against_front = KINDS[name].against_front
        assert against_front is not None
        return against_front(self.scale.place(F), self._front)

    def curve(self, name: str, F: Floats, selection: Selection) -> Floats:
        """The score `name` of the first 1, 2, ... rows."""
        if name == self._kind.name:
            volumes = (
                selection.curve() if self._shares_reference(selection) else self._gains(F).cumsum()
            )
            return volumes / self._unit
        if KINDS[name].against_front:
            return self._further(name, F)
        columns, nearest, values = self._front.T.copy(), np.full(len(self._front), np.inf), []
        for point in self.scale.place(F):
            np.minimum(nearest, distances(point[None], columns, name == "igd+")[0], out=nearest)
            values.append(nearest.mean())
        return np.array(values)

    def _shares_reference(self, selection: Selection) -> bool:
        known = selection.job.indicator
        is_exact = type(known) in (Volume, FarVolume)  # and no estimate, which derives from them
        return is_exact and isinstance(known, Volume) and known.weighting.equals(self._weighting)

    def _volume(self, F: Floats) -> float:
        F = F[(self.ref_point > F).all(axis=1)]
        if self._kind is HV and 0 < len(F) <= _SWEPT_UP_TO.get(F.shape[1], 0):
            return float(moocore.hypervolume(self._weighting.moved(F), ref=self._weighting.top))
        F = F[nondominated(F)]
        # In the order of one axis, earlier points cover that axis whole, and it drops out.
        return math.fsum(self._gains(F[F[:, 0].argsort(kind="stable")]))

    def _gains(self, F: Floats) -> Floats:
        advice = "For a quick estimate, list 'hv-approx' in indicators, and leave 'hv' out"
        label = f"scoring by {self._kind.name}"
        with Progress(
            len(F), self._show, label, advice if self._kind is HV else None, ASIDE_SECONDS
        ) as progress:
            return self._added(F, progress.step)
