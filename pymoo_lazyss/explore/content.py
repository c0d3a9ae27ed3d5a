"""What the page of a subset shows, as plain values, and its answers to the page's requests."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pymoo_lazyss.arrays import Rows, slices
from pymoo_lazyss.candidates.coverage import best_picks
from pymoo_lazyss.candidates.pool import within_limits
from pymoo_lazyss.explore import wording
from pymoo_lazyss.explore.columns import Columns, Values
from pymoo_lazyss.explore.command import Rename, command_for
from pymoo_lazyss.explore.document import page_html
from pymoo_lazyss.explore.paths import ShortNames
from pymoo_lazyss.explore.question import FIELDS, Question, Translator
from pymoo_lazyss.files.writers import as_text
from pymoo_lazyss.kernels.team import heartbeat
from pymoo_lazyss.notices import gathered
from pymoo_lazyss.options import Options
from pymoo_lazyss.search.selection import Selection
from pymoo_lazyss.solutions import Solutions
from pymoo_lazyss.version import __version__

_REMEMBERED = 6  # selections, so that undo, a reload and the sheet need not wait for them again
Pick = Callable[[Options], tuple[Selection, Solutions]]


class _Result(NamedTuple):
    selection: Selection
    picks: Solutions
    notes: list[str]
    left_out: dict[int, str]


class Page:
    """`ref_file` is the file that a command read the points of `ref_set` from."""

    def __init__(
        self,
        source: Solutions | None,
        selection: Selection,
        picks: Solutions,
        ref_file: str | None = None,
    ) -> None:
        pool, self._ref_file = selection.job.pool, ref_file
        self._is_whole = source is not None
        if source is None:  # a pickled subset knows only the objectives of its candidates
            source = replace(picks, F=pool.F, X=None, columns={}, cells=None)
            source = replace(source, feasible=None, failed=None)
        self._source, self._columns = source, Columns(source)
        self._translator = Translator(source, self._columns, selection)
        self._first = _Result(selection, picks, [], {})
        self._recent: dict[str, _Result] = {}
        self._candidates = pool.rows[pool.is_candidate]
        self._backdrop = self._candidates[self._columns.sample(self._places(self._candidates))]

    def _places(self, rows: Rows) -> Rows:
        """Where rows of the original source are in the one at hand."""
        return rows if self._is_whole else self._first.selection.job.pool.rows.searchsorted(rows)

    def live(self) -> dict[str, Any]:
        first = self._translator.first
        return {
            **self._content(self._first, {**first, "pins": first["keep"]}, str),
            "live": True,
            "kinds": list(self._columns.kinds.items()),
            "aims": list(wording.aims(self._first.selection.job.options).items()),
            "n_fixed": len(self._translator.fixed),
            "n_rows": len(self._source),
            "most_picks": self._translator.most_picks,
        }

    def sheet(self) -> str:
        first = self._translator.first
        return self._sheet(self._first, {**first, "pins": first["keep"]})

    def answer(self, asked: Question, pick: Pick) -> dict[str, Any]:
        """The picks for what the page asks, or with `"sheet"` the review sheet of them."""
        question = {name: asked[name] for name in FIELDS}
        result = self._result(question, pick)
        if not asked.get("sheet"):
            return self._described(result, str)
        state = {**question, "pins": list(asked["pins"]), "view": asked.get("view")}
        return {"sheet": self._sheet(result, state)}

    def _result(self, question: Question, pick: Pick) -> _Result:
        if question == self._translator.first:
            return self._first
        key = json.dumps(question)
        if (result := self._recent.pop(key, None)) is None:
            plan = self._translator.plan(question)
            with gathered() as notices:
                picked = pick(plan.options)
            # The page says in its own words that a cap came before `within`.
            notes = [str(notice) for notice in notices if "within" not in notice.facts]
            result = _Result(*picked, plan.notes + notes, plan.left_out)
        self._recent = dict([*self._recent.items(), (key, result)][-_REMEMBERED:])
        return result

    def _sheet(self, result: _Result, state: Question) -> str:
        names = ShortNames([*self._source.provenance.files, *filter(None, [self._ref_file])])
        return page_html(names.everywhere({**self._content(result, state, names), "live": False}))

    def _content(self, result: _Result, state: Question, rename: Rename) -> dict[str, Any]:
        files = self._source.provenance.files
        return {
            "version": __version__,
            "files": ["standard input" if f == "-" else ShortNames(files)(f) for f in files],
            "columns": self._columns.described(self._places(self._candidates)),
            "backdrop": self._designs(self._backdrop),
            "state": state,
            "answer": self._described(result, rename),
        }

    def _designs(self, rows: Rows) -> dict[str, Any]:
        return {"rows": rows.tolist(), "values": self._columns.values_at(self._places(rows))}

    def _described(self, result: _Result, rename: Rename) -> dict[str, Any]:
        selection, picks = result.selection, result.picks
        pool = selection.job.pool
        candidates, owners = pool.rows[pool.is_candidate], _owners(selection)
        drawn = self._columns.sample(self._places(candidates))
        return {
            "rows": pool.rows[selection.picks.rows].tolist(),
            "values": self._columns.values_of(picks),
            "stands_for": np.bincount(owners, minlength=len(picks)).tolist(),
            "reasons": wording.reasons(selection, picks, self._source if self._is_whole else None),
            "n_candidates": len(candidates),
            "drawn": candidates[drawn].tolist(),
            "owners": owners[drawn].tolist(),
            "outside": self._backdrop[~np.isin(self._backdrop, candidates)].tolist(),
            "beyond_backdrop": self._designs(np.setdiff1d(candidates[drawn], self._backdrop)),
            "population": self._population(selection.job.options),
            "guarantee": wording.guarantee(selection, picks),
            "tolerance": wording.tolerance(selection, picks),
            "settings": wording.settings(
                selection, picks, len(self._source) if self._is_whole else None
            ),
            "notes": result.notes,
            "reading_notes": list(self._source.provenance.notes),
            "left_out": list(map(list, result.left_out.items())),
            "command": command_for(self._source, selection, rename, self._ref_file),
            "csv": as_text(picks, ";" if picks.cells and picks.cells.separator == ";" else ","),
        }

    def _population(self, options: Options) -> Values:
        if not (whole := self._source.population):
            return []
        members = within_limits(whole, options.where)
        members = whole if members is None else members
        return self._columns.values_of(members.take(np.flatnonzero(members.usable())))


def _owners(selection: Selection) -> Rows:
    """For each candidate, the pick that stands for it. It goes in parts, so it can be stopped."""
    pool, parts = selection.job.pool, []
    picks, F = pool.F[selection.picks.rows], pool.candidates(pool.F)
    for run in slices(len(F), len(picks)):
        heartbeat.get()()
        parts.append(best_picks(picks, F[run], pool.scale.units)[0])
    return np.concatenate(parts)
