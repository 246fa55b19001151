"""Draws a `Table`. A number is never cut: a column that does not fit is left out, and named."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

from engine.base.statistics import Estimate
from tui.base.style import TerminalStyle
from tui.figures.kinds import Table
from tui.figures.lines import Drawing, Line, number, shorten, span
from tui.figures.swatches import (
    draw_swatch_columns,
    fitting_row_height,
    swatch_columns,
    taller,
    text_width,
)

_WIDE_GAP = 2
_NARROW_GAP = 1
_SHORTEST_NAME = 20
_ROWS_MEASURED = 10
_SHORTEST_CELL = 12
_LOW_TABLE = 8
"""On fewer lines than this, the numbers of the rows in view go on the panel's border."""
_PLAIN_DECIMAL = re.compile(r"-?[\d.]+")


def draw_table(
    table: Table, width: int, height: int, terminal: TerminalStyle, *, keeps_last_line: bool = False
) -> Drawing:
    """The headings and the rows that fit. A click gives a row's index.

    With ``keeps_last_line`` no row goes on the last line, which is left for a note.
    """
    if len(table.rows) >= height >= _LOW_TABLE:
        keeps_last_line = True  # for the note that says which rows these are
    shown = _rows_in_view(table, height - 2 if keeps_last_line else height - 1)
    columns = _column_texts(table, shown, width, terminal)
    widths = [max(map(cell_len, column)) for column in columns]
    swatches = swatch_columns(table.rows[shown.start : shown.stop])
    for index, column in swatches.items():
        widths[index] = text_width(column, terminal) + 1  # the heading is cut to suit
    if table.terse and _total_width(widths, _NARROW_GAP) >= width:
        drawing = draw_table(_without_errors(table), width, height, terminal)
        note = " · ".join(filter(None, (drawing.note, "e exports the errors")))
        return replace(drawing, note=note)

    excess = _total_width(widths, _NARROW_GAP) - width
    # Unlike a number, a long name may be cut to make room.
    if excess > 0 and table.text_columns and widths[0] > _SHORTEST_NAME:
        widths[0] = max(widths[0] - excess, _SHORTEST_NAME)
        columns[0] = [shorten(terminal, text, widths[0]) for text in columns[0]]
    while len(widths) > 1 and _total_width(widths, _NARROW_GAP) > width:
        widths.pop()
    left_out = table.columns[len(widths) :]
    if left_out and len(shown) == height - 1 > 1 and not keeps_last_line:
        # The rows fill the height, but the note needs a line too.
        return draw_table(table, width, height, terminal, keeps_last_line=True)

    styles = [terminal.style_for("bold")]
    for index in shown:
        styles.append(terminal.style_for("chosen" if index == table.chosen else "text"))
    cells = _aligned_columns(columns, widths, table.text_columns, styles)
    in_sight = {index: column for index, column in swatches.items() if index < len(widths)}
    spare = max(width - _total_width(widths, _NARROW_GAP), 0)
    for index, drawn in draw_swatch_columns(table.columns, in_sight, spare, terminal).items():
        cells[index] = drawn
    rows = zip(*cells, strict=True)
    # Pictures have more use for the spare room than gaps have.
    gaps = _gaps(len(widths) - 1, 0 if swatches else spare)
    lines = [_joined(row, gaps, style) for row, style in zip(rows, styles, strict=True)]
    note = _note(table, shown, left_out)
    border_note = ""
    if len(lines) >= height:
        border_note = note
        note = ""
    row_height = 1
    if swatches:
        row_height = fitting_row_height(len(shown), height - 1 - bool(note), terminal)
        lines = [lines[0], *chain.from_iterable(taller(row, row_height) for row in lines[1:])]
    if note:
        lines.append([span(terminal, shorten(terminal, note, width), "dim")])

    def locate(column: int, row: int) -> float | None:
        if 0 < row <= len(shown) * row_height:
            return shown[(row - 1) // row_height]
        return None

    return Drawing(lines, locate, border_note, table_rows=shown)


def table_width(table: Table) -> int:
    """The columns that the headings and the first rows need."""
    columns = zip(table.columns, *table.rows[:_ROWS_MEASURED], strict=True)
    widths = [max(map(cell_len, formatted_cells(values))) for values in columns]
    return _total_width(widths, _WIDE_GAP)


def _gaps(count: int, spare: int) -> list[int]:
    """As many wide gaps as there is room for. They go to the right, where the numbers are."""
    wide = min(spare // (_WIDE_GAP - _NARROW_GAP), count)
    return [_NARROW_GAP] * (count - wide) + [_WIDE_GAP] * wide


def _rows_in_view(table: Table, room: int) -> range:
    count = len(table.rows)
    room = max(room, 1)
    first = table.first or 0
    if table.first is None and table.chosen is not None:
        first = table.chosen - room // 2
    first = max(0, min(first, count - room))
    return range(first, min(first + room, count))


def _column_texts(
    table: Table, shown: range, width: int, terminal: TerminalStyle
) -> list[list[str]]:
    """For each column, its heading and then its cells."""
    longest = max(_SHORTEST_CELL, width * 2 // 3)
    columns = []
    for values in zip(table.columns, *table.rows[shown.start : shown.stop], strict=True):
        columns.append([shorten(terminal, text, longest) for text in formatted_cells(values)])
    return columns


def formatted_cells(values: Sequence[object]) -> list[str]:
    """A column as text. Fractions get equally many decimals, so that their points line up."""
    texts = [number(value) for value in values]
    fractions = [
        row
        for row, value in enumerate(values)
        if isinstance(value, float) and _PLAIN_DECIMAL.fullmatch(texts[row])
    ]
    decimals = max((len(texts[row].partition(".")[2]) for row in fractions), default=0)
    for row in fractions:
        texts[row] = f"{values[row]:.{decimals}f}"
    return texts


def _total_width(widths: list[int], gap: int) -> int:
    return sum(widths) + gap * (len(widths) - 1)


def _without_errors(table: Table) -> Table:
    def bare(cell: object) -> object:
        if isinstance(cell, Estimate):
            return round(cell.value, 2)
        return cell

    return replace(table, rows=[list(map(bare, row)) for row in table.rows], terse=False)


def _aligned_columns(
    columns: list[list[str]], widths: list[int], text_columns: int, styles: list[Style]
) -> list[list[Line]]:
    """Text is aligned left and numbers right. Columns that have no width are left out."""
    cells = []
    for index, width in enumerate(widths):
        if index < text_columns:
            padded = [set_cell_size(text, width) for text in columns[index]]
        else:
            padded = [" " * (width - cell_len(text)) + text for text in columns[index]]
        cells.append([[Segment(text, style)] for text, style in zip(padded, styles, strict=True)])
    return cells


def _joined(row: Sequence[Line], gaps: Sequence[int], style: Style) -> Line:
    """A highlight runs through the gaps between texts, but does not touch a picture."""
    line = list(row[0])
    for cell, gap in zip(row[1:], gaps, strict=True):
        is_between_texts = line[-1].style == style == cell[0].style
        line += [Segment(" " * gap, style if is_between_texts else None), *cell]
    return list(Segment.simplify(line))


def _note(table: Table, shown: range, left_out: Sequence[str]) -> str:
    parts = []
    if len(shown) < len(table.rows):
        parts.append(f"rows {shown.start + 1:,}–{shown.stop:,} of {len(table.rows):,}")
    if left_out:
        parts.append(f"no room for {', '.join(left_out)}")
    return " · ".join(parts)
