"""Draws the `Swatch` cells of a table, which stretch to take the room that the text leaves."""

from collections.abc import Sequence

import numpy as np
from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from engine.base.arrays import Floats
from tui.base.style import PALETTES, TerminalStyle, blend
from tui.figures.heatmap import resample
from tui.figures.kinds import Swatch
from tui.figures.lines import Cell, Line, blank, fit, from_cells, shorten, span

_BLOCK = "▆"
"""It is lower than a cell, which keeps the rows apart."""
_SHADES = "░▒▓█"
_ASCII_SHADES = ".:*#"
_MOST_CELLS_PER_LEVEL = 12
_TALLEST_ROW = 6


def swatch_columns(rows: Sequence[Sequence[object]]) -> dict[int, list[Swatch]]:
    """The columns that hold swatches, by their number."""
    columns = {}
    for index, cells in enumerate(zip(*rows, strict=True)):
        if isinstance(cells[0], Swatch):
            columns[index] = list(cells)
    return columns


def text_width(swatches: list[Swatch], terminal: TerminalStyle) -> int:
    """The cells that the words of a column take."""
    return max(cell_len(terminal.text(swatch.text)) for swatch in swatches)


def draw_swatch_columns(
    headings: Sequence[str], columns: dict[int, list[Swatch]], spare: int, terminal: TerminalStyle
) -> dict[int, list[Line]]:
    """The heading and the cells of each column. They share ``spare`` cells, beyond one each."""
    if not columns:
        return {}
    sizes = _strip_sizes([len(swatches[0].levels) for swatches in columns.values()], spare)
    spare -= sum(sizes) - len(sizes)
    # What is lost by rounding goes to a leading bar, which alone can have any length.
    if next(iter(columns.values()))[0].bar and spare < len(sizes):
        sizes[0] += spare
        spare = 0
    drawn = {}
    for place, (index, swatches) in enumerate(columns.items()):
        words = text_width(swatches, terminal)
        width = words + sizes[place]
        # What the strips cannot use goes to the headings, in equal parts.
        lacking = max(cell_len(terminal.text(headings[index])) - width, 0)
        padding = min(lacking, spare // (len(columns) - place))
        spare -= padding
        width += padding
        heading = shorten(terminal, headings[index], width)
        lines = [[span(terminal, heading, "bold")]]
        lines += [_draw_swatch(swatch, words, sizes[place], terminal) for swatch in swatches]
        drawn[index] = [fit(line, width) for line in lines]
    return drawn


def fitting_row_height(rows: int, room: int, terminal: TerminalStyle) -> int:
    """The lines that each row gets, so that a short table does not leave its panel empty."""
    if terminal.ascii or not terminal.rich_colours:
        return 1  # rows of shades would run into each other
    return min(max(room // rows, 1), _TALLEST_ROW)


def taller(row: Line, height: int) -> list[Line]:
    """A row on several lines. Its strips fill them all, and its text is on the middle one."""
    lines = []
    for number in range(height):
        line = []
        for segment in row:
            if set(segment.text) == {_BLOCK}:
                block = _BLOCK if number == 0 else "█"
                line.append(Segment(block * len(segment.text), segment.style))
            elif number == height // 2:
                line.append(segment)
            else:
                line.append(blank(segment.cell_length))
        lines.append(line)
    return lines


def _strip_sizes(levels: list[int], spare: int) -> list[int]:
    """The cells of each strip, given its number of levels."""
    # With plenty of room, every level gets equally many cells, so that they can be counted.
    cells_per_level = min((spare + len(levels)) // sum(levels), _MOST_CELLS_PER_LEVEL)
    if cells_per_level > 1 or sum(levels) == len(levels):
        return [count * cells_per_level for count in levels]
    return [1 + spare * (count - 1) // (sum(levels) - len(levels)) for count in levels]


def _draw_swatch(swatch: Swatch, words: int, cells: int, terminal: TerminalStyle) -> Line:
    strip = [_cell(swatch, level, terminal) for level in _fitted_levels(swatch, cells).tolist()]
    return [*fit([span(terminal, swatch.text)], words), *from_cells(strip)]


def _fitted_levels(swatch: Swatch, cells: int) -> Floats:
    """A cell is blank if most of the levels in it are."""
    levels = np.asarray(swatch.levels, float)[np.newaxis]
    filled = resample(np.isfinite(levels).astype(float), 1, cells)[0]
    sums = resample(np.nan_to_num(levels), 1, cells)[0]
    fitted = np.where(filled >= 0.5, sums / np.maximum(filled, 0.5), np.nan)
    # The cell in which a bar ends is paler, in proportion to how little of it is covered.
    covered = np.clip(swatch.bar * cells - np.arange(cells), 0, 1)
    return np.where(covered > 0, covered, fitted)


def _cell(swatch: Swatch, level: float, terminal: TerminalStyle) -> Cell:
    if np.isnan(level):
        return " ", None
    if terminal.ascii or not terminal.rich_colours:
        shades = _ASCII_SHADES if terminal.ascii else _SHADES
        return shades[round(level * (len(shades) - 1))], terminal.series(swatch.colour)
    colour = blend(PALETTES[terminal.theme]["faint"], terminal.series_colour(swatch.colour), level)
    return _BLOCK, Style(color=terminal.nearest_colour(colour))
