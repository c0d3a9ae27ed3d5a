"""The table of a paper: a row for each problem, and a column for each algorithm."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.checks import check_choice, true_or_false, whole_number
from pymoo_lazyss.comparing import statistics
from pymoo_lazyss.comparing.given_runs import UNNAMED
from pymoo_lazyss.comparing.judge import sign_of
from pymoo_lazyss.comparing.problem_scores import ProblemScores
from pymoo_lazyss.comparing.sets import POPULATION, is_of_population, set_label
from pymoo_lazyss.comparing.statistics import BETTER, LEVEL, UNTESTED, WORSE, Friedman, Test
from pymoo_lazyss.indicators.table import KINDS
from pymoo_lazyss.report.tables import Cell

Statistic = Literal["median", "mean"]
Problems = Mapping[str | None, ProblemScores]


class _Summary(NamedTuple):
    of: Callable[[Floats], tuple[float, float]]
    words: str


_SUMMARIES = {
    "median": _Summary(statistics.quartiles, "median (interquartile range)"),
    "mean": _Summary(statistics.moments, "mean (standard deviation)"),
}
_COUNTED = (BETTER, WORSE, LEVEL)
_MISSING = "no runs"


def cell_text(centre: float, spread: float, digits: int = 4) -> str:
    return f"{centre:#.{digits}g}".rstrip(".") + f" ({spread:.2g})"


def untested_note(problems: Problems) -> str:
    if any(scores.doubts.entangled for scores in problems.values()):
        return f"{UNTESTED} means that no test is possible: runs share rows, or are too few."
    return f"{UNTESTED} means too few runs: no result could be significant."


def marks_note(than: str, alpha: float) -> str:
    return (
        f"{BETTER} is significantly better than {than}, {WORSE} significantly worse, and {LEVEL} "
        f"neither (level {alpha:g})."
    )


def counted(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def under_their_problems(notes: Mapping[str | None, Iterable[str]]) -> list[str]:
    """Each note once, and with the names of its problems unless it holds for all."""
    owners: dict[str, list[str]] = {}
    for problem, some in notes.items():
        for note in dict.fromkeys(some):
            owners.setdefault(note, []).append(str(problem))
    return [
        note if len(names) == len(notes) else f"{', '.join(names)}: {note}"
        for note, names in owners.items()
    ]


def scale_notes(problems: Problems) -> list[str]:
    notes = under_their_problems(
        {name: one.footnote.splitlines() for name, one in problems.items()}
    )
    return ["Each problem has a scale of its own."] * (len(problems) > 1) + notes


@dataclass(frozen=True)
class PaperTable:
    """The arguments are those of `Study.table`."""

    problems: Problems
    indicator: str
    set: str
    given_baseline: object
    statistic: Statistic
    holm: bool
    digits: int

    def __post_init__(self) -> None:
        studied = self.problems.values()
        check_choice(self.indicator, next(iter(studied)).names, "this study has no score")
        sets = list(dict.fromkeys(name for one in studied for _, name in one.groups))
        check_choice(self.set, sets, "this study has no set")
        check_choice(self.baseline, self.algorithms, "the baseline cannot be")
        check_choice(self.statistic, _SUMMARIES, "unknown statistic")
        true_or_false(self.holm, "holm")
        whole_number(self.digits, "digits", 1)

    @cached_property
    def algorithms(self) -> list[str]:
        return list(dict.fromkeys(a for one in self.problems.values() for a, _ in one.groups))

    @property
    def baseline(self) -> str:
        return self.algorithms[-1] if self.given_baseline is None else str(self.given_baseline)

    @cached_property
    def _summaries(self) -> dict[str | None, dict[str, tuple[float, float]]]:
        summarised = _SUMMARIES[self.statistic].of
        return {
            problem: {
                algorithm: summarised(scores.values((algorithm, self.set), self.indicator))
                for algorithm in self.algorithms
                if (algorithm, self.set) in scores.groups
            }
            for problem, scores in self.problems.items()
        }

    @cached_property
    def _tests(self) -> dict[tuple[str | None, str], Test]:
        """Against the baseline, by problem and algorithm."""
        return {
            (problem, ours): test
            for problem, scores in self.problems.items()
            for (ours, theirs), test in scores.tests_of_set(
                self.set, self.indicator, holm=self.holm
            ).items()
            if theirs == self.baseline
        }

    @cached_property
    def _marks(self) -> dict[tuple[str | None, str], str]:
        return {cell: test.mark for cell, test in self._tests.items()}

    @property
    def p_values(self) -> dict[str, dict[str, float]]:
        """Those that the marks go by."""
        found: dict[str, dict[str, float]] = {}
        for (problem, algorithm), test in self._tests.items():
            found.setdefault(UNNAMED if problem is None else problem, {})[algorithm] = test.p_holm
        return found

    def _ranks(self, row: Mapping[str, tuple[float, float]]) -> Floats:
        """From 1 for the best."""
        centres = np.array([centre for centre, _ in row.values()])
        return statistics.ranks(-sign_of(self.indicator) * centres) if row else centres

    @cached_property
    def _ranked(self) -> Floats:
        """The ranks on the problems that all algorithms have runs of."""
        whole = [row for row in self._summaries.values() if len(row) == len(self.algorithms)]
        return np.array([self._ranks(row) for row in whole]).reshape(-1, len(self.algorithms))

    @property
    def mean_ranks(self) -> dict[str, float]:
        if not len(self._ranked):
            return {}
        return dict(zip(self.algorithms, self._ranked.mean(axis=0).tolist(), strict=True))

    @cached_property
    def friedman(self) -> Friedman | None:
        return statistics.friedman(self._ranked) if min(self._ranked.shape) > 1 else None

    def body(self) -> list[list[Cell]]:
        """The heading, and a row for each problem."""
        rows = [list(map(Cell, ["problem", *self.algorithms]))]
        for problem, row in self._summaries.items():
            ranks = dict(zip(row, self._ranks(row), strict=True))
            cells = [Cell(UNNAMED if problem is None else problem)]
            for name in self.algorithms:
                if name not in row:
                    cells.append(Cell(_MISSING))
                    continue
                # Where all tie, as at a hypervolume of 0, none is the best.
                is_best = min(ranks.values()) == ranks[name] < max(ranks.values())
                mark = self._marks.get((problem, name), "")
                cells.append(Cell(cell_text(*row[name], self.digits), bool(is_best), mark))
            rows.append(cells)
        return rows

    def foot(self, *, narrow: bool = False) -> list[list[Cell]]:
        """The mean ranks, and the counts of the marks. `narrow` labels rely on the notes."""
        ranks, marks = "mean rank", "/".join(_COUNTED)
        if not narrow:
            ranks += f" (Friedman p = {self.friedman.p:.2g})" if self.friedman else ""
            marks = f"count of {marks}"
        means = [f"{rank:.2f}" for rank in self.mean_ranks.values()] or [""] * len(self.algorithms)
        counts = [self._counts(name) for name in self.algorithms]
        return [list(map(Cell, row)) for row in ([ranks, *means], [marks, *counts])]

    def _counts(self, algorithm: str) -> str:
        if algorithm == self.baseline:
            return "baseline"
        marks = [mark for (_, name), mark in self._marks.items() if name == algorithm]
        untested = f" and {marks.count(UNTESTED)} {UNTESTED}" * (UNTESTED in marks)
        return "/".join(str(marks.count(mark)) for mark in _COUNTED) + untested

    def notes(self, best_is: str) -> list[str]:
        kind, studied = KINDS[self.indicator], self.problems.values()
        counts = [
            len(runs) for one in studied for g, runs in one.groups.items() if g[1] == self.set
        ]
        n_runs = f"{min(counts)} to " * (max(counts) > min(counts)) + counted(max(counts), "run")
        notes = [
            f"Each cell is the {kind.label} of the {set_label(self.set)}: the "
            f"{_SUMMARIES[self.statistic].words} over {n_runs}.",
            f"{'Higher' if kind.higher_is_better else 'Lower'} is better, and the best of a row is "
            f"{best_is}.",
            *self._on_tests(),
            *self._on_ranks(),
        ]
        own = {
            problem: [
                *scores.notes(scores.between(self.set)),
                *self._on_zeros(scores),
                *scores.remarks * (self.set != POPULATION and is_of_population(self.set)),
            ]
            for problem, scores in self.problems.items()
        }
        return [*notes, *under_their_problems(own), *scale_notes(self.problems)]

    def advice(self) -> list[str]:
        """For the user, and not for the readers of a paper."""
        return under_their_problems(
            {problem: one.advice_on_sizes(self.set) for problem, one in self.problems.items()}
        )

    def _on_tests(self) -> list[str]:
        if not self._marks:
            return []
        corrections = {
            problem: [
                f"Holm's correction covers {counted(len(one.between(self.set)), 'test')} per "
                "problem, one for each pair of algorithms."
                if self.holm
                else f"There is no correction for the number of tests ({len(self._marks)})."
            ]
            for problem, one in self.problems.items()
        }
        return [
            marks_note(self.baseline, next(iter(self.problems.values())).alpha),
            *[untested_note(self.problems)] * (UNTESTED in self._marks.values()),
            "The test is Wilcoxon's two-sided rank-sum test.",
            *under_their_problems(corrections),
        ]

    def _on_zeros(self, scores: ProblemScores) -> list[str]:
        counts = [
            f"{n} of {len(records)} runs of {algorithm}"
            for (algorithm, name), records in scores.groups.items()
            if name == self.set and (n := sum(r["size"] > 0 == r[self.indicator] for r in records))
        ]
        if not counts or sign_of(self.indicator) < 0:
            return []
        return [
            f"Hypervolume is 0 in {', '.join(counts)}.\n"
            "  No row of those is better than the reference point in every objective."
        ]

    def _on_ranks(self) -> list[str]:
        notes = [f"Algorithms are ranked by their {self.statistic}s, and rank 1 is the best."]
        if len(self._ranked) < len(self.problems):
            notes.append(
                f"Ranks use only the {counted(len(self._ranked), 'problem')} on which every "
                "algorithm has runs."
            )
        if (test := self.friedman) is None:
            return [*notes, "Friedman's test needs two problems and two algorithms."]
        how = "exact" if test.is_exact else f"{statistics.N_SHUFFLES:,} permutations"
        return [
            *notes,
            f"Friedman's test of the ranks gives p = {test.p:.2g} ({how}).",
            f"Its chi-squared is {test.chi_squared:.3g}, for which the usual approximation gives "
            f"p = {test.p_chi_squared:.2g}.",
        ]
