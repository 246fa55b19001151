"""Draws a `HeatMap` with half blocks, or with shading characters where colours are few.

A pixel is half a cell, or a whole one without half blocks. Its colour is one integer, its code:
the level on the colour scale, plus `HEAT_LEVELS` times the number of the ramp. Ramp 0 is the
usual colour scale, ramp 1 is grey, and the series colours follow.
"""

import math
from functools import cache

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from engine.base.arrays import Floats, Ints
from tui.base.style import HEAT_LEVELS, PALETTES, SERIES, TerminalStyle, blend, heat_colour
from tui.figures.canvas import EMPTY
from tui.figures.frame import (
    X_AXIS_LINES,
    PlacedLabel,
    even_labels,
    legend_entry,
    with_y_axis,
    x_axis_lines,
)
from tui.figures.kinds import HeatMap
from tui.figures.lines import Cell, Drawing, Line, flow, from_cells, number, shorten, span
from tui.figures.scales import cell_centres, fitted_scale
from tui.figures.ticks import round_ticks

TINT_GAMMA = 0.6
"""A tint's strength is its value to this power, so that weak values still show their colour."""

_BLANK = -1
_GREY_RAMP = 1
_FIRST_SERIES_RAMP = 2
_SHADES = " ·░▒▓█"
_ASCII_SHADES = " .:-=+*#%@"
_MARKER = "┃"
_HALF_MARKERS = "╹╻"
_NARROWEST_SQUARE = 30
_FEW_ROWS = 6


