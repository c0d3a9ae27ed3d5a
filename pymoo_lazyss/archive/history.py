"""What an archive needs to say how it stood after any generation."""

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from pymoo_lazyss.archive.equivalents import rows_not_in
from pymoo_lazyss.arrays import Array
from pymoo_lazyss.files.archive_format import Timeline
from pymoo_lazyss.pickling import Stamped
from pymoo_lazyss.solutions import Solutions, stacked


class History(Stamped):
    """Every row that was offered, and each generation's population. All are minimised.

    A further run into the same archive counts its generations and evaluations on from the last.
    """

    def __init__(self) -> None:
        self.now = 0  # the generation that rows belong to as they come
        self._before = 0, 0  # the generations and evaluations of earlier runs
        self._logs: list[tuple[int, Solutions]] = []
        self._generations: dict[int, tuple[int, Solutions]] = {}

    @classmethod
    def of(cls, stored: Timeline) -> "History":
        history = cls()
        history._logs = _by_generation(stored.log, stored.found_at)
        members = np.split(np.arange(len(stored.members)), stored.generations[:-1, 2].cumsum())
        for (step, n_eval, _), rows in zip(stored.generations.tolist(), members, strict=False):
            history._generations[step] = n_eval, stored.members.take(rows)
        history.now = max(history._generations, default=-1) + 1
        return history

    def stored(self) -> Timeline:
        nothing, records = Solutions(np.empty((0, 0))), sorted(self._generations.items())
        return Timeline(
            stacked([table for _, table in self._logs] or [nothing]),
            np.repeat([step for step, _ in self._logs], [len(t) for _, t in self._logs]).astype(
                np.int64
            ),
            stacked([members for _, (_, members) in records] or [nothing]),
            np.array([(step, n, len(members)) for step, (n, members) in records], np.int64).reshape(
                -1, 3
            ),
        )

    def copy(self) -> "History":
        twin = History()
        twin.now, twin._before = self.now, self._before
        twin._logs, twin._generations = list(self._logs), dict(self._generations)
        return twin

    @property
    def generations(self) -> list[int]:
        return sorted(self._generations)

    def start_run(self) -> None:
        last = max(self._generations, default=0)
        self._before = last, self._generations[last][0] if last else 0

    @contextlib.contextmanager
    def recording(self, n_gen: int, n_eval: int, population: Solutions) -> Iterator[None]:
        """Rows logged inside belong to this generation, and later ones to the next."""
        self.now = self._before[0] + n_gen
        self._generations[self.now] = self._before[1] + n_eval, population
        yield
        self.now += 1

    def log(self, table: Solutions) -> None:
        if len(table):
            self._logs.append((self.now, Solutions(table.F, table.X, table.columns)))

    def joined(self, saved: "History") -> "History":
        """With the history in this archive's own file, which may have run further."""
        if not self._generations:
            saved._logs += [(saved.now, table) for _, table in self._logs]
            return saved
        theirs = saved.stored()
        new = rows_not_in(theirs.log, self.stored().log)
        self._logs += _by_generation(theirs.log.take(new), theirs.found_at[new])
        self._generations = {**saved._generations, **self._generations}
        return self

    def follow_with(self, later: "History") -> None:
        """Append another run's history, counted on from this one."""
        self.start_run()
        n_gen, n_eval = self._before
        self._logs += [(n_gen + max(step, 1), table) for step, table in later._logs]
        for step, (counted, population) in later._generations.items():
            self._generations[n_gen + step] = n_eval + counted, population
        self.now = n_gen + later.now

    def change_rows(self, change: Callable[[Solutions], Solutions]) -> None:
        self._logs = [(step, change(table)) for step, table in self._logs]

    def found(self, after: int, until: int) -> list[Solutions]:
        """Within a generation, rows from a file that omits some of their values come last."""
        logs = [log for log in self._logs if after < log[0] <= until]
        logs.sort(key=lambda log: (log[0], log[1].X is None, -len(log[1].columns)))
        return [table for _, table in logs]

    def generation(self, n_gen: int) -> tuple[int, Solutions]:
        """The evaluations until then, and the population."""
        if n_gen not in self._generations:
            known = self.generations
            span = f"generations {known[0]} to {known[-1]}" if known else "no generation yet"
            raise ValueError(f"there is no generation {n_gen}: the history holds {span}")
        return self._generations[n_gen]


def _by_generation(log: Solutions, found_at: Array) -> list[tuple[int, Solutions]]:
    order = found_at.argsort(kind="stable")
    steps, starts = np.unique(found_at[order], return_index=True)
    parts = np.split(order, starts[1:])
    return [(step, log.take(rows)) for step, rows in zip(steps.tolist(), parts, strict=False)]
