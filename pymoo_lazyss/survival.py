"""Subset selection inside a run: a survival for genetic algorithms, a truncation for archives."""

from typing import Any

import numpy as np
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.util.archive import Truncation
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from pymoo_lazyss.arrays import Floats, Rows
from pymoo_lazyss.errors import OffScale
from pymoo_lazyss.hints import IndicatorName
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.selecting import select, split_off_client
from pymoo_lazyss.solutions import as_objectives, finite_rows

_REFUSAL = (
    "SubsetSurvival cannot replace the survival of {}, which needs its own to work: use NSGA2"
)


class _Selector(Stamped):
    def __init__(self, indicator: str | OwnIndicator, options: dict[str, Any]) -> None:
        split_off_client(options)  # a misspelling fails now
        if refused := {"where", "within"} & set(options):
            raise TypeError(
                f"{min(refused)} cannot be used inside a run, because pymoo decides how many "
                "solutions survive: leave it out"
            )
        # One small job would not repay loading the kernels, but a job per generation does.
        engine = "compiled" if isinstance(indicator, str) else "auto"
        self._options = {"indicator": indicator, "engine": engine, "progress": False, **options}

    def __str__(self) -> str:
        given = {n: v for n, v in self._options.items() if n not in ("engine", "progress")}
        return ", ".join(f"{name}={value!r:.40}" for name, value in given.items())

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


class SubsetSurvival(Stamped, Survival):
    """A survival for pymoo: non-dominated sorting, with the last front cut down by `select`.

    Parameters
    ----------
    indicator : str or a subclass of Gains
        What to select by, as for `select`.
    **options
        Any options of `select` but `where` and `within`.

    Raises
    ------
    TypeError
        If an option is unknown, or of the wrong type.

    Examples
    --------
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> from pymoo.problems import get_problem
    >>> from pymoo_lazyss import SubsetSurvival
    >>> algorithm = NSGA2(10, survival=SubsetSurvival("igd+"))
    >>> len(minimize(get_problem("dtlz2"), algorithm, ("n_gen", 5), seed=1).pop)
    10
    """

    opt: Any = ()  # the best front, which NSGA-III takes from its survival
    _checked = False

    def __init__(
        self, indicator: IndicatorName | OwnIndicator = Options.indicator, **options: Any
    ) -> None:
        super().__init__(filter_infeasible=True)
        self._selector = _Selector(indicator, options)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._selector})"

    def do(self, problem: Problem, pop: Population, *args: Any, **kwargs: Any) -> Any:
        """Choose the survivors of a generation. pymoo calls this."""
        if not self._checked:
            if refused := {"SPEA2", "RVEA", "CTAEA"}.intersection(
                _lineage(kwargs.get("algorithm"))
            ):
                raise TypeError(_REFUSAL.format(*refused))
            self._selector.check(problem.n_obj, "SubsetSurvival")
            self._checked = True
        return super().do(problem, pop, *args, **kwargs)

    def _do(
        self, problem: Problem, pop: Population, *args: Any, n_survive: int, **kwargs: Any
    ) -> Population:
        algorithm, F = kwargs.get("algorithm"), as_objectives(pop.get("F"), "F")
        fronts = self._selector.fronts(F, n_survive)
        for rank, front in enumerate(fronts):
            # NSGA-II's tournament reads both. Equal crowding leaves it to chance within a front.
            pop[front].set("rank", rank, "crowding", 0.0)
        self.opt, rows = pop[fronts[0]], np.concatenate(fronts)
        if "UNSGA3" in _lineage(algorithm):
            _set_niches(pop[rows], F[rows], F[fronts[0]], algorithm.ref_dirs)  # type: ignore[union-attr]
        return pop[rows]


def _lineage(algorithm: object) -> list[str]:
    return [kind.__name__ for kind in type(algorithm).__mro__]


def _set_niches(pop: Population, F: Floats, best: Floats, ref_dirs: Floats) -> None:
    """U-NSGA-III's tournament compares members that are nearest to the same direction."""
    from pymoo.algorithms.moo.nsga3 import associate_to_niches

    with np.errstate(invalid="ignore"):
        niches, distances, _ = associate_to_niches(F, ref_dirs, best.min(axis=0), best.max(axis=0))
    pop.set("niche", niches, "dist_to_niche", distances)


class SubsetTruncation(Stamped, Truncation):
    """A truncation for pymoo's bounded archive, which cuts it down by `select`.

    Parameters
    ----------
    indicator : str or a subclass of Gains
        What to select by, as for `select`.
    **options
        Any options of `select` but `where` and `within`.

    Raises
    ------
    TypeError
        If an option is unknown, or of the wrong type.

    Examples
    --------
    >>> import numpy as np
    >>> from pymoo.core.population import Population
    >>> from pymoo.util.archive import MultiObjectiveArchive
    >>> from pymoo_lazyss import SubsetTruncation
    >>> archive = MultiObjectiveArchive(max_size=3, truncate_size=2, truncation=SubsetTruncation())
    >>> F = np.array([[1, 9], [2, 4], [5, 2], [9, 1]])
    >>> len(archive.add(Population.new(X=F, F=F)))
    2
    """

    def __init__(
        self, indicator: IndicatorName | OwnIndicator = Options.indicator, **options: Any
    ) -> None:
        self._selector = _Selector(indicator, options)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._selector})"

    def __call__(self, sols: Population, k: int) -> Population:
        return sols[np.concatenate(self._selector.fronts(as_objectives(sols.get("F"), "F"), k))]
