"""Draws the series of a chart on a canvas: lines, points, error bands and symbols."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from rich.style import Style

from engine.base.arrays import Floats, Ints
from tui.base.style import TerminalStyle
from tui.figures.canvas import EMPTY, Canvas
from tui.figures.kinds import Series
from tui.figures.lines import Cell
from tui.figures.plot import BLOCKS, BRAILLE, NO_PEN, Stroke, rasterise
from tui.figures.scales import TOLERANCE, Scale, cell_centres, error_ends, is_inside

SYMBOLS = "●■◆▼○□◇△"
MOST_SERIES = 200
"""The number of pens is limited, and more curves than this could not be read anyway."""

_UPPER_BLOCKS = frozenset("▀▘▝")
_LOWER_BLOCKS = frozenset("▄▖▗")
_COLUMNS_PER_SYMBOL = 45
# Distances along a curve, in braille dots: a cell is 2 wide and 4 high.
_DOTTED_SPACING = 3
_SOLID_SPACING = 0.4
_MOST_SAMPLES = 100_000
_FAR_OUTSIDE = 1e3


@dataclass(frozen=True)
class PlotArea:
    """A canvas with the scales that place values on it."""

    canvas: Canvas
    x: Scale
    y: Scale
    terminal: TerminalStyle

    def column_of(self, x: float) -> int:
        """The column in which a value of x lies."""
        return self.x.cell_of(x, self.canvas.columns)

    def row_of(self, y: float) -> int:
        """The row in which a value of y lies, counted from the top."""
        return self.canvas.rows - 1 - self.y.cell_of(y, self.canvas.rows)


def symbol_of(series: Series, terminal: TerminalStyle) -> str:
    """The character that stands for a series in the legend and on its curve."""
    if series.style == "dotted":
        return "." if terminal.ascii else "·"
    return terminal.text(SYMBOLS[series.colour % len(SYMBOLS)])


def has_band(series: Series, x: Scale) -> bool:
    """Whether the errors form a band. Separate points, and curves that turn back, have bars."""
    return series.errors is not None and _runs_rightwards(series, x)


def _runs_rightwards(series: Series, x: Scale) -> bool:
    """Whether the series is a line with one value at each x."""
    if not is_joined(series, x):
        return False
    places = x.place(series.x)
    return bool(np.all(np.diff(places[np.isfinite(places)]) >= 0))


def is_joined(series: Series, x: Scale) -> bool:
    """Whether a line joins the points. One between names would suggest values in between."""
    if series.style == "points" or x.axis.names:
        return False
    return bool(np.isfinite(np.asarray(series.y, float)).sum() > 1)


def draw_curves(area: PlotArea, all_series: tuple[Series, ...]) -> None:
    """Draw lines and points. A series' index is its pen."""
    canvas = area.canvas
    # What is drawn last lies on top: solid over dotted, and earlier series over later ones.
    pens = sorted(range(len(all_series)), key=lambda pen: (all_series[pen].style != "dotted", -pen))
    strokes = [_error_bars(area, all_series[pen], pen) for pen in pens]
    strokes += [_stroke(area, all_series[pen], pen) for pen in pens]
    owners = np.full((canvas.rows, canvas.columns), NO_PEN)
    for row, cells in enumerate(rasterise(strokes, canvas.columns, canvas.rows)):
        for column, (character, pen) in enumerate(cells):
            if pen != NO_PEN and character != " ":
                canvas.put(row, column, (character, area.terminal.series(all_series[pen].colour)))
                owners[row, column] = pen
    terminal = area.terminal
    if len(all_series) > 1 and terminal.rich_colours and not (terminal.ascii or terminal.braille):
        _part_neighbours(area, all_series, owners)
    if not terminal.ascii:  # in ASCII a curve is made of its symbol
        _add_symbols(area, all_series, owners)


def _line_marker(series: Series, terminal: TerminalStyle) -> str:
    if terminal.braille and not terminal.ascii:
        return BRAILLE
    if terminal.ascii or series.style == "dotted":
        return symbol_of(series, terminal)
    return BLOCKS


