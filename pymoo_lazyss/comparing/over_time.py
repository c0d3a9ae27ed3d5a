"""The population, subsets and archive of runs against their evaluations."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence, ValuesView
from dataclasses import replace
from typing import Any

import numpy as np

from pymoo_lazyss.candidates.pool import as_rows
from pymoo_lazyss.candidates.where import conditions_of, rows_meeting
from pymoo_lazyss.checks import whole_number
from pymoo_lazyss.comparing import remarks
from pymoo_lazyss.comparing.convergence import Convergence
from pymoo_lazyss.comparing.given_runs import (
    UNNAMED,
    by_problem,
    check_outlines,
    each_run,
    in_order_of,
    outline_of,
)
from pymoo_lazyss.comparing.independence import checked_runs
from pymoo_lazyss.comparing.judge import Judge, Scored
from pymoo_lazyss.comparing.problem_scores import Record
from pymoo_lazyss.comparing.replay import Replay, rows_like
from pymoo_lazyss.comparing.runs import Found, RunReader, judge_of
from pymoo_lazyss.comparing.sets import (
    ARCHIVE,
    Indicators,
    Recipe,
    Run,
    RunSet,
    keeps_rows,
    set_label,
)
from pymoo_lazyss.comparing.true_front import front_by_names
from pymoo_lazyss.directions import settled
from pymoo_lazyss.errors import OutlierWarning, SlowWarning
from pymoo_lazyss.files.joining import has_names
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import Objectives, Points, Source
from pymoo_lazyss.notices import gathered, give_for_runs, once_each, warn
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.subset import selection_of


def compare_over_time(
    run: Source | Iterable[Source] | Mapping[Any, Iterable[Source]],
    k: int | None = None,
    *,
    n_points: int = 20,
    pf: Points | None = None,
    indicators: Indicators = ("hv",),
    objectives: Objectives = None,
    progress: bool | None = Options.progress,
    **options: Any,
) -> Convergence:
    """Score the population, a subset and the whole archive at points along one run or many.

    All scores are on one scale: that which `compare` has for the end of one run, and that which
    `compare_runs` has for many.

    Parameters
    ----------
    run : result, callback, archive or path, a list of those, or such lists by algorithm
        Runs that `ArchiveCallback(history=True)` recorded, or results of `save_history=True`.
        They may stop at different evaluations.
    k : int, optional
        The size of the subsets. Default: the number of feasible members at each point.
    n_points : int
        How many generations to look at, evenly from the first to the last. Of an algorithm's
        runs, the longest sets them, and the others are scored at the same evaluations.
    pf : array, optional
        The true Pareto front. It sets the scale and the IGD reference of the scores.
    indicators : list of str
        What to select by: one subset for each.
    objectives : list of str or int, optional
        The objectives to score on. Default: all. `pf` and other options with a value for each
        objective follow this order.
    progress : bool, optional
        Whether to show a bar, as for `select`.
    **options
        Any further options of `select`, such as `where`, `keep` or `refine`. Row numbers in `keep`
        count the final archive, and each of those designs is kept from when it was found.

    Returns
    -------
    Convergence
        It prints as a table.

    Raises
    ------
    ValueError
        If a run has no history, or the runs differ in their objectives or directions.
    TypeError
        If an option is unknown, or `where` is a mask.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_over_time
    >>> callback = ArchiveCallback(history=True)
    >>> res = minimize(get_problem("dtlz2"), NSGA2(10), ("n_gen", 10), seed=1, callback=callback)
    >>> convergence = compare_over_time(res, n_points=2)
    >>> convergence.to_frame()["n_gen"].unique().tolist()
    [1, 10]
    """
    recipe = Recipe.given(k, indicators, {**options, "progress": progress})
    if not all(isinstance(condition, str) for condition in conditions_of(recipe.options.where)):
        raise TypeError(
            "where cannot be a mask here, because the rows change over time: give conditions "
            "such as 'cost <= 900'"
        )
    n_points = whole_number(n_points, "n_points", 1)
    request = Request(objectives, recipe.options.maximize, where=recipe.options.where)
    with once_each():
        if isinstance(run, list | tuple | Mapping | ValuesView | Iterator):
            return _along_many(run, recipe, request, n_points, pf)
        return _along_one(run, recipe, request, n_points, pf)


def _along_one(
    source: Source, recipe: Recipe, request: Request, n_points: int, pf: Points | None
) -> Convergence:
    replay = Replay(source, request)
    final = settled(replay.final(), request.maximize)
    pf = front_by_names(pf, final)
    population = recipe.population(final, Run())
    subsets = recipe.subsets(final, population, lenient=False, n_times=_effort(n_points))
    judge = Judge.of_archive([one.subset for one in subsets if one.subset], recipe.options, pf)
    generations = _evenly(replay.n_evals, n_points)
    with Progress(len(generations), recipe.options.progress, "generations") as bar:
        walk = _Walk(recipe.without_progress(), judge, bar)
        records = walk.along(replay, generations, final, [population, *subsets])
    return Convergence(records, judge, walk.notes(pf is not None))


def _along_many(
    runs: Mapping[Any, Iterable[Source]] | Iterable[Source],
    recipe: Recipe,
    request: Request,
    n_points: int,
    pf: Points | None,
) -> Convergence:
    """Each run is read twice, so that no more than one file is held: first for the scale."""
    if None not in (problems := by_problem(runs)):
        raise TypeError(
            "each problem has its own scale and its own figure: call compare_over_time once for "
            "each problem, with {algorithm: runs}"
        )
    listed, progress = list(each_run(problems[None])), recipe.options.progress
    reader = RunReader(
        recipe.without_progress(), None, recipe.goes_by_order(pf), len(listed) * _effort(n_points)
    )
    done: list[Found] = []
    n_evals: dict[Run, dict[int, int]] = {}
    opened: dict[Run, Replay] = {}  # those that are in memory in any case
    with Progress(len(listed), progress, "runs") as bar:
        for run, source in listed:
            with gathered(but=SlowWarning) as said:
                replay = _replay_of(source, run, request)
                found = reader.sets(replay.final(), run, done[0].outline if done else None)
            found.notices.extend(said)
            done.append(found)
            n_evals[run] = replay.n_evals
            if not isinstance(source, str | os.PathLike):
                opened[run] = replay
            bar.step()
    check_outlines({one.trace.run: one.outline for one in done}, reader.goes_by_order)
    if len(done) > 1:
        recipe.check_for_several_runs()
    doubts, judge = checked_runs([one.trace for one in done]), judge_of(done, recipe, pf)
    generations, records = _in_step(n_evals, n_points), []
    first = next((one.outline for one in done if has_names(one.outline)), done[0].outline)
    with Progress(sum(map(len, generations.values())), progress, "generations") as bar:
        walk = _Walk(reader.recipe, judge, bar)
        for (run, source), found in zip(listed, done, strict=True):
            with gathered(but=SlowWarning) as said:
                replay = opened.pop(run) if run in opened else _replay_of(source, run, request)
                final = reader.table(replay.final(), run, first)
                sets = [replace(one, rows=in_order_of(first, one.rows, run)) for one in found.sets]
                whose = {"algorithm": run.algorithm, "run": run.number}
                records += [whose | r for r in walk.along(replay, generations[run], final, sets)]
            found.notices.extend(said)
    give_for_runs((one.trace.run.label, one.notices) for one in done)
    return Convergence(records, judge, [*doubts.notes, *walk.notes(pf is not None)])


def _replay_of(source: Source, run: Run, request: Request) -> Replay:
    try:
        return Replay(source, request)
    except ValueError as error:
        raise type(error)(f"{run.label}: {error}") from None


def _effort(n_points: int) -> float:
    """In selections from the final archive. Archives grow evenly, and the work as their square."""
    return 1 + (n_points - 1) / 3


def _evenly(n_evals: Mapping[int, int], n_points: int) -> list[int]:
    known = list(n_evals)
    places = np.linspace(len(known) - 1, 0, n_points).round()
    return [known[int(place)] for place in np.unique(places)]


def _in_step(n_evals: Mapping[Run, Mapping[int, int]], n_points: int) -> dict[Run, list[int]]:
    """Each run's last generation within the evaluations of the points of its longest fellow."""
    generations = {}
    for run, own in n_evals.items():
        fellows = (other for one, other in n_evals.items() if one.algorithm == run.algorithm)
        longest = max(fellows, key=lambda counts: max(counts.values()))
        budgets = [longest[n_gen] for n_gen in _evenly(longest, n_points)]
        places = np.searchsorted(list(own.values()), budgets, side="right") - 1
        generations[run] = [list(own)[place] for place in np.unique(places[places >= 0])]
    return generations


