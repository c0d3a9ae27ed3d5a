"""All that the public interface of release 0.2.0 tells of an object, as plain values.

A release's script stores these beside its fixtures, and the tests ask today's code for the same.
"""

import numpy as np

_ROWS = ("F", "X", "columns", "objective_names", "maximize")
_SCALE = ("ideal", "nadir", "ref_point")
_TABLE = (*_ROWS, "feasible", "failed", "notes", "population", "to_frame", "to_population")
_MEMBERS = {
    "Subset": (
        *_ROWS,
        *_SCALE,
        *("indices", "value", "gains", "n_evals", "shortfall", "indicator", "method"),
        *("n_candidates", "set_aside", "explain", "to_frame", "to_population"),
    ),
    "UnboundedArchive": (*_ROWS, "keep_equivalent", "population", "to_frame"),
    "SolutionsView": _TABLE,
    "ArchiveCallback": ("archive",),
    "Comparison": (*_SCALE, "scores", "sizes", "subsets", "n_dominated", "to_frame"),
    "Study": (*_SCALE, "to_frame", "tests"),
    "Convergence": (*_SCALE, "to_frame"),
    "Certificate": ("value", "upper_bound", "ratio"),
}


def facts(thing):
    kind = type(thing).__name__
    if kind in _MEMBERS:
        members = {name: getattr(thing, name) for name in _MEMBERS[kind]}
        return {name: facts(m() if callable(m) else m) for name, m in members.items()}
    if kind == "DataFrame":
        return facts({"index": thing.index.tolist(), "columns": thing.to_dict("list")})
    if kind == "Population":
        return facts({name: thing.get(name) for name in "FXG"})
    if isinstance(thing, np.ndarray | np.generic):
        return facts(thing.tolist())
    if isinstance(thing, dict):
        return {str(key): facts(value) for key, value in thing.items()}
    if isinstance(thing, list | tuple):
        return list(map(facts, thing))
    if isinstance(thing, float) and not np.isfinite(thing):
        return str(thing)
    return thing
