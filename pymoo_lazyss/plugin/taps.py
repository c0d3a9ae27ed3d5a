"""Hooks that see each evaluation of a run.

They only buffer and know nothing of the archive, because `save_history` deep-copies the
algorithm, and them with it, in every generation.
"""

from collections.abc import Callable
from typing import Any

from pymoo.core.algorithm import Algorithm, LoopwiseAlgorithm

from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.plugin.individuals import as_table, is_evaluated, members
from pymoo_lazyss.solutions import Solutions, stacked


class EvaluationTap(Stamped):
    """Stands in for an evaluator's callback, and then calls that."""

    def __init__(self, owner: str, chained: Callable[[Any], Any] | None) -> None:
        self.owner, self.chained = owner, chained
        # Holding each individual keeps its id from being reused within a generation.
        self._individuals: dict[int, Any] = {}
        self._tables: list[Solutions] = []

    def __call__(self, individuals: Any) -> None:
        if self.chained:
            self.chained(individuals)
        self._record(members(individuals))

    def note(self, individuals: Any) -> None:
        """Record those that the evaluator has not shown in this generation."""
        self._record([one for one in members(individuals) if id(one) not in self._individuals])

    def drain(self) -> Solutions:
        tables, self._tables, self._individuals = self._tables, [], {}
        return stacked(tables or [as_table(None)])

    def _record(self, individuals: list[Any]) -> None:
        if evaluated := list(filter(is_evaluated, individuals)):
            self._individuals.update(zip(map(id, evaluated), evaluated, strict=True))
            self._tables.append(as_table(evaluated))

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_individuals": {}}


class _AdvanceTap(Stamped):
    """Sees what `tell` hands to an algorithm like MOEA/D between two calls of the callback."""

    def __init__(self, algorithm: Algorithm) -> None:
        self.algorithm = algorithm

    def __call__(self, infills: Any = None, **kwargs: Any) -> Any:
        for tap in _taps(_evaluator(self.algorithm)):
            tap.note(infills)
        return type(self.algorithm).advance(self.algorithm, infills, **kwargs)


def _evaluator(algorithm: Algorithm) -> Any:
    evaluator = algorithm.evaluator
    while hasattr(evaluator, "wrapped"):  # as adaptive constraint handling has it
        evaluator = evaluator.wrapped
    return evaluator


def _taps(evaluator: Any) -> list[EvaluationTap]:
    taps, callback = [], getattr(evaluator, "callback", None)
    while isinstance(callback, EvaluationTap):
        taps.append(callback)
        callback = callback.chained
    return taps


def tap_of(algorithm: Algorithm, owner: str) -> tuple[EvaluationTap, bool]:
    """The owner's tap on the algorithm, and whether it had to be attached just now."""
    if isinstance(algorithm, LoopwiseAlgorithm) and "advance" not in vars(algorithm):
        algorithm.advance = _AdvanceTap(algorithm)
    evaluator = _evaluator(algorithm)
    for tap in _taps(evaluator):
        if tap.owner == owner:
            return tap, False
    evaluator.callback = tap = EvaluationTap(owner, getattr(evaluator, "callback", None))
    return tap, True
