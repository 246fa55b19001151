"""Draws a `Chart`: the legend, the plot, the strip of categories, and the x axis."""

from dataclasses import replace

import numpy as np
from rich.cells import cell_len
from rich.style import Style

from tui.base.style import TerminalStyle
from tui.figures.areas import area_entry, draw_stack, draw_strip
from tui.figures.canvas import Canvas
from tui.figures.curves import MOST_SERIES, PlotArea, draw_curves, shade_bands, symbol_of
from tui.figures.frame import (
    X_AXIS_LINES,
    even_labels,
    legend_entry,
    legend_lines,
    with_y_axis,
    x_axis_lines,
)
from tui.figures.kinds import Chart, Level, Mark, MarkedPoint, Series
from tui.figures.lines import Drawing, Line, fit, shorten, span
from tui.figures.scales import label_with_scale, x_scale, y_scale
from tui.figures.ticks import row_ticks

_WIDTH_FOR_BOTH = 76  # so that zooming shows the whole curve even at 80 columns
_FEWEST_ROWS_WITH_STRIP = 4
_LONGEST_STRIP_LABEL = 8
_HEIGHT_PER_LEGEND_LINE = 5
_TALL_CHART = 12
_USUAL_MARGIN = 6
# In a plot of few rows, the rare extremes of a long series would flatten all the rest of it.
_FEW_ROWS = 5
_LONG_SERIES = 1000
_EXTREME_FRACTION = 0.003
_WORTH_CUTTING = 0.6
"""The extremes are cut only if the rest spans less than this fraction of the whole range."""


def close_up(chart: Chart) -> Chart | None:
    """The chart's close-up, with the levels, points and strip that it takes from the chart."""
    detail = chart.detail
    if detail is None:
        return None
    return replace(
        detail,
        levels=detail.levels or chart.levels,
        points=detail.points or chart.points,
        strip=detail.strip or chart.strip,
    )


