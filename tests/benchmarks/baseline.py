"""Runs a Python program on today's code and on an earlier commit, for ratios between the two."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
BASELINE = "e963767"


@contextmanager
def baseline_tree():
    """A folder with the source of the baseline, taken from the history of this clone."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", BASELINE, "engine", "tui"], cwd=ROOT)
        subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)
        # An installed package has its byte code, so neither side should pay for that.
        for tree in (Path(folder), ROOT):
            run_python(tree, folder, "-m", "compileall", "-q", tree / "engine", tree / "tui")
        yield Path(folder)


def run_python(tree, cache, *arguments, **variables):
    """The output of Python, run on the source in ``tree`` with a cache folder of its own."""
    environment = os.environ | variables | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout
