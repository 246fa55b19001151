import threading

from tests.support import wait_until
from tui.base.jobs import ThreadChannel


def open_channel():
    gate = threading.Event()
    gate.set()
    return ThreadChannel(gate)


def test_a_stale_snapshot_never_appears():
    channel, begun, release, finish = open_channel(), *(threading.Event() for _ in range(3))

    def old(stop):
        yield "early"
        begun.set()
        release.wait()
        yield "late"

    def new(stop):
        begun.set()
        finish.wait()
        yield "new"

    channel.start(old)
    begun.wait()
    begun.clear()
    channel.start(new)
    release.set()
    begun.wait()
    assert channel.poll() is None
    finish.set()
    assert wait_until(channel.poll) == "new"
    assert channel.join(10)


def test_a_failure_is_kept_and_the_next_job_runs():
    channel = open_channel()
    channel.start(lambda stop: (1 / 0 for _ in "x"))
    assert "ZeroDivisionError" in wait_until(lambda: channel.failure)
    channel.start(lambda stop: (5 for _ in "x"))
    assert (wait_until(channel.poll), channel.failure) == (5, "")
