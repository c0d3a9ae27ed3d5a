"""Many sets on one scale, which their joint front sets."""

from collections.abc import Sequence
from dataclasses import replace

from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.candidates.outliers import Outliers
from pymoo_lazyss.comparing.judge import Judge
from pymoo_lazyss.comparing.remarks import inside_limits
from pymoo_lazyss.dominance.filtering import nondominated
from pymoo_lazyss.hints import Points
from pymoo_lazyss.indicators.own import OwnIndicator
from pymoo_lazyss.options import Options
from pymoo_lazyss.solutions import Solutions, stacked


def joint_judge(
    tables: Sequence[Solutions],
    pf: Points | None,
    indicators: Sequence[str | OwnIndicator],
    options: Options,
) -> Judge:
    """For aligned tables of usable rows. `indicators` are those that were selected by."""
    whole = stacked([table.objectives_only() for table in tables])
    if not len(whole) and pf is None:
        raise ValueError(
            f"there is nothing to score: no set has a feasible row{inside_limits(options.where)}"
        )
    front, n_far = whole.F, 0
    if pf is None:
        front, n_far = _joint_front(whole, options)
    whose = "the joint front of all sets" + f", without its outliers ({n_far:,})" * bool(n_far)
    options = replace(options, k=max(1, *map(len, tables)))
    return Judge(front, whose, whole, options, pf, indicators)


def _joint_front(whole: Solutions, options: Options) -> tuple[Floats, int]:
    """The non-dominated rows of all sets that may set the scale, and how many may not.

    The far rows of an unconverged set are outliers like any others, so no set is judged as such.
    """
    front = whole.F[nondominated(whole.F, options.n_threads)]
    if not (options.trim_outliers and options.normalize) or options.nadir is not None:
        return front, 0
    outliers = Outliers.among(front, None, options.n_threads)
    return front[~outliers.marks], outliers.report(whole, "rows of the sets' joint front")
