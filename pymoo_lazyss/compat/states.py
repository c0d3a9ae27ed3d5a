"""From what releases 0.1.0 and 0.2.0 stored of an object to what it stores today.

Neither stamped its pickles, and 0.2.0 could pickle again what it had opened from 0.1.0. So each
step looks at what is there. An object's parts are upgraded before it is.
"""

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from pymoo_lazyss.archive.declaration import Declaration
from pymoo_lazyss.archive.holdings import Holdings
from pymoo_lazyss.archive.ownership import Keeper
from pymoo_lazyss.arrays import Array
from pymoo_lazyss.comparing.problem_scores import ProblemScores
from pymoo_lazyss.comparing.remarks import on_picking
from pymoo_lazyss.indicators.hypervolume.weighting import Weighting
from pymoo_lazyss.options import Options
from pymoo_lazyss.pickling import State
from pymoo_lazyss.provenance import Provenance, Role
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.signs import turned
from pymoo_lazyss.solutions import Solutions, stacked


class SolutionsWithAttributes(Solutions):
    """0.1.0 handed out its tables themselves, with each column as an attribute."""

    def __getattr__(self, name: str) -> Array:
        if name not in vars(self).get("columns", ()):
            raise AttributeError(f"Solutions has no attribute or column {name!r}")
        return self.columns[name]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.provenance.notes


class NoJudge:
    """A comparison of 0.1.0 kept its scores, but nothing that could score again."""

    names = ()


def upgrade(thing: object, state: State) -> None:
    """Change `state` in place. Steps go by the class's name, so that few modules are loaded."""
    if type(thing) is Solutions and "maximize" not in state:
        object.__setattr__(thing, "__class__", SolutionsWithAttributes)
    for kind in type(thing).__mro__:
        if kind.__module__.startswith("pymoo_lazyss.") and kind.__name__ in _STEPS:
            _STEPS[kind.__name__](state)


def _solutions(state: State) -> None:
    for name in [name for name in state if name.startswith("_")]:  # as 0.1.0 named some
        state[name.lstrip("_")] = state.pop(name)
    state["F"] = turned(state["F"], state.get("maximize"))  # both held true signs
    known = {one.name: state.pop(one.name) for one in fields(Provenance) if one.name in state}
    known["files"], known["flags"] = state.pop("read_by", None) or ((), ())
    if (cells := state.get("cells")) is not None and not known.get("roles"):
        names = state["objective_names"] or ()
        known["roles"] = tuple(
            Role(name, "objective" if name in names else "other", "") for name in cells.typed
        )
    reasons = [role.reason for role in known.get("roles", ())]
    state["provenance"] = Provenance(**known, objectives_given="given in objectives" in reasons)


def _cells(state: State) -> None:
    if "_verbatim" in state:  # 0.1.0 held DataFrames
        frame, old = state["typed"], state.pop("_verbatim")
        state["typed"] = {name: column.to_numpy() for name, column in frame.items()}
        state["header"] = list(map(str, (frame if callable(old) else old).columns))
        state["written"] = old if callable(old) else columns_of(old)
        state["labels"] = frame.index


def columns_of(frame: Any) -> list[list[Any]]:
    return [column.tolist() for _, column in frame.items()]


def _archive(state: State) -> None:
    if "_holdings" in state:
        return
    rows = stacked(state.pop("_parts")).take(np.flatnonzero(state.pop("_alive")))
    state["_holdings"] = holdings = Holdings(state.pop("_keep_equivalent"))
    vars(holdings)["_front"].reset(rows)
    vars(holdings).update({name: state.pop(name) for name in ("_shape", "_population", "_runs")})
    holdings.declared, holdings.x_must_fit = Declaration.of(rows), state.pop("_x_must_fit")
    del state["_snapshot"]


def _holdings(state: State) -> None:
    for name, value in vars(Holdings()).items():  # runs and files had no identities
        state.setdefault(name, value)


def _autosave(state: State) -> None:
    """With no token to look for, it takes in the file at its path, as those releases did."""
    state["keeper"] = Keeper(state.pop("path"), state.pop("_may_continue"), state.pop("_omit"))
    del state["_known_file"]


def _callback(state: State) -> None:
    for name, value in (("_start_time", -1.0), ("_witness", None), ("_n_run", 0)):
        state.setdefault(name, value)


def _options(state: State) -> None:
    state["n_jobs"] = state["n_threads"]  # options that were not there yet have their defaults


def _scale(state: State) -> None:
    flags = tuple((state.pop("signs") < 0).tolist())
    state["maximize"] = flags if any(flags) else None
    state["weights"] = None


def _volume(state: State) -> None:
    state["weighting"] = Weighting(state["ref_point"], state["ref_point"], None)  # no ideal is used


def _certificate(state: State) -> None:
    """Only hypervolume had one."""
    state.update(
        lower_bound=state["value"], higher_is_better=True, least_size=None, is_cut_short=False
    )


def _selection(state: State) -> None:
    vars(state["job"].options)["progress"] = state.pop("show", None)


def _subset(state: State) -> None:
    table = state["_table"]
    if "_job" in state:  # 0.1.0 kept the directions only in the scale
        state["_selection"] = selection = Selection(state.pop("_job"), state.pop("_picks"))
        if "_engine_gains" in state:
            selection.engine_gains = state.pop("_engine_gains")
        table = table.maximising(selection.job.pool.scale.maximize)
    known = replace(
        table.provenance,
        notes=state.pop("_notes", ()),
        directions_given=not state.pop("_declared", False),
    )
    state.update(_table=replace(table, provenance=known), _source=None, _again=None)


def _comparison(state: State) -> None:
    state.setdefault("_judge", NoJudge())
    state["_notes"] = on_picking(Options(), bool(state.setdefault("_peers", {})))


def _study(state: State) -> None:
    """It had one problem. Its tests stay as they were, so that it tells what it told."""
    known = (state.pop(name) for name in ("_records", "_names", "_alpha", "_footnote"))
    records, names, alpha, footnote = known
    scale = {name: state[name] for name in ("ideal", "nadir", "ref_point")}
    scores = ProblemScores(records, names, alpha, footnote, scale, tests=state.pop("_tests"))
    del state["_groups"], state["_between"]
    state.update(_problems={None: scores}, _doubts=[])


def _convergence(state: State) -> None:
    state["_notes"] = []


def _judge(state: State) -> None:
    del state["_kind"]  # it is looked up by name now
    state["_weighting"] = Weighting.of(state["scale"], state["ref_point"])
    state["_known"] = {}


_STEPS: dict[str, Callable[[State], None]] = {
    "ArchiveCallback": _callback,
    "Autosave": _autosave,
    "Cells": _cells,
    "Certificate": _certificate,
    "Comparison": _comparison,
    "Convergence": _convergence,
    "Holdings": _holdings,
    "Judge": _judge,
    "Options": _options,
    "Scale": _scale,
    "Selection": _selection,
    "Solutions": _solutions,
    "Study": _study,
    "Subset": _subset,
    "UnboundedArchive": _archive,
    "Volume": _volume,
}
