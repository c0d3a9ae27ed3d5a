"""Where compiled kernels are kept. This does not import Numba.

Each kernel is one file, named by all that its machine code depends on and written atomically. So
no index can go stale or be torn, as Numba's own does when processes compile at the same time.
"""

import contextlib
import functools
import hashlib
import os
import sys
from collections.abc import Iterator

# The folder in which the sources of a module are looked up by its name.
_PACKAGE = os.path.dirname(os.path.dirname(__file__))
# The first choice for the cache. It goes when the package is removed.
_BESIDE_PACKAGE = os.path.join(_PACKAGE, "kernels", "__pycache__")
# The length of the SHA-256 checksum that starts each file.
_DIGEST_BYTES = 32
# Hexadecimal digits of a hash in a file name. 64 bits are too many to collide by chance.
KEY_DIGITS = 16
# Our modules that any kernel's file may import.
_SHARED_SOURCES = ("arrays", "kernels.jit", "kernels.lanes", "kernels.team", "kernels.tiles")
# What a kernel's file imports besides. A test checks that nothing is missing from the two.
_OWN_SOURCES = {
    "indicators.hypervolume.measure_kernel": ("indicators.hypervolume.closed_form_kernel",),
}


def _folders() -> list[str]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [os.path.join(chosen, "pymoo_lazyss")]
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    return [_BESIDE_PACKAGE, os.path.join(os.path.expanduser(home), "pymoo_lazyss")]


def sources(module: str) -> tuple[str, ...]:
    """The modules whose text a kernel of `module` is compiled from."""
    return (module, *_OWN_SOURCES.get(module, ()), *_SHARED_SOURCES)


@functools.cache
def _source_key(module: str) -> str:
    digest = hashlib.sha256(sys.implementation.cache_tag.encode())
    for name in sources(module):
        with open(os.path.join(_PACKAGE, *name.split(".")) + ".py", "rb") as stream:
            digest.update(stream.read())
    return digest.hexdigest()[:KEY_DIGITS]


def stem(module: str, kernel: str, width: int) -> str:
    """How a kernel's file name starts. `width` is the number of axes that it is compiled for."""
    return f"{kernel}-{width}-{_source_key(module)}-"


def _files() -> Iterator[str]:
    for folder in _folders():
        with contextlib.suppress(OSError):
            yield from os.listdir(folder)


def holds(module: str, kernel: str, width: int) -> bool:
    try:
        start = stem(module, kernel, width)
    except OSError:  # the package's source is not on disk
        return False
    return any(name.startswith(start) for name in _files())


def fetch(name: str) -> bytes | None:
    """The content of the first copy that is whole."""
    for folder in _folders():
        with contextlib.suppress(OSError), open(os.path.join(folder, name), "rb") as stream:
            digest, content = stream.read(_DIGEST_BYTES), stream.read()
            if hashlib.sha256(content).digest() == digest:
                return content
    return None


def keep(name: str, content: bytes) -> None:
    """Write to the first folder that takes it, if any does."""
    for folder in _folders():
        temporary = os.path.join(folder, f".{os.urandom(8).hex()}.tmp")
        try:
            os.makedirs(folder, exist_ok=True)
            with open(temporary, "xb") as stream:
                stream.write(hashlib.sha256(content).digest() + content)
            os.replace(temporary, os.path.join(folder, name))
        except OSError:
            with contextlib.suppress(OSError):
                os.remove(temporary)
            continue
        if folder == _BESIDE_PACKAGE:  # other folders may serve several releases
            _drop_older(folder, name)
        return


def _drop_older(folder: str, name: str) -> None:
    kernel, _, source, _ = name.split("-")
    with contextlib.suppress(OSError):
        for other in os.listdir(folder):
            if other.startswith(f"{kernel}-") and source not in other:
                os.remove(os.path.join(folder, other))
