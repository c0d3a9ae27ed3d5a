"""An archive from what a finished pymoo run has kept."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from pymoo.core.result import Result

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.equivalents import row_keys
from pymoo_lazyss.archive.history import History
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.archive.origin import Origin, problem_fingerprint
from pymoo_lazyss.archive.store import holdings_of
from pymoo_lazyss.errors import MismatchWarning, SetAsideWarning
from pymoo_lazyss.hints import Maximize
from pymoo_lazyss.notices import once_each, warn
from pymoo_lazyss.plugin.callback import callback_of
from pymoo_lazyss.plugin.individuals import as_table, final_set, is_evaluated, members, stamped
from pymoo_lazyss.provenance import RecordedRun, problem_differences
from pymoo_lazyss.solutions import Solutions, finite_rows


def holdings_from(
    results: Result | Iterable[Result],
    names: Sequence[str] | None = None,
    maximize: Maximize | None = None,
) -> Holdings:
    """Each result as a run of its own. Nothing is shared with the results."""
    listed = list(results) if isinstance(results, Iterable) else [results]
    if strangers := [one for one in listed if not isinstance(one, Result)]:
        raise TypeError(
            "from_result takes what pymoo's minimize returns, or a list of those, got "
            f"{type(strangers[0]).__name__}: use add(F) for rows, and load(path) for a file"
        )
    if not listed:
        raise ValueError("the list of results is empty")
    with once_each():
        parts = [_holdings_of(result) for result in listed]
        known = next(filter(None, (part.declared.names for part in parts)), None)
        declared = Declaration.given(names, maximize, known)
        for part in parts:  # a plain result is named and directed like a recorded one beside it
            declared = declared.joined(part.declared)
        for part in parts:
            part.declare(declared, has_pymoos_signs=True)
    whole, *others = parts
    for part in others:
        whole.follow_with(part)
    if others and (differences := problem_differences(whole.rows().provenance.runs)):
        warn(
            MismatchWarning,
            "these results seem to be of different problems: they differ in {differences}. Their "
            "rows were merged all the same. Make one archive for each problem",
            differences=", ".join(differences),
        )
    return whole


def run_of(result: Result) -> RecordedRun:
    """For a run that no callback recorded. Copies and pickles of the result give the same."""
    final = np.array([one.F for one in members(result.pop) if is_evaluated(one)], float)
    digest = hashlib.blake2b(repr(result.start_time).encode() + final.tobytes(), digest_size=16)
    return RecordedRun(0, digest.hexdigest(), problem_fingerprint(result.problem))


def history_of(result: Result, run: int = 0) -> History:
    """The feasible evaluations in pymoo's copies of the algorithm, each where it first appears."""
    history, seen = History(), set[Hashable]()
    n_eval = n_lost = n_not_finite = 0
    for algorithm in result.history:
        found = _new_in(algorithm, seen)
        # An outside evaluator leaves the algorithm's own count at 0.
        counted = algorithm.evaluator.n_eval or n_eval + len(found)
        n_eval, n_lost = counted, n_lost + max(0, counted - n_eval - len(found))
        n_not_finite += int(np.count_nonzero(~finite_rows(found.F)))
        population = final_set(algorithm.pop, algorithm.opt, objectives_only=True)
        with history.recording(algorithm.n_gen, n_eval, population):
            history.log(stamped(found, algorithm.n_gen, run))
    if n_lost:
        warn(
            SetAsideWarning,
            "the history lacks up to {n_lost:,} of the run's {n_eval:,} evaluations: save_history "
            "keeps only what {name} still holds at the end of each generation. To keep them all, "
            "pass callback=ArchiveCallback() to minimize",
            n_lost=n_lost,
            n_eval=n_eval,
            name=type(result.history[-1]).__name__,
        )
    if n_not_finite:
        warn(
            SetAsideWarning,
            "{n} evaluations hold NaN or infinity, and were left out",
            n=n_not_finite,
        )
    return history


def _new_in(algorithm: Any, seen: set[Hashable]) -> Solutions:
    """A generation's offspring, and those of its other individuals that are not yet `seen`."""
    offspring = list(filter(is_evaluated, members(algorithm.off)))
    everyone = [*offspring, *members(algorithm.pop), *members(algorithm.opt)]
    table = as_table(list({id(one): one for one in everyone if is_evaluated(one)}.values()))
    rows = []
    for row, key in enumerate(row_keys(table)):
        if row < len(offspring) or key not in seen:
            seen.add(key)
            rows.append(row)
    return table.take(np.array(rows, np.intp))


def _holdings_of(result: Result) -> Holdings:
    if (callback := callback_of(result)) is not None:
        holdings = copy.deepcopy(holdings_of(callback.archive))
        runs = holdings.rows().provenance.runs
        if holdings.history is None and result.history and len(runs) == 1:
            holdings.history = history_of(result, runs[0].number)
        return holdings
    holdings, population = Holdings(), final_set(result.pop, result.opt)
    run = run_of(result)
    holdings.new_run(run.identity, run.problem)
    history = history_of(result) if result.history else None
    tables = [] if history is None else history.found(0, history.now)
    holdings.origin = Origin.of(result.problem, tables[0] if tables else population)
    for table in tables:
        holdings.offer(table)
    last = history.now - 1 if history else None
    for table in (as_table(result.archive), as_table(result.pop), population):
        holdings.offer(stamped(table, last, 0))
    if history is None and not finite_rows(population.F).all():
        warn(
            SetAsideWarning,
            "some solutions of the population hold NaN or infinity, and were left out",
        )
    holdings.history = history
    holdings.note_population(lambda: population, 0)
    return holdings
