"""Sets up matplotlib's axes and legends as the figure's values describe them."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullFormatter
from matplotlib.transforms import offset_copy

from engine.base.arrays import Floats
from tui.figures.kinds import Mark
from tui.figures.picture.page import GREY_INK, SMALL_SIZE, line_height
from tui.figures.picture.typesetting import Typesetter, characters_in, shortened, text_width
from tui.figures.scales import Scale
from tui.figures.ticks import Tick, round_ticks

Direction = Literal["x", "y"]

LABEL_ROOM = 0.6
"""About the inches that ticks and a label take from a plot's width or height."""

_INCHES_PER_TICK = {"x": 0.42, "y": 0.25}
_FEW_POSITIONS = 5
_LONGEST_NAME = 20
_MOST_LEGEND_ENTRIES = 24
_LEGEND_SAMPLE_WIDTH = 0.35
_MARK_LABEL_POINTS = 10


class LegendEntry(NamedTuple):
    """A sample of a line or an area, and its plain label."""

    sample: Artist
    label: str


def set_up_axis(
    axes: Axes, direction: Direction, scale: Scale, inches: float, text: Typesetter
) -> None:
    """The scale, limits, ticks and label of one axis, which is about ``inches`` long."""
    axis = axes.xaxis if direction == "x" else axes.yaxis
    set_scale = axes.set_xscale if direction == "x" else axes.set_yscale
    label = scale.axis.label
    if scale.axis.scale == "sqrt":
        set_scale("function", functions=(_signed_root, _signed_square))
        label += " (square-root scale)"
    elif scale.axis.scale == "log":
        set_scale("log")
        axis.set_minor_formatter(NullFormatter())
    axis.set_label_text(text.axis_label(label))

    # Over several decades, matplotlib's own powers of ten read best.
    if scale.axis.scale != "log" or scale.high < 100 * scale.low:
        ticks = _fitting_ticks(scale, direction, inches)
        axis.set_ticks([tick.value for tick in ticks], [text.plain(tick.label) for tick in ticks])
    axes.set(**{f"{direction}lim": (scale.low, scale.high)})


def _fitting_ticks(scale: Scale, direction: Direction, inches: float) -> list[Tick]:
    names = scale.axis.names
    if not names and 0 < len(scale.axis.positions) <= _FEW_POSITIONS:
        # With so few rows or columns, the reader wants to know which values were measured.
        return [Tick(value, f"{value:.3g}") for value in sorted(scale.axis.positions)]
    if not names:
        ticks = round_ticks(scale, max(int(inches / _INCHES_PER_TICK[direction]), 2))
        return [Tick(value, label.replace("-", "−")) for value, label in ticks]

    # The inches that the longest name needs along the axis.
    needed = line_height(SMALL_SIZE)
    if direction == "x":
        longest = shortened(max(names, key=len), _LONGEST_NAME)
        needed = text_width(f"{longest}  ", SMALL_SIZE)
    if scale.axis.ticks:
        chosen: list[int] = []
        for cell in scale.axis.ticks:
            if all(abs(cell - other) * inches / len(names) >= needed for other in chosen):
                chosen.append(cell)
    else:
        chosen = [int(tick.value) for tick in round_ticks(scale, int(inches / needed) - 1)]
    return [Tick(cell, shortened(names[cell], _LONGEST_NAME)) for cell in sorted(chosen)]


def _signed_root(values: Floats) -> Floats:
    # matplotlib also tries values beyond the limits, and so below zero.
    return np.sign(values) * np.sqrt(np.abs(values))


def _signed_square(values: Floats) -> Floats:
    return np.sign(values) * np.square(values)


def named_marks(marks: Sequence[Mark], x: Scale) -> list[Mark]:
    """The marks that a picture shows. The current value means something only on the screen."""
    return [mark for mark in marks if mark.label and x.shows(mark.x)]


def draw_marks(axes: Axes, marks: Sequence[Mark], colour: str = GREY_INK) -> None:
    """Vertical lines."""
    for mark in marks:
        axes.axvline(mark.x, color=colour, linewidth=0.6, linestyle=":")


def label_marks(
    axes: Axes, marks: Sequence[Mark], x: Scale, inches: float, text: Typesetter
) -> None:
    """Write the marks' labels above the plot. One that would touch the last is left out."""
    above = offset_copy(axes.get_xaxis_transform(), axes.get_figure(root=True), y=3, units="points")
    free_from = -math.inf
    for mark in sorted(marks, key=lambda mark: mark.x):
        label = shortened(mark.label, _LONGEST_NAME)
        centre = x.place([mark.x])[0] * inches
        half_width = text_width(f"{label} ", SMALL_SIZE) / 2
        if label.strip() and centre - half_width >= free_from:
            axes.text(mark.x, 1, text.words(label), transform=above, ha="center", size=SMALL_SIZE)
            free_from = centre + half_width


def words_only(label: str) -> LegendEntry:
    """An entry with no sample."""
    return LegendEntry(Line2D([], [], linestyle=""), label)


def legend_height(entries: Sequence[LegendEntry], inches: float) -> float:
    """The inches that a legend takes above a plot of some width."""
    entries = _shown_entries(entries, inches)
    return math.ceil(len(entries) / _legend_columns(entries, inches)) * line_height(SMALL_SIZE)


def add_legend(
    axes: Axes, entries: Sequence[LegendEntry], inches: float, text: Typesetter, *, marked: bool
) -> None:
    """A legend above the plot, where it covers no data, and above the marks' labels if any."""
    entries = _shown_entries(entries, inches)
    if not entries:
        return
    lift = _MARK_LABEL_POINTS if marked else 2
    axes.legend(
        [entry.sample for entry in entries],
        [text.words(entry.label) for entry in entries],
        ncols=_legend_columns(entries, inches),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(
            axes.transAxes, axes.get_figure(root=True), y=lift, units="points"
        ),
    )


def _shown_entries(entries: Sequence[LegendEntry], inches: float) -> list[LegendEntry]:
    longest = characters_in(inches - _LEGEND_SAMPLE_WIDTH, SMALL_SIZE)
    shown = [LegendEntry(sample, shortened(label, longest)) for sample, label in entries]
    if len(shown) > _MOST_LEGEND_ENTRIES:
        shown[_MOST_LEGEND_ENTRIES:] = [words_only(f"+{len(shown) - _MOST_LEGEND_ENTRIES} more")]
    return shown


def _legend_columns(entries: Sequence[LegendEntry], inches: float) -> int:
    """The most columns that fit. matplotlib fills one column after another."""
    widths = [text_width(entry.label, SMALL_SIZE) + _LEGEND_SAMPLE_WIDTH for entry in entries]
    for count in range(len(entries), 1, -1):
        if sum(column.max() for column in np.array_split(widths, count)) <= inches:
            return count
    return 1
