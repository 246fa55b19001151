"""Writes screens as asciicast v2, the format of the terminal recorder asciinema.

A cast is made from what is on the screen, not from the bytes sent to the terminal. So it holds
no query or mouse mode that would upset a viewer's terminal, and nothing of the environment.
"""

import json
import shlex
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from rich.segment import Segment
from rich.style import Style

from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.files.writing import check_writable
from tui.base.endings import ending_of, names_other_format
from tui.base.style import PALETTES, TerminalStyle

Screen = Sequence[Iterable[Segment]]

# Black, red, green, yellow, blue, magenta, cyan and white, for casts made with 16 colours.
_NAMED_COLOURS = {
    "dark": "#121316:#f06a30:#1fbf92:#e69f00:#3d8fd1:#dd8ab8:#56b4e9:#d7dadf",
    "light": "#23252a:#cc4a00:#008561:#b97800:#0072b2:#b5538a:#00808f:#fafaf9",
}
_HIDE_CURSOR = "\x1b[?25l"
_SHOW_CURSOR = "\x1b[?25h"
_CLEAR_SCREEN = "\x1b[2J"
_RESET_STYLE = "\x1b[0m"


def cast_theme(theme: str) -> dict[str, str]:
    """The colours of one of the app's themes, as the header of a cast gives them."""
    palette = PALETTES[theme]
    return {"fg": palette["text"], "bg": palette["background"], "palette": _NAMED_COLOURS[theme]}


def check_cast_name(path: str) -> None:
    """Refuse a name that a live recording could not be written to."""
    if names_other_format(path, ".cast"):
        raise InputError(
            f"{quoted(path)} must end in .cast: the app does not record {ending_of(path)}. "
            "Afterwards, modtui record X.cast --out X.gif makes a GIF"
        )
    check_writable(path)


def describe_cast(path: str) -> str:
    """Say that a cast was recorded, and how to convert it and play it."""
    # With ./ in front, a name is not taken for an option, or for the built-in tour.
    if path.startswith("-") or path == "tour":
        path = f"./{path}"
    cast = shlex.quote(path)
    gif = shlex.quote(path.removesuffix(".cast") + ".gif")
    return (
        f"Recorded {quoted(path)}. For a GIF, run: modtui record {cast} --out {gif} "
        f"(or play it with: asciinema play {cast})"
    )


class CastEncoder:
    """Turns screens into the lines of a cast. Only the rows that changed are written."""

    def __init__(self, terminal: TerminalStyle) -> None:
        self._theme = terminal.theme
        self._shown_rows: list[str] = []
        self._size: tuple[int, int] | None = None

    def encode(self, seconds: float, screen: Screen) -> bytes:
        """The lines that show a screen at a time. The first call also gives the header."""
        rows = [list(row) for row in screen]
        if not rows or not Segment.get_line_length(rows[0]):
            return b""  # the app has not been laid out yet
        size = (Segment.get_line_length(rows[0]), len(rows))

        lines = b""
        output = ""
        if size != self._size:
            lines += self._announce_size(seconds, *size)
            output += _HIDE_CURSOR + _CLEAR_SCREEN
            self._size = size
            self._shown_rows = [""] * len(rows)
        for index, segments in enumerate(rows):
            row = _styled_text(segments)
            if row != self._shown_rows[index]:
                self._shown_rows[index] = row
                move_to_row = f"\x1b[{index + 1};1H"
                output += move_to_row + row + _RESET_STYLE
        if output:
            lines += _event(seconds, "o", output)
        return lines

    def end(self, seconds: float) -> bytes:
        """The last line. It keeps the final frame up until then, and gives the cursor back."""
        if self._size is None:
            return b""
        return _event(seconds, "o", _SHOW_CURSOR)

    def _announce_size(self, seconds: float, columns: int, rows: int) -> bytes:
        if self._size is not None:
            return _event(seconds, "r", f"{columns}x{rows}")
        theme = cast_theme(self._theme)
        return _json_line({"version": 2, "width": columns, "height": rows, "theme": theme})


class CastFile:
    """A live recording. Each frame is on disk at once, so a dropped link loses none."""

    def __init__(self, path: str, terminal: TerminalStyle) -> None:
        self.path = path
        self._encoder = CastEncoder(terminal)
        self._start_time = time.monotonic()
        try:
            self._file = check_writable(path).open("xb")
        except OSError as error:
            raise self._failure(error) from None

    def add(self, screen: Screen) -> None:
        """Record the screen as it is now."""
        self._write(self._encoder.encode(time.monotonic() - self._start_time, screen))

    def close(self) -> None:
        """Finish the cast."""
        self._write(self._encoder.end(time.monotonic() - self._start_time))
        self._file.close()

    def _write(self, lines: bytes) -> None:
        try:
            self._file.write(lines)
            self._file.flush()
        except OSError as error:
            with suppress(OSError):
                self._file.close()
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> RunError:
        return RunError(f"cannot record to {quoted(self.path)}: {os_reason(error)}")


def _event(seconds: float, kind: str, data: str) -> bytes:
    return _json_line([round(seconds, 3), kind, data])


def _json_line(value: object) -> bytes:
    # The name of a user's file need not be valid Unicode, and may be on the screen.
    return (json.dumps(value, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def _styled_text(segments: list[Segment]) -> str:
    return "".join(_style_sequence(style) + text for text, style, _ in Segment.simplify(segments))


@lru_cache(maxsize=4096)
def _style_sequence(style: Style | None) -> str:
    """The escape sequence that resets the style, and then sets this one."""
    if style is None:
        return _RESET_STYLE
    codes = ["0"]
    if style.bold:
        codes.append("1")
    if style.reverse:
        codes.append("7")
    if style.color is not None and not style.color.is_default:
        codes += style.color.get_ansi_codes(foreground=True)
    if style.bgcolor is not None and not style.bgcolor.is_default:
        codes += style.bgcolor.get_ansi_codes(foreground=False)
    return f"\x1b[{';'.join(codes)}m"
