import ast
import subprocess
import sys
from pathlib import Path

import engine


def names_for_type_checkers():
    tree = ast.parse(Path(engine.__file__).read_text())
    block = next(node for node in tree.body if isinstance(node, ast.If))
    assert ast.unparse(block.test) == "TYPE_CHECKING"
    homes = {}
    for statement in block.body:
        for alias in statement.names:
            homes[alias.asname] = statement.module.removeprefix("engine.")
    return homes


def test_type_checkers_see_the_same_names_as_python():
    assert names_for_type_checkers() == engine._HOMES
    assert Path(engine.__file__).with_name("py.typed").exists()


def test_importing_the_package_loads_nothing_slow():
    code = "import engine, sys; print({'numpy', 'numba', 'scipy'} & set(sys.modules))"
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert process.stdout == "set()\n"
