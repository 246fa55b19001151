"""Everything that modtui uses of numba beyond its public interface.

numba may change any of this in a new release, so no other module imports ``numba.core`` or
touches a private attribute. Before raising the upper bound on numba in ``pyproject.toml``, run
``tests/engine/kernels/test_numba_internals.py``, which checks each use by itself.
"""

import hashlib
import pickle
from collections.abc import Callable
from enum import EnumType
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, event, serialize
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from engine.kernels.cache import KERNEL_SUFFIX, read_entry, requested_kernels, write_entry
from engine.runtime.memory import require_memory

_COMPILING_BYTES = 100 * 2**20
"""What compiling the largest kernel adds to a process that has loaded numba."""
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


def cache_on_disk(compiled: Any) -> None:
    """Keep the machine code of a jitted function in `engine.kernels.cache`.

    This replaces ``njit(cache=True)``, which loads whatever it finds in a file, and takes its
    folder from a global setting.
    """
    compiled._cache = _CheckedCache(compiled.py_func)


class _CheckedCache(NullCache):
    """numba asks this for a function's code before it compiles, and hands it the code after."""

    def __init__(self, function: Any) -> None:
        self._function = function

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        name = self._entry_name(sig)
        requested_kernels.add(name)
        content = read_entry(name)
        if content is None:
            require_memory(_COMPILING_BYTES, "compiling the kernels, which is done only once,")
            return None
        # Loaded code needs only numba's allocator. numba's own cache sets up the whole
        # compiler here, which takes several times as long as the loading.
        rtsys.initialize(target_context)
        return CompileResult._rebuild(target_context, *pickle.loads(content))

    def save_overload(self, sig: Any, cres: Any) -> None:
        # Such code holds addresses that are valid only in this process.
        if not cres.library.has_dynamic_globals:
            write_entry(self._entry_name(sig), serialize.dumps(cres._reduce()))

    def _entry_name(self, argument_types: Any) -> str:
        function = self._function
        facts = (
            function.__module__,
            [str(argument_type) for argument_type in argument_types],
            cpu_target.target_context.codegen().magic_tuple(),
            _constants(function),
        )
        digest = hashlib.blake2b(repr(facts).encode(), digest_size=12).hexdigest()
        return f"{function.__name__}-{digest}{KERNEL_SUFFIX}"


def _constants(function: Any) -> list[Any]:
    """The global constants of a function and its helpers, which become part of its code.

    They may come from a file without kernels, whose changes the cache would not notice.
    """
    constants: list[Any] = []
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, int | float | np.number):
            constants.append(value)
        elif isinstance(value, EnumType):
            constants.append(list(value))
        elif hasattr(value, "_fields"):  # a named tuple
            constants.append(value._fields)
        elif hasattr(value, "py_func") and value.py_func is not function:
            constants.append(_constants(value.py_func))
    return constants


class HelperCompiler(Compiler):
    """A ``pipeline_class`` for ``njit``, for a function that only compiled code calls.

    numba optimises every function and turns it into machine code, and then does both again
    inside each of its callers. This leaves the work to the kernel, which does it once.
    """

    def compile_extra(self, func: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = _HelperLibrary(codegen, func.__qualname__)
        return super().compile_extra(func)


class _HelperLibrary(JITCodeLibrary):
    """LLVM code that is linked into its callers, and never run by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        # numba calls library.codegen.set_env, to write into machine code that does not exist.
        return self

    def set_env(self, name: str, environment: Any) -> None:
        pass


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
