"""Where kernels are cached, and whether one is being compiled.

This module does not import numba, so the screen can ask before its first frame.
"""

import hashlib
import threading
from functools import cache
from pathlib import Path

from engine.runtime.machine import cache_folder

_KERNELS_PACKAGE = Path(__file__).parent
_DECORATORS = (b"@kernel", b"@part", b"@inline", b"@intrinsic")

_lock = threading.Lock()
# A count and not a flag, because compiling a kernel compiles its helpers in turn.
_open_compilations = 0


@cache
def kernel_folder() -> Path | None:
    """The cache folder for this version of the source, or None if no folder can be written.

    numba notices a change only in the file that defines a kernel, and not in the helpers that
    were compiled into it. So the folder's name is a hash of every file with compiled code.
    """
    folder = cache_folder()
    if folder is None:
        return None
    digest = hashlib.blake2b(digest_size=8)
    for path in sorted(_KERNELS_PACKAGE.parent.rglob("*.py")):
        source = path.read_bytes()
        has_compiled_code = any(decorator in source for decorator in _DECORATORS)
        # This package also holds the compiler's options.
        if has_compiled_code or path.parent == _KERNELS_PACKAGE:
            digest.update(source)
    return folder / f"kernels-{digest.hexdigest()}"


@cache
def has_cache() -> bool:
    """Whether any kernel was in the cache when this function was first called."""
    folder = kernel_folder()
    return folder is not None and any(folder.glob("*/*.nbc"))


def compiling() -> bool:
    """Whether any thread is compiling a kernel that was not in the cache."""
    return _open_compilations > 0


def compilation_started() -> None:
    """Record that numba has begun to compile a function."""
    global _open_compilations
    with _lock:
        _open_compilations += 1


def compilation_ended() -> None:
    """Record that numba has finished compiling a function."""
    global _open_compilations
    with _lock:
        _open_compilations -= 1
