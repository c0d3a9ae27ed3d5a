"""Inverted DTLZ2."""

from typing import Any

from pymoo.problems.many.dtlz import DTLZ2

from pymoo_lazyss.arrays import Floats


class InvertedDTLZ2(DTLZ2):
    """Each objective is `1 + g` less DTLZ2's, so the front is the unit sphere turned over.

    Parameters
    ----------
    n_var : int, optional
        The number of variables. Default: `n_obj + 9`.
    n_obj : int
        The number of objectives.

    Examples
    --------
    >>> from pymoo_lazyss.problems import InvertedDTLZ2
    >>> InvertedDTLZ2(n_obj=5)
    InvertedDTLZ2(n_var=14, n_obj=5)
    """

    def __init__(self, n_var: int | None = None, n_obj: int = 3) -> None:
        super().__init__(n_var=n_obj + 9 if n_var is None else n_var, n_obj=n_obj)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n_var={self.n_var}, n_obj={self.n_obj})"

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super()._evaluate(x, out, *args, **kwargs)
        out["F"] = 1 + self.g2(x[:, self.n_obj - 1 :])[:, None] - out["F"]

    def _calc_pareto_front(self, ref_dirs: Floats | None = None) -> Any:
        return 1 - super()._calc_pareto_front(ref_dirs)
