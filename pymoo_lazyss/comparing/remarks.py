"""What a table says of the limits, of how its sets were picked, and of subsets that lose.

A note is one fact on one line. Lines that belong to it follow, indented.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.where import conditions_of
from pymoo_lazyss.comparing.judge import sign_of
from pymoo_lazyss.comparing.sets import RunSet, keeps_rows
from pymoo_lazyss.comparing.statistics import is_tie
from pymoo_lazyss.hints import Where
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.options import Options
from pymoo_lazyss.provenance import listed

EMPTY_SCORES = "An empty set counts as hypervolume 0 and infinite IGD."


def own_score(options: Options, scores: Sequence[str]) -> str | None:
    """The score that these options select by, if the table has it."""
    own = (options.name, kind_of(options.indicator).estimates)
    return next((name for name in own if name in scores), None)


def loses(name: str, ours: float, theirs: float) -> bool:
    return (ours - theirs) * sign_of(name) < 0 and not is_tie(ours, theirs)


def advice_for(
    options: Options, score: str, has_pf: bool, to_whom: str, losers: Sequence[RunSet]
) -> str:
    """For subsets that lose on the score that they were selected by."""
    causes = []
    if any(one.lacks_outliers for one in losers):
        causes.append(
            "Outliers were set aside, and could not be picked: try trim_outliers=False "
            "(--no-trim-outliers)."
        )
    if not all(one.has_every_candidate for one in losers):
        causes += _faults_of_selection(options, score, has_pf)
    elif not causes:
        causes += [
            "The subset holds every candidate, so no other selection would do better.",
            "The population gains from members that are dominated, outside where, or not in the "
            "archive.",
        ]
    loss = f"The {options.name} subset loses on {KINDS[score].label} to {to_whom}."
    return "\n  ".join([loss, *(causes or ["Try another seed, or keep the population."])])


def _faults_of_selection(options: Options, score: str, has_pf: bool) -> Iterator[str]:
    kind = kind_of(options.indicator)
    if options.within is not None:
        yield "Selection stops as soon as within is met: leave within out for the best score."
    elif kind.refines and not options.refine:
        yield "Greedy selection never takes a pick back: try refine=True (--refine), which does."
    elif kind.estimates is not None:
        yield "Its hypervolume is an estimate: try more n_directions, or 'hv' with refine=True."
    if options.keep is not None:
        yield "The subset must hold the kept rows: try without keep."
    if has_pf:
        by_distance = sign_of(score) < 0 and "ref_set" not in kind.refuses
        yield "The scores use pf, but selection uses only the archive."
        yield (
            "If selection may use pf, give this result's ideal and nadir as options"
            + (", and ref_set=pf." if by_distance else ".")
        )
    elif isinstance(options.ref_set, int):
        yield "Selection saw only a sample of the reference points: try a larger ref_set."


def on_limits(where: Where | None, has_pf: bool, sets: Sequence[RunSet] = ()) -> list[str]:
    """Which rows count."""
    if not (conditions := conditions_of(where)):
        return []
    limits = (one.strip() if isinstance(one, str) else "True in the mask" for one in conditions)
    notes = [f"Only rows with {' and '.join(limits)} count (where)."]
    if any(one.ignores_limits for one in sets):
        notes.append("These limits could not be applied to the population, which is scored whole.")
    return notes + ["These limits are not applied to the true front."] * has_pf


def on_keeping(options: Options) -> list[str]:
    if options.keep is None:
        return []
    kept = "the best row in each objective"
    if keeps_rows(options):
        keep: Any = options.keep
        given = np.atleast_1d(sorted(keep) if isinstance(keep, set | frozenset) else keep)
        if not len(rows := np.flatnonzero(given) if given.dtype == bool else given):
            return []
        kept = f"row{'s' * (len(rows) > 1)} {listed(rows.tolist())} of the archive"
    return [f"Each subset must hold {kept} (keep). The whole population need not."]


def on_picking(options: Options, has_peers: bool) -> list[str]:
    """How members of the population were selected to be set against a smaller subset."""
    if not has_peers:
        return []
    notes = [
        '"population by X" is selected from the population by the indicator X.',
        "It has at most as many rows as the X subset.",
    ]
    if keeps_rows(options):
        notes.append("It begins with the kept rows of the archive.")
    elif options.keep is not None:
        notes.append("It keeps the population's own extremes, if they all fit.")
    return ["\n  ".join(notes)]


def inside_limits(where: Where | None) -> str:
    """Words to follow "feasible row"."""
    return " inside the limits" * bool(conditions_of(where))


def on_empty(labels: Sequence[str], where: Where | None) -> list[str]:
    note = f"There is no feasible row{inside_limits(where)} in {', '.join(labels)}."
    return [note, EMPTY_SCORES] * bool(labels)
