"""Picks ticks that are round numbers and evenly spaced, for the terminal and for exports."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from tui.figures.kinds import Axis
from tui.figures.scales import TOLERANCE, Scale

# The leading digits of a round number, the roundest first.
_ROUND_LEADS = (1, 5, 2, 3, 4, 6, 8, 7, 9, 1.5, 2.5)
_STEP_LEADS = (1, 2, 2.5, 5)
# A tick of a square-root axis may lie this fraction of a gap from its even place.
_MOST_SHIFT = 0.25
# Below this ratio of its limits, an axis of any scale looks linear.
_NEARLY_LINEAR = 4
_FEW_ROWS = 7


class Tick(NamedTuple):
    """A labelled value on an axis."""

    value: float
    label: str


def round_step(length: float, most: int, whole: bool = False) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that cuts a length into few enough parts."""
    rough = length / max(most, 1)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(lead * power for lead in (1, 2, 5, 10) if lead * power >= rough * (1 - TOLERANCE))
    if whole:
        return max(step, 1.0)
    return step


def round_ticks(scale: Scale, gaps: int) -> list[Tick]:
    """Rising ticks with about this many gaps between them, or fewer."""
    axis = scale.axis
    gaps = max(gaps, 1)
    if axis.names:
        return _named_ticks(axis.names, gaps)
    if axis.scale == "linear" or scale.high < _NEARLY_LINEAR * scale.low:
        values = _linear_values(scale, gaps)
    elif axis.scale == "log":
        values = _log_values(scale, gaps)
    else:
        values = _sqrt_values(scale, gaps)
    return [Tick(value, tick_label(axis, value)) for value in values]


def tick_label(axis: Axis, value: float) -> str:
    """A value as it is written on an axis."""
    if axis.percent:
        return f"{100 * value:.13g}%"
    if axis.scale == "log":
        return f"{value:g}"
    return f"{value:.13g}"


