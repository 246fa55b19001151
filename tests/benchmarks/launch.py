"""The first launch, with an empty cache, against the baseline. It needs two idle cores."""

import tempfile

from tests.benchmarks.baseline import BASELINE, ROOT, baseline_tree, run_python
from tests.benchmarks.tools import Row, race

SWEEP = ("-m", "tui", "sweep", "--r=0.14", "--networks=2", "--threads=2")

# What the live view does before its spins first move.
FIRST_MOVE = """
from engine.recall.preview import Case, PreviewRun, RecallParams
from engine.recall.compile_jobs import LIVE_JOBS
from engine.kernels.ahead import start_compiling
start_compiling(LIVE_JOBS, 2)
run = PreviewRun(Case(RecallParams(), 1))
run.advance(1)
run.frame()
"""


def cold(tree, *arguments):
    def run():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
            run_python(tree, cache, *arguments)

    return run


def measure():
    with baseline_tree() as baseline, tempfile.TemporaryDirectory() as cache:
        before, now, preview = race(
            cold(baseline, *SWEEP), cold(ROOT, *SWEEP), cold(ROOT, "-c", FIRST_MOVE), rounds=3
        )
        yield Row(
            what=f"A first sweep, times {BASELINE}",
            value=now / before,
            comparison="<=",
            target=0.5,
            detail=f"{now:.1f} s against {before:.1f}",
        )
        yield Row(
            what="The preview's first frame, times that first sweep",
            value=preview / before,
            comparison="<=",
            target=0.15,
            detail=f"{preview:.2f} s",
        )
        before, now = race(
            lambda: run_python(baseline, cache, *SWEEP), lambda: run_python(ROOT, cache, *SWEEP)
        )
        yield Row(
            what=f"The same sweep from the cache, times {BASELINE}",
            value=now / before,
            comparison="<=",
            target=1,
            detail=f"{now:.2f} s against {before:.2f}",
        )
