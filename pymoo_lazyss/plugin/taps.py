"""Hooks that see each evaluation of a run.

They only buffer and know nothing of the archive, because `save_history` deep-copies the
algorithm, and them with it, in every generation.
"""

from collections.abc import Callable
from typing import Any

from pymoo.core.algorithm import Algorithm, LoopwiseAlgorithm

from pymoo_lazyss.plugin.individuals import Record, members, record


class EvaluationTap:
    """Stands in for an evaluator's callback, and then calls that."""

    def __init__(self, owner: str, chained: Callable[[Any], Any] | None) -> None:
        self.owner, self.chained = owner, chained
        # Holding each individual keeps its id from being reused within a generation.
        self._individuals: dict[int, Any] = {}
        self._records: list[Record] = []

    def __call__(self, individuals: Any) -> None:
        if self.chained:
            self.chained(individuals)
        self.note(individuals, again=True)

    def note(self, individuals: Any, *, again: bool = False) -> None:
        """Record the evaluated individuals; those already seen only if `again`."""
        for individual in members(individuals):
            if again or self._individuals.get(id(individual)) is not individual:
                self._individuals[id(individual)] = individual
                if individual.F is not None and len(individual.F):
                    self._records.append(record(individual))

    def drain(self) -> list[Record]:
        records, self._records, self._individuals = self._records, [], {}
        return records

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_individuals": {}}


class _AdvanceTap:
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
