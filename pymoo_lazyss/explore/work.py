"""The server's work: one selection at a time, which a newer request from its page ends."""

import threading
import time
from collections.abc import Callable
from typing import Any

from pymoo_lazyss.search.progress import watched

_NEWS_SECONDS = 0.25  # between two reports of progress; quicker work sends none
Reply = dict[str, Any]
Answer = Callable[[Any], Reply]


class _Cancelled(BaseException):
    """Like Ctrl-C, it must pass every `except Exception` on its way out of a search."""


class Worker:
    def __init__(self, answer: Answer) -> None:
        self._answer, self._is_closed = answer, False
        self._working, self._noting = threading.Lock(), threading.Lock()
        self.newest: dict[str, int] = {}  # for each page that has work under way

    def reply(self, asked: Reply, page: str, number: int, tell: Callable[[Reply], bool]) -> Reply:
        """`tell` sends news of the progress, and is false once nobody listens."""
        with self._noting:
            self.newest[page] = max(number, self.newest.get(page, number))
        told, share = time.monotonic(), 0.0

        def watch(done: float | None) -> None:
            nonlocal told, share
            share = share if done is None else done
            if self._is_closed or self.newest.get(page) != number:
                raise _Cancelled
            if time.monotonic() - told > _NEWS_SECONDS:
                told = time.monotonic()
                if not tell({"progress": share}):
                    raise _Cancelled

        try:
            return {"stopped": True} if asked.get("stop") else self._in_turn(asked, watch)
        except _Cancelled:
            return {"stopped": True}
        except MemoryError:
            return {"error": "there is not enough memory"}
        except Exception as error:  # an indicator of the user's own can raise anything
            return {"error": str(error) or type(error).__name__}
        finally:
            with self._noting:
                if self.newest.get(page) == number:
                    del self.newest[page]

    def _in_turn(self, asked: Reply, watch: Callable[[float | None], None]) -> Reply:
        while not self._working.acquire(timeout=_NEWS_SECONDS):
            watch(None)
        try:
            watch(None)
            with watched(watch):
                return self._answer(asked)
        finally:
            self._working.release()

    def close(self) -> None:
        self._is_closed = True
