"""Which rows of a source may be picked, and why the others may not."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pymoo_lazyss.arrays import Floats, Mask, Rows
from pymoo_lazyss.candidates.outliers import Outliers
from pymoo_lazyss.candidates.scale import Scale
from pymoo_lazyss.candidates.where import applies_to, conditions_of, rows_meeting
from pymoo_lazyss.covering.task import Task
from pymoo_lazyss.dominance.filtering import nondominated, repeats_of
from pymoo_lazyss.errors import SetAsideWarning
from pymoo_lazyss.hints import Where
from pymoo_lazyss.notices import warn
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.provenance import listed
from pymoo_lazyss.solutions import Solutions

_MARKS = {  # when a column of each role makes a row infeasible
    "violation": "if above 0",
    "constraint": "if above 0",
    "equality": "if not 0",
    "feasible": "if false",
    "infeasible": "if true",
}


@dataclass(frozen=True, eq=False)
class Pool(Stamped):
    """The candidates and the rows to keep, in the source's order.

    Attributes
    ----------
    rows
        Their rows in the source. Everything else counts places in the pool.
    F
        Their objectives, minimised.
    is_candidate
        False for a row that is here only because it is to be kept.
    """

    rows: Rows
    F: Floats
    is_candidate: Mask
    kept: list[int]
    scale: Scale
    set_aside: dict[str, int]

    def candidates(self, values: Floats) -> Floats:
        """The candidates' part of an array over the pool."""
        return values if self.is_candidate.all() else values[self.is_candidate]

    def as_cover(self, units: Floats) -> Task:
        """The task of standing in for the candidates, with gaps measured in `units`."""
        return Task(self.F, units, self.is_candidate, self.kept)


def gather(table: Solutions, options: Options) -> Pool:
    usable, set_aside = _usable_rows(table, options.where)
    rows, F = _narrowed(np.arange(len(table)), table.F, usable)
    if not table.provenance.filtered:
        stays = nondominated(F, options.n_threads, compiled=options.engine == "compiled")
        set_aside["duplicate"] = int(np.count_nonzero(repeats_of(F, stays)))
        set_aside["dominated"] = int(np.count_nonzero(~stays)) - set_aside["duplicate"]
        rows, F = _narrowed(rows, F, stays)
    if options.trim_outliers and options.estimates_scale:
        members = table.population and within_limits(table.population, options.where)
        outliers = Outliers.among(
            F, members.F[members.usable()] if members else None, options.n_threads
        )
        kept = _kept_rows(table, options, usable, rows, F, outliers.marks)
        set_aside["outlier"] = outliers.report(table, "rows", spared=np.isin(rows, kept))
        outliers.report_kept(table, rows, kept)
        rows, F = _narrowed(rows, F, ~outliers.marks)
    else:
        kept = _kept_rows(table, options, usable, rows, F, np.zeros(len(F), bool))
    scale = Scale.of(F, table, options)
    is_candidate = np.ones(len(rows), bool)
    if len(kept) and not np.isin(kept, rows).all():
        candidates, rows = rows, np.union1d(rows, kept)
        F, is_candidate = table.F[rows], np.isin(rows, candidates)
    return Pool(rows, F, is_candidate, rows.searchsorted(kept).tolist(), scale, set_aside)


def within_limits(population: Solutions, where: Where | None) -> Solutions | None:
    """The members that meet the limits, or None if those are on what members lack."""
    if where is None:
        return population
    if not applies_to(population, where):
        return None
    return population.take(np.flatnonzero(rows_meeting(population, where)))


def _narrowed(rows: Rows, F: Floats, stays: Mask) -> tuple[Rows, Floats]:
    return (rows, F) if stays.all() else (rows[stays], F[stays])


