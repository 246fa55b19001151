"""Reads asciicast files, versions 2 and 3, a line at a time.

The first line of a cast is a JSON object with the terminal's size and colours. Each later line
is an event: ``[seconds, "o", text]`` for output, or ``[seconds, "r", "80x24"]`` for a new size.
"""

import codecs
import json
import os
import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from engine.base.errors import InputError, quoted
from tui.app.cast import cast_theme
from tui.base.endings import ending_of

MAX_COLUMNS = 1000
MAX_ROWS = 500
_MAX_LINE_BYTES = 2**24
_MAX_SECONDS = 10**9
_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")


class Size(NamedTuple):
    """The size of a terminal, in cells."""

    columns: int
    rows: int


class Theme(NamedTuple):
    """A terminal's colours, each as "#rrggbb"."""

    foreground: str
    background: str
    palette: tuple[str, ...]
    """The 8 named colours, which their 8 bright versions may follow."""


class Event(NamedTuple):
    """Output to the terminal, or its new size, at a time since the start."""

    line: int
    seconds: float
    output: str = ""
    size: Size | None = None


def is_cast(path: str) -> bool:
    """Whether a file is meant as a cast. No script begins with a brace, as every cast does."""
    path = os.path.expanduser(path)
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return False  # the reader of scripts says what is wrong with the name
    with open(path, "rb") as file:
        start = file.read(100).removeprefix(codecs.BOM_UTF8).lstrip()
    return start.startswith(b"{") or ending_of(path) == ".cast"


class Cast:
    """A cast in an open file. It is checked whole at once, but never kept in memory."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name = name
        self.cut_short = False
        """Whether the file ends in the middle of a line, as when its writer was killed."""
        self._file = file

        header = self._read_header()
        # Version 3 gives the time since the last event, and not since the start.
        self._times_are_intervals = header["version"] == 3
        self.first_size = self._header_size(header)
        self.theme = _theme_of(header)
        self._longest_pause = header.get("idle_time_limit")

        # A picture has one size, so it must hold the largest that the terminal ever had.
        columns, rows = self.first_size
        has_output = False
        self.seconds = 0.0
        for event in self.events():
            self.seconds = event.seconds
            if event.output:
                has_output = True
            if event.size:
                columns = max(columns, event.size.columns)
                rows = max(rows, event.size.rows)
        self.largest_size = Size(columns, rows)
        if not has_output:
            raise InputError(f"{quoted(name)} has no frame to draw")

    def error(self, line: int, reason: str) -> InputError:
        """The error for a line of the file."""
        return InputError(f"{quoted(self.name)}, line {line}: {reason}")

    def events(self) -> Iterator[Event]:
        """The events from the start. Keys and markers count only for the time that passes."""
        lines = self._lines()
        next(lines)  # the header
        recorded_time = 0.0
        shown_time = 0.0
        for number, line in lines:
            entry = _parse_json(line)
            if entry is None and not line.endswith(b"\n"):
                self.cut_short = True
                return
            if not _is_event(entry):
                raise self.error(number, 'expected an event, such as [1.5, "o", "text"]')
            time, kind, data = entry

            if self._times_are_intervals:
                pause = time
            else:
                pause = max(time - recorded_time, 0)
            recorded_time += pause
            if _is_seconds(self._longest_pause) and self._longest_pause:
                pause = min(pause, self._longest_pause)
            shown_time += pause

            if kind == "o":
                yield Event(number, shown_time, output=data)
            elif kind == "r":
                yield Event(number, shown_time, size=self._parse_size(number, data))
            else:
                yield Event(number, shown_time)

    def _lines(self) -> Iterator[tuple[int, bytes]]:
        """The numbered lines of the file, without blank lines and comments."""
        self._file.seek(0)
        number = 0
        while line := self._file.readline(_MAX_LINE_BYTES):
            number += 1
            if len(line) == _MAX_LINE_BYTES:
                raise self.error(number, f"the line is over {_MAX_LINE_BYTES // 2**20} MiB long")
            if line.strip() and not line.startswith(b"#"):
                yield number, line

    def _read_header(self) -> dict[str, Any]:
        _, line = next(self._lines(), (1, b""))
        header = _parse_json(line)
        if not isinstance(header, dict) or header.get("version") not in (2, 3):
            raise InputError(
                f"{quoted(self.name)} is not a cast: its first line is not the header of "
                "asciicast version 2 or 3"
            )
        return header

    def _header_size(self, header: dict[str, Any]) -> Size:
        terminal = header.get("term")
        if isinstance(terminal, dict):
            return self._parse_size(1, f"{terminal.get('cols')}x{terminal.get('rows')}")
        return self._parse_size(1, f"{header.get('width')}x{header.get('height')}")

    def _parse_size(self, line: int, text: str) -> Size:
        match = re.fullmatch(r"([1-9][0-9]{0,5})x([1-9][0-9]{0,5})", text)
        if match and int(match[1]) <= MAX_COLUMNS and int(match[2]) <= MAX_ROWS:
            return Size(columns=int(match[1]), rows=int(match[2]))
        raise self.error(
            line, f"the size must be from 1x1 to {MAX_COLUMNS}x{MAX_ROWS}, not {quoted(text)}"
        )


def _parse_json(line: bytes) -> Any:
    """The value on a line, or None if it is not JSON."""
    try:
        return json.loads(line.decode("utf-8-sig", errors="replace"))
    except (ValueError, RecursionError):
        return None


def _is_seconds(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value < _MAX_SECONDS


def _is_event(entry: object) -> bool:
    match entry:
        case [time, str(), str()]:
            return _is_seconds(time)
    return False


def _theme_of(header: dict[str, Any]) -> Theme:
    """The header's colours. They are optional, so the app's dark theme stands in for them."""
    terminal = header.get("term")
    if not isinstance(terminal, dict):
        terminal = header  # version 2 keeps the theme at the top
    match terminal.get("theme"):
        case {"fg": str(foreground), "bg": str(background), "palette": str(palette_text)}:
            palette = tuple(palette_text.split(":"))
            colours = (foreground, background, *palette)
            if len(palette) in (8, 16) and all(map(_COLOUR.fullmatch, colours)):
                return Theme(foreground, background, palette)
    default = cast_theme("dark")
    return Theme(default["fg"], default["bg"], tuple(default["palette"].split(":")))