def draw_heatmap(heat: HeatMap, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The map, with a colour scale above it."""
    legend = _legend(heat, width, terminal)
    names = [shorten(terminal, name, max(6, width // 5)) for name in heat.y.names]
    margin = max(cell_len(names[row]) for row in heat.y.ticks or range(len(names)))
    pixels_per_row = 2 if terminal.rich_colours and not terminal.ascii else 1
    value_rows, value_columns = heat.values.shape

    pixels = max(height - len(legend) - X_AXIS_LINES, 1) * pixels_per_row
    columns = max(width - margin - 1, 1)
    if heat.square:
        # A cell is twice as high as wide. A low map is stretched, to leave room for its labels.
        rows = max(min(pixels // pixels_per_row, columns // 2), 1)
        columns = min(columns, max(2 * rows, _NARROWEST_SQUARE))
        pixels = rows * pixels_per_row
    elif pixels > value_rows:
        pixels -= pixels % value_rows  # every row of values gets the same height
    rows = math.ceil(pixels / pixels_per_row)

    def row_of(value_row: float) -> int:
        return int((value_row + 0.5) * pixels / value_rows) // pixels_per_row

    def column_of(value_column: float) -> int:
        return min(max(int((value_column + 0.5) * columns / value_columns), 0), columns - 1)

    def locate(column: int, row: int) -> float:
        return (column - margin - 0.5) * value_columns / columns - 0.5

    codes = np.full((rows * pixels_per_row, columns), _BLANK)
    codes[:pixels] = colour_codes(heat, pixels, columns)
    cells = [pixel_cells(row[0], row[-1], terminal) for row in np.split(codes, rows)]
    for value_row, value_column in heat.markers:
        if 0 <= value_row < value_rows and 0 <= value_column < value_columns:
            marker = _MARKER
            if pixels_per_row == 2 and pixels < 2 * value_rows:
                # Two rows of values share a line, so the marker shows which is meant.
                marker = _HALF_MARKERS[int((value_row + 0.5) * pixels / value_rows) % 2]
            _put_marker(cells[row_of(value_row)], column_of(value_column), marker, terminal)

    row_labels: dict[int, str] = {}
    for value_row in _labelled_rows(heat, rows):
        row_labels.setdefault(row_of(value_row), names[value_row])
    if heat.x.ticks:
        labels = [PlacedLabel(column_of(c), terminal.text(heat.x.names[c])) for c in heat.x.ticks]
    else:
        labels = even_labels(fitted_scale(heat.x, []), columns, terminal)
    lines = legend + with_y_axis(list(map(from_cells, cells)), row_labels, margin, terminal)
    lines += x_axis_lines(
        heat.x.label,
        labels,
        [(column_of(mark.x), mark) for mark in heat.marks],
        margin=margin,
        columns=columns,
        terminal=terminal,
    )
    return Drawing(lines, locate)


def colour_limits(heat: HeatMap) -> tuple[float, float]:
    """The values at the two ends of the colour scale."""
    if heat.limits:
        return heat.limits
    finite = heat.values[np.isfinite(heat.values)]
    if finite.size == 0:
        return 0.0, 1.0
    low = float(finite.min())
    high = float(finite.max())
    if high == low:
        high = low + 1
    return low, high


def resample(values: Floats, rows: int, columns: int) -> Floats:
    """Stretch a table by repeating its cells, or shrink it by averaging them."""
    for axis, wanted in enumerate((rows, columns)):
        length = values.shape[axis]
        if wanted >= length:
            values = values.take(_nearest_indices(wanted, length), axis)
        else:
            starts = np.arange(wanted) * length // wanted
            sizes = np.expand_dims(np.diff(starts, append=length), 1 - axis)
            values = np.add.reduceat(values, starts, axis, float) / sizes
    return values


def _nearest_indices(wanted: int, length: int) -> Ints:
    return (cell_centres(wanted) * length).astype(int)


def _labelled_rows(heat: HeatMap, rows: int) -> list[int]:
    """The rows of values whose names are shown, the most important first."""
    if heat.y.ticks:
        return list(heat.y.ticks)
    if len(heat.y.names) <= rows:
        return list(range(len(heat.y.names)))
    gaps = rows - 1 if rows <= _FEW_ROWS else rows // 2
    return [int(tick.value) for tick in round_ticks(fitted_scale(heat.y, []), gaps)]


def _legend(heat: HeatMap, width: int, terminal: TerminalStyle) -> list[Line]:
    if not heat.shows_scale:
        return []
    ramp = np.arange(HEAT_LEVELS)
    if heat.tints is not None:
        ramp += _GREY_RAMP * HEAT_LEVELS
    if width <= 40:
        ramp = ramp[::5]
    elif width <= 60:
        ramp = ramp[::3]
    low, high = colour_limits(heat)
    label = f"{heat.label} (log)" if heat.log else heat.label
    items = [
        [span(terminal, heat.y.label, "bold")],
        [
            span(terminal, f"{label} {number(low, 3)} ", "dim"),
            *from_cells(pixel_cells(ramp, ramp, terminal)),
            span(terminal, f" {number(high, 3)}", "dim"),
        ],
    ]
    if heat.marker_label:
        bold = terminal.style_for("bold")
        items.append(legend_entry(terminal, terminal.text(_MARKER), bold, heat.marker_label))
    # A narrower gap is worth it if it saves a line.
    return min(flow(items, width), flow(items, width, gap=1), key=len)[:2]


def colour_codes(heat: HeatMap, rows: int, columns: int) -> Ints:
    """The code of each pixel, when the map is drawn on so many."""
    values = resample(heat.values, rows, columns)
    low, high = colour_limits(heat)
    clipped = np.clip(np.nan_to_num(values, nan=low), low, high)
    if heat.log:
        fractions = np.log(clipped / low) / np.log(high / low)
    else:
        fractions = (clipped - low) / (high - low)
    codes = np.rint(fractions * (HEAT_LEVELS - 1)).astype(int)
    if heat.tints is not None:
        tint_rows, tint_columns = heat.tints.shape
        nearest = np.ix_(_nearest_indices(rows, tint_rows), _nearest_indices(columns, tint_columns))
        tints = heat.tints[nearest].astype(int)
        ramps = np.where(tints < 0, _GREY_RAMP, _FIRST_SERIES_RAMP + tints % len(SERIES["dark"]))
        codes += HEAT_LEVELS * ramps
    return np.where(np.isnan(values), _BLANK, codes)


def pixel_cells(upper: Ints, lower: Ints, terminal: TerminalStyle) -> list[Cell]:
    """A line of cells, from the codes of their upper and their lower pixels."""
    pairs = zip(upper.tolist(), lower.tolist(), strict=True)
    return [_cell(upper_code, lower_code, terminal) for upper_code, lower_code in pairs]


@cache
def _cell(upper: int, lower: int, terminal: TerminalStyle) -> Cell:
    if upper == _BLANK and lower == _BLANK:
        return EMPTY
    if terminal.ascii or not terminal.rich_colours:
        return _shade_cell(upper, terminal)
    if upper == _BLANK:
        return "▄", Style(color=_colour(lower, terminal))
    if lower == _BLANK:
        return "▀", Style(color=_colour(upper, terminal))
    return "▀", Style(color=_colour(upper, terminal), bgcolor=_colour(lower, terminal))


def _shade_cell(code: int, terminal: TerminalStyle) -> Cell:
    ramp, level = divmod(code, HEAT_LEVELS)
    shades = _ASCII_SHADES if terminal.ascii else _SHADES
    # Rounding up keeps the blank for the lowest level alone.
    shade = shades[math.ceil(level * (len(shades) - 1) / (HEAT_LEVELS - 1))]
    if ramp < _FIRST_SERIES_RAMP:
        return shade, None
    return shade, terminal.series(ramp - _FIRST_SERIES_RAMP)


def _colour(code: int, terminal: TerminalStyle) -> str:
    ramp, level = divmod(code, HEAT_LEVELS)
    if ramp < _GREY_RAMP:
        return heat_colour(level)
    palette = PALETTES[terminal.theme]
    full = palette["text"]
    if ramp >= _FIRST_SERIES_RAMP:
        full = terminal.series_colour(ramp - _FIRST_SERIES_RAMP)
    strength = (level / (HEAT_LEVELS - 1)) ** TINT_GAMMA
    return terminal.nearest_colour(blend(palette["faint"], full, strength))


def _put_marker(line: list[Cell], column: int, marker: str, terminal: TerminalStyle) -> None:
    """It has the screen's own background, so that it shows on any colour."""
    if line[column][0] in _MARKER + _HALF_MARKERS.replace(marker, ""):
        marker = _MARKER  # both halves are marked
    line[column] = (terminal.text(marker), terminal.style_for("bold"))
