"""Draws a `Chart`: the legend above, then the curves, then the x axis with its marks."""

from collections.abc import Iterable

import numpy as np
from rich.segment import Segment

from engine.base.arrays import Array, Floats
from tui.base.style import TerminalStyle
from tui.figures.kinds import Chart, Mark, Series
from tui.figures.lines import (
    Cell,
    Drawing,
    Line,
    blank,
    flow,
    from_cells,
    shorten,
    spaced_labels,
    span,
)
from tui.figures.plot import Stroke, rasterise
from tui.figures.scales import Scale, chart_scales, error_ends

GLYPHS = "●■◆▼○□◇△"
_MOST_SERIES = 200


def draw_chart(chart: Chart, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The chart on exactly ``height`` lines."""
    legend = _legend(chart, width, max(1, height // 5), terminal)
    rows = height - len(legend) - 2
    x, y = chart_scales(chart, max(2, rows // 3))
    labels: dict[int, str] = {}
    for value, label in y.ticks(max(2, rows // 2 - (rows > 12) * 2)):
        row = rows - 1 - cell_of(y, value, rows)
        if row not in labels and (rows < 7 or not {row - 1, row + 1} & labels.keys()):
            labels[row] = label
    margin = max(map(len, labels.values()), default=0)
    columns = max(width - margin - 1, 1)
    cells = _curves(chart, x, y, columns, rows, terminal)
    marks = [
        (cell_of(x, mark.x, columns), mark) for mark in chart.marks if x.low <= mark.x <= x.high
    ]
    current = [column for column, mark in marks if not mark.label]
    for column, mark in marks:
        if mark.label and any(abs(column - other) <= 1 for other in current):
            continue
        for line in cells:
            if line[column][0] == " ":
                line[column] = (
                    terminal.text("┊"),
                    terminal.style_for("frame" if mark.label else "accent"),
                )
    lines = legend + [
        [
            span(terminal, labels.get(row, "").rjust(margin), "dim"),
            span(terminal, "┤" if row in labels else "│", "frame"),
            *from_cells(line),
        ]
        for row, line in enumerate(cells)
    ]
    ticks = [(cell_of(x, value, columns), label) for value, label in x.ticks(columns // 8)]
    lines += x_axis(ticks, marks, x.label, margin, columns, terminal)
    return Drawing(
        lines, lambda column, _: x.value_at(min(max((column - margin - 0.5) / columns, 0), 1))
    )


def x_axis(
    ticks: Iterable[tuple[int, str]],
    marks: list[tuple[int, Mark]],
    label: str,
    margin: int,
    columns: int,
    terminal: TerminalStyle,
) -> list[Line]:
    """The axis line, which also carries the marks and the axis's name, and the tick labels."""
    labels, placed = spaced_labels(((c, terminal.text(text)) for c, text in ticks), columns)
    frame = terminal.style_for("frame")
    rule: list[Cell] = [(terminal.text("┬" if c in placed else "─"), frame) for c in range(columns)]
    taken = {column for column, _ in marks}

    def write(text: str, starts: Iterable[int], role: str) -> bool:
        for start in starts:
            cover = set(range(start, start + len(text)))
            if start >= 0 and start + len(text) <= columns and not cover & taken:
                rule[start : start + len(text)] = [(c, terminal.style_for(role)) for c in text]
                taken.update(cover)
                return True
        return False

    for column, mark in sorted(marks, key=lambda item: not item[1].label):
        rule[column] = (
            (terminal.text("┴"), terminal.style_for("text"))
            if mark.label
            else (terminal.text("▲"), terminal.style_for("accent"))
        )
    for column, mark in marks:
        text = terminal.text(mark.label.strip())
        write(text, (column + 1, column - len(text), column + 2, column - len(text) - 1), "text")
    for text in (label, label.partition(" (")[0]):
        name = f" {shorten(terminal, text, columns - 4)} "
        if write(name, range(columns - len(name) - 1, -1, -1), "bold"):
            break
    return [
        [blank(margin), span(terminal, "└", "frame"), *from_cells(rule)],
        [blank(margin + 1), Segment(labels, terminal.style_for("dim"))],
    ]


def cell_of(scale: Scale, value: float, cells: int) -> int:
    """The cell in which a value lies."""
    return min(max(int(scale.place([value])[0] * cells), 0), cells - 1)


def _glyph(series: Series, terminal: TerminalStyle) -> str:
    if series.style == "dotted":
        return "." if terminal.ascii else "·"
    return terminal.text(GLYPHS[series.colour % len(GLYPHS)])


def _legend(chart: Chart, width: int, most: int, terminal: TerminalStyle) -> list[Line]:
    title = [span(terminal, Scale(chart.y, 0, 1).label, "bold")]
    key = [[span(terminal, chart.key, "dim")]] * bool(chart.key)
    items = [
        [
            Segment(
                _glyph(series, terminal) * (2 if series.style == "dotted" else 1),
                terminal.series(series.colour),
            ),
            Segment(" " + shorten(terminal, series.label, width - 3)),
        ]
        for series in chart.series
        if series.label and (series.label, len(chart.series)) != (chart.y.label, 1)
    ]
    shown = min(len(items), most * width // 4)
    while True:
        rest = [[span(terminal, f"+{len(items) - shown} more", "dim")]] * (shown < len(items))
        lines = flow([title, *items[:shown], *rest, *key], width)
        if len(lines) <= most or not shown:
            return lines[:most]
        shown -= 1


def _curves(
    chart: Chart, x: Scale, y: Scale, columns: int, rows: int, terminal: TerminalStyle
) -> list[list[Cell]]:
    shown = chart.series[:_MOST_SERIES]
    strokes: list[Stroke] = []
    for pen in sorted(range(len(shown)), key=lambda at: (shown[at].style != "dotted", -at)):
        strokes += _strokes(shown[pen], pen, x, y, columns, rows, terminal)
    cells: list[list[Cell]] = [
        [(text, terminal.series(shown[pen].colour) if pen >= 0 else None) for text, pen in row]
        for row in rasterise(strokes, columns, rows)
    ]
    # Colour alone must not tell curves apart, so each carries its sign in a few places.
    signed = [series for series in shown if series.style != "dotted" and series.label]
    for turn, series in enumerate(signed if len(signed) > 1 else ()):
        across, up = x.place(series.x), y.place(series.y)
        inside = np.flatnonzero(_inside(across) & _inside(up))
        for part in range(2 if len(inside) else 0):
            aim = (part + (turn + 0.5) / len(signed)) / 2
            at = inside[np.abs(across[inside] - aim).argmin()]
            row, column = (
                min(int(up[at] * rows), rows - 1),
                min(int(across[at] * columns), columns - 1),
            )
            cells[rows - 1 - row][column] = (
                _glyph(series, terminal),
                terminal.series(series.colour),
            )
    return cells


def _inside(places: Floats) -> Array:
    return (places > -1e-9) & (places < 1 + 1e-9)


def _strokes(
    series: Series, pen: int, x: Scale, y: Scale, columns: int, rows: int, terminal: TerminalStyle
) -> list[Stroke]:
    across, up = x.place(series.x), y.place(series.y)
    marker = _glyph(series, terminal) if terminal.ascii else "braille"
    good = np.isfinite(across) & np.isfinite(up)
    inside = _inside(across) & _inside(up)
    strokes = []
    if series.errors is not None and len(across) <= columns:
        lows, highs = (np.clip(y.place(end), 0, 1) for end in error_ends(series))
        tall = inside & ((highs - lows) * rows * (1 if terminal.ascii else 4) > 1)
        bars = np.linspace(lows[tall], highs[tall], 4 * rows).ravel()
        strokes.append(
            Stroke(
                np.tile(across[tall], 4 * rows), bars, False, pen, "|" if terminal.ascii else marker
            )
        )
    if series.style == "points" or good.sum() < 2 or x.axis.names:
        sign = marker if inside.sum() > columns * rows / 4 else _glyph(series, terminal)
        return [*strokes, Stroke(across[inside], up[inside], False, pen, sign)]
    across, up = across[good], up[good]
    if series.style == "line" and inside[good].all():
        return [*strokes, Stroke(across, up, True, pen, marker)]
    # Sampling along the curve gives the dotted style, and cuts a line off where it leaves.
    across, up = np.clip(across, -1e3, 1e3), np.clip(up, -1e3, 1e3)
    dots = np.cumsum(
        np.hypot(
            np.diff(across, prepend=across[0]) * 2 * columns, np.diff(up, prepend=up[0]) * 4 * rows
        )
    )
    samples = np.arange(
        0, dots[-1] + 1e-9, max(3 if series.style == "dotted" else 0.7, dots[-1] / 1e5)
    )
    across, up = np.interp(samples, dots, across), np.interp(samples, dots, up)
    inside = _inside(across) & _inside(up)
    return [*strokes, Stroke(across[inside], up[inside], False, pen, marker)]