class _Walk:
    """Scores the sets of runs, generation by generation."""

    def __init__(self, recipe: Recipe, judge: Judge, bar: Progress) -> None:
        self._recipe, self._judge, self._bar = recipe, judge, bar
        self._scored: list[Scored] = []
        self._unlimited: list[RunSet] = []

    def along(
        self, replay: Replay, generations: Sequence[int], final: Solutions, last: list[RunSet]
    ) -> list[Record]:
        """`last` are the sets of the `final` archive, which need not be picked again."""
        records, trimmed, run = [], {}, last[0].run
        for n_gen, then in zip(generations, replay.tables(generations), strict=True):
            table = in_order_of(outline_of(final), then, run).maximising(final.maximize)
            table = table.noting(filtered=final.provenance.filtered)
            sets = [self._recipe.population(table, run)]
            if sets[0].size == last[0].size and np.array_equal(table.F, final.F):
                sets += last[1:]
            else:
                with gathered():  # young archives run out of gains
                    sets += self._recipe_for(table, final).subsets(table, sets[0], lenient=True)
                counts = [one.subset.set_aside["outlier"] for one in sets if one.subset]
                if any(counts):  # those of the final archive have had their warning
                    trimmed[n_gen] = max(counts)
            where = self._recipe.options.where
            whole = table.take(np.flatnonzero(rows_meeting(table, where))) if len(table) else table
            if self._judge.can_afford(whole.F):
                sets.append(RunSet(ARCHIVE, whole.objectives_only(), run))
            when = {"n_gen": n_gen, "n_eval": replay.n_evals[n_gen]}
            records += [when | self._scores(one) for one in sets]
            self._bar.step()
        if trimmed:
            warn(
                OutlierWarning,
                "up to {n:,} rows were set aside as outliers at the generations {generations}. "
                "To keep them, give trim_outliers=False, or set the scale with nadir=",
                n=max(trimmed.values()),
                generations=list(trimmed),
            )
        return records

    def _recipe_for(self, table: Solutions, final: Solutions) -> Recipe:
        if not keeps_rows(self._recipe.options) or not len(final):
            return self._recipe
        kept = final.take(as_rows(self._recipe.options.keep, len(final)))
        return self._recipe.with_keep(rows_like(table, kept, self._recipe.options.where))

    def _scores(self, one: RunSet) -> Record:
        selection = None if one.subset is None else selection_of(one.subset)
        scores = self._judge.scores(one.rows.F, selection)
        label = f"the {set_label(one.name)}"
        label += f" of {one.run.algorithm}" * (one.run.algorithm not in ("", UNNAMED))
        # Rows are held only where a note must explain them.
        rows = np.empty(0) if scores[self._judge.names[0]] else one.rows.F
        self._scored.append((label, rows, scores))
        self._unlimited += [one] * one.ignores_limits
        return {"set": one.name, "size": one.size, **scores}

    def notes(self, has_pf: bool) -> list[str]:
        options = self._recipe.options
        notes = [*remarks.on_limits(options.where, has_pf, self._unlimited)]
        if kept := remarks.on_keeping(options):
            since = "  These are rows of the final archive. Each is kept from when it was found."
            notes += [*kept, *[since] * keeps_rows(options)]
        return notes + self._judge.on_zeros(self._scored, "in {} of {} scored generations")
