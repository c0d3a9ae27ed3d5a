"""Whether the runs of a study are separate runs of one problem, as its tests suppose."""

import hashlib
import itertools
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pymoo_lazyss.archive.equivalents import row_keys
from pymoo_lazyss.comparing.sets import Run
from pymoo_lazyss.errors import MismatchWarning
from pymoo_lazyss.notices import Notice, give
from pymoo_lazyss.provenance import RecordedRun, problem_differences
from pymoo_lazyss.solutions import Solutions

_N_SAMPLED = 32  # rows that stand for an archive; enough to tell "most are shared" from "a few"
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # Fibonacci hashing: spreads the low bits over all


class Trace(NamedTuple):
    """What is kept of a run to recognise it.

    Attributes
    ----------
    sample
        Some rows with their designs and generations, chosen by their values alone. So archives
        that share most rows share most of their samples.
    population
        A digest of the final population, in its order.
    is_pooled
        Whether the archive has rows of several runs.
    """

    run: Run
    recorded: tuple[RecordedRun, ...]
    sample: frozenset[Hashable]
    population: bytes
    is_pooled: bool

    @classmethod
    def of(cls, table: Solutions, run: Run) -> "Trace":
        assert table.population is not None
        bits = np.ascontiguousarray(table.F).view(np.uint64).sum(axis=1) * _MIXER
        some = table.take(np.argsort(bits)[:_N_SAMPLED])
        stamps = [map(str, some.columns[name]) for name in ("n_gen", "run") if name in some.columns]
        sample = frozenset(zip(row_keys(some), *stamps, strict=True))
        digest = hashlib.blake2b(table.population.F.tobytes()).digest()
        numbers = table.columns.get("run", np.zeros(1))
        is_pooled = len(table.provenance.runs) > 1 or bool((numbers != numbers[:1]).any())
        return cls(run, table.provenance.runs, sample, digest, is_pooled)

    def has_identity_of(self, other: "Trace") -> bool:
        return any(a.identity == b.identity for a in self.recorded for b in other.recorded)

    def shares_rows_with(self, other: "Trace") -> bool:
        """Separate runs may find the same designs, so rows count only where identities cannot."""
        if self.has_identity_of(other):
            return True
        if not any(one.is_pooled or not one.recorded for one in (self, other)):
            return False
        return 2 * len(self.sample & other.sample) > min(len(self.sample), len(other.sample))

    def repeats(self, other: "Trace") -> bool:
        is_same = (self.sample, self.population) == (other.sample, other.population)
        return is_same and self.run.algorithm == other.run.algorithm


class Doubts(NamedTuple):
    """`entangled` has the pairs of algorithms that share a run. One may be paired with itself."""

    notes: tuple[str, ...] = ()
    entangled: frozenset[frozenset[str]] = frozenset()

    def spoil(self, first: str, second: str) -> bool:
        return any(pair <= {first, second} for pair in self.entangled)


def checked_runs(traces: Sequence[Trace]) -> Doubts:
    """For the runs of one problem. What is warned of also stays under the table."""
    notices = []
    if shared := _pairs(traces, Trace.shares_rows_with):
        template = (
            "{pairs} share rows, so they are not separate runs: a file is counted twice, or one "
            "callback recorded both. Give each run once, with an ArchiveCallback of its own"
        )
        notices.append(Notice(MismatchWarning, template, {"pairs": _named(shared)}))
    if same := _pairs(traces, lambda a, b: a.repeats(b) and not a.shares_rows_with(b)):
        template = (
            "{pairs} are identical, as if they had the same seed. They count as separate runs, "
            "so the p-values are too small: give each run its own seed"
        )
        notices.append(Notice(MismatchWarning, template, {"pairs": _named(same)}))
    if differences := problem_differences(run for one in traces for run in one.recorded):
        template = (
            "the problems of {which} differ in {differences}, but are scored as one. For several "
            "problems, use compare_runs({{problem: {{algorithm: runs}}}})"
        )
        unlike = _pairs(traces, lambda a, b: bool(problem_differences(a.recorded + b.recorded)))
        facts = {
            "which": _named(unlike[:1]) if unlike else f"the rows of {traces[0].run.label}",
            "differences": ", ".join(differences),
        }
        notices.append(Notice(MismatchWarning, template, facts))
    for notice in notices:
        give(notice)
    notes = [f"Warning: {notice}." for notice in notices]
    if not shared and (pooled := [one.run.label for one in traces if one.is_pooled]):
        others = f" and {len(pooled) - 1} more" * (len(pooled) > 1)
        notes.append(
            f"The archive of {pooled[0]}{others} was resumed or merged.\n"
            "  Its subsets come from all parts, but its population only from the last part."
        )
    pairs = frozenset(frozenset((a.run.algorithm, b.run.algorithm)) for a, b in shared)
    return Doubts(tuple(notes), pairs)


def checked_problems(traces: Sequence[Trace]) -> list[str]:
    """For the runs of all problems: a note if one is listed under two."""
    owners: dict[str, Trace] = {}
    for trace in traces:
        for recorded in trace.recorded:
            first = owners.setdefault(recorded.identity, trace)
            if first.run.problem != trace.run.problem:
                template = "{pair} are the same run, but are listed under two problems"
                give(
                    notice := Notice(MismatchWarning, template, {"pair": _named([(first, trace)])})
                )
                return [f"Warning: {notice}."]
    return []


def _pairs(
    traces: Sequence[Trace], are_related: Callable[[Trace, Trace], bool]
) -> list[tuple[Trace, Trace]]:
    return [pair for pair in itertools.combinations(traces, 2) if are_related(*pair)]


def _named(pairs: Sequence[tuple[Trace, Trace]]) -> str:
    first, second = pairs[0]
    n_others = len({one.run for pair in pairs for one in pair}) - 2
    return f"{first.run.label} and {second.run.label}" + f" (and {n_others} more)" * bool(n_others)
