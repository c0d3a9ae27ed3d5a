"""Subset selection inside a run: a survival for genetic algorithms, a truncation for archives."""

import inspect
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.util.archive import Truncation
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.errors import silenced
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import as_objectives, finite_rows


class _Selector:
    def __init__(self, indicator: str | OwnIndicator, options: dict[str, Any]) -> None:
        inspect.signature(select).bind(None, 1, indicator, **options)  # a misspelling fails now
        # One small job would not repay loading the kernels, but a job per generation does.
        engine = "compiled" if isinstance(indicator, str) else "auto"
        self._options = {"indicator": indicator, "engine": engine, "progress": False, **options}

    def fronts(self, F: Floats, k: int) -> list[Rows]:
        """Whole fronts while they fit into `k`, then a subset of the next. Non-finite rows last."""
        finite = finite_rows(F)
        rows, chosen, room = np.flatnonzero(finite), [], k
        fronts = NonDominatedSorting().do(F[rows], n_stop_if_ranked=k) if len(rows) else []
        for front in (rows[front] for front in fronts):
            if 0 < room < len(front):
                with silenced():  # converged runs exhaust gains
                    picked = select(F[front], room, **self._options).indices
                front = np.concatenate([front[picked], np.delete(front, picked)])
            chosen.append(front[:room])
            room -= len(chosen[-1])
        return [front for front in (*chosen, np.flatnonzero(~finite)[:room]) if len(front)]


class SubsetSurvival(Survival):
    """Non-dominated sorting, with the last front cut down by `select` and its `options`.

    Use it as `NSGA2(survival=SubsetSurvival())`.
    """

    def __init__(self, indicator: str | OwnIndicator = "hv", **options: Any) -> None:
        super().__init__(filter_infeasible=True)
        self._selector = _Selector(indicator, options)

    def _do(self, problem: Any, pop: Population, *args: Any, n_survive: int, **kwargs: Any) -> Any:
        fronts = self._selector.fronts(as_objectives(pop.get("F"), "F"), n_survive)
        for rank, front in enumerate(fronts):
            # NSGA-II's tournament reads both. Equal crowding leaves it to chance within a front.
            pop[front].set("rank", rank, "crowding", 0.0)
        return pop[np.concatenate(fronts)]


class SubsetTruncation(Truncation):
    """Cuts pymoo's bounded archive down by `select` and its `options`.

    Use it as `MultiObjectiveArchive(truncation=SubsetTruncation())`.
    """

    def __init__(self, indicator: str | OwnIndicator = "hv", **options: Any) -> None:
        self._selector = _Selector(indicator, options)

    def __call__(self, sols: Population, k: int) -> Any:
        return sols[np.concatenate(self._selector.fronts(as_objectives(sols.get("F"), "F"), k))]
