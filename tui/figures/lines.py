"""Lines of styled text, the form in which everything is drawn."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

from tui.base.style import TerminalStyle

Line = list[Segment]
Cell = tuple[str, Style | None]
"""One character and its style."""

_LARGEST_WITHOUT_EXPONENT = 1e9
_BETWEEN_ITEMS = " · "
_SHORTEST_CUT_NAME = 10


@dataclass(frozen=True)
class Drawing:
    """Lines, and what lies under a click on them."""

    lines: list[Line]
    locate: Callable[[int, int], float | None] = lambda column, row: None
    """The value or the index that a cell stands for, if any."""
    note: str = ""
    """What had to be left out. It is written on the panel's frame."""
    table_rows: range | None = None
    """The rows that are in view, if there is a table."""


def span(terminal: TerminalStyle, text: str, role: str | Style = "text") -> Segment:
    """Any text, made safe, in one style."""
    if isinstance(role, str):
        role = terminal.style_for(role)
    return Segment(terminal.text(text), role)


def width_of(line: Line) -> int:
    """The columns that a line takes."""
    return Segment.get_line_length(line)


def fit(line: Line, width: int) -> Line:
    """The line, padded or cut to a width."""
    return Segment.adjust_line_length(line, max(width, 0))


def shorten(terminal: TerminalStyle, text: str, width: int) -> str:
    """Safe text of at most a width, ending in an ellipsis if it was cut."""
    text = terminal.text(text)
    if cell_len(text) <= width:
        return text
    if width <= 0:
        return ""
    return set_cell_size(text, width - 1) + _ellipsis(terminal)


def shorten_items(terminal: TerminalStyle, text: str, width: int) -> str:
    """Like `shorten`, for items with " · " between them. The last ones are left out whole."""
    items = text.split(_BETWEEN_ITEMS)
    while len(items) > 1 and cell_len(terminal.text(_BETWEEN_ITEMS.join(items))) > width:
        last = items.pop()
        start = _BETWEEN_ITEMS.join(items) + _BETWEEN_ITEMS
        # One long word is a name, such as a file's. Its start is better than nothing.
        if " " not in last and width - cell_len(terminal.text(start)) >= _SHORTEST_CUT_NAME:
            return shorten(terminal, start + last, width)
    return shorten_words(terminal, _BETWEEN_ITEMS.join(items), width)


def shorten_words(terminal: TerminalStyle, text: str, width: int) -> str:
    """Like `shorten`, but it cuts between words, so that no number loses its last digits."""
    text = terminal.text(text)
    if cell_len(text) <= width:
        return text
    whole_words = set_cell_size(text, max(width, 0)).rstrip(" ")
    if not text[len(whole_words) :].startswith(" ") or cell_len(whole_words) == width:
        whole_words = whole_words.rpartition(" ")[0]
    if not whole_words:
        return shorten(terminal, text, width)
    return whole_words.rstrip(" ,;:") + _ellipsis(terminal)


def _ellipsis(terminal: TerminalStyle) -> str:
    return "~" if terminal.ascii else "…"


def blank(width: int) -> Segment:
    """Spaces."""
    return Segment(" " * width)


def empty_lines(count: int) -> list[Line]:
    """Lines with nothing on them."""
    return [[] for _ in range(count)]


def from_cells(cells: Iterable[Cell]) -> Line:
    """Join neighbouring cells of one style."""
    line = []
    for style, run in groupby(cells, key=itemgetter(1)):
        line.append(Segment("".join(text for text, _ in run), style))
    return line


def wrap(terminal: TerminalStyle, text: str, width: int, role: str = "text") -> list[Line]:
    """Paragraphs, broken into lines."""
    style = terminal.style_for(role)
    lines = []
    for paragraph in text.split("\n"):
        # No-break spaces keep a number on one line with its error.
        glued = terminal.text(paragraph).replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}")
        for piece in textwrap.wrap(glued, max(width, 1)) or [""]:
            lines.append([Segment(piece.replace("\N{NO-BREAK SPACE}", " "), style)])
    return lines


def flow(items: Sequence[Line], width: int, gap: int = 2) -> list[Line]:
    """Items side by side, on as many lines as they need."""
    lines: list[Line] = []
    for item in items:
        if lines and width_of(lines[-1]) + gap + width_of(item) <= width:
            lines[-1] += [blank(gap), *item]
        else:
            lines.append(list(item))
    return lines


def number(value: object, digits: int = 4) -> str:
    """A value for a table: a dash if it is undefined."""
    if value is None:
        return "–"
    if not isinstance(value, float):
        return str(value)
    if not math.isfinite(value):
        return "–"
    if 10**digits <= abs(value) < _LARGEST_WITHOUT_EXPONENT:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"
