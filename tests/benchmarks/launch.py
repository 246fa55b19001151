"""The first launch and later ones, against the baseline. It needs two idle cores."""

import re
import statistics
import sys
import tempfile
import time

from tests.benchmarks.baseline import BASELINE, ROOT, baseline_tree, run_python
from tests.benchmarks.tools import Row, race
from tests.support import Terminal

SWEEP = ("-m", "tui", "sweep", "--r=0.14", "--networks=2", "--threads=2")
SPINS_MOVE = "· step [1-9]".encode()  # a slow frame can skip a step
CURVE_IS_DRAWN = b"starts/s"  # the status line has a rate once there are points
LONGEST_WAIT = 120


def cold_sweep(tree):
    def run():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            run_python(tree, cache, *SWEEP)

    return run


def seconds_until(sign, tree, cache):
    """From the start of the real app until it has sent text that matches a pattern."""
    environment = {
        "PYTHONPATH": str(tree),
        "NUMBA_CACHE_DIR": cache,
        "XDG_STATE_HOME": tempfile.mkdtemp(dir="."),  # so that no earlier session is offered
        "LC_ALL": "C.UTF-8",
    }
    words = ("-P", "-m", "tui", "--threads=2")
    with Terminal(*words, size=(120, 40), program=sys.executable, **environment) as terminal:
        while not re.search(sign, terminal.raw):
            terminal.read(0.005, emulate=False)
            assert time.monotonic() < terminal.begun + LONGEST_WAIT, sign
        return time.monotonic() - terminal.begun


def ratio_row(what, now, before, target):
    detail = f"{now:.2f} s against {before:.2f}"
    return Row(f"{what}, times {BASELINE}", now / before, "<=", target, detail)


def measure():
    with baseline_tree() as baseline, tempfile.TemporaryDirectory() as cache:
        before, now = race(cold_sweep(baseline), cold_sweep(ROOT), rounds=3)
        yield ratio_row("A sweep with an empty cache", now, before, target=0.5)
        yield from app_rows(baseline, cache)


def app_rows(baseline, cache):
    before = seconds_until(SPINS_MOVE, baseline, cache)
    now = seconds_until(SPINS_MOVE, ROOT, cache)
    yield ratio_row("Spins move with an empty cache", now, before, target=0.15)

    run_python(baseline, cache, *SWEEP, "--watch=1:1")
    run_python(ROOT, cache, "-m", "tui", "warm")
    times_before = []
    times_now = []
    for _ in range(5):
        times_before.append(seconds_until(CURVE_IS_DRAWN, baseline, cache))
        times_now.append(seconds_until(CURVE_IS_DRAWN, ROOT, cache))
    before = statistics.median(times_before)
    now = statistics.median(times_now)
    yield ratio_row("The first curve with a full cache", now, before, target=0.7)