def row_ticks(scale: Scale, rows: int) -> tuple[Scale, dict[int, str]]:
    """A vertical scale for a terminal, and the labels of its rows, counted from the top.

    A label can only stand in the middle of a row. So the scale is widened until round values
    fall exactly there, the same number of rows apart.
    """
    axis = scale.axis
    if axis.scale == "linear" and not axis.names:
        if aligned := _align(scale, rows):
            labels = {row: tick_label(axis, value) for row, value in aligned.values.items()}
            return Scale(axis, aligned.low, aligned.high), labels
    elif axis.scale == "log" and scale.high >= 100 * scale.low:
        exponents = Scale(Axis("", whole=True), math.log10(scale.low), math.log10(scale.high))
        if aligned := _align(exponents, rows):
            labels = {row: tick_label(axis, 10**power) for row, power in aligned.values.items()}
            return Scale(axis, 10**aligned.low, 10**aligned.high), labels
    labels = {}
    for tick in round_ticks(scale, max(2, rows // 2)):
        labels.setdefault(rows - 1 - scale.cell_of(tick.value, rows), tick.label)
    return scale, labels


class _Alignment(NamedTuple):
    low: float
    high: float
    values: dict[int, float]
    """The value in the middle of each row that has a tick."""


def _align(scale: Scale, rows: int) -> _Alignment | None:
    """Of all round steps and numbers of rows to a step, the pair that wastes the least room."""
    fewest_ticks = 2 if rows < _FEW_ROWS else 3
    closest_rows = 1 if rows < _FEW_ROWS else 2
    candidates = []
    for step in _steps_within(scale):
        for rows_apart in range(closest_rows, rows):
            alignment = _alignment(scale, rows, step, rows_apart)
            if alignment and len(alignment.values) >= fewest_ticks:
                candidates.append(alignment)

    def cost(alignment: _Alignment) -> float:
        # A little room is worth giving up for a number of ticks that is easy to read.
        ticks_off = abs(len(alignment.values) - (2 + rows / 5))
        return (alignment.high - alignment.low) * (1 + 0.03 * ticks_off)

    return min(candidates, key=cost, default=None)


def _steps_within(scale: Scale) -> Iterator[float]:
    """Round steps from about a hundredth of the axis to all of it."""
    top = math.floor(math.log10(scale.high - scale.low))
    for power in range(top - 1, top + 2):
        for lead in _STEP_LEADS:
            step = lead * 10.0**power
            if step.is_integer() or not scale.axis.whole:
                yield step


def _alignment(scale: Scale, rows: int, step: float, rows_apart: int) -> _Alignment | None:
    """The scale with this step, or None if the data would not fit on it."""
    row_height = step / rows_apart
    # Row k holds the values within half a row of k times the height of a row.
    bottom = math.floor(scale.low / row_height + 0.5)
    top = math.ceil(scale.high / row_height - 0.5)
    spare = rows - (top - bottom + 1)
    if spare < 0:
        return None
    # Spare rows go above the data, unless a fixed limit or zero lets them go below too.
    if scale.axis.low is None and not 0 <= bottom <= spare:
        bottom -= spare // 2
    values = {}
    for row in range(rows):
        steps, remainder = divmod(bottom + row, rows_apart)
        if remainder == 0 and _within_fixed_limits(scale.axis, steps * step, slack=row_height / 2):
            values[rows - 1 - row] = steps * step
    return _Alignment((bottom - 0.5) * row_height, (bottom + rows - 0.5) * row_height, values)


def _within_fixed_limits(axis: Axis, value: float, slack: float) -> bool:
    """An axis of fractions must not be labelled 125%, even where it has a spare row."""
    if axis.low is not None and value < axis.low - slack:
        return False
    return axis.high is None or value <= axis.high + slack


def _named_ticks(names: tuple[str, ...], gaps: int) -> list[Tick]:
    """Every k-th name, from the start that gives the shortest and so the roundest names."""
    stride = max(1, math.ceil((len(names) - 1) / gaps))

    def mean_length(start: int) -> float:
        chosen = names[start::stride]
        return sum(map(len, chosen)) / len(chosen)

    start = min(range(stride), key=mean_length)
    return [Tick(index, names[index]) for index in range(start, len(names), stride)]


def _linear_values(scale: Scale, gaps: int) -> list[float]:
    length = scale.high - scale.low
    step = round_step(length, gaps, scale.axis.whole)
    if length / step < 2 <= gaps:  # a single tick gives no sense of scale
        step = round_step(length, 2 * gaps + 1, scale.axis.whole)
    first = math.ceil(scale.low / step - TOLERANCE)
    last = math.floor(scale.high / step + TOLERANCE)
    return [multiple * step for multiple in range(first, last + 1)]


def _log_values(scale: Scale, gaps: int) -> list[float]:
    """Ticks at 1, 2 and 5 in each decade if there is room, else at 1 and 3, else at decades."""
    powers = range(math.floor(math.log10(scale.low)), math.ceil(math.log10(scale.high)) + 1)
    for leads in ((1, 2, 5), (1, 3)):
        values = _shown_multiples(scale, leads, powers)
        if len(values) <= max(gaps + 1, 3):
            return values
    decades = _shown_multiples(scale, (1,), powers)
    stride = max(1, math.ceil((len(decades) - 1) / gaps))
    return decades[::stride]


def _shown_multiples(scale: Scale, leads: tuple[int, ...], powers: range) -> list[float]:
    values: list[float] = []
    for power in powers:
        values += [lead * 10.0**power for lead in leads]
    return [value for value in values if scale.shows(value)]


def _sqrt_values(scale: Scale, gaps: int) -> list[float]:
    """Evenly spaced places, each moved a little to the roundest number near it."""
    gaps = min(gaps, 5)  # more ticks than this cannot all be round
    shift = _MOST_SHIFT / gaps
    values = []
    for index in range(gaps + 1):
        low = scale.value_at(max(index / gaps - shift, 0))
        high = scale.value_at(min(index / gaps + shift, 1))
        value = _roundest_between(replace(scale, low=low, high=high))
        if value is not None:
            values.append(value)
    return values


def _roundest_between(window: Scale) -> float | None:
    if window.low == 0:
        return 0.0
    top = math.floor(math.log10(window.high) + TOLERANCE)
    for lead in _ROUND_LEADS:
        for power in (top, top - 1):
            value = lead * 10.0**power
            if window.shows(value) and (value.is_integer() or not window.axis.whole):
                return value
    return None
