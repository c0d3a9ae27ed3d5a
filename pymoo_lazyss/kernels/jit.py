"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import sys
from collections.abc import Callable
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


def kernel(function: Function, **options: bool) -> Function:
    """Compile `function` on first use, to run without the GIL."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", **options)
    compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    Prefer it where an inner loop passes arrays to an `inlined` part, as each call would count them.
    """
    return kernel(function, _nrt=False)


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
