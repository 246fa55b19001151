"""Draws the filled parts of a chart: stacked areas, and the strip of categories."""

from functools import cache
from itertools import groupby

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from tui.base.style import TerminalStyle
from tui.figures.canvas import EMPTY, Canvas
from tui.figures.curves import PlotArea
from tui.figures.frame import legend_entry
from tui.figures.kinds import Chart, Strip
from tui.figures.lines import Cell, Line
from tui.figures.scales import Scale, cell_centres, stack_tops


def area_entry(label: str, colour: int, terminal: TerminalStyle) -> Line:
    """The entry of an area in the legend."""
    return legend_entry(terminal, terminal.texture(colour), terminal.series(colour), label)


def draw_stack(area: PlotArea, chart: Chart) -> None:
    """Fill the canvas with the areas of a stacked chart, in steps of half a row."""
    canvas = area.canvas
    if not chart.series:
        return
    x = area.x.place(chart.series[0].x)
    order = np.argsort(x)[: np.isfinite(x).sum()]  # NaN is sorted last
    if len(order) == 0:
        return
    centres = cell_centres(canvas.columns)
    if area.x.axis.names or len(order) == 1:
        # There is nothing between two names, so each gets a block of its own.
        nearest = np.abs(centres[:, np.newaxis] - x[order]).argmin(axis=1)
        tops = stack_tops(chart)[:, order[nearest]]
    else:
        tops = np.array(
            [np.interp(centres, x[order], top[order], 0, 0) for top in stack_tops(chart)]
        )
    heights = [area.y.value_at(place) for place in cell_centres(2 * canvas.rows)[::-1]]
    colours = [*(series.colour for series in chart.series), None]
    for column in range(canvas.columns):
        # The area at a height is the first whose top lies above it.
        layers = np.searchsorted(tops[:, column], heights)
        layers[np.less(heights, 0)] = len(chart.series)
        for row, (upper, lower) in enumerate(layers.reshape(-1, 2).tolist()):
            cell = _area_cell(colours[upper], colours[lower], area.terminal)
            if cell != EMPTY:
                canvas.put(row, column, cell)


@cache
def _area_cell(upper: int | None, lower: int | None, terminal: TerminalStyle) -> Cell:
    """A cell, given the colour numbers of its two halves."""
    colour = lower if upper is None else upper
    if colour is None:
        return EMPTY
    if upper == lower or terminal.ascii or not terminal.rich_colours:
        return terminal.texture(colour), terminal.series(colour)
    if upper is None:
        return "▄", terminal.series(colour)
    if lower is None:
        return "▀", terminal.series(colour)
    return "▀", terminal.series(upper) + Style(bgcolor=terminal.series_colour(lower))


def draw_strip(
    strip: Strip, x: Scale, columns: int, terminal: TerminalStyle
) -> tuple[Line, list[Line]]:
    """The strip with names written in it, and legend entries for the names that had no room."""
    canvas = Canvas(1, columns)
    runs = []
    start = 0
    for category, cells in groupby(_column_categories(strip, x, columns)):
        length = len(list(cells))
        if category >= 0:
            runs.append((category, range(start, start + length)))
        start += length

    named = set()
    for category, run in sorted(runs, key=lambda item: -len(item[1])):
        colour = strip.colour_of(category)
        style = terminal.series(colour)
        for column in run:
            canvas.put_behind(0, column, (terminal.texture(colour), style))
        name = terminal.text(strip.names[category])
        spare = len(run) - cell_len(name)
        if category not in named and spare >= 2:
            canvas.write(name, style + Style(reverse=True), [(0, run.start + spare // 2)])
            named.add(category)
    unnamed = sorted({category for category, _ in runs} - named)
    entries = [area_entry(strip.names[c], strip.colour_of(c), terminal) for c in unnamed]
    return canvas.lines()[0], entries


def _column_categories(strip: Strip, x: Scale, columns: int) -> list[int]:
    """For each column the category of the nearest position; -1 beyond the first and the last."""
    places = x.place(strip.x)
    known = np.flatnonzero(np.isfinite(places))
    if len(known) == 0:
        return [-1] * columns
    centres = cell_centres(columns)
    nearest = np.abs(centres[:, np.newaxis] - places[known]).argmin(axis=1)
    categories = np.asarray(strip.categories)[known[nearest]]
    reach = 0.5 / (len(x.axis.names) or columns)
    beyond = (centres < places[known].min() - reach) | (centres > places[known].max() + reach)
    return np.where(beyond, -1, categories).tolist()
