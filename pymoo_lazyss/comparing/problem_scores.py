"""The scores of all runs on one problem, and the tests between them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.independence import Doubts
from pymoo_lazyss.comparing.judge import sign_of
from pymoo_lazyss.comparing.sets import POPULATION, is_of_population, peer_name, set_label
from pymoo_lazyss.comparing.statistics import BETTER, UNTESTED, WORSE, Test
from pymoo_lazyss.pickling import Stamped

Group = tuple[str, str]  # an algorithm and a set
Pair = tuple[Group, Group]
Record = dict[str, Any]  # the `algorithm`, `run`, `set`, `size` and scores of one set


@dataclass(eq=False)
class ProblemScores(Stamped):
    """Attributes
    ----------
    names
        Of the scores.
    tests
        By the set that is marked, the set that it is tested against, and the score.
    remarks, zeros
        How the sets were picked, and why some have no hypervolume.
    advice
        For the user, and not for the readers of a paper.
    """

    records: list[Record]
    names: tuple[str, ...]
    alpha: float
    footnote: str
    scale: dict[str, Floats]
    doubts: Doubts = field(default_factory=Doubts)
    remarks: list[str] = field(default_factory=list)
    zeros: list[str] = field(default_factory=list)
    advice: list[str] = field(default_factory=list)
    tests: dict[tuple[Group, Group, str], Test] = field(default_factory=dict)
    groups: dict[Group, list[Record]] = field(init=False)

    def __post_init__(self) -> None:
        self.groups = {}
        for record in self.records:
            self.groups.setdefault((record["algorithm"], record["set"]), []).append(record)

    def run_tests(self) -> None:
        kinds = (self.paired(), statistics.signed_rank), (self.between(), statistics.rank_sum)
        for name, (pairs, test) in itertools.product(self.names, kinds):
            family = {
                (*pair, name): test(*(sign_of(name) * self.values(group, name) for group in pair))
                for pair in pairs
            }
            statistics.mark_family(list(family.values()), self.alpha)
            self.tests |= family
        for (ours, theirs, _), found in self.tests.items():
            found.mark = self._if_sound(found.mark, ours, theirs)

    def _if_sound(self, mark: str, ours: Group, theirs: Group) -> str:
        is_false = mark in (BETTER, WORSE) and self.doubts.spoil(ours[0], theirs[0])
        return UNTESTED if is_false else mark

    def paired(self) -> list[Pair]:
        """Each subset, and its population or as many members of that."""
        pairs = []
        for algorithm, name in self.groups:
            if not is_of_population(name):
                peer = algorithm, peer_name(name)
                against = peer if peer in self.groups else (algorithm, POPULATION)
                pairs.append(((algorithm, name), against))
        return pairs

    def between(self) -> list[Pair]:
        return [(b, a) for a, b in itertools.combinations(self.groups, 2) if a[1] == b[1]]

    def values(self, group: Group, name: str) -> Floats:
        return np.array([record[name] for record in self.groups[group]])

    def mark(self, ours: Group, theirs: Group, name: str, *, holm: bool = True) -> str:
        """Of `ours`, whichever way round the two were tested."""
        is_turned = (ours, theirs, name) not in self.tests
        test = self.tests[(theirs, ours, name) if is_turned else (ours, theirs, name)]
        mark = test.mark if holm else test.mark_at(test.p, test.least_p, self.alpha)
        mark = self._if_sound(mark, ours, theirs)
        return {BETTER: WORSE, WORSE: BETTER}.get(mark, mark) if is_turned else mark

    def notes(self, pairs: Sequence[Pair]) -> list[str]:
        """For a table that has the tests of these pairs."""
        notes = [*self.doubts.notes]
        if uneven := list(dict.fromkeys(self._unequal_sizes(pairs))):
            notes.append(f"Sizes differ, which favours the larger sets: {'; '.join(uneven)}.")
        for (algorithm, name), records in self.groups.items():
            if name == POPULATION and (empty := [r["run"] for r in records if not r["size"]]):
                notes.append(
                    f"{len(empty)} of {len(records)} runs of {algorithm} ended with no feasible "
                    f"member (run {', '.join(map(str, empty))}). An empty set counts as "
                    "hypervolume 0 and infinite IGD."
                )
        if any(self._n_values(*pair) > statistics.MOST_EXACT for pair in pairs):
            notes.append(
                f"Tests on more than {statistics.MOST_EXACT} values use the normal approximation."
            )
        return notes

    def _n_values(self, ours: Group, theirs: Group) -> int:
        return len(self.groups[ours]) + len(self.groups[theirs]) * (ours[0] != theirs[0])

    def _unequal_sizes(self, pairs: Sequence[Pair]) -> Iterator[str]:
        for pair in pairs:
            ours, theirs = (self.values(group, "size") for group in pair)
            is_paired = pair[0][0] == pair[1][0]
            if (ours != theirs).any() if is_paired else np.ptp(np.concatenate([ours, theirs])):
                for (algorithm, name), sizes in zip(pair, (ours, theirs), strict=True):
                    span = f"{sizes.min()}" + f" to {sizes.max()}" * bool(np.ptp(sizes))
                    yield f"{set_label(name)} of {algorithm} {span}"
