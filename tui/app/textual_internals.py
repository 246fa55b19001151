"""Every use of Textual's private names, so that an upgrade has one file to check.

Textual has no public way to read the finished screen, to lay it out on demand, or to replace
how its driver reads and writes. The tests of this module fail by name when one of these moves,
and ``pyproject.toml`` allows only the versions of Textual that they have passed on.
"""

from typing import Any

from textual._xterm_parser import XTermParser
from textual.app import App
from textual.driver import Driver
from textual.drivers.linux_driver import LinuxDriver
from textual.pilot import Pilot
from textual.strip import Strip


def screen_lines(app: App[Any]) -> list[Strip]:
    """What is on the screen now."""
    return app.screen._compositor.render_strips()


async def settle(app: App[Any], pilot: Pilot[Any]) -> None:
    """Wait until every change of style and layout has been applied."""
    # The first pass applies styles, and the second the sizes that follow from them.
    for _ in range(2):
        await pilot._wait_for_screen()
        app.screen._refresh_layout()


def driver_of(app: App[Any]) -> Driver | None:
    """The driver of a running app."""
    return app._driver


def new_key_parser() -> XTermParser:
    """A parser that turns text from the terminal into key and mouse events."""
    return XTermParser()


def redirect_output(driver: LinuxDriver, file: Any) -> None:
    """Make a driver that has not started yet write to another file."""
    driver._file = file


def queued_writes(driver: LinuxDriver) -> int:
    """How many pieces of output are still waiting to be written."""
    if driver._writer_thread is None:
        return 0
    return driver._writer_thread._queue.qsize()
