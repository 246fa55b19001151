"""Whether kernels are being compiled, and how far that is.

This module does not import numba, so the screen can ask before its first frame.
"""

import threading

_lock = threading.Lock()
# A count and not a flag, because compiling a kernel compiles its helpers in turn.
_open_compilations = 0


def compiling() -> bool:
    """Whether this process is compiling a kernel. `engine.kernels.ahead` knows of the helpers."""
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
