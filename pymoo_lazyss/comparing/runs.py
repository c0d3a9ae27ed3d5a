"""Many recorded runs on one scale."""

import contextlib
import operator
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pymoo_lazyss.comparing import remarks
from pymoo_lazyss.comparing.given_runs import (
    by_problem,
    by_text,
    check_outlines,
    each_run,
    in_order_of,
    outline_of,
)
from pymoo_lazyss.comparing.independence import Trace, checked_problems, checked_runs
from pymoo_lazyss.comparing.joint import joint_judge
from pymoo_lazyss.comparing.judge import Judge
from pymoo_lazyss.comparing.problem_scores import ProblemScores
from pymoo_lazyss.comparing.sets import (
    DEFAULT_INDICATORS,
    POPULATION,
    Indicators,
    Recipe,
    Run,
    RunSet,
    peer_name,
    set_label,
)
from pymoo_lazyss.comparing.study import Study
from pymoo_lazyss.comparing.true_front import front_by_names
from pymoo_lazyss.directions import settled
from pymoo_lazyss.errors import SlowWarning
from pymoo_lazyss.files.joining import all_aligned
from pymoo_lazyss.files.request import Request
from pymoo_lazyss.hints import Client, Objectives, Points, Source
from pymoo_lazyss.notices import Notice, gathered, give, give_for_runs, once_each
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.progress import Progress
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.sources.dispatch import as_solutions

_IN_A_PROBLEMS_UNITS = ("ref_point", "ideal", "nadir", "ref_set")


class Found(NamedTuple):
    """All that is kept of a run. Its `sets` are the population and then the subsets."""

    trace: Trace
    outline: Solutions
    sets: list[RunSet]
    peers: list[RunSet]
    notices: list[Notice]


def compare_runs(
    runs: Mapping[Any, Mapping[Any, Iterable[Source]]]
    | Mapping[Any, Iterable[Source]]
    | Iterable[Source],
    k: int | None = None,
    *,
    pf: Points | Mapping[Any, Points | None] | None = None,
    indicators: Indicators = DEFAULT_INDICATORS,
    alpha: float = 0.05,
    objectives: Objectives = None,
    progress: bool | None = Options.progress,
    client: Client | None = None,
    **options: Any,
) -> Study:
    """Score the populations and subsets of many runs on one scale, and test the differences.

    Parameters
    ----------
    runs : list, dict of lists, or dict of such dicts
        Recorded runs (results, callbacks, archives or their files), as `[runs]`,
        `{algorithm: [runs]}` or `{problem: {algorithm: [runs]}}`. Each problem has its own scale.
        Files are read one at a time.
    k : int, optional
        The size of the subsets. Default: the number of each population's feasible members. If `k`
        is smaller, each subset is tested against `k` members, selected by the same indicator.
    pf : array, or dict of arrays by problem, optional
        The true Pareto front. Default: the joint front of all the populations and subsets.
    indicators : list of str
        What to select by: one subset for each.
    alpha : float
        The level of the tests, after Holm's correction.
    objectives : list of str or int, optional
        The objectives to score on. Default: all. `pf` and other options with a value for each
        objective follow this order.
    progress : bool, optional
        Whether to show a bar, as for `select`.
    client : distributed.Client, optional
        A Dask cluster to spread the runs over. Its workers must be able to read the files.
    **options
        Any further options of `select`, such as `where`, `keep` or `refine`. `ref_point`, `ideal`,
        `nadir` and `ref_set` may be dicts by problem. Without `objectives`, values for each
        objective are in the order of the problem's first run.

    Returns
    -------
    Study
        It prints as a table, and its `table` has a row per problem and a column per algorithm.

    Raises
    ------
    ValueError
        If a run was not recorded, or the runs of a problem differ in objectives or directions.
    TypeError
        If an option is unknown, or of the wrong type.

    Warns
    -----
    MismatchWarning
        If runs share rows, are identical, or seem to be of different problems.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import ArchiveCallback, compare_runs
    >>> job = get_problem("dtlz2"), NSGA2(10), ("n_gen", 5)
    >>> runs = [minimize(*job, seed=seed, callback=ArchiveCallback()) for seed in range(3)]
    >>> study = compare_runs({"NSGA-II": runs}, indicators=["hv"])
    >>> len(study.to_frame())
    6
    """
    problems = by_problem(runs)
    if not 0 < alpha < 1:
        raise ValueError(f"alpha must lie between 0 and 1, got {alpha}")
    if len(problems) > 1 and not (pf is None or isinstance(pf, Mapping)):
        raise TypeError("each problem has its own front: give pf={problem: front}")
    fronts, recipes = _for_each(problems, pf, "pf"), {}
    own = {n: _for_each(problems, options[n], n) for n in _IN_A_PROBLEMS_UNITS if n in options}
    common = {n: v for n, v in options.items() if n not in own or not isinstance(v, Mapping)}
    common["progress"] = progress
    Recipe.given(k, indicators, common)  # an error in these is about no one problem
    for problem in problems:
        given = common | {name: values[problem] for name, values in own.items()}
        with _errors_about(problem):
            recipes[problem] = Recipe.given(k, indicators, given)
    n_runs = {name: sum(map(operator.length_hint, one.values())) for name, one in problems.items()}
    scored, found = {}, []
    with once_each(), Progress(sum(n_runs.values()), progress, "runs") as bar:
        for problem, groups in problems.items():
            recipe, front = recipes[problem], fronts[problem]
            n_times = max(1, n_runs[problem]) if client is None else None
            reader = RunReader(
                recipe.without_progress(), objectives, recipe.goes_by_order(front), n_times
            )
            with _errors_about(problem):
                done = _work_through(each_run(groups, problem), reader, client, bar.step)
                with gathered(but=SlowWarning) as said:
                    scored[problem] = _scored(done, recipe, front, alpha)
            for notice in said:
                give(replace(notice, about=problem))
            found += done
        give_for_runs((one.trace.run.label, one.notices) for one in found)
        return Study(scored, checked_problems([one.trace for one in found]))