def _stroke(area: PlotArea, series: Series, pen: int) -> Stroke:
    x = area.x.place(series.x)
    y = area.y.place(series.y)
    finite = np.isfinite(x) & np.isfinite(y)
    inside = is_inside(x) & is_inside(y)
    marker = _line_marker(series, area.terminal)
    if not is_joined(series, area.x) or finite.sum() < 2:
        # Symbols would fill the plot if there were many; the line's marker is finer.
        if inside.sum() <= area.canvas.rows * area.canvas.columns / 4:
            marker = symbol_of(series, area.terminal)
        return Stroke(x[inside], y[inside], joined=False, pen=pen, marker=marker)
    if series.style == "line" and inside[finite].all():
        return Stroke(x[finite], y[finite], joined=True, pen=pen, marker=marker)
    # Samples along the curve give the dotted style, and cut a line off where it leaves the plot.
    spacing = _DOTTED_SPACING if series.style == "dotted" else _SOLID_SPACING
    x, y = _samples_along(x[finite], y[finite], spacing, area.canvas)
    inside = is_inside(x) & is_inside(y)
    return Stroke(x[inside], y[inside], joined=False, pen=pen, marker=marker)


def _samples_along(x: Floats, y: Floats, spacing: float, canvas: Canvas) -> tuple[Floats, Floats]:
    x = np.clip(x, -_FAR_OUTSIDE, _FAR_OUTSIDE)
    y = np.clip(y, -_FAR_OUTSIDE, _FAR_OUTSIDE)
    dots_across = np.diff(x, prepend=x[0]) * 2 * canvas.columns
    dots_up = np.diff(y, prepend=y[0]) * 4 * canvas.rows
    distance = np.cumsum(np.hypot(dots_across, dots_up))
    length = distance[-1]
    samples = np.append(np.arange(0, length, max(spacing, length / _MOST_SAMPLES)), length)
    return np.interp(samples, distance, x), np.interp(samples, distance, y)


def _error_bars(area: PlotArea, series: Series, pen: int) -> Stroke:
    """Bars for the errors that have no band, where they reach beyond the point's own row."""
    marker = area.terminal.text("│")
    if series.errors is None or has_band(series, area.x) or len(series.x) > area.canvas.columns:
        return Stroke(np.empty(0), np.empty(0), joined=False, pen=pen, marker=marker)
    x = area.x.place(series.x)
    lows, highs = _error_places(area, series)
    shown = is_inside(x) & is_inside(area.y.place(series.y))
    shown &= (highs - lows) * area.canvas.rows > 1
    samples = 2 * area.canvas.rows
    y = np.linspace(np.clip(lows[shown], 0, 1), np.clip(highs[shown], 0, 1), samples)
    return Stroke(np.tile(x[shown], samples), y.ravel(), joined=False, pen=pen, marker=marker)


def _error_places(area: PlotArea, series: Series) -> tuple[Floats, Floats]:
    lows, highs = error_ends(series)
    # An error that reaches below zero runs off the bottom of a logarithmic axis.
    low_places = np.nan_to_num(area.y.place(lows), nan=-_FAR_OUTSIDE)
    high_places = np.nan_to_num(area.y.place(highs), nan=-_FAR_OUTSIDE)
    return (
        np.clip(low_places, -_FAR_OUTSIDE, _FAR_OUTSIDE),
        np.clip(high_places, -_FAR_OUTSIDE, _FAR_OUTSIDE),
    )


