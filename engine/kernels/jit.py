"""The three decorators for numba code.

| Decorator | Called from | May allocate arrays |
|---|---|---|
| `kernel` | Python | yes |
| `part` | kernels | yes |
| `inline` | kernels, in their inner loops | no |

None uses ``fastmath``, which would let results depend on the CPU. All use numpy's error model,
in which a division does not pay for a test for zero.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from engine.kernels.numba_internals import (
    NO_C_WRAPPER,
    NO_PYTHON_WRAPPER,
    NO_REFERENCE_COUNTS,
    HelperCompiler,
    cache_on_disk,
    watch_compilations,
)
from engine.kernels.status import compilation_ended, compilation_started

F = TypeVar("F", bound=Callable[..., Any])

_LARGE_BLOCK_BYTES = 2**24

_HELPER_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "pipeline_class": HelperCompiler,
    **NO_C_WRAPPER,
    **NO_PYTHON_WRAPPER,
}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is serial, releases the GIL and is cached."""
    compiled = numba.njit(function, nogil=True, error_model="numpy", **NO_C_WRAPPER)
    cache_on_disk(compiled)
    return cast(F, compiled)


def part(function: F) -> F:
    """Compile a function that only kernels call.

    Build a unit of work as a few long kernels made of parts. Every return to Python takes the
    GIL, and threads that wait for it lose far more time than the Python code itself takes.
    """
    compiled = numba.njit(function, **_HELPER_OPTIONS)
    return cast(F, compiled)


def inline(function: F) -> F:
    """Compile a helper into the kernels that call it, so that a call costs nothing.

    The helper cannot allocate or return an array.
    """
    compiled = numba.njit(function, forceinline=True, **_HELPER_OPTIONS, **NO_REFERENCE_COUNTS)
    return cast(F, compiled)


# Once glibc has freed one large block, it keeps freed memory of that size for reuse. Without
# this, each unit of work returns its arrays to the system and pays for their pages again.
np.empty(_LARGE_BLOCK_BYTES, np.uint8)

watch_compilations(started=compilation_started, ended=compilation_ended)