def _usable_rows(table: Solutions, where: Where | None) -> tuple[Mask, dict[str, int]]:
    usable = table.usable()
    inside = np.ones(len(table), bool) if where is None else rows_meeting(table, where, usable)
    failed = np.zeros(len(table), bool) if table.failed is None else table.failed & inside
    n_failed = int(np.count_nonzero(failed))
    n_infeasible = (
        0 if table.feasible is None else int(np.count_nonzero(~table.feasible & ~failed & inside))
    )
    n_non_finite = int(np.count_nonzero(~usable & inside)) - n_failed - n_infeasible
    if not len(table) and table.population is not None:
        raise ValueError(
            "the run found no feasible solution with finite objectives: run for longer, "
            "or relax the constraints"
        )
    if not len(table):
        raise ValueError("there are no solutions to select from: the source is empty")
    if not usable.any():
        raise ValueError(_why_none(table))
    if n_non_finite:
        warn(
            SetAsideWarning,
            "{n} of {n_rows} rows hold NaN or infinity and were set aside",
            n=n_non_finite,
            n_rows=len(table),
        )
    counts = {"failed": n_failed, "infeasible": n_infeasible, "non_finite": n_non_finite}
    if where is not None:
        counts = {"excluded": int(np.count_nonzero(~inside)), **counts}
    return usable & inside, {**counts, "dominated": 0, "duplicate": 0, "outlier": 0}


def _why_none(table: Solutions) -> str:
    none = np.zeros(len(table), bool)
    failed = none if table.failed is None else table.failed
    infeasible = none if table.feasible is None else ~table.feasible & ~failed
    counts = {
        "are infeasible": infeasible.sum(),
        "failed": failed.sum(),
        "hold NaN or infinity": (~failed & ~infeasible).sum(),
    }
    reasons = " and ".join(f"{n:,} {what}" for what, n in counts.items() if n)
    message = f"there is no feasible, finite solution: of {len(table):,} rows, {reasons}"
    marks = [f"{n!r} ({_MARKS[role]})" for n, role, _ in table.provenance.roles if role in _MARKS]
    if not infeasible.any():
        return f"{message}. Check the evaluations, and which columns are the objectives"
    if not marks:
        return f"{message}. Run for longer, or relax the constraints"
    return (
        f"{message}. Rows are ruled out by the column {listed(marks)}. If a column means something "
        "else, rename it. If it is an objective, name it in objectives= (--objectives)"
    )


def _kept_rows(
    table: Solutions, options: Options, usable: Mask, front: Rows, F: Floats, is_outlier: Mask
) -> Rows:
    keep = options.keep
    if isinstance(keep, str) and keep == "extremes":
        ties = (np.flatnonzero(column == column.min()) for column in F.T)
        kept = front[[best[is_outlier[best].argmin()] for best in ties]]  # a sound row, if any
    else:
        kept = as_rows(keep, len(usable))
    kept = np.array(list(dict.fromkeys(kept.tolist())), np.intp)
    if len(unfit := kept[~usable[kept]]):
        raise ValueError(_why_not_kept(table, options.where, unfit))
    if len(kept) > options.k:
        raise ValueError(
            f"keep asks for {len(kept)} rows, but kept rows count toward k={options.k}: raise k, "
            "or keep fewer"
        )
    return kept


def _why_not_kept(table: Solutions, where: Where | None, rows: Rows) -> str:
    reason, remedy = "infeasible, failed or not finite", ""
    for limit in conditions_of(where):
        if len(outside := rows[~rows_meeting(table, [limit])[rows]]):
            shown = f"the limit {limit.strip()}" if isinstance(limit, str) else "the mask of where"
            rows, reason, remedy = outside, f"outside {shown}", ", or change the limit"
            break
    which = f"row {rows[0]} is" if len(rows) == 1 else f"rows {listed(rows.tolist())} are"
    return f"the kept {which} {reason}: keep other rows{remedy}"


def as_rows(keep: Any, n_rows: int) -> Rows:
    given = sorted(keep) if isinstance(keep, set | frozenset) else [] if keep is None else keep
    rows = np.atleast_1d(given)
    if rows.dtype == bool and rows.shape == (n_rows,):
        return np.flatnonzero(rows)
    if rows.size and (rows.dtype.kind not in "iu" or rows.ndim > 1):
        raise TypeError(f"keep must be row numbers, a mask or 'extremes', got {keep!r:.60}")
    if ((rows < 0) | (rows >= n_rows)).any():
        raise ValueError(f"keep must name rows from 0 to {n_rows - 1}, got {keep!r:.60}")
    return rows.astype(np.intp)
