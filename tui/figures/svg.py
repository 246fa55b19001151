"""Figures as vector graphics on white, for a paper or a slide."""

from collections.abc import Iterator
from html import escape

import numpy as np

from engine.base.arrays import Floats, square_shape
from tui.base.style import HEAT_LEVELS, SERIES, TerminalStyle
from tui.figures.heatmap import _colour as code_colour
from tui.figures.heatmap import _colour_codes as colour_codes
from tui.figures.heatmap import colour_limits as limits_of
from tui.figures.kinds import (
    Axis,
    Bars,
    Chart,
    Figure,
    HeatMap,
    Message,
    Panels,
    Report,
    Table,
    Tiles,
)
from tui.figures.lines import number
from tui.figures.scales import error_ends, fitted_scale, label_with_scale, x_scale, y_scale
from tui.figures.ticks import round_ticks

_WIDTH, _LEFT, _TOP, _WIDE, _TALL, _LINE = 800, 80, 45, 520, 340, 18
_BOTTOM = _TOP + _TALL
_INK, _GREY = "#222222", "#888888"
Parts = Iterator[str]


def to_svg(figure: Figure, title: str) -> str:
    """A whole document. It refers to nothing outside itself."""
    body, height = _figure(figure, title)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="DejaVu Sans, sans-serif" font-size="13">\n'
        f"{_box(0, 0, _WIDTH, height, '#ffffff')}\n{body}\n</svg>\n"
    )


def _figure(figure: Figure, title: str) -> tuple[str, int]:
    parts, height = [_text(20, 24, title, extra='font-weight="bold"')], _BOTTOM + 60
    match figure:
        case Chart():
            parts += _chart(figure)
        case HeatMap():
            parts += _heatmap(figure)
        case Tiles():
            parts += _tiles(figure)
        case Bars():
            parts += _bars(figure)
        case Table():
            parts += _table(figure)
            height = _TOP + _LINE * (len(figure.rows) + 3)
        case Report():
            lines = [f"{label}: {text}" for label, text in figure.items]
            parts += (_text(20, _TOP + _LINE * at, line) for at, line in enumerate(lines, 1))
        case Message():
            parts.append(_text(20, _TOP + _LINE, figure.text))
        case Panels():
            height = 30
            for name, part in figure.figures:
                body, tall = _figure(part, name)
                parts.append(f'<g transform="translate(0 {height})">{body}</g>')
                height += tall
    for finding in figure.caption.splitlines():
        parts.append(_text(20, height, finding))
        height += _LINE
    return "\n".join(parts), height


def _text(
    x: float, y: float, text: str, anchor: str = "start", fill: str = _INK, extra: str = ""
) -> str:
    words = escape(TerminalStyle().text(text))
    return (
        f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{fill}" {extra}>{words}</text>'
    )


def _box(x: float, y: float, width: float, height: float, fill: str) -> str:
    return (
        f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" fill="{fill}" '
        'shape-rendering="crispEdges"/>'
    )


def _path(steps: str, colour: str = _INK, dashed: bool = False, width: float = 1) -> str:
    dashes = ' stroke-dasharray="4 4"' * dashed
    return f'<path d="{steps}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'


def _colour(number: int) -> str:
    return SERIES["light"][number % len(SERIES["light"])] if number >= 0 else _GREY


def _axes(
    across: list[tuple[float, str]], up: list[tuple[float, str]], x: str, y: str, wide: float
) -> Parts:
    """A frame with ticks, given as shares of each axis."""
    yield _path(f"M{_LEFT} {_TOP}h{wide}v{_TALL}h{-wide}z")
    for ticks, length, least in ((across, wide, 36), (up, _TALL, 16)):
        placed: list[float] = []
        for share, label in ticks:
            at = share * length
            if label and all(abs(at - other) >= least for other in placed):
                placed.append(at)
                if ticks is across:
                    yield _path(f"M{_LEFT + at:.1f} {_BOTTOM}v5")
                    yield _text(_LEFT + at, _BOTTOM + 19, label, "middle")
                else:
                    yield _path(f"M{_LEFT} {_BOTTOM - at:.1f}h-5")
                    yield _text(_LEFT - 8, _BOTTOM - at + 4, label, "end")
    yield _text(_LEFT + wide / 2, _BOTTOM + 38, x, "middle")
    yield _text(-_TOP - _TALL / 2, 20, y, "middle", extra='transform="rotate(-90)"')


