"""The scores of all runs on one problem, and the tests between them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.independence import Doubts
from pymoo_lazyss.comparing.judge import sign_of
from pymoo_lazyss.comparing.remarks import EMPTY_SCORES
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
    conditions
        Which rows count, and which are kept.
    inside_limits
        The words that follow "feasible member", if there are limits.
    remarks, zeros
        How parts of the populations were picked, and why some sets have no hypervolume.
    advice
        For the user, and not for the readers of a paper.
    """

    records: list[Record]
    names: tuple[str, ...]
    alpha: float
    footnote: str
    scale: dict[str, Floats]
    doubts: Doubts = field(default_factory=Doubts)
    conditions: list[str] = field(default_factory=list)
    inside_limits: str = ""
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

    def between(self, only: str | None = None) -> list[Pair]:
        """Each two algorithms, on every set or on `only` one."""
        groups = [group for group in self.groups if only in (None, group[1])]
        return [(b, a) for a, b in itertools.combinations(groups, 2) if a[1] == b[1]]

    def values(self, group: Group, name: str) -> Floats:
        return np.array([record[name] for record in self.groups[group]])

    def mark(self, ours: Group, theirs: Group, name: str) -> str:
        return self.tests[ours, theirs, name].mark

    def tests_of_set(self, only: str, name: str, *, holm: bool) -> dict[tuple[str, str], Test]:
        """The tests between algorithms on one set and score, as a family of their own.

        So they depend on no set that a table leaves out. Each is there both ways round.
        """
        family = {(a[0], b[0]): replace(self.tests[a, b, name]) for a, b in self.between(only)}
        for tests in [list(family.values())] if holm else [[one] for one in family.values()]:
            statistics.mark_family(tests, self.alpha)
        for (ours, theirs), test in list(family.items()):
            test.mark = self._if_sound(test.mark, (ours, only), (theirs, only))
            opposite = {BETTER: WORSE, WORSE: BETTER}.get(test.mark, test.mark)
            family[theirs, ours] = replace(test, lead=-test.lead, mark=opposite)
        return family

    def notes(self, pairs: Sequence[Pair]) -> list[str]:
        """For a table that has the tests of these pairs."""
        notes = [*self.conditions, *self.doubts.notes]
        if uneven := self._uneven_sets(pairs):
            lines = ["Sizes differ, which favours the larger sets.", *map(self._sizes_of, uneven)]
            notes.append("\n  ".join(lines))
        empty = [
            f"{len(runs)} of {len(records)} runs of {algorithm} ended with no feasible member"
            f"{self.inside_limits} (run {', '.join(map(str, runs))})."
            for (algorithm, name), records in self.groups.items()
            if name == POPULATION and (runs := [r["run"] for r in records if not r["size"]])
        ]
        notes += [*empty, EMPTY_SCORES] * bool(empty)
        if any(self._n_values(*pair) > statistics.MOST_EXACT for pair in pairs):
            notes.append(
                f"Tests on more than {statistics.MOST_EXACT} values use the normal approximation."
            )
        return notes

    def advice_on_sizes(self, only: str) -> list[str]:
        """How to compare the algorithms at one size, where their sets `only` differ in it."""
        if not self.between(only) or len(self._sizes(only)) < 2:
            return []
        if only == POPULATION:
            only = peer_name(next(name for _, name in self.groups if not is_of_population(name)))
        sizes, table = self._sizes(only), f'the table with set="{only}" (--set)'
        if len(sizes) == 1:
            return [f"For algorithms at equal sizes, use {table}."]
        k = min(sizes or self._sizes(POPULATION))
        return [f"To limit all sets to one size, give k={k} and use {table}."]

    def _sizes(self, only: str) -> set[int]:
        """No option fills an empty set, so those are left out."""
        return {record["size"] for record in self.records if record["set"] == only} - {0}

    def _n_values(self, ours: Group, theirs: Group) -> int:
        return len(self.groups[ours]) + len(self.groups[theirs]) * (ours[0] != theirs[0])

    def _uneven_sets(self, pairs: Sequence[Pair]) -> list[str]:
        uneven = set()
        for pair in pairs:
            ours, theirs = (self.values(group, "size") for group in pair)
            is_paired = pair[0][0] == pair[1][0]
            if (ours != theirs).any() if is_paired else np.ptp(np.concatenate([ours, theirs])):
                uneven |= {name for _, name in pair}
        return list(dict.fromkeys(name for _, name in self.groups if name in uneven))

    def _sizes_of(self, only: str) -> str:
        spans = []
        for group in self.groups:
            if group[1] == only:
                sizes = self.values(group, "size")
                span = f"{sizes.min()}" + f" to {sizes.max()}" * bool(np.ptp(sizes))
                spans.append(f"{span} for {group[0]}")
        return f"The size of the {set_label(only)} is {', '.join(spans)}."
