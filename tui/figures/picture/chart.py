"""A `Chart` as a picture: curves with bands, the strip under them, and the close-up as an inset."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from engine.base.arrays import Floats
from tui.figures.chart import close_up
from tui.figures.curves import has_band, is_joined
from tui.figures.kinds import Chart, Level, MarkedPoint, Numbers, Series, Strip
from tui.figures.picture.axis import (
    LABEL_ROOM,
    LegendEntry,
    add_legend,
    draw_marks,
    label_marks,
    legend_height,
    named_marks,
    set_up_axis,
    words_only,
)
from tui.figures.picture.page import GREY_INK, INK, Box, Page, colour_of, marker_of
from tui.figures.picture.typesetting import Typesetter
from tui.figures.scales import Scale, error_ends, stack_tops, x_scale, y_scale

Rectangle = tuple[float, float, float, float]
"""Left, bottom, width and height, as fractions of a plot."""

# Places for the inset, the best first.
_INSET_PLACES: tuple[Rectangle, ...] = (
    (0.56, 0.12, 0.41, 0.52),
    (0.64, 0.12, 0.33, 0.42),
    (0.56, 0.52, 0.41, 0.44),
    (0.15, 0.52, 0.38, 0.44),
    (0.15, 0.12, 0.38, 0.44),
)
_INSET_LABEL_ROOM = 0.11
_INSET_TEXT_SIZE = 6
_STRIP_PLACE: Rectangle = (0, -0.09, 1, 0.06)
_DOTTED_STYLE: dict[str, Any] = {"linestyle": "--", "linewidth": 0.9, "marker": ""}
_PADDING = 0.04
_MOST_SYMBOLS = 40
# More points than this are embedded as an image, or a PDF would take minutes to open.
_MOST_VECTOR_POINTS = 5000
_FAR_OUTSIDE = 50
_HEIGHT_PER_WIDTH = 0.68
_LOWEST_CHART = 1.5
_HIGHEST_CHART = 2.8


def chart_height(chart: Chart, width: float) -> float:
    """The inches that suit a chart of some width."""
    plot = min(max(_HEIGHT_PER_WIDTH * width, _LOWEST_CHART), _HIGHEST_CHART)
    return plot + legend_height(_legend_entries(chart), width - LABEL_ROOM)


def inset_place(chart: Chart) -> Rectangle | None:
    """Where the close-up covers no curve, if there is such a place."""
    x = _x_scale(chart)
    y = _padded(y_scale(chart))
    dense = np.linspace(0, 1, 200)
    traces = []
    for series in chart.series:
        x_places = x.place(series.x)
        y_places = y.place(series.y)
        traces.append((x_places, y_places))
        known = np.isfinite(x_places) & np.isfinite(y_places)
        if is_joined(series, x) and known.any():
            between = np.interp(dense, x_places[known], y_places[known], np.nan, np.nan)
            traces.append((dense, between))
    for place in _INSET_PLACES:
        if not chart.stacked and not any(_covers(place, *trace) for trace in traces):
            return place
    return None


def _covers(place: Rectangle, x: Floats, y: Floats) -> bool:
    left, bottom, width, height = place
    across = (left - _INSET_LABEL_ROOM < x) & (x < left + width)
    up = (bottom - _INSET_LABEL_ROOM < y) & (y < bottom + height + _PADDING)
    return bool(np.any(across & up))


def paint_chart(page: Page, box: Box, chart: Chart, text: Typesetter) -> None:
    """Draw a chart into a box."""
    axes = page.add_plot(box)
    entries = _legend_entries(chart)
    width = box.width - LABEL_ROOM
    height = box.height - LABEL_ROOM - legend_height(entries, width)
    x = _x_scale(chart)
    marks = named_marks(chart.marks, x)

    detail = close_up(chart)
    place = inset_place(chart) if detail else None
    if detail and place:
        _paint_inset(axes.inset_axes(place), detail, (place[2] * width, place[3] * height), text)
        # Levels and points are drawn once, in the close-up, where they can be told apart.
        chart = replace(chart, levels=(), points=())
    _paint_plot(axes, chart, (width, height), text)
    label_marks(axes, marks, x, width, text)
    add_legend(axes, entries, width, text, marked=bool(marks))

    if chart.strip:
        # The strip lies between the plot and its x axis, so it takes over the axis.
        strip_axes = axes.inset_axes(_STRIP_PLACE)
        set_up_axis(strip_axes, "x", x, width, text)
        _paint_strip(strip_axes, chart.strip, x, text)
        axes.tick_params(axis="x", which="both", bottom=False, labelbottom=False)
        axes.set_xlabel("")


def _paint_inset(axes: Axes, detail: Chart, inches: tuple[float, float], text: Typesetter) -> None:
    # Its smaller text leaves room for more ticks than its size would suggest.
    _paint_plot(axes, detail, (1.5 * inches[0], 1.2 * inches[1]), text)
    axes.set(xlabel="", ylabel="")
    axes.tick_params(labelsize=_INSET_TEXT_SIZE, length=2, pad=1.5)
    axes.spines[:].set_visible(True)


def _paint_plot(axes: Axes, chart: Chart, inches: tuple[float, float], text: Typesetter) -> None:
    x = _x_scale(chart)
    y = y_scale(chart)
    if not chart.stacked:
        y = _padded(y)
    # Fixed limits come first, so that far-away points cannot stretch the axes.
    set_up_axis(axes, "x", x, inches[0], text)
    set_up_axis(axes, "y", y, inches[1], text)
    if chart.stacked:
        _paint_stack(axes, chart)
    else:
        for series in reversed(chart.series):  # what is drawn last lies on top
            _paint_series(axes, series, x, y)
    draw_marks(axes, named_marks(chart.marks, x))
    for level in chart.levels:
        if y.shows(level.y):
            axes.axhline(level.y, zorder=1.5, **_level_style(level))
    for point in chart.points:
        if x.shows(point.x) and y.shows(point.y):
            axes.plot([point.x], [point.y], zorder=5, **_point_style(point))
            if point.interval:
                axes.plot(point.interval, [point.y, point.y], color=INK, linewidth=0.8, zorder=4)


def _x_scale(chart: Chart) -> Scale:
    """Separate points get a little room at the ends, where the frame would cut them in half."""
    x = x_scale(chart)
    if all(is_joined(series, x) for series in chart.series) or chart.stacked:
        return x
    return _padded(x)


def _padded(scale: Scale) -> Scale:
    """A little room at both ends, so that the frame hides no data."""
    if scale.axis.names:
        return scale
    low = scale.low if scale.axis.scale == "sqrt" else scale.value_at(-_PADDING)
    return Scale(scale.axis, low, scale.value_at(1 + _PADDING))


def _paint_series(axes: Axes, series: Series, x: Scale, y: Scale) -> None:
    known = np.isfinite(x.place(series.x)) & np.isfinite(y.place(series.y))
    x_values = _clipped(series.x, x)[known]
    y_values = _clipped(series.y, y)[known]
    lows, highs = (_clipped(ends, y)[known] for ends in error_ends(series))
    colour = colour_of(series.colour)
    style = _series_style(series, x)
    is_large = len(x_values) > _MOST_VECTOR_POINTS
    if has_band(series, x):
        axes.fill_between(
            x_values, lows, highs, color=colour, alpha=0.25, linewidth=0, rasterized=is_large
        )
    elif series.errors is not None:
        axes.vlines(x_values, lows, highs, color=colour, linewidth=0.7, rasterized=is_large)
    axes.plot(x_values, y_values, rasterized=is_large and not is_joined(series, x), **style)


def _clipped(values: Numbers, scale: Scale) -> Floats:
    """Values no further outside the axis than the renderer can cope with."""
    reach = 1 if scale.axis.scale == "log" else _FAR_OUTSIDE
    lowest = 0.0 if scale.axis.scale == "sqrt" else scale.value_at(-reach / 2)
    return np.clip(np.asarray(values, float), lowest, scale.value_at(1 + reach / 2))


def _series_style(series: Series, x: Scale) -> dict[str, Any]:
    style = {"color": colour_of(series.colour), "marker": marker_of(series.colour)}
    if not is_joined(series, x):
        size = 3.0 if len(series.x) <= 5 * _MOST_SYMBOLS else 1.2
        return {**style, "linestyle": "", "markersize": size}
    if series.style == "dotted":
        return {**style, **_DOTTED_STYLE}
    # Symbols show where a curve was measured. A long trace has none.
    if series.errors is None or len(series.x) > _MOST_SYMBOLS:
        return {**style, "marker": ""}
    return {**style, "markersize": 2.4}


def _level_style(level: Level) -> dict[str, Any]:
    colour = GREY_INK if level.colour < 0 else colour_of(level.colour)
    return {"color": colour, "linewidth": 0.7, "linestyle": "-."}


def _point_style(point: MarkedPoint) -> dict[str, Any]:
    return {
        "color": colour_of(point.colour),
        "linestyle": "",
        "marker": "*",
        "markersize": 7,
        "markeredgecolor": INK,
        "markeredgewidth": 0.5,
    }


def _paint_stack(axes: Axes, chart: Chart) -> None:
    if not chart.series:
        return
    x = np.asarray(chart.series[0].x, float)
    order = np.argsort(x)
    bottom = np.zeros(len(x))
    for series, top in zip(chart.series, stack_tops(chart), strict=True):
        colour = colour_of(series.colour)
        style: dict[str, Any] = {"facecolor": colour, "edgecolor": "white", "linewidth": 0.3}
        if chart.x.names or len(x) == 1:
            axes.bar(x, top - bottom, bottom=bottom, **style)
        else:
            axes.fill_between(x[order], bottom[order], top[order], **style)
        bottom = top


def _paint_strip(axes: Axes, strip: Strip, x: Scale, text: Typesetter) -> None:
    places = x.place(strip.x)
    known = np.isfinite(places)
    categories = np.asarray(strip.categories)[known]
    places = places[known]
    if len(places):
        reach = 0.5 / len(x.axis.names) if x.axis.names else 0
        edges = [places[0] - reach, *(places[:-1] + places[1:]) / 2, places[-1] + reach]
        # Neighbours of one category form one rectangle, or seams would show between them.
        starts = np.flatnonzero(np.diff(categories, prepend=-2))
        for start, stop in zip(starts, [*starts[1:], len(categories)], strict=True):
            if categories[start] >= 0:
                left, right = (x.value_at(np.clip(edges[edge], 0, 1)) for edge in (start, stop))
                colour = colour_of(strip.colour_of(int(categories[start])))
                axes.axvspan(left, right, color=colour, linewidth=0)
    axes.set_yticks([0.5], [text.words(strip.label)])
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def _legend_entries(chart: Chart) -> list[LegendEntry]:
    x = x_scale(chart)
    entries = []
    for series in chart.series:
        label = series.name or series.label
        if chart.solid_and_dotted:
            label = series.label  # names the colour, and only one line of each colour has it
        # A lone series needs no entry, unless it says more than the axis does.
        if len(chart.series) == 1 and (not series.label or label == chart.y.label):
            continue
        if label and chart.stacked:
            entries.append(LegendEntry(Patch(facecolor=colour_of(series.colour)), label))
        elif label:
            entries.append(LegendEntry(Line2D([], [], **_series_style(series, x)), label))
    if chart.solid_and_dotted:
        solid, dotted = chart.solid_and_dotted
        entries.append(LegendEntry(Line2D([], [], color=INK), solid))
        entries.append(LegendEntry(Line2D([], [], color=INK, **_DOTTED_STYLE), dotted))
    elif chart.key:
        entries.append(words_only(chart.key))

    annotated = close_up(chart) or chart
    for level in annotated.levels:
        entries.append(LegendEntry(Line2D([], [], **_level_style(level)), level.label))
    for point in annotated.points:
        entries.append(LegendEntry(Line2D([], [], **_point_style(point)), point.label))
    if strip := chart.strip:
        for category in sorted(set(strip.categories) - {-1}):
            sample = Patch(facecolor=colour_of(strip.colour_of(category)))
            entries.append(LegendEntry(sample, strip.names[category]))
    return [entry for entry in entries if entry.label]