def draw_chart(chart: Chart, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The chart on exactly ``height`` lines, with its close-up if it has one."""
    detail = close_up(chart)
    if detail is None:
        return _draw_single(chart, width, height, terminal)
    if width < _WIDTH_FOR_BOTH:
        # A close-up exists because the whole chart hides the result, the more so when small.
        return _draw_single(detail, width, height, terminal)
    split = width // 2
    # Levels and points are drawn once, in the close-up, where their labels have room.
    whole = replace(chart, levels=(), points=())
    # The whole chart's legend names the curves of both, and the close-up's names their strips.
    detail = replace(detail, series=tuple(replace(series, label="") for series in detail.series))
    left = _draw_single(whole, split - 2, height, terminal, names_strip=False)
    right = _draw_single(detail, width - split, height, terminal)

    def locate(column: int, row: int) -> float | None:
        if column < split:
            return left.locate(column, row)
        return right.locate(column - split, row)

    pairs = zip(left.lines, right.lines, strict=True)
    return Drawing([fit(first, split) + second for first, second in pairs], locate)


def _draw_single(
    chart: Chart, width: int, height: int, terminal: TerminalStyle, *, names_strip: bool = True
) -> Drawing:
    title = [span(terminal, shorten(terminal, label_with_scale(chart.y), width), "bold")]
    entries = _series_entries(chart, terminal)
    most_lines = max(1, (height + 1) // _HEIGHT_PER_LEGEND_LINE)
    expected = list(entries)
    if chart.strip and names_strip and height >= _TALL_CHART:
        # The plot's width is not known yet. A near guess tells which names will have no room.
        guessed_columns = max(width - _USUAL_MARGIN, 1)
        expected += draw_strip(chart.strip, x_scale(chart), guessed_columns, terminal)[1]
    legend = legend_lines(title, expected, chart.key, (width, most_lines), terminal)
    legend_height = len(legend) or 1

    rows = height - legend_height - X_AXIS_LINES
    strip = chart.strip if rows > _FEWEST_ROWS_WITH_STRIP else None
    if strip:
        rows -= 1
    note = ""
    if rows <= _FEW_ROWS and (cut := _without_extremes(chart)):
        chart = cut
        note = "extremes cut off; z zooms"
    y, labels = row_ticks(y_scale(chart), rows)
    if strip:
        labels[rows] = shorten(terminal, strip.label, _LONGEST_STRIP_LABEL)
    margin = max((cell_len(terminal.text(label)) for label in labels.values()), default=0)
    columns = max(width - margin - 1, 1)
    area = PlotArea(Canvas(rows, columns), x_scale(chart), y, terminal)
    marks = [(area.column_of(mark.x), mark) for mark in chart.marks if area.x.shows(mark.x)]

    entries += _draw_plot(area, chart, marks)
    for column, mark in marks:
        if not mark.label and any(_is_below_plot(area, curve, mark.x) for curve in chart.series):
            area.canvas.put(rows - 1, column, (terminal.text("↓"), terminal.style_for("accent")))
            note = "↓ off scale"
    plot = area.canvas.lines()
    if strip:
        strip_line, unnamed = draw_strip(strip, area.x, columns, terminal)
        plot.append(strip_line)
        if names_strip:
            entries += unnamed

    lines = legend_lines(title, entries, chart.key, (width, legend_height), terminal) or [[]]
    lines += with_y_axis(plot, labels, margin, terminal)
    lines += x_axis_lines(
        label_with_scale(chart.x),
        even_labels(area.x, columns, terminal),
        marks,
        margin=margin,
        columns=columns,
        terminal=terminal,
    )

    def locate(column: int, row: int) -> float:
        place = (column - margin - 0.5) / columns
        return area.x.value_at(min(max(place, 0), 1))

    if len(chart.series) > MOST_SERIES and not chart.stacked:
        note = f"{MOST_SERIES} of {len(chart.series):,} curves drawn"
    return Drawing(lines, locate, note)


def _without_extremes(chart: Chart) -> Chart | None:
    """A chart of one long series with its rare extremes clipped; None if that gains little."""
    if len(chart.series) != 1 or chart.y.low is not None or chart.y.high is not None:
        return None
    (series,) = chart.series
    values = np.asarray(series.y, float)
    finite = values[np.isfinite(values)]
    if len(finite) < _LONG_SERIES or series.style != "line":
        return None
    low, high = np.quantile(finite, [_EXTREME_FRACTION, 1 - _EXTREME_FRACTION])
    if not 0 < high - low < _WORTH_CUTTING * np.ptp(finite):
        return None
    return replace(chart, series=(replace(series, y=np.clip(values, low, high)),))


def _series_entries(chart: Chart, terminal: TerminalStyle) -> list[Line]:
    if len(chart.series) == 1 and chart.series[0].label == chart.y.label:
        return []  # the title already says it
    entries = []
    for series in chart.series:
        if not series.label:
            continue
        if chart.stacked:
            entries.append(area_entry(series.label, series.colour, terminal))
            continue
        sample = symbol_of(series, terminal)
        if series.style == "dotted":
            sample *= 2
        entries.append(legend_entry(terminal, sample, terminal.series(series.colour), series.label))
    return entries


def _draw_plot(area: PlotArea, chart: Chart, marks: list[tuple[int, Mark]]) -> list[Line]:
    """Fill the canvas. Returns legend entries for the labels that found no free place on it."""
    terminal = area.terminal
    series = chart.series[:MOST_SERIES]
    levels = [level for level in chart.levels if area.y.shows(level.y)]
    points = [point for point in chart.points if area.x.shows(point.x) and area.y.shows(point.y)]
    dash = terminal.text("┄")
    star = terminal.text("★")

    _draw_marks(area, marks)
    for level in levels:
        row = area.row_of(level.y)
        for column in range(area.canvas.columns):
            area.canvas.put_behind(row, column, (dash, terminal.series(level.colour)))
    if chart.stacked:
        draw_stack(area, chart)
    else:
        draw_curves(area, series)
    for point in points:
        style = terminal.series(point.colour) + Style(bold=True, reverse=True)
        area.canvas.put(area.row_of(point.y), area.column_of(point.x), (star, style))

    unplaced = []
    for point in points:
        if point.label and not _label_point(area, point):
            style = terminal.series(point.colour)
            unplaced.append(legend_entry(terminal, star, style, point.label))
    for level in levels:
        if level.label and not _label_level(area, level):
            style = terminal.series(level.colour)
            unplaced.append(legend_entry(terminal, dash * 2, style, level.label))
    if not chart.stacked:
        shade_bands(area, series)
    return unplaced


def _draw_marks(area: PlotArea, marks: list[tuple[int, Mark]]) -> None:
    current_columns = [column for column, mark in marks if not mark.label]
    for column, mark in marks:
        # Two lines side by side would read as one thick line.
        if mark.label and any(abs(column - other) <= 1 for other in current_columns):
            continue
        style = area.terminal.style_for("frame" if mark.label else "accent")
        for row in range(area.canvas.rows):
            area.canvas.put_behind(row, column, (area.terminal.text("┊"), style))


def _is_below_plot(area: PlotArea, series: Series, x: float) -> bool:
    """Whether a curve passes under the bottom of the plot at x, as it may in a close-up."""
    positions = np.asarray(series.x, float)
    if area.y.axis.low is None or len(positions) == 0 or np.any(np.diff(positions) < 0):
        return False
    value = np.interp(x, positions, np.asarray(series.y, float), left=np.nan, right=np.nan)
    return bool(value < area.y.low)


def _label_point(area: PlotArea, point: MarkedPoint) -> bool:
    """Above the point, or else as close beside it as there is room, or else below."""
    text = area.terminal.text(f" {point.label} ")
    width = cell_len(text)
    row = area.row_of(point.y)
    column = area.column_of(point.x)
    starts = [(row - 1, column - width // 2)]
    for distance in range(1, 8):
        starts += [(row, column + distance), (row, column - distance - width + 1)]
    starts.append((row + 1, column - width // 2))
    return area.canvas.write(text, area.terminal.style_for("bold"), starts)


def _label_level(area: PlotArea, level: Level) -> bool:
    """On the line, as far right as there is room, or else just below or above it."""
    text = area.terminal.text(f" {level.label} ")
    level_row = area.row_of(level.y)
    starts: list[tuple[int, int]] = []
    for row in (level_row, level_row + 1, level_row - 1):
        starts += [(row, column) for column in range(area.canvas.columns, -1, -1)]
    style = area.terminal.series(level.colour)
    if level.colour < 0:
        style = area.terminal.style_for("dim")
    return area.canvas.write(text, style, starts)
