"""Divides a room among the figures of `Panels`."""

import math
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tui.base.style import TerminalStyle
from tui.figures.kinds import Bars, Figure, Message, Panels, Report, Table, Tiles
from tui.figures.lines import Drawing, Line, blank, empty_lines, fit, shorten_items, span, width_of
from tui.figures.swatches import swatch_columns
from tui.figures.table import table_width

Draw = Callable[[Figure, int, int, TerminalStyle], Drawing]

_GAP = 2
_SMALLEST_WIDTH = 26
_SMALLEST_TEXT_WIDTH = 48
"""A table or report that stands beside something else may lose too much below this."""
_SMALLEST_PLOT_HEIGHT = 7
_SMALLEST_OTHER_HEIGHT = 3
_SHORT_TEXT_HEIGHT = 9


class _Place(NamedTuple):
    left: int
    top: int
    width: int
    height: int


def draw_panels(
    panels: Panels, width: int, height: int, terminal: TerminalStyle, draw: Draw
) -> Drawing:
    """As many of the figures as fit, each drawn by ``draw``."""
    places = _arrange(panels, width, height)
    lines = empty_lines(height)
    notes = []
    if len(places) < len(panels.figures):
        notes.append(f"{len(places)} of {len(panels.figures)} plots; z zooms")
    table_rows = None
    clicked: tuple[_Place, Drawing] | None = None
    for index, ((title, figure), place) in enumerate(zip(panels.figures, places, strict=False)):
        heading: list[Line] = []
        if title:
            words = " · ".join(filter(None, (title, figure.state)))
            heading.append([span(terminal, shorten_items(terminal, words, place.width), "accent")])
        body = place._replace(top=place.top + len(heading), height=place.height - len(heading))
        drawing = draw(figure, body.width, body.height, terminal)
        for row, line in enumerate((heading + drawing.lines)[: place.height], place.top):
            lines[row] += [blank(place.left - width_of(lines[row])), *fit(line, place.width)]
        if drawing.note and drawing.note not in notes:
            notes.append(drawing.note)
        if isinstance(figure, Table | Panels) and figure_table(figure) is figure_table(panels):
            table_rows = drawing.table_rows
        if index == panels.clickable:
            clicked = (body, drawing)

    def locate(column: int, row: int) -> float | None:
        if clicked is None:
            return None
        place, drawing = clicked
        if 0 <= column - place.left < place.width and 0 <= row - place.top < place.height:
            return drawing.locate(column - place.left, row - place.top)
        return None

    return Drawing(lines, locate, " · ".join(notes), table_rows)


def figure_table(figure: Figure) -> Table | None:
    """The table that scrolls: the figure itself, or the longest table among its parts."""
    if isinstance(figure, Table):
        return figure
    if not isinstance(figure, Panels):
        return None
    tables = filter(None, (figure_table(part) for _, part in figure.figures))
    return max(tables, key=lambda table: len(table.rows), default=None)


def with_table(figure: Figure, old: Table, new: Table) -> Figure:
    """The figure with one table, which may be the figure itself, replaced by another."""
    if figure is old:
        return new
    if not isinstance(figure, Panels):
        return figure
    parts = [(title, with_table(part, old, new)) for title, part in figure.figures]
    return replace(figure, figures=tuple(parts))


def needed_height(figure: Figure, width: int) -> int | None:
    """The lines that show all of a figure; None if it can use any height."""
    extra = len(figure.caption.splitlines()) + len(figure.warning.splitlines())
    if isinstance(figure, Bars):
        return len(figure.labels) + 1 + extra
    if isinstance(figure, Table):
        return len(figure.rows) + 1 + extra
    if isinstance(figure, Report):
        room = max(width - _label_width(figure), 1)
        return sum(len(textwrap.wrap(text, room)) or 1 for _, text in figure.items) + extra
    if isinstance(figure, Message):
        return _SMALLEST_OTHER_HEIGHT + extra
    return None


def _label_width(report: Report) -> int:
    return max(len(label) for label, _ in report.items) + _GAP


