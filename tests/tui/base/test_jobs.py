import threading

from tests.support import wait_until
from tui.base.jobs import ThreadJobRunner


def open_runner():
    gate = threading.Event()
    gate.set()
    return ThreadJobRunner(gate)


def test_a_stale_snapshot_never_appears():
    runner = open_runner()
    begun = threading.Event()
    release = threading.Event()
    finish = threading.Event()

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
    def failing(stop):
        yield 1 / 0

    def working(stop):
        yield 5

    runner = open_runner()
    runner.start(failing)
    assert "ZeroDivisionError" in wait_until(lambda: runner.failure)
    runner.start(working)
    assert wait_until(runner.poll) == 5
    assert runner.failure == ""
