"""Shows in the open dialog how a file would be read, before anything is analysed."""

from __future__ import annotations

import os
from collections.abc import Generator
from functools import partial
from typing import TYPE_CHECKING

from engine.base.errors import Cancelled
from engine.files.options import AnyOptions, split_name
from engine.runtime.cancel import StopFlag
from tui.base.jobs import JobRunner, describe_failure
from tui.base.style import TerminalStyle
from tui.figures.lines import Line, wrap
from tui.labkit.file_account import account_lines

if TYPE_CHECKING:
    from engine.files.inspection import FileAccount

_LARGEST_PREVIEWED_MB = 30
"""An account takes a reading of the whole file, which merely passing over it should not cost."""


class FilePreview:
    """Reads one file at a time in the background."""

    def __init__(self, runner: JobRunner[FileAccount | str], *, series: bool) -> None:
        """With ``series``, files are read as time series."""
        self._runner = runner
        self._series = series
        self._file = ""
        self._shown: FileAccount | str = ""

    def look_at(self, file: str) -> None:
        """Start on another file. What is not a file of data shows nothing."""
        if file == self._file:
            return
        self._file = file
        self._runner.cancel()
        megabytes = _megabytes_of_data(file)
        if megabytes is None:
            self._shown = ""
        elif megabytes > _LARGEST_PREVIEWED_MB:
            self._shown = f"{megabytes:,.0f} MB is too much to preview. modtui inspect shows it."
        else:
            self._shown = "Reading…"
            self._runner.start(partial(self._inspect, file))

    def draw(self, width: int, terminal: TerminalStyle) -> list[Line]:
        """The account, or why there is none."""
        if (result := self._runner.poll()) is not None:
            self._shown = result
        if not self._shown:
            return []
        if isinstance(self._shown, str):
            return wrap(terminal, self._shown, width, "warn")
        return account_lines(self._shown, terminal, width)

    def _inspect(self, file: str, stop: StopFlag) -> Generator[FileAccount | str, None, None]:
        from engine.files.inspection import inspect_file  # slow to import, so not on the screen

        try:
            yield inspect_file(file, AnyOptions(), series=self._series, stop=stop)
        except Cancelled:
            raise
        except Exception as error:
            yield describe_failure(error)


def _megabytes_of_data(file: str) -> float | None:
    """None for settings, and for anything but an ordinary file."""
    try:
        path = os.path.expanduser(split_name(file)[0])
        if path.lower().endswith(".toml") or not os.path.isfile(path):
            return None
        return os.path.getsize(path) / 1e6
    except (OSError, ValueError):
        return None
