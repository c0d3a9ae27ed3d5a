"""What an archive remembers of its problem, to notice a later run of an edited one."""

import hashlib
from collections.abc import Hashable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from pymoo_lazyss.archive.equivalents import design_keys
from pymoo_lazyss.arrays import Floats
from pymoo_lazyss.files.archive_format import short_digest
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.provenance import Fingerprint
from pymoo_lazyss.solutions import Solutions

_N_PROBES = 16


@dataclass(frozen=True)
class Origin(Stamped):
    """Attributes
    ----------
    probes
        The values of each run's first few designs, by a digest. A run with the same seed starts
        with the same designs, which are long gone from the archive itself.
    """

    bounds: str | None
    probes: dict[str, list[float]]

    @classmethod
    def of(cls, problem: Any, first: Solutions) -> "Origin":
        pairs = _values_by_design(first.take(np.arange(min(len(first), _N_PROBES))))
        probes = {
            key.hex(): values.tolist() for key, values in pairs.items() if isinstance(key, bytes)
        }
        return cls(
            _bounds_of(problem),
            {key: values for key, values in probes.items() if np.isfinite(values).all()},
        )

    def then(self, later: "Origin") -> "Origin":
        return Origin(later.bounds or self.bounds, {**self.probes, **later.probes})

    def stored(self) -> dict[str, Any]:
        return asdict(self)


def problem_fingerprint(problem: Any) -> Fingerprint:
    if problem is None:
        return Fingerprint()
    bounds = _bounds_of(problem)
    n_var, n_obj, n_constr = (
        int(count) if isinstance(count, int | np.integer) and count >= 0 else None
        for count in (getattr(problem, name, None) for name in ("n_var", "n_obj", "n_constr"))
    )
    return Fingerprint(
        type(problem).__name__, n_var, n_obj, n_constr, bounds and short_digest(bounds)
    )


def _bounds_of(problem: Any) -> str | None:
    variables = getattr(problem, "vars", None)
    if isinstance(variables, dict):
        limits = {
            name: list(getattr(v, "options", None) or getattr(v, "bounds", None) or ())
            for name, v in variables.items()
        }
        plain = all(isinstance(v, str | int | float) for found in limits.values() for v in found)
        return repr(sorted(limits.items())) if plain else None
    ends = [getattr(problem, name, None) for name in ("xl", "xu")]
    numeric = all(isinstance(end, np.ndarray) and end.dtype.kind in "biuf" for end in ends)
    return repr(np.array(ends, float).tolist()) if numeric else None


def _values_by_design(table: Solutions) -> dict[Hashable, Floats]:
    """The objectives and constraints of each design."""
    if table.X is None or not len(table):
        return {}
    limits = [table.columns[name] for name in "GH" if name in table.columns]
    numeric = [values.reshape(len(table), -1) for values in limits if values.dtype.kind in "iuf"]
    return dict(zip(design_keys(_as_numbers(table.X)), np.hstack([table.F, *numeric]), strict=True))


def _as_numbers(X: Any) -> Any:
    """Mixed variables as their text's bytes, so that they have a digest too."""
    if X.dtype != object or X.ndim != 1 or not all(type(design) is dict for design in X):
        return X
    texts = [repr(sorted((str(k), str(v)) for k, v in design.items())).encode() for design in X]
    return np.array([list(hashlib.blake2b(text, digest_size=16).digest()) for text in texts])


class Witness(Stamped):
    """Compares the evaluations of a run with those that earlier runs left."""

    def __init__(self, earlier: Solutions, origin: Origin | None) -> None:
        probes = {bytes.fromhex(k): np.array(v) for k, v in origin.probes.items()} if origin else {}
        self._known: dict[Hashable, Floats] = {**_values_by_design(earlier)}
        self._known.update(probes.items())

    def contradiction(self, found: Solutions) -> tuple[Floats, Floats] | None:
        """The earlier and the new values of a design that has changed, if there is one."""
        for key, values in _values_by_design(found).items() if self._known else ():
            if (before := self._known.get(key)) is not None and before.shape == values.shape:
                same = np.isclose(before, values, rtol=1e-6, atol=1e-12) | np.isnan(before + values)
                if not same.all():
                    return before, values
        return None
