"""Everything that modtui uses of numba beyond its public interface.

numba may change any of this in a new release, so no other module imports ``numba.core`` or
touches a private attribute. Before raising the upper bound on numba in ``pyproject.toml``, run
``tests/engine/kernels/test_numba_internals.py``, which checks each use by itself.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, event
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target

NO_C_WRAPPER = {"no_cfunc_wrapper": True}
"""An option of ``njit``: save the time of compiling an entry point for callers in C."""

NO_PYTHON_WRAPPER = {"no_cpython_wrapper": True}
"""An option of ``njit``: save the time of compiling an entry point for callers in Python."""

NO_REFERENCE_COUNTS = {"_nrt": False}
"""An option of ``njit``: do not count references to arrays, which is slow in an inner loop.

A function that is compiled this way cannot allocate an array.
"""


def cpu_features() -> list[str]:
    """The CPU features that numba compiles for, such as "+avx2". They follow NUMBA_CPU_NAME."""
    _triple, _cpu_name, features = cpu_target.target_context.codegen().magic_tuple()
    return features.split(",")


def cache_on_disk(compiled: Any, folder: Path) -> None:
    """Keep the machine code of a jitted function in ``folder``, if that can be written.

    This replaces ``njit(cache=True)``, which takes no folder and raises on a damaged file.
    """
    # numba reads this global setting when a cache is made. It is put back afterwards, so that
    # the user's own numba code keeps its folder.
    config: Any = numba.config
    previous_folder = config.CACHE_DIR
    config.CACHE_DIR = str(folder)
    try:
        with suppress(RuntimeError, OSError):  # no writable folder: compile in every process
            compiled._cache = _TolerantCache(compiled.py_func)
    finally:
        config.CACHE_DIR = previous_folder


class _TolerantCache(FunctionCache):
    """Treats a damaged cache as an empty one, and a full disk as no cache."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a truncated file can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def watch_compilations(started: Callable[[], None], ended: Callable[[], None]) -> None:
    """Call ``started`` before and ``ended`` after every compilation. Cache hits call neither."""

    class Listener(event.Listener):
        def on_start(self, _event: Any) -> None:
            started()

        def on_end(self, _event: Any) -> None:
            ended()

    event.register("numba:compile", Listener())


def emit_llvm_call(builder: Any, name: str, result_type: Any, arguments: list[Any]) -> Any:
    """Emit a call to one of LLVM's built-in functions."""
    function_type = ir.FunctionType(result_type, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    return builder.call(function, arguments)


def emit_unpack_tuple(builder: Any, packed: Any) -> list[Any]:
    """Emit the code that takes a tuple apart, and return its items."""
    return cgutils.unpack_tuple(builder, packed)
