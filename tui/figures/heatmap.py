"""Draws a `HeatMap` with half blocks, or with shading characters where colours are few."""

from functools import cache

import numpy as np
from rich.style import Style

from engine.base.arrays import Floats, Ints
from tui.base.style import HEAT_LEVELS, PALETTES, SERIES, TerminalStyle, blend, heat_colour
from tui.figures.chart import x_axis
from tui.figures.kinds import Axis, HeatMap
from tui.figures.lines import Cell, Drawing, Line, flow, from_cells, number, shorten, span

_LEAST_SQUARE = 30
"""A low square map is stretched to this many columns."""
_TINTS = len(SERIES["dark"])
_SHADES, _ASCII_SHADES = " ·░▒▓█", " .:-=+*#%@"


def draw_heatmap(figure: HeatMap, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The map, with a colour scale above it."""
    halves = 2 if terminal.rich_colours and not terminal.ascii else 1
    low, high = limits_of(figure)
    ramp = scale_codes(figure)[:: 1 if width > 60 else 2 if width > 40 else 5]
    legend = flow(
        [
            [span(terminal, figure.y.label, "bold")],
            [
                span(terminal, f"{figure.label}{' (log)' * figure.log} {number(low, 3)} ", "dim"),
                *_row(ramp, ramp, terminal),
                span(terminal, f" {number(high, 3)}", "dim"),
            ],
        ],
        width,
    )[:2]
    names = [shorten(terminal, name, max(6, width // 5)) for name in figure.y.names]
    margin = max(len(names[at]) for at in tick_places(figure.y))
    held_rows, held_columns = figure.values.shape
    rows, columns = max(height - len(legend) - 2, 1), max(width - margin - 1, 1)
    if figure.square:
        rows = min(rows, columns // 2)
        columns = min(columns, max(2 * rows, _LEAST_SQUARE))
    elif rows * halves >= held_rows:  # every row of values gets the same height
        rows = -(-(rows * halves // held_rows * held_rows) // halves)
    pixels = rows * halves
    if not figure.square and pixels > held_rows:
        pixels -= pixels % held_rows
    levels = np.full((rows * halves, columns), -1)
    levels[:pixels] = colour_codes(figure, pixels, columns)
    labels: dict[int, str] = {}
    for at in tick_places(figure.y):
        row = int((at + 0.5) * pixels / held_rows) // halves
        crowded = held_rows > rows > 6 and {row - 1, row + 1} & labels.keys()
        if names[at] and not crowded:
            labels.setdefault(row, names[at])
    lines = legend + [
        [
            span(terminal, labels.get(row, "").rjust(margin), "dim"),
            span(terminal, "┤" if row in labels else "│", "frame"),
            *_row(levels[row * halves], levels[row * halves + halves - 1], terminal),
        ]
        for row in range(rows)
    ]

    def column_of(place: float) -> int:
        return min(max(int((place + 0.5) * columns / held_columns), 0), columns - 1)

    ticks = [(column_of(at), figure.x.names[at]) for at in tick_places(figure.x)]
    marks = [(column_of(mark.x), mark) for mark in figure.marks]
    lines += x_axis(
        [tick for tick in ticks if tick[1]], marks, figure.x.label, margin, columns, terminal
    )
    return Drawing(lines, lambda column, _: (column - margin - 0.5) * held_columns / columns - 0.5)


def limits_of(figure: HeatMap) -> tuple[float, float]:
    """The values at the two ends of the colour scale."""
    if figure.limits:
        return figure.limits
    finite = figure.values[np.isfinite(figure.values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    return low, high if high > low else low + 1


def colour_codes(figure: HeatMap, rows: int, columns: int) -> Ints:
    """For each pixel its level, plus `HEAT_LEVELS` times its tint counted from 1 for grey."""
    levels = _levels(figure, resample(figure.values, rows, columns))
    if figure.tints is None:
        return levels
    middles = (
        ((np.arange(few) + 0.5) * many / few).astype(int)
        for few, many in zip((rows, columns), figure.tints.shape, strict=True)
    )
    tints = figure.tints[np.ix_(*middles)]
    return np.where(
        levels < 0, -1, levels + HEAT_LEVELS * np.where(tints < 0, 1, tints % _TINTS + 2)
    )


def scale_codes(figure: HeatMap) -> Ints:
    """The codes of the colour scale, which is grey for a tinted map."""
    return np.arange(HEAT_LEVELS) + HEAT_LEVELS * (figure.tints is not None)


@cache
def code_colour(code: int, theme: str) -> str:
    """The colour of a pixel."""
    tint, level = divmod(code, HEAT_LEVELS)
    if not tint:
        return heat_colour(level)
    full = SERIES[theme][tint - 2] if tint > 1 else PALETTES[theme]["text"]
    return blend(PALETTES[theme]["faint"], full, (level / (HEAT_LEVELS - 1)) ** 0.6)


def _levels(figure: HeatMap, values: Floats) -> Ints:
    """Places on the colour scale; -1 where there is no value."""
    low, high = limits_of(figure)
    clipped = np.clip(np.nan_to_num(values, nan=low), low, high)
    if figure.log:
        clipped, low, high = np.log(clipped), np.log(low), np.log(high)
    levels = np.rint((clipped - low) / (high - low) * (HEAT_LEVELS - 1)).astype(int)
    return np.where(np.isnan(values), -1, levels)


def resample(values: Floats, rows: int, columns: int) -> Floats:
    """Stretch a table by repeating its cells, or shrink it by averaging them."""
    for axis, wanted in enumerate((rows, columns)):
        held = values.shape[axis]
        if wanted >= held:
            values = values.take(((np.arange(wanted) + 0.5) * held / wanted).astype(int), axis)
        else:
            firsts = np.arange(wanted) * held // wanted
            sizes = np.expand_dims(np.diff(firsts, append=held), 1 - axis)
            values = np.add.reduceat(values, firsts, axis, float) / sizes
    return values


def tick_places(axis: Axis) -> list[int]:
    """The places to label, in order of importance: the ends, then the shortest names."""
    count = len(axis.names)
    inner = sorted(range(1, count - 1), key=lambda at: len(axis.names[at]))
    return list(axis.ticks) or [0, count - 1, *inner]


def _row(upper: Ints, lower: Ints, terminal: TerminalStyle) -> Line:
    return from_cells(
        _cell(a, b, terminal) for a, b in zip(upper.tolist(), lower.tolist(), strict=True)
    )


@cache
def _cell(upper: int, lower: int, terminal: TerminalStyle) -> Cell:
    if upper < 0 and lower < 0:
        return " ", None
    if terminal.ascii or not terminal.rich_colours:
        shades = _ASCII_SHADES if terminal.ascii else _SHADES
        tint, level = divmod(upper, HEAT_LEVELS)
        shade = shades[-(-level * (len(shades) - 1) // (HEAT_LEVELS - 1))]
        return shade, terminal.series(tint - 2) if tint > 1 else None
    if upper < 0 or lower < 0:
        return "▄" if upper < 0 else "▀", Style(
            color=code_colour(max(upper, lower), terminal.theme)
        )
    return "▀", Style(
        color=code_colour(upper, terminal.theme), bgcolor=code_colour(lower, terminal.theme)
    )
