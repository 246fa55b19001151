"""Shows on stderr how far a command's work is."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple, Self

from rich.console import Console
from rich.progress import BarColumn, Progress, ProgressColumn, TextColumn

from engine.kernels.ahead import compile_progress
from engine.kernels.status import compiling

_BAR_SECONDS = 0.1
_FIRST_LOG_SECONDS = 2  # a short command then leaves no line in a log
_LOG_SECONDS = 30
_PLAIN_BAR_WIDTH = 30


class _Start(NamedTuple):
    """The moment from which the speed is measured."""

    time: float
    done: int


class ProgressMeter:
    """A progress bar with the time left; in a log file, a line now and then."""

    def __init__(
        self, console: Console | None, log: Callable[[str], None], *, plain: bool = False
    ) -> None:
        """Draw a bar on the console, in ASCII if ``plain``. Without a console, call ``log``."""
        self._log = log
        self._plain = plain
        self._stage = ""
        self._start: _Start | None = None
        self._due = time.monotonic() + _FIRST_LOG_SECONDS
        self._bar: Progress | None = None
        if console:
            columns: list[ProgressColumn] = [TextColumn("{task.description}", markup=False)]
            if not plain:
                columns.insert(0, BarColumn())
            self._bar = Progress(*columns, console=console, transient=True, auto_refresh=False)
            self._task = self._bar.add_task("")
            self._due = -math.inf

    def __enter__(self) -> Self:
        if self._bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            with suppress(OSError):  # a lost terminal must not end the work
                self._bar.stop()

    def report(self, stage: str, done: int, total: int) -> None:
        """Show how far one of several stages is, unless that has just been shown."""
        started_again = self._start is not None and done < self._start.done
        if stage != self._stage or started_again:
            self._stage = stage
            self._start = None
        now = time.monotonic()
        if now < self._due:
            return
        words = self._words(now, done, total)
        if self._bar is None:
            self._log(words)
            self._due = now + _LOG_SECONDS
            return
        if self._plain:
            filled = "#" * (_PLAIN_BAR_WIDTH * done // max(total, 1))
            words = f"[{filled:<{_PLAIN_BAR_WIDTH}}] {words}"
        with suppress(OSError):
            self._bar.update(
                self._task, completed=done, total=total, description=words, refresh=True
            )
        self._due = now + _BAR_SECONDS

    def _words(self, now: float, done: int, total: int) -> str:
        words = f"{done:,} of {total:,} {self._stage}"
        if compiling() or compile_progress() is not None:
            # Compiling says nothing about the speed of the work, so that is measured afterwards.
            self._start = _Start(now, done)
            return f"{words}, compiling kernels (first use only)"
        if self._start is None:
            self._start = _Start(now, done)
        if done <= self._start.done:
            return words
        seconds_per_unit = (now - self._start.time) / (done - self._start.done)
        minutes, seconds = divmod(round(seconds_per_unit * (total - done)), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{words}, {hours}:{minutes:02}:{seconds:02} left"
