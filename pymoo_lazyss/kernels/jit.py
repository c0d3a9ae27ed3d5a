"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast

import llvmlite
import numba
from numba.core import caching, event, serialize, types

from pymoo_lazyss.kernels import cache

if TYPE_CHECKING:
    from numba.core.base import BaseContext
    from numba.core.codegen import Codegen
    from numba.core.compiler import CompileResult

Function = TypeVar("Function", bound=Callable[..., Any])
_ArgumentTypes = tuple[types.Type, ...]


class _KernelCache(caching.NullCache):
    """What Numba asks before and after it compiles. No failure here may cost more than time."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__.removeprefix("pymoo_lazyss.")
        self._name = function.__name__

    def _file(self, signature: _ArgumentTypes, codegen: Codegen) -> str:
        width = next((len(kind) for kind in signature if isinstance(kind, types.UniTuple)), 0)
        tools = numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK
        key = hashlib.sha256(repr((signature, codegen.magic_tuple(), tools)).encode())
        stem = cache.stem(self._module, self._name, width)
        return f"{stem}{key.hexdigest()[: cache.KEY_DIGITS]}.nbc"

    def load_overload(
        self, signature: _ArgumentTypes, context: BaseContext
    ) -> CompileResult | None:
        with contextlib.suppress(Exception):
            if (content := cache.fetch(self._file(signature, context.codegen()))) is not None:
                context.refresh()
                return caching.CompileResultCacheImpl.rebuild(None, context, pickle.loads(content))
        return None

    def save_overload(self, signature: _ArgumentTypes, result: CompileResult) -> None:
        with contextlib.suppress(Exception):
            if not result.library.has_dynamic_globals:
                content = serialize.dumps(caching.CompileResultCacheImpl.reduce(None, result))
                cache.keep(self._file(signature, result.codegen), content)


@contextlib.contextmanager
def _holding_ctrl_c() -> Iterator[None]:
    """Put Ctrl-C off until the block ends.

    LLVM calls back into Python as it compiles or loads a kernel. A `KeyboardInterrupt` raised in
    such a callback is dropped, and the job would run on.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield  # Python handles no signal here
        return
    heard: list[int] = []
    signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if heard:
            handler(signal.SIGINT, None)


def kernel(function: Function, **options: bool) -> Function:
    """Compile `function` on first use, to run without the GIL."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    compiled._cache = _KernelCache(function)
    if not numba.config.DISABLE_JIT:
        compiled.compile = _holding_ctrl_c()(compiled.compile)
    return cast(Function, compiled)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    Prefer it where an inner loop passes arrays to an `inlined` part, as each call would count them.
    """
    return kernel(function, _nrt=False)


def lean_part(function: Function) -> Function:
    """A lean kernel that only kernels call. It compiles sooner, as Python needs no way into it."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(function, error_model="numpy", _nrt=False, **wrappers))


def inlined(function: Function) -> Function:
    """A part of a kernel, compiled into its caller."""
    return cast(Function, numba.njit(function, inline="always"))


class _Announcer(event.Listener):
    """Explains the pause of a first compilation to someone at a terminal."""

    announced = False

    def on_start(self, compilation: event.Event) -> None:
        ours = compilation.data["dispatcher"].py_func.__module__.startswith("pymoo_lazyss")
        if ours and not self.announced and sys.stderr is not None and sys.stderr.isatty():
            self.announced = True
            print("pymoo_lazyss: compiling for this machine (a few seconds)", file=sys.stderr)

    def on_end(self, compilation: event.Event) -> None:
        """Only the start is announced."""


event.register("numba:compile", _Announcer())
