"""Each use of numba's private parts, by itself.

If one of these fails after an upgrade of numba, adapt engine/kernels/numba_internals.py. Its
cache is tested in test_cache.py.
"""

import re
import tomllib
from importlib.metadata import version
from pathlib import Path

import numba
import numpy as np
import pytest
from numba import types
from numba.extending import intrinsic

from engine.kernels import numba_internals, status

ROOT = Path(__file__).parents[3]


def add_one(number):
    return number + 1


def llvm_of(options):
    compiled = numba.njit(add_one, **options)
    compiled.compile("(int64,)")
    return compiled.inspect_llvm(compiled.signatures[0])


@pytest.mark.parametrize("package", ["numba", "llvmlite"])
def test_the_bounds_allow_only_the_release_that_these_tests_run_on(package):
    major, minor = map(int, version(package).split(".")[:2])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert f"{package}>={major}.{minor},<{major}.{minor + 1}" in project["dependencies"]


def test_no_other_module_uses_private_parts():
    private = re.compile(r"numba\.(core|config|np|cpython)\b|\._cache\b|\b_nrt\b|_wrapper\b")
    users = [
        path.name
        for path in (ROOT / "engine").rglob("*.py")
        if "numba" in path.read_text() and private.search(path.read_text())
    ]
    assert users == ["numba_internals.py"]


def test_the_options_leave_out_the_entry_points():
    usual = llvm_of({})
    assert "@cfunc." in usual
    assert "cpython" in usual
    bare = llvm_of(numba_internals.NO_C_WRAPPER | numba_internals.NO_PYTHON_WRAPPER)
    assert "@cfunc." not in bare, "numba ignores NO_C_WRAPPER"
    assert "cpython" not in bare, "numba ignores NO_PYTHON_WRAPPER"


def test_the_option_turns_reference_counts_off():
    def counts_references(options):
        compiled = numba.njit(lambda array: array, **options)
        compiled(np.zeros(1))
        return "NRT_incref" in compiled.inspect_llvm(compiled.signatures[0])

    assert counts_references({})
    assert not counts_references(numba_internals.NO_REFERENCE_COUNTS), "numba ignores the option"


def test_cpu_features_have_signs():
    features = numba_internals.cpu_features()
    assert all(feature[0] in "+-" for feature in features if feature)


def test_a_helper_gets_no_machine_code_of_its_own_but_runs_inside_its_caller():
    helper = numba.njit(
        add_one,
        pipeline_class=numba_internals.HelperCompiler,
        **numba_internals.NO_C_WRAPPER,
        **numba_internals.NO_PYTHON_WRAPPER,
    )
    assert numba.njit(lambda number: helper(number))(1) == 2
    (result,) = helper.overloads.values()
    engine = result.target_context.codegen()._engine
    assert not engine.is_symbol_defined(result.fndesc.mangled_name), "numba compiled the helper"


def test_a_compilation_is_noticed():
    import engine.kernels.jit  # noqa: F401 (it starts the watching)

    seen = []

    @intrinsic
    def look(typing_context):
        seen.append(status.compiling())
        return types.int64(), lambda context, *_: context.get_constant(types.int64, 0)

    numba.njit(lambda: look())()
    assert set(seen) == {True}, "numba no longer sends the event numba:compile"
    assert not status.compiling()


def test_tuples_are_unpacked_and_llvm_functions_are_called():
    @intrinsic
    def larger(typing_context, pair):
        def emit(context, builder, signature, args):
            items = numba_internals.emit_unpack_tuple(builder, args[0])
            return numba_internals.emit_llvm_call(builder, "llvm.smax.i64", items[0].type, items)

        return types.int64(pair), emit

    assert numba.njit(lambda a, b: larger((a, b)))(3, 8) == 8
