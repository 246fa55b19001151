"""Screens as asciicast v2.

A cast is made from what is on the screen, not from the bytes sent to the terminal. So it holds
no query or mouse mode that would upset a viewer's terminal, and nothing of the environment.
"""

import json
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from rich.color import Color
from rich.segment import Segment
from rich.style import Style

from engine.base.errors import InputError, os_reason, quoted
from engine.files.writing import check_writable
from tui.base.style import PALETTES, TerminalStyle

Screen = Sequence[Iterable[Segment]]
_ANSI = "#121316:#f06a30:#1fbf92:#e69f00:#3d8fd1:#dd8ab8:#56b4e9:#d7dadf"


class CastEncoder:
    """Turns screens into the lines of a cast; only rows that changed are written."""

    def __init__(self, terminal: TerminalStyle) -> None:
        self._look = terminal
        self._rows: list[str] = []
        self._size: tuple[int, int] | None = None

    def encode(self, seconds: float, screen: Screen) -> str:
        """The lines for a screen at a time. The first also gives the header."""
        lines = [list(row) for row in screen]
        size = (Segment.get_line_length(lines[0]) if lines else 0, len(lines))
        entries: list[object] = []
        if not all(size):
            return ""
        if self._size is None:
            palette = PALETTES[self._look.theme]
            theme = {"fg": palette["text"], "bg": palette["background"], "palette": _ANSI}
            entries.append({"version": 2, "width": size[0], "height": size[1], "theme": theme})
        elif size != self._size:
            entries.append([round(seconds, 3), "r", f"{size[0]}x{size[1]}"])
        output = ""
        if size != self._size:
            self._size, self._rows, output = size, [""] * size[1], "\x1b[?25l\x1b[2J"
        for at, line in enumerate(lines):
            row = "".join(_escape(style) + text for text, style, _ in Segment.simplify(line))
            if row != self._rows[at]:
                self._rows[at] = row
                output += f"\x1b[{at + 1};1H{row}\x1b[0m"
        entries += [[round(seconds, 3), "o", output]] * bool(output)
        return "".join(json.dumps(entry, ensure_ascii=False) + "\n" for entry in entries)

    def end(self, seconds: float) -> str:
        """The last line: it holds the final frame until then, and gives the cursor back."""
        return json.dumps([round(seconds, 3), "o", "\x1b[?25h"]) + "\n" if self._size else ""


class CastFile:
    """A live recording. Each frame is on disk at once, so a dropped link loses none."""

    def __init__(self, path: str, terminal: TerminalStyle) -> None:
        self.path = path
        self._encoder, self._begun = CastEncoder(terminal), time.monotonic()
        try:
            self._file = check_writable(path).open("x", encoding="utf-8")
        except OSError as error:
            raise self._failure(error) from None

    def add(self, screen: Screen) -> None:
        """Record the screen as it is now."""
        self._write(self._encoder.encode(time.monotonic() - self._begun, screen))

    def close(self) -> None:
        """Finish the cast."""
        self._write(self._encoder.end(time.monotonic() - self._begun))
        self._file.close()

    def _write(self, text: str) -> None:
        try:
            self._file.write(text)
            self._file.flush()
        except OSError as error:
            with suppress(OSError):
                self._file.close()
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> InputError:
        return InputError(f"cannot record to {quoted(self.path)}: {os_reason(error)}")


@lru_cache(maxsize=4096)
def _escape(style: Style | None) -> str:
    style = style or Style()
    codes = ["0", *["1"] * bool(style.bold), *["7"] * bool(style.reverse)]
    for colour, foreground in ((style.color, True), (style.bgcolor, False)):
        if isinstance(colour, Color) and not colour.is_default:
            codes += colour.get_ansi_codes(foreground)
    return f"\x1b[{';'.join(codes)}m"
