"""Draws `Bars` above their history: a heat map with no legend, which fits in a few rows."""

from dataclasses import replace

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from tui.base.style import PALETTES, TerminalStyle
from tui.figures.bars import draw_bars
from tui.figures.heatmap import colour_codes, pixel_cells
from tui.figures.kinds import Bars, HeatMap
from tui.figures.lines import Cell, Drawing, Line, blank, from_cells, span

_FEWEST_RASTER_ROWS = 2
_MOST_LINES_PER_ROW = 2
_MARKER = "┃"


def draw_bars_with_history(
    bars: Bars, history: HeatMap, width: int, height: int, terminal: TerminalStyle
) -> Drawing:
    """The bars get at most half of the height, and the history the rest."""
    bar_height = min(len(bars.labels), max(height // 2, 2))
    room = height - bar_height
    if room < _FEWEST_RASTER_ROWS:
        return draw_bars(bars, width, height, terminal)

    rows = len(history.values)
    heading: list[Line] = []
    if room >= rows + 2:
        heading = [[span(terminal, f"{history.y.label}s in time", "dim")]]
    has_axis = room > rows or (_has_half_blocks(terminal) and room > (rows + 1) // 2)
    raster = _draw_raster(history, width, room - len(heading) - has_axis, terminal)
    if has_axis:
        # Above the raster, the axis also keeps it apart from the bars.
        raster.insert(0, _axis_line(history, width, terminal))

    # Whatever the raster has not used goes to the bars, which spread out and get a scale.
    bar_lines = draw_bars(bars, width, height - len(heading) - len(raster), terminal).lines
    gap: list[Line] = []
    if len(bar_lines) + len(heading) + len(raster) < height:
        gap = [[]]
    note = "time →"
    if history.marker_label:
        note += f" {_MARKER} {history.marker_label}"
    return Drawing(bar_lines + gap + heading + raster, note=note)


def _draw_raster(heat: HeatMap, width: int, height: int, terminal: TerminalStyle) -> list[Line]:
    rows, columns = heat.values.shape
    per_line = 2 if _has_half_blocks(terminal) and rows > height else 1
    if rows == height * per_line + 1:
        # One row too many. Leaving out the last is better than blurring them all.
        rows -= 1
        tints = None if heat.tints is None else heat.tints[:rows]
        heat = replace(heat, values=heat.values[:rows], tints=tints)
    pixel_rows = min(rows, height * per_line)
    if 2 * rows <= height:
        pixel_rows = rows * _MOST_LINES_PER_ROW
    margin = _margin(heat)
    pixel_columns = width - margin

    # What is still to come is drawn faintly, so that the raster has its shape from the start.
    heat = replace(heat, values=np.nan_to_num(heat.values))
    codes = colour_codes(heat, pixel_rows, pixel_columns)
    is_marked = np.zeros(codes.shape, bool)
    for row, column in heat.markers:
        if row < rows:
            top = row * pixel_rows // rows
            bottom = max((row + 1) * pixel_rows // rows, top + 1)
            is_marked[top:bottom, int((column + 0.5) * pixel_columns / columns)] = True

    lines = []
    last_name = ""
    for top in range(0, pixel_rows, per_line):
        bottom = min(top + per_line, pixel_rows) - 1
        cells = pixel_cells(codes[top], codes[bottom], terminal)
        for column in np.flatnonzero(is_marked[top] | is_marked[bottom]).tolist():
            cells[column] = _marked(
                cells[column], is_marked[top, column], is_marked[bottom, column], terminal
            )
        name = heat.y.names[top * rows // pixel_rows]
        label = "" if name == last_name else name
        last_name = name
        lines.append([span(terminal, label.rjust(margin - 1) + " ", "dim"), *from_cells(cells)])
    return lines


def _marked(cell: Cell, upper: bool, lower: bool, terminal: TerminalStyle) -> Cell:
    """A cell with a stroke through its upper half, its lower half, or both."""
    if not _has_half_blocks(terminal):
        return terminal.text(_MARKER), terminal.style_for("bold")
    stroke = _MARKER
    if not lower:
        stroke = "╹"
    elif not upper:
        stroke = "╻"
    palette = PALETTES[terminal.theme]
    _, style = cell
    behind = style.color if style else None
    return stroke, Style(color=palette["background"], bgcolor=behind)


def _axis_line(heat: HeatMap, width: int, terminal: TerminalStyle) -> Line:
    margin = _margin(heat)
    first = heat.x.names[0]
    last = f"{heat.x.label} {heat.x.names[-1]}".rjust(width - margin - len(first))
    return [blank(margin), span(terminal, first + last, "dim")]


def _margin(heat: HeatMap) -> int:
    return max(map(cell_len, heat.y.names[: len(heat.values)])) + 1


def _has_half_blocks(terminal: TerminalStyle) -> bool:
    return terminal.rich_colours and not terminal.ascii
