"""What a table says of sets that were not picked alike, and of subsets that lose."""

from collections.abc import Sequence

from pymoo_lazyss.comparing.judge import sign_of
from pymoo_lazyss.comparing.sets import keeps_rows
from pymoo_lazyss.comparing.statistics import is_tie
from pymoo_lazyss.indicators.table import KINDS, kind_of
from pymoo_lazyss.options import Options


def own_score(options: Options, scores: Sequence[str]) -> str | None:
    """The score that these options select by, if the table has it."""
    own = (options.name, kind_of(options.indicator).estimates)
    return next((name for name in own if name in scores), None)


def loses(name: str, ours: float, theirs: float) -> bool:
    return (ours - theirs) * sign_of(name) < 0 and not is_tie(ours, theirs)


def advice_for(options: Options, score: str, has_pf: bool, to_whom: str = "the population") -> str:
    """For a subset that loses on the score that it was selected by."""
    kind, causes = kind_of(options.indicator), []
    if options.within is not None:
        causes.append("It stops once within is met: leave that out for the best score.")
    elif kind.refines and not options.refine:
        causes.append(
            "Greedy picks are never taken back, which can lose to an even, converged population: "
            "try refine=True (--refine), which swaps rows."
        )
    elif kind.estimates is not None:
        causes.append("Its gains are estimates: try more n_directions, or 'hv' with refine=True.")
    if options.keep is not None:
        causes.append("It must hold the rows of keep: try without them.")
    if has_pf:
        by_distance = sign_of(score) < 0 and "ref_set" not in kind.refuses
        causes.append(
            "Selection never sees pf, and goes by the archive, which may be uneven or have other "
            "ends. If it may know the front, give it this table's ideal and nadir"
            + (", and ref_set=pf." if by_distance else ".")
        )
    elif isinstance(options.ref_set, int):
        causes.append("It saw only a sample of the reference points: try a larger ref_set.")
    loss = f"The {options.name} subset loses to {to_whom} on {KINDS[score].label}."
    return " ".join([loss, *(causes or ["Try another seed, or keep the population."])])


def on_picking(options: Options, has_peers: bool) -> list[str]:
    """How far the population's sets were picked as the subsets were."""
    notes = []
    if has_peers:
        kept = ", beginning with the rows of keep" if keeps_rows(options) else ""
        notes.append(
            f'"population by" is as many members, picked the same way as that subset{kept}.'
        )
    if options.keep is not None:
        notes.append("The subsets must hold the rows of keep. The whole population need not.")
    return notes


def on_empty(labels: Sequence[str]) -> list[str]:
    note = (
        f"There is no feasible row inside the limits in {', '.join(labels)}. An empty set counts "
        "as hypervolume 0 and infinite IGD."
    )
    return [note] * bool(labels)
