"""Compiling ahead of use, in helper processes."""

import os
import re
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import pytest

from engine.api.compiling import all_compile_jobs
from engine.base.errors import Cancelled
from engine.kernels import ahead, cache
from engine.kernels.job import CompileJob
from engine.runtime.cancel import StopFlag
from tui.cli import warm

ROOT = Path(__file__).parents[3]

# Runs the jobs of the Recall tab, and prints the kernels that the real work asks for besides.
LEFT_OUT = """
from engine.kernels.cache import requested_kernels
from engine.recall.compile_jobs import LIVE_JOBS
from engine.recall.frame import Case
from engine.recall.live import LiveRun
from engine.recall.model import RECALL

for job in LIVE_JOBS:
    job.run()
declared = set(requested_kernels)
RECALL.run(RECALL.params(), 1, 0)
LiveRun(Case(RECALL.params(), 1)).advance(8)
print(sorted(requested_kernels - declared))
"""


def store_a_kernel():
    cache.requested_kernels.add("a.kernel")
    cache.write_entry("a.kernel", b"code")


def wait_for_the_test():
    deadline = time.monotonic() + 60
    while not Path("go").exists() and time.monotonic() < deadline:
        time.sleep(0.01)


def fail():
    raise ValueError("no such type")


QUICK = CompileJob("quick", store_a_kernel, seconds=1)
HELD_UP = CompileJob("held up", wait_for_the_test, seconds=3)
FAILING = CompileJob("failing", fail, seconds=1)


@pytest.fixture(autouse=True)
def _two_cores_and_these_jobs(monkeypatch):
    monkeypatch.setattr(ahead, "usable_cores", lambda: 2)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)


def test_jobs_run_side_by_side_report_progress_and_outlast_a_stop(own_cache):
    jobs = (HELD_UP, QUICK)
    slow, quick = ahead.start_compiling(jobs)
    quick.result(timeout=60)
    assert ahead.compile_progress() == (1, 2, 0.25, ("held up",))
    assert not ahead.kernels_ready(jobs)

    stop = StopFlag()
    stop.set()
    with pytest.raises(Cancelled):
        ahead.wait_for_kernels(jobs, processes=2, stop=stop)
    Path("go").touch()
    ahead.wait_for_kernels(jobs, processes=2)
    assert slow.result() is None
    assert ahead.compile_progress() is None


def test_a_single_thread_starts_no_helper(own_cache):
    ahead.wait_for_kernels((QUICK, FAILING), processes=1)
    assert not ahead.is_compiled(QUICK)


def test_warm_compiles_what_is_missing_or_damaged(own_cache, cli, monkeypatch):
    monkeypatch.setattr(warm, "all_compile_jobs", lambda: [QUICK])
    assert not cli.json("warm")["already_compiled"]
    assert cli.json("warm")["already_compiled"]
    (cache.kernel_folder() / "a.kernel").write_bytes(bytes(40))
    monkeypatch.setattr(ahead, "_futures", {})  # as in a new process
    assert not cli.json("warm")["already_compiled"]
    assert cache.read_entry("a.kernel") == b"code"


def test_warm_fails_in_one_line(own_cache, cli, monkeypatch):
    monkeypatch.setattr(warm, "all_compile_jobs", lambda: [FAILING])
    outcome = cli("warm")
    assert outcome.status == 1
    assert "no such type" in outcome.err

    monkeypatch.setattr(warm, "all_compile_jobs", lambda: [QUICK])
    monkeypatch.setattr(cache, "has_room", lambda size: False)
    outcome = cli("warm")
    assert outcome.status == 1
    assert "could not be saved" in outcome.err


def test_the_jobs_reach_every_kernel():
    """If this fails, add the kernel to a job in its package's compile_jobs.py."""
    program = f"from {__name__} import kernels_without_a_job as find; print(find())"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n"


def kernels_without_a_job():
    for job in all_compile_jobs():
        job.run()
    missed = []
    for path in (ROOT / "engine").rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(), re.MULTILINE):
            if not getattr(import_module(module), name).signatures:
                missed.append(f"{module}.{name}")
    return missed


def test_the_made_up_inputs_have_the_types_of_a_real_run():
    assert subprocess.check_output([sys.executable, "-c", LEFT_OUT], text=True) == "[]\n"
