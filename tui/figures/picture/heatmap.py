"""A `HeatMap` as a picture. Where its cells have positions, the axes are true to scale."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, PowerNorm, to_rgb
from matplotlib.lines import Line2D

from engine.base.arrays import Floats
from tui.figures.heatmap import TINT_GAMMA, colour_limits, resample
from tui.figures.kinds import Axis, HeatMap, Mark
from tui.figures.picture.axis import (
    LABEL_ROOM,
    LegendEntry,
    add_legend,
    draw_marks,
    label_marks,
    named_marks,
    set_up_axis,
)
from tui.figures.picture.page import INK, Box, Page, colour_of
from tui.figures.picture.typesetting import Typesetter
from tui.figures.scales import Scale, cell_centres, fitted_scale

_MOST_PIXELS = 1024
_COLOUR_BAR_PLACE = (1.03, 0, 0.04, 1)
_COLOUR_BAR_ROOM = 0.6
_MARKER_STYLE: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 3.5,
    "markerfacecolor": "white",
    "markeredgecolor": INK,
    "markeredgewidth": 0.7,
}


def heatmap_height(heat: HeatMap, width: float) -> float:
    """The inches that suit a heat map of some width."""
    if heat.square:
        return min(width - _COLOUR_BAR_ROOM, 3.4)
    return min(max(0.68 * width, 1.5), 2.6)


def paint_heatmap(page: Page, box: Box, heat: HeatMap, text: Typesetter) -> None:
    """Draw a heat map and its colour bar into a box."""
    axes = page.add_plot(box)
    width = box.width - LABEL_ROOM - _COLOUR_BAR_ROOM
    x, x_edges = _scale_and_edges(heat.x)
    y, y_edges = _scale_and_edges(heat.y)
    colours = _colour_scale(heat)
    _paint_cells(axes, heat, colours, x_edges, y_edges)
    set_up_axis(axes, "x", x, width, text)
    set_up_axis(axes, "y", y, box.height - LABEL_ROOM, text)
    if y.axis.names:
        axes.invert_yaxis()  # the first row is on top
    if heat.square:
        axes.set_box_aspect(1)
    axes.spines[:].set_visible(True)

    if heat.shows_scale:
        bar = page.figure.colorbar(colours, cax=axes.inset_axes(_COLOUR_BAR_PLACE))
        bar.set_label(text.axis_label(heat.label))

    marks = [Mark(_position(heat.x, mark.x), mark.label) for mark in heat.marks]
    marks = named_marks(marks, x)
    draw_marks(axes, marks, colour="white" if heat.tints is None else INK)
    label_marks(axes, marks, x, width, text)
    if heat.markers:
        across = [_position(heat.x, column) for _, column in heat.markers]
        down = [_position(heat.y, row) for row, _ in heat.markers]
        axes.add_line(Line2D(across, down, **_MARKER_STYLE))
    if heat.marker_label:
        entry = LegendEntry(Line2D([], [], **_MARKER_STYLE), heat.marker_label)
        add_legend(axes, [entry], width, text, marked=bool(marks))


def _has_positions(axis: Axis) -> bool:
    return len(axis.positions) > 1


def _position(axis: Axis, cell: float) -> float:
    """The value on the axis of a row or column, which may be fractional."""
    if _has_positions(axis):
        return float(np.interp(cell, range(len(axis.positions)), axis.positions))
    return cell


def _scale_and_edges(axis: Axis) -> tuple[Scale, Floats]:
    """An axis, and the edges of its cells. A cell reaches halfway to its neighbours."""
    if not _has_positions(axis):
        return fitted_scale(axis, []), np.arange(len(axis.names) + 1) - 0.5
    numeric = replace(axis, names=(), ticks=())
    scale = fitted_scale(numeric, [axis.positions])
    places = scale.place(axis.positions)
    # The first and the last cell reach as far outwards as inwards, but not past a fixed limit.
    places = np.array([2 * places[0] - places[1], *places, 2 * places[-1] - places[-2]])
    edge_places = (places[:-1] + places[1:]) / 2
    if axis.low is not None or axis.scale == "sqrt":
        edge_places = np.maximum(edge_places, 0)
    if axis.high is not None:
        edge_places = np.minimum(edge_places, 1)
    edges = np.array([scale.value_at(place) for place in edge_places])
    return Scale(numeric, edges.min(), edges.max()), edges


def _colour_scale(heat: HeatMap) -> ScalarMappable:
    low, high = colour_limits(heat)
    norm = Normalize(low, high, clip=True)
    if heat.log:
        norm = LogNorm(low, high, clip=True)
    elif heat.tints is not None:
        norm = PowerNorm(TINT_GAMMA, low, high, clip=True)
    if heat.tints is not None:
        return ScalarMappable(norm, "binary")
    if low == -high:  # white is zero, so that the signs can be seen
        return ScalarMappable(norm, "RdBu_r")
    return ScalarMappable(norm, "viridis")


def _paint_cells(
    axes: Axes, heat: HeatMap, colours: ScalarMappable, x_edges: Floats, y_edges: Floats
) -> None:
    if _has_positions(heat.x) or _has_positions(heat.y):
        pixels = _pixels(heat, colours, *heat.values.shape)
        # As an image, the cells have no seams between them.
        axes.pcolormesh(x_edges, y_edges, pixels, rasterized=True)
        return
    rows, columns = np.minimum(heat.values.shape, _MOST_PIXELS)
    axes.imshow(
        _pixels(heat, colours, rows, columns),
        extent=(x_edges[0], x_edges[-1], y_edges[-1], y_edges[0]),
        aspect="auto",
        interpolation="none",
    )


def _pixels(heat: HeatMap, colours: ScalarMappable, rows: int, columns: int) -> Floats:
    """Red, green, blue and opacity for each cell."""
    values = resample(np.asarray(heat.values, float), rows, columns)
    low, high = colour_limits(heat)
    strengths = np.asarray(colours.norm(np.clip(np.nan_to_num(values, nan=low), low, high)))
    pixels = colours.cmap(strengths)
    if heat.tints is not None:
        tint_rows = (cell_centres(rows) * heat.tints.shape[0]).astype(int)
        tint_columns = (cell_centres(columns) * heat.tints.shape[1]).astype(int)
        tints = heat.tints[np.ix_(tint_rows, tint_columns)]
        for tint in np.unique(tints[tints >= 0]):
            cells = tints == tint
            full = np.array(to_rgb(colour_of(int(tint))))
            pixels[cells, :3] = 1 - strengths[cells, np.newaxis] * (1 - full)
    pixels[np.isnan(values), 3] = 0
    return np.asarray(pixels)
