"""Draws a `Table`. A number is never cut: a column that does not fit is left out, and named."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment

from engine.base.statistics import Estimate
from tui.base.style import TerminalStyle
from tui.figures.kinds import Table
from tui.figures.lines import Drawing, Line, number, shorten, span

_GAP = 2
_LEAST_NAME = 20


def draw_table(figure: Table, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The rows that fit, around the chosen one. A click gives a row's number."""
    count = len(figure.rows)
    room = max(height - 1 - (count >= height), 1)
    wanted = figure.first if figure.chosen is None else figure.chosen - room // 2
    first = max(0, min(wanted, count - room))
    columns = zip(figure.columns, *figure.rows[first : first + room], strict=True)
    texts = zip(*map(_column_texts, columns), strict=True)
    cells = [[shorten(terminal, text, max(12, width * 2 // 3)) for text in row] for row in texts]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    if figure.terse and sum(widths) + len(widths) > width:
        rows = [
            [round(c.value, 2) if isinstance(c, Estimate) else c for c in r] for r in figure.rows
        ]
        drawing = draw_table(replace(figure, rows=rows, terse=False), width, height, terminal)
        return replace(drawing, note="e exports the errors")
    gap = _GAP if sum(widths) + _GAP * (len(widths) - 1) <= width else 1
    kept = len(widths)
    excess = sum(widths) + gap * (kept - 1) - width
    if excess > 0 and figure.text_columns and widths[0] > _LEAST_NAME:  # a name may be cut
        widths[0] = max(widths[0] - excess, _LEAST_NAME)
        cells = [[shorten(terminal, row[0], widths[0]), *row[1:]] for row in cells]
    while kept > 1 and sum(widths[:kept]) + gap * (kept - 1) > width:
        kept -= 1
    if kept < len(widths) and count == room == height - 1 > 1:  # the note needs a line
        return draw_table(figure, width, height - 1, terminal)
    lines: list[Line] = []
    for at, row in enumerate(cells, first - 1):
        text = (" " * gap).join(
            set_cell_size(cell, size)
            if column < figure.text_columns
            else " " * (size - cell_len(cell)) + cell
            for column, (cell, size) in enumerate(zip(row, widths[:kept], strict=False))
        )
        role = "bold" if at < first else "chosen" if at == figure.chosen else "text"
        lines.append([Segment(text, terminal.style_for(role))])
    notes = [f"rows {first + 1:,}–{min(first + room, count):,} of {count:,}"] * (count > room)
    notes += [f"no room for {', '.join(figure.columns[kept:])}"] * (kept < len(widths))
    if notes:
        lines.append([span(terminal, shorten(terminal, " · ".join(notes), width), "dim")])
    return Drawing(lines, lambda _, row: first + row - 1 if 0 < row < len(cells) else None)


def _column_texts(values: Sequence[object]) -> list[str]:
    """Fractions get equally many decimals, so that their points line up."""
    texts = [number(value) for value in values]
    plain = [
        at
        for at, v in enumerate(values)
        if isinstance(v, float) and re.fullmatch(r"-?[\d.]+", texts[at])
    ]
    places = max((len(texts[at].partition(".")[2]) for at in plain), default=0)
    for at in plain:
        texts[at] = f"{values[at]:.{places}f}"
    return texts
