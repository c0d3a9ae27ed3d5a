"""Subset selection inside a run: a survival for genetic algorithms, a truncation for archives."""

import inspect
from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.survival import Survival
from pymoo.util.archive import Truncation
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.selecting import select
from pymoo_lazyss.solutions import as_objectives, finite_rows

_REFUSAL = "SubsetSurvival cannot replace the survival of {}, which relies on its own: use NSGA2"


class _Selector:
    def __init__(self, indicator: str | OwnIndicator, options: dict[str, Any]) -> None:
        inspect.signature(select).bind(None, 1, indicator, **options)  # a misspelling fails now
        if refused := {"where", "within"} & set(options):
            raise TypeError(f"{min(refused)} is no option inside a run, where pymoo sets the size")
        # One small job would not repay loading the kernels, but a job per generation does.
        engine = "compiled" if isinstance(indicator, str) else "auto"
        self._options = {"indicator": indicator, "engine": engine, "progress": False, **options}

    def check(self, n_obj: int, owner: str) -> None:
        """Try the options on a small front, so that no error waits for a later generation."""
        try:
            with gathered():
                self._picks(np.eye(n_obj), 1)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{owner} cannot work with its options: {error}") from None

    def _picks(self, F: Floats, room: int) -> Rows:
        options, keep = dict(self._options), self._options.get("keep")
        if keep is not None:  # pymoo may leave less room than there are rows to keep
            rows = F.argmin(axis=0) if isinstance(keep, str) and keep == "extremes" else keep
            options["keep"] = [
                row for row in dict.fromkeys(np.ravel(rows).tolist()) if row < len(F)
            ][:room]
        try:
            return select(F, room, **options).indices
        except OffScale:  # the front has not reached the given scale yet, and so it gets its own
            options.update(ref_point=None, ideal=None, nadir=None)
            return select(F, room, **options).indices

    def fronts(self, F: Floats, k: int) -> list[Rows]:
        """Whole fronts while they fit into `k`, then a subset of the next. Non-finite rows last."""
        finite = finite_rows(F)
        rows, chosen, room = np.flatnonzero(finite), [], k
        fronts = NonDominatedSorting().do(F[rows], n_stop_if_ranked=k) if len(rows) else []
        for front in (rows[front] for front in fronts):
            if 0 < room < len(front):
                with gathered():  # converged runs exhaust gains
                    picked = self._picks(F[front], room)
                front = np.concatenate([front[picked], np.delete(front, picked)])
            chosen.append(front[:room])
            room -= len(chosen[-1])
        return [front for front in (*chosen, np.flatnonzero(~finite)[:room]) if len(front)]


class SubsetSurvival(Survival):
    """Non-dominated sorting, with the last front cut down by `select` and its `options`.

    Use it as `NSGA2(survival=SubsetSurvival())`.
    """

    opt: Any = ()  # the best front, which NSGA-III takes from its survival
    _checked = False

    def __init__(self, indicator: str | OwnIndicator = "hv", **options: Any) -> None:
        super().__init__(filter_infeasible=True)
        self._selector = _Selector(indicator, options)

    def do(self, problem: Any, pop: Population, *args: Any, **kwargs: Any) -> Any:
        if not self._checked:
            if refused := {"SPEA2", "RVEA", "CTAEA"}.intersection(
                _lineage(kwargs.get("algorithm"))
            ):
                raise TypeError(_REFUSAL.format(*refused))
            self._selector.check(problem.n_obj, "SubsetSurvival")
            self._checked = True
        return super().do(problem, pop, *args, **kwargs)

    def _do(self, problem: Any, pop: Population, *args: Any, n_survive: int, **kwargs: Any) -> Any:
        algorithm, F = kwargs.get("algorithm"), as_objectives(pop.get("F"), "F")
        fronts = self._selector.fronts(F, n_survive)
        for rank, front in enumerate(fronts):
            # NSGA-II's tournament reads both. Equal crowding leaves it to chance within a front.
            pop[front].set("rank", rank, "crowding", 0.0)
        self.opt, rows = pop[fronts[0]], np.concatenate(fronts)
        if "UNSGA3" in _lineage(algorithm):
            _set_niches(pop[rows], F[rows], F[fronts[0]], algorithm.ref_dirs)  # type: ignore[union-attr]
        return pop[rows]


def _lineage(algorithm: Any) -> list[str]:
    return [kind.__name__ for kind in type(algorithm).__mro__]


def _set_niches(pop: Population, F: Floats, best: Floats, ref_dirs: Floats) -> None:
    """U-NSGA-III's tournament compares members that are nearest to the same direction."""
    from pymoo.algorithms.moo.nsga3 import associate_to_niches

    with np.errstate(invalid="ignore"):
        niches, distances, _ = associate_to_niches(F, ref_dirs, best.min(axis=0), best.max(axis=0))
    pop.set("niche", niches, "dist_to_niche", distances)


class SubsetTruncation(Truncation):
    """Cuts pymoo's bounded archive down by `select` and its `options`.

    Use it as `MultiObjectiveArchive(truncation=SubsetTruncation())`.
    """

    def __init__(self, indicator: str | OwnIndicator = "hv", **options: Any) -> None:
        self._selector = _Selector(indicator, options)

    def __call__(self, sols: Population, k: int) -> Any:
        return sols[np.concatenate(self._selector.fronts(as_objectives(sols.get("F"), "F"), k))]
