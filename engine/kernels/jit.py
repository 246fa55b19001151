"""The decorators for numba code, and a disk cache that cannot break a run."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache

from engine.kernels.status import kernel_folder, note_compile

F = TypeVar("F", bound=Callable[..., Any])
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls: serial, without the GIL, cached on disk.

    There is no ``fastmath``: it would let results depend on the CPU.
    """
    compiled: Any = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    folder = kernel_folder()
    if folder is not None:
        # numba reads the setting as the cache is made; other users of numba keep theirs.
        config: Any = numba.config
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError, OSError):
                compiled._cache = _ForgivingCache(function)
        finally:
            config.CACHE_DIR = theirs
    return cast(F, compiled)


def part(function: F) -> F:
    """Compile a function that only kernels call.

    A unit of work is a few long kernels built from parts: every return to Python takes the
    GIL, and threads that meet there lose far more time than the Python code itself takes.
    """
    return cast(F, numba.njit(error_model="numpy", **_NO_WRAPPERS)(function))


def inline(function: F) -> F:
    """Compile a helper into the kernels that call it. It may not allocate."""
    options = {"_nrt": False, "forceinline": True, **_NO_WRAPPERS}
    return cast(F, numba.njit(error_model="numpy", **options)(function))


class _ForgivingCache(FunctionCache):
    """Treats a damaged cache as an empty one, and a full disk as no cache."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a torn file can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _CompileListener(event.Listener):
    def on_start(self, event: Any) -> None:
        note_compile(+1)

    def on_end(self, event: Any) -> None:
        note_compile(-1)


# Freeing one large block teaches glibc to keep memory of that size. Without it, each unit of
# work hands its arrays back to the system and pays for their pages again.
np.empty(2**24, np.uint8)
event.register("numba:compile", _CompileListener())