@contextlib.contextmanager
def _errors_about(problem: str | None) -> Iterator[None]:
    """The block's errors name the problem, where there is one to name. They keep their class."""
    try:
        yield
    except (ValueError, TypeError) as error:
        if problem is not None:
            error.args = (f"{problem}: {error}",)
        raise


def _for_each(problems: Mapping[str | None, object], value: Any, name: str) -> dict[Any, Any]:
    """An option's value for each problem."""
    if not isinstance(value, Mapping):
        return dict.fromkeys(problems, value)
    if None in problems:
        raise TypeError(
            f"{name} may be a dict only by problem, for {{problem: {{algorithm: runs}}}}"
        )
    given = by_text(value, f"problems in {name}")
    # A dict may serve more problems than this study has. But beside a gap, a stranger is a typo.
    if (strangers := given.keys() - problems.keys()) and (
        lacking := problems.keys() - given.keys()
    ):
        raise ValueError(
            f"{name} has {', '.join(sorted(strangers))}, but nothing for the problem "
            f"{', '.join(sorted(map(str, lacking)))}: check the names, or give it None"
        )
    return {problem: given.get(str(problem)) for problem in problems}


@dataclass(frozen=True)
class RunReader:
    """Makes the sets of a run. It can be sent to a worker.

    `n_times` is how many runs' work there is, for an early warning if that will be slow. It is
    None for a worker, whose warnings must all travel back with its result.
    """

    recipe: Recipe
    objectives: Objectives
    goes_by_order: bool
    n_times: float | None

    @property
    def request(self) -> Request:
        options = self.recipe.options
        return Request(self.objectives, options.maximize, where=options.where)

    def table(self, source: Source, run: Run, first: Solutions | None) -> Solutions:
        table = as_solutions(source, self.request)
        if not table.population:
            raise ValueError(
                f"{run.label} is not a recorded run: pass callback=ArchiveCallback() or "
                "save_history=True to minimize, or use score for plain sets"
                if self.objectives is None or not table.provenance.runs
                else f"the population of {run.label} holds only the run's own objectives: choose "
                "among those, or use score"
            )
        return settled(in_order_of(first, table, run), self.recipe.options.maximize)

    def sets(self, source: Source, run: Run, first: Solutions | None) -> Found:
        with gathered(but=None if self.n_times is None else SlowWarning) as notices:
            table = self.table(source, run, first)
            population = self.recipe.population(table, run)
            n_times = (self.n_times or 0) if first is None else 0
            subsets = self.recipe.subsets(table, population, lenient=True, n_times=n_times)
            peers = self.recipe.peers(population, subsets)
        # A subset holds its whole archive, which must not stay in memory.
        bare = [replace(one, subset=None) for one in subsets]
        return Found(Trace.of(table, run), outline_of(table), [population, *bare], peers, notices)