def _chart(chart: Chart) -> Parts:
    x, y = x_scale(chart), y_scale(chart)
    across, up = (
        [(float(s.place([v])[0]), label) for v, label in round_ticks(s, 8)] for s in (x, y)
    )
    yield from _axes(across, up, label_with_scale(x.axis), label_with_scale(y.axis), _WIDE)
    # A nested viewport cuts off what leaves the frame.
    yield f'<svg x="{_LEFT - 3}" y="{_TOP - 3}" width="{_WIDE + 6}" height="{_TALL + 6}">'

    def rise(values: Floats) -> Floats:
        return 3 + _TALL * (1 - np.clip(y.place(values), -1e3, 1e3))

    for series in chart.series:
        colour, (lows, highs) = _colour(series.colour), error_ends(series)
        table = np.array(
            [3 + _WIDE * x.place(series.x), rise(np.asarray(series.y)), rise(lows), rise(highs)]
        ).T
        points = table[np.isfinite(table[:, :2]).all(axis=1)]
        if series.style != "points" and len(points) > 1 and not x.axis.names:
            steps = "M" + "L".join(f"{a:.1f} {b:.1f}" for a, b, _, _ in points)
            yield _path(steps, colour, series.style == "dotted", 1.5)
        if series.style == "points" or series.errors is not None:
            for a, b, low, high in points:
                yield f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2.2" fill="{colour}"/>'
                if low > high:
                    yield _path(f"M{a - 3:.1f} {low:.1f}h6h-3V{high:.1f}h-3h6", colour)
    yield "</svg>"
    for mark in chart.marks:
        if mark.label and x.low <= mark.x <= x.high:
            at = _LEFT + _WIDE * x.place([mark.x])[0]
            yield _path(f"M{at:.1f} {_TOP}v{_TALL}", _GREY, dashed=True)
            yield _text(at, _TOP - 5, mark.label, "middle", _GREY)
    yield _text(_LEFT + _WIDE, _TOP - 20, chart.key, "end", _GREY)
    named = [series for series in chart.series if series.label or series.name]
    for row, series in enumerate(named[: _TALL // _LINE]):
        level = _TOP + 8 + row * _LINE
        yield _path(
            f"M{_LEFT + _WIDE + 14} {level}h22", _colour(series.colour), series.style == "dotted", 2
        )
        yield _text(_LEFT + _WIDE + 42, level + 4, series.name or series.label)


def tick_places(axis: Axis) -> list[int]:
    """The cells of a heat map's axis that get a label."""
    return list(axis.ticks) or [int(tick.value) for tick in round_ticks(fitted_scale(axis, []), 8)]


def _heatmap(figure: HeatMap) -> Parts:
    held_rows, held_columns = figure.values.shape
    rows, columns = min(held_rows, 256), min(held_columns, 256)
    wide = _TALL if figure.square else _WIDE
    for row, codes in enumerate(colour_codes(figure, rows, columns)):
        firsts = np.flatnonzero(np.diff(codes, prepend=-2))
        for first, run in zip(firsts, np.diff(firsts, append=columns), strict=True):
            if codes[first] >= 0:
                place = (_LEFT + wide * first / columns, _TOP + _TALL * row / rows)
                fill = code_colour(int(codes[first]), TerminalStyle("light"))
                yield _box(*place, wide * run / columns, _TALL / rows, fill)
    across = [((at + 0.5) / held_columns, figure.x.names[at]) for at in tick_places(figure.x)]
    up = [(1 - (at + 0.5) / held_rows, figure.y.names[at]) for at in tick_places(figure.y)]
    yield from _axes(across, up, figure.x.label, figure.y.label, wide)
    left, step = _LEFT + wide + 24, _TALL / HEAT_LEVELS
    for level, code in enumerate(range(HEAT_LEVELS)):
        yield _box(
            left, _BOTTOM - (level + 1) * step, 16, step, code_colour(code, TerminalStyle("light"))
        )
    for level, value in zip((_BOTTOM, _TOP + 10), limits_of(figure), strict=True):
        yield _text(left + 22, level, number(value, 3))
    yield _text(left, _TOP - 8, figure.label + " (log)" * figure.log)


def _tiles(figure: Tiles) -> Parts:
    count = len(figure.tiles)
    across = min(count, int(np.ceil(np.sqrt(2 * count))))
    place = min((_WIDTH - 40) / across, (_TALL + 30) / -(-count // across))
    for at, tile in enumerate(figure.tiles):
        left, top = 20 + at % across * place, _TOP + at // across * place
        heading = f"{tile.name} {tile.label} {tile.value}"
        yield _text(
            left, top + place * 0.09, heading, extra=f'font-size="{min(13, place / 9):.1f}"'
        )
        columns = square_shape(len(tile.lit))[1]
        scale = (
            f"translate({left:.1f} {top + place * 0.12:.1f}) scale({place * 0.82 / columns:.4f})"
        )
        steps = "".join(f"M{n % columns} {n // columns}h1v1h-1z" for n in np.flatnonzero(tile.lit))
        yield f'<path transform="{scale}" d="{steps}" fill="{_colour(tile.colour)}"/>'


def _bars(figure: Bars) -> Parts:
    count, low = len(figure.labels), -1 if figure.signed else 0
    across = [((value - low) / (1 - low), f"{value:g}") for value in np.linspace(low, 1, 5)]
    up = [(1 - (at + 0.5) / count, label) for at, label in enumerate(figure.labels)]
    for at, value in enumerate(np.nan_to_num(figure.values)):
        left, length = (min(value, 0) - low) / (1 - low), abs(value) / (1 - low)
        top = _TOP + (at + 0.15) * _TALL / count
        yield _box(_LEFT + left * _WIDE, top, length * _WIDE, 0.7 * _TALL / count, _colour(at))
    yield from _axes(across, up, "", "", _WIDE)


def _table(figure: Table) -> Parts:
    cells = [[number(value) for value in row] for row in (figure.columns, *figure.rows)]
    sizes = np.array([max(map(len, column)) + 2 for column in zip(*cells, strict=True)])
    unit = min(8, (_WIDTH - 40) / sizes.sum())
    for row, texts in enumerate(cells):
        for left, text in zip(np.cumsum(sizes) - sizes, texts, strict=True):
            style = f'font-size="{unit * 1.6:.1f}"' + ' font-weight="bold"' * (row == 0)
            yield _text(20 + left * unit, _TOP + (row + 1) * _LINE, text, extra=style)
