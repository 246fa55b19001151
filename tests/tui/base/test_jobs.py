import threading

from tests.support import wait_until
from tui.base.jobs import ThreadJobRunner


def open_channel():
    gate = threading.Event()
    gate.set()
    return ThreadJobRunner(gate)


def test_a_stale_snapshot_never_appears():
    runner, begun, release, finish = open_channel(), *(threading.Event() for _ in range(3))

    def old(stop):
        yield "early"
        begun.set()
        release.wait()
        yield "late"

    def new(stop):
        begun.set()
        finish.wait()
        yield "new"

    runner.start(old)
    begun.wait()
    begun.clear()
    runner.start(new)
    release.set()
    begun.wait()
    assert runner.poll() is None
    finish.set()
    assert wait_until(runner.poll) == "new"
    assert runner.join(10)


def test_a_failure_is_kept_and_the_next_job_runs():
    runner = open_channel()
    runner.start(lambda stop: (1 / 0 for _ in "x"))
    assert "ZeroDivisionError" in wait_until(lambda: runner.failure)
    runner.start(lambda stop: (5 for _ in "x"))
    assert (wait_until(runner.poll), runner.failure) == (5, "")
