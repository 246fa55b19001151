"""Each test names a private part of Textual. If one fails, mend `tui.app.textual_internals`."""

import inspect
import sys
from queue import Queue

from textual import events
from textual.drivers._writer_thread import WriterThread
from textual.drivers.linux_driver import LinuxDriver

from tests.support import stage
from tui.app import textual_internals


async def test_the_compositor_gives_the_screen_once_the_layout_has_settled():
    async with stage() as s:
        await s.pilot.resize_terminal(90, 30)
        await textual_internals.settle(s.app, s.pilot)
        lines = textual_internals.screen_lines(s.app)
        assert [line.cell_length for line in lines] == [90] * 30


async def test_a_running_app_has_a_driver():
    async with stage() as s:
        assert textual_internals.driver_of(s.app) is not None


def test_the_key_parser_turns_text_into_events():
    (event,) = textual_internals.new_key_parser().feed("\x1b[A")
    assert isinstance(event, events.Key)
    assert event.key == "up"


def test_the_driver_hands_its_file_to_its_writer_thread():
    source = inspect.getsource(LinuxDriver.start_application_mode)
    assert "self._writer_thread = WriterThread(self._file)" in source


def test_the_writer_thread_keeps_its_output_in_a_queue():
    assert isinstance(WriterThread(sys.stdout)._queue, Queue)
