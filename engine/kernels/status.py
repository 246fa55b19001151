"""Where kernels are cached, and whether one is being compiled. This does not import numba."""

import hashlib
import threading
from functools import cache
from pathlib import Path

from engine.runtime.machine import cache_folder

_lock = threading.Lock()
_depth = 0


@cache
def kernel_folder() -> Path | None:
    """The cache of this very source.

    numba notices a change only in the file that defines a kernel, not in the helpers that
    were compiled into it, so the folder is named after all of them.
    """
    folder = cache_folder()
    if folder is None:
        return None
    digest = hashlib.blake2b(digest_size=8)
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if any(mark in source for mark in (b"@kernel", b"@part", b"@inline", b"@intrinsic")):
            digest.update(source)
    return folder / f"kernels-{digest.hexdigest()}"


@cache
def has_cache() -> bool:
    """Whether any kernel was in the cache when this was first asked."""
    folder = kernel_folder()
    return folder is not None and any(folder.glob("*/*.nbc"))


def compiling() -> bool:
    """True while any thread compiles a kernel that was not in the cache."""
    return _depth > 0


def note_compile(change: int) -> None:
    """Count a compilation in (+1) or out (-1)."""
    global _depth
    with _lock:
        _depth += change