def _needed_width(figure: Table | Report) -> int:
    """The columns in which text can stand beside another figure."""
    if isinstance(figure, Report):
        whole = _label_width(figure) + max(len(text) for _, text in figure.items)
        return min(whole, _SMALLEST_TEXT_WIDTH)
    if swatch_columns(figure.rows[:1]):
        return _SMALLEST_TEXT_WIDTH  # its pictures stretch
    return min(table_width(figure), _SMALLEST_TEXT_WIDTH)


def _arrange(panels: Panels, width: int, height: int) -> list[_Place]:
    """A place for each of the first figures. The first one always gets a place."""
    for count in range(len(panels.figures), 1, -1):
        shown = replace(panels, figures=panels.figures[:count], sizes=panels.sizes[:count])
        if panels.columns:
            places = _grid(shown, min(panels.columns, count), width, height)
            if _comfort(shown, places) >= 1:
                return places
        grids = [_grid(shown, columns, width, height) for columns in range(1, count + 1)]
        comforts = [_comfort(shown, places) for places in grids]
        if max(comforts) >= 1:
            return grids[int(np.argmax(comforts))]
    return [_Place(0, 0, width, height)]


def _comfort(panels: Panels, places: Sequence[_Place]) -> float:
    """The room of the most cramped figure, as a multiple of the least that it needs."""
    side_by_side = any(place.left > 0 for place in places)
    ratios = []
    for (title, figure), place in zip(panels.figures, places, strict=True):
        ratios.append(place.width / _SMALLEST_WIDTH)
        if isinstance(figure, Table | Report) and side_by_side:
            ratios.append(place.width / _needed_width(figure))
        needed = needed_height(figure, place.width)
        if needed is not None and place.height >= needed + bool(title):
            continue  # more lines would be of no use to it
        if isinstance(figure, Table | Report) and place is places[0] and needed is not None:
            # Here it cannot be scrolled, so a short one is shown whole before anything else.
            ratios.append(place.height / min(needed, _SHORT_TEXT_HEIGHT))
        elif needed is not None or (isinstance(figure, Tiles) and figure.group == 1):
            ratios.append(place.height / (_SMALLEST_OTHER_HEIGHT + bool(title)))
        else:
            ratios.append(place.height / _SMALLEST_PLOT_HEIGHT)
    return min(ratios)


def _grid(panels: Panels, columns: int, width: int, height: int) -> list[_Place]:
    count = len(panels.figures)
    rows = math.ceil(count / columns)
    # The sizes were meant for the layout that was asked for, and suit no other.
    sizes = panels.sizes if min(panels.columns or columns, count) == columns else ()
    widths = _divide(width + _GAP, sizes if sizes and rows == 1 else [1] * columns)
    if columns > 1:
        heights = _divide(height, [1] * rows)
    elif sizes:
        heights = _divide(height, sizes)
    else:
        heights = _stacked_heights(panels, width, height)
    places = []
    for index in range(count):
        row, column = divmod(index, columns)
        places.append(
            _Place(
                left=sum(widths[:column]),
                top=sum(heights[:row]),
                width=widths[column] - _GAP,
                height=heights[row],
            )
        )
    return places


def _stacked_heights(panels: Panels, width: int, height: int) -> list[int]:
    """Equal parts, but the lines that a short figure cannot use go to the others."""
    limits = []
    for title, figure in panels.figures:
        needed = needed_height(figure, width)
        limits.append(height if needed is None else needed + bool(title))
    heights = [0] * len(limits)
    remaining = height
    for served, index in enumerate(np.argsort(limits, kind="stable")):
        heights[index] = min(limits[index], remaining // (len(limits) - served))
        remaining -= heights[index]
    return heights


def _divide(length: int, shares: Sequence[float]) -> list[int]:
    """Integers in proportion to the shares, which add up to the length."""
    ends = np.rint(np.cumsum(shares) * length / sum(shares)).astype(int)
    return np.diff(ends, prepend=0).tolist()