def _add_symbols(area: PlotArea, all_series: tuple[Series, ...], owners: Ints) -> None:
    """Colour alone must not tell curves apart, so each carries its symbol here and there."""
    pens = [
        pen
        for pen, series in enumerate(all_series)
        if series.label and series.style == "line" and is_joined(series, area.x)
    ]
    if len(pens) < 2:
        return
    repeats = max(1, area.canvas.columns // _COLUMNS_PER_SYMBOL)
    for turn, pen in enumerate(pens):
        rows, columns = np.nonzero(owners == pen)
        if len(rows) == 0:
            continue
        series = all_series[pen]
        cell = (symbol_of(series, area.terminal), area.terminal.series(series.colour))
        if area.terminal.rich_colours:
            # One at the end is enough here. In the middle it would look like a dent.
            last = columns.argmax()
            # Where a curve only disappears under another, a symbol would claim that it ends.
            if columns[last] >= _last_column(area, series) - 1:
                area.canvas.put(int(rows[last]), int(columns[last]), cell)
            continue
        for repeat in range(repeats):
            # The curves take turns from the right, so that their symbols do not pile up.
            place = 1 - (repeat + 0.5 * (turn + 0.5) / len(pens)) / repeats
            nearest = np.abs(columns - place * area.canvas.columns).argmin()
            area.canvas.put(int(rows[nearest]), int(columns[nearest]), cell)


def _last_column(area: PlotArea, series: Series) -> int:
    x = area.x.place(series.x)
    shown = is_inside(x) & is_inside(area.y.place(series.y))
    return int(x[shown].max(initial=0) * area.canvas.columns)


def _part_neighbours(area: PlotArea, all_series: tuple[Series, ...], owners: Ints) -> None:
    """Where two curves share a cell, one above the other, give each half its own colour."""
    canvas = area.canvas
    half_rows = np.full((2 * canvas.rows, canvas.columns), NO_PEN)
    for pen, series in reversed(list(enumerate(all_series))):
        if series.style != "line" or not _runs_rightwards(series, area.x):
            continue
        places = _in_columns(area, series, area.y.place(series.y))
        columns = np.flatnonzero((places >= 0) & (places < 1))
        half_rows[((1 - places[columns]) * len(half_rows) - TOLERANCE).astype(int), columns] = pen
    upper = half_rows[::2]
    lower = half_rows[1::2]
    shared = (upper != NO_PEN) & (lower != NO_PEN) & (owners != NO_PEN)
    for row, column in np.argwhere(shared).tolist():
        style = Style(
            color=area.terminal.series_colour(all_series[upper[row, column]].colour),
            bgcolor=area.terminal.series_colour(all_series[lower[row, column]].colour),
        )
        canvas.put(row, column, ("▀", style))


def shade_bands(area: PlotArea, all_series: tuple[Series, ...]) -> None:
    """Shade the error bands behind all that is drawn, in steps of half a row."""
    canvas = area.canvas
    owners = np.full((2 * canvas.rows, canvas.columns), NO_PEN)
    heights = cell_centres(2 * canvas.rows)[::-1, np.newaxis]
    for pen, series in reversed(list(enumerate(all_series))):
        if has_band(series, area.x):
            lows, highs = (_in_columns(area, series, ends) for ends in _error_places(area, series))
            owners[(lows <= heights) & (heights <= highs)] = pen
    colours: dict[int, int | None] = {pen: s.colour for pen, s in enumerate(all_series)}
    colours[NO_PEN] = None
    shaded = (owners[::2] != NO_PEN) | (owners[1::2] != NO_PEN)
    for row, column in np.argwhere(shaded).tolist():
        upper = colours[owners[2 * row, column]]
        lower = colours[owners[2 * row + 1, column]]
        canvas.cells[row][column] = _shaded(canvas.cells[row][column], upper, lower, area.terminal)


def _in_columns(area: PlotArea, series: Series, places: Floats) -> Floats:
    """Places at a series' points, interpolated to each column; NaN beyond the curve's ends."""
    x = area.x.place(series.x)
    known = np.isfinite(x) & np.isfinite(area.y.place(series.y))
    if not known.any():
        return np.full(area.canvas.columns, np.nan)
    heights = np.clip(places[known], -_FAR_OUTSIDE, _FAR_OUTSIDE)
    return np.interp(cell_centres(area.canvas.columns), x[known], heights, np.nan, np.nan)


def _shaded(cell: Cell, upper: int | None, lower: int | None, terminal: TerminalStyle) -> Cell:
    """A cell, given the colour numbers of the bands in its upper and lower half."""
    character, style = cell
    if terminal.ascii or not terminal.rich_colours:
        if cell == EMPTY and upper is not None and lower is not None:
            return ":" if terminal.ascii else "░", terminal.series(upper)
        return cell
    if cell == EMPTY and upper != lower:
        if upper is None:
            return "▄", _band_style(terminal, lower, None)
        return "▀", _band_style(terminal, upper, lower)
    if style and (style.reverse or style.bgcolor):
        return cell
    # A cell has one background, which goes to the half that the line leaves open.
    if character in _UPPER_BLOCKS:
        behind = lower
    elif character in _LOWER_BLOCKS or upper == lower:
        behind = upper
    else:
        behind = None
    return character, _band_style(terminal, None, behind) + style


@cache
def _band_style(terminal: TerminalStyle, front: int | None, behind: int | None) -> Style:
    style = Style()
    if front is not None:
        style += Style(color=terminal.band_colour(front))
    if behind is not None:
        style += Style(bgcolor=terminal.band_colour(behind))
    return style