def _work_through(
    runs: Iterator[tuple[Run, Source]],
    reader: RunReader,
    client: Client | None,
    step: Callable[[], None],
) -> list[Found]:
    done: list[Found] = []
    futures: list[Any] = []
    for run, source in runs:
        if client is None:
            done.append(reader.sets(source, run, done[0].outline if done else None))
            step()
        else:
            first = futures[0].result().outline if futures and reader.goes_by_order else None
            sent = _to_send(source, client, reader.request)
            futures.append(client.submit(reader.sets, sent, run, first, pure=False))
        del source  # or it would be held while the next one is made
    for future in futures:
        done.append(future.result())
        step()
    check_outlines({one.trace.run: one.outline for one in done}, reader.goes_by_order)
    return done


def _to_send(source: Source, client: Client, request: Request) -> object:
    if isinstance(source, str | os.PathLike):
        return os.path.abspath(source)
    return client.scatter([as_solutions(source, request)], hash=False)[0]


def judge_of(done: Sequence[Found], recipe: Recipe, pf: Points | None) -> Judge:
    """On the scale of `pf`, or of the joint front of the runs' populations and subsets."""
    tables = _aligned([one for found in done for one in found.sets])
    indicators = [one.indicator for one in recipe.each]
    return joint_judge(tables, front_by_names(pf, done[0].outline), indicators, recipe.options)


def _aligned(sets: Sequence[RunSet]) -> list[Solutions]:
    return all_aligned([one.rows for one in sets], [one.run.label for one in sets])


def _scored(done: list[Found], recipe: Recipe, pf: Points | None, alpha: float) -> ProblemScores:
    if len(done) > 1:
        recipe.check_for_several_runs()
    doubts, judge = checked_runs([one.trace for one in done]), judge_of(done, recipe, pf)
    peered = {one.peer for found in done for one in found.peers}
    sets = [one for found in done for one in _with_peers(found, peered)]
    records, volumes = [], []
    for one, table in zip(sets, _aligned(sets), strict=True):
        scores, run = judge.scores(table.F), one.run
        whose = {"algorithm": run.algorithm, "run": run.number, "set": one.name, "size": one.size}
        records.append(whose | scores)
        volumes.append((f"the {set_label(one.name)} of {run.algorithm}", table.F, scores))
    found = ProblemScores(records, judge.names, alpha, judge.footnote, judge.settings(), doubts)
    options = recipe.options
    found.conditions = remarks.on_limits(options.where, pf is not None, sets)
    found.conditions += remarks.on_keeping(options)
    found.inside_limits = remarks.inside_limits(options.where)
    found.remarks = remarks.on_picking(options, bool(peered))
    found.zeros = judge.on_zeros(volumes, "in {} of {} runs")
    found.advice = _advice(found, sets, recipe, pf is not None)
    found.run_tests()
    return found


def _with_peers(found: Found, peered: set[str | None]) -> list[RunSet]:
    """Tests need a peer in every run. A population no larger than its subset is its own."""
    population, *subsets = found.sets
    own = {one.peer: one for one in found.peers}
    peers = [
        own.get(one.name) or replace(population, name=peer_name(one.name), peer=one.name)
        for one in subsets
        if one.name in peered
    ]
    return [*found.sets, *peers]


def _advice(found: ProblemScores, sets: list[RunSet], recipe: Recipe, has_pf: bool) -> list[str]:
    """A subset loses if it is worse than its own run's rival more often than it is better."""
    advice = []
    for options in recipe.each:
        if (name := remarks.own_score(options, found.names)) is None:
            continue
        losers, counts, rival = [], [], POPULATION
        for ours, theirs in found.paired():
            if ours[1] != options.name:
                continue
            own = [one for one in sets if (one.run.algorithm, one.name) == ours]
            runs = list(zip(own, found.values(ours, name), found.values(theirs, name), strict=True))
            lost = [one for one, a, b in runs if remarks.loses(name, a, b)]
            if len(lost) > sum(remarks.loses(name, b, a) for _, a, b in runs):
                losers += lost
                counts.append(f"{len(lost)} of {len(runs)} runs of {ours[0]}")
                rival = theirs[1]
        if losers:
            whom = f"the {rival} in {', '.join(counts)}"
            advice.append(remarks.advice_for(options, name, has_pf, whom, losers))
    return advice
