"""Inverted DTLZ2."""

from typing import Any

from pymoo.problems.many.dtlz import DTLZ2

from pymoo_lazyss.arrays import Floats


class InvertedDTLZ2(DTLZ2):
    """Each objective is `1 + g` less DTLZ2's, so the front is the unit sphere turned over."""

    def __init__(self, n_var: int | None = None, n_obj: int = 3) -> None:
        super().__init__(n_var=n_obj + 9 if n_var is None else n_var, n_obj=n_obj)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super()._evaluate(x, out, *args, **kwargs)
        out["F"] = 1 + self.g2(x[:, self.n_obj - 1 :])[:, None] - out["F"]

    def _calc_pareto_front(self, ref_dirs: Floats | None = None) -> Any:
        return 1 - super()._calc_pareto_front(ref_dirs)
