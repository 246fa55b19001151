"""Lines of styled text, the form in which everything is drawn."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

from tui.base.style import TerminalStyle

Line = list[Segment]
Cell = tuple[str, Style | None]


@dataclass(frozen=True)
class Drawing:
    """Lines, and what lies under a click on them."""

    lines: list[Line]
    locate: Callable[[int, int], float | None] = lambda column, row: None
    note: str = ""
    """What had to be left out, for the frame."""


def span(terminal: TerminalStyle, text: str, role: str | Style = "text") -> Segment:
    """Any text, made safe, in one style."""
    return Segment(terminal.text(text), terminal.style_for(role) if isinstance(role, str) else role)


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
    return set_cell_size(text, width - 1) + ("~" if terminal.ascii else "…") if width > 0 else ""


def blank(width: int) -> Segment:
    """Spaces."""
    return Segment(" " * width)


def from_cells(cells: Iterable[Cell]) -> Line:
    """Join neighbouring cells of one style."""
    return [
        Segment("".join(text for text, _ in run), style)
        for style, run in groupby(cells, key=lambda cell: cell[1])
    ]


def wrap(terminal: TerminalStyle, text: str, width: int, role: str = "text") -> list[Line]:
    """Paragraphs, broken into lines."""
    return [
        [Segment(line, terminal.style_for(role))]
        for paragraph in text.split("\n")
        for line in textwrap.wrap(terminal.text(paragraph), max(width, 1)) or [""]
    ]


def flow(items: Sequence[Line], width: int, gap: int = 2) -> list[Line]:
    """Items side by side, on as many lines as they need."""
    lines: list[Line] = []
    for item in items:
        if lines and width_of(lines[-1]) + gap + width_of(item) <= width:
            lines[-1] += [blank(gap), *item]
        else:
            lines.append(list(item))
    return lines


def spaced_labels(labels: Iterable[tuple[int, str]], width: int) -> tuple[str, list[int]]:
    """A row of labels centred on their columns, and the columns of those that had room."""
    row, placed = [" "] * width, []
    for column, label in labels:
        first = max(0, min(column - (len(label) - 1) // 2, width - len(label)))
        if (
            len(label) <= width
            and not "".join(row[max(first - 1, 0) : first + len(label) + 1]).strip()
        ):
            row[first : first + len(label)] = label
            placed.append(column)
    return "".join(row), placed


def number(value: object, digits: int = 4) -> str:
    """A value for a table: a dash if it is undefined."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "–"
    if isinstance(value, float):
        return f"{value:.0f}" if 10**digits <= abs(value) < 1e9 else f"{value:.{digits}g}"
    return str(value)
