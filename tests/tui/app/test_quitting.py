import threading

import pytest

from engine.base.errors import RunError
from tui.app.actions import new_session
from tui.base.style import TerminalStyle
from tui.labkit.host import WRITING


@pytest.mark.parametrize("write_fails", [False, True])
def test_q_waits_for_a_file_and_stays_if_it_cannot_be_written(write_fails):
    may_write = threading.Event()
    written = []

    def write(_context):
        may_write.wait()
        if write_fails:
            raise RunError("the disk is full")
        return "figure.pdf"

    session = new_session(TerminalStyle(), 1, "modules")
    session.awake.set()
    try:
        session.run_in_background(WRITING, write, written.append)
        session.key("q")
        session.tick(0)
        assert not session.finished

        may_write.set()
        while session.background_tasks:
            session.tick(0)
        assert session.finished != write_fails
        assert bool(written) != write_fails
        assert ("disk is full" in session.notice) == write_fails
    finally:
        may_write.set()
        session.stop(10)
