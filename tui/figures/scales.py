"""Settles the limits of an axis, and places values along it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Array, Floats
from tui.figures.kinds import Axis, Chart, Numbers, Series

TOLERANCE = 1e-9
"""Rounding may put a value this far, relatively, beyond a limit that it really lies on."""

# Values beyond these are left out, so that differences and squares cannot overflow.
_LARGEST = 1e150
_SMALLEST = {"linear": -_LARGEST, "sqrt": 0.0, "log": 1 / _LARGEST}
_NEARLY_ZERO = 1e-100
_SCALE_NOTES = {"linear": "", "sqrt": " (√ scale)", "log": " (log)"}


@dataclass(frozen=True)
class Scale:
    """An axis with settled limits."""

    axis: Axis
    low: float
    high: float

    def place(self, values: Numbers) -> Floats:
        """0 at the low end and 1 at the high end; not finite for what the scale cannot show."""
        low, high = self._warp([self.low, self.high])
        with np.errstate(all="ignore"):
            return np.asarray((self._warp(values) - low) / (high - low))

    def value_at(self, place: float) -> float:
        """The inverse of `place`."""
        low, high = self._warp([self.low, self.high])
        warped = float(low + place * (high - low))
        if self.axis.scale == "sqrt":
            return warped**2
        if self.axis.scale == "log":
            return 10**warped
        return warped

    def shows(self, value: float) -> bool:
        """Whether a value lies between the limits."""
        return bool(is_inside(self.place([value]))[0])

    def cell_of(self, value: float, cells: int) -> int:
        """The cell in which a value lies, if the axis is cut into equal cells."""
        return min(max(int(self.place([value])[0] * cells), 0), cells - 1)

    def _warp(self, values: Numbers) -> Floats:
        numbers = np.asarray(values, float)
        with np.errstate(all="ignore"):
            if self.axis.scale == "sqrt":
                return np.sqrt(numbers)
            if self.axis.scale == "log":
                return np.log10(numbers)
        return numbers


def label_with_scale(axis: Axis) -> str:
    """The axis's label, and its scale unless that is linear."""
    return axis.label + _SCALE_NOTES[axis.scale]


def is_inside(places: Floats) -> Array:
    """For each result of `Scale.place`, whether it lies on the axis."""
    return (places > -TOLERANCE) & (places < 1 + TOLERANCE)


def cell_centres(cells: int) -> Floats:
    """The places, from 0 to 1, of the middles of equal cells."""
    return (np.arange(cells) + 0.5) / cells


def x_scale(chart: Chart) -> Scale:
    """The horizontal scale of a chart."""
    return fitted_scale(chart.x, [series.x for series in chart.series])


def y_scale(chart: Chart) -> Scale:
    """The vertical scale of a chart. It has room for the errors, levels and marked points."""
    data: list[Numbers] = [
        [level.y for level in chart.levels],
        [point.y for point in chart.points],
    ]
    if chart.stacked:
        return fitted_scale(chart.y, [*data, [0.0], *stack_tops(chart)])
    for series in chart.series:
        lows, highs = error_ends(series)
        data += [series.y, highs]
        # An error that reaches almost to zero would stretch a logarithmic axis without end.
        if chart.y.scale != "log":
            data.append(lows)
    return fitted_scale(chart.y, data)


def stack_tops(chart: Chart) -> Floats:
    """The upper edge of each area of a stacked chart, as series by positions."""
    values = np.array([series.y for series in chart.series], float)
    return np.cumsum(np.nan_to_num(values, posinf=0, neginf=0), axis=0)


def error_ends(series: Series) -> tuple[Floats, Floats]:
    """One error below and above each value; the value itself where it has no error."""
    values = np.asarray(series.y, float)
    if series.errors is None:
        return values, values
    errors = np.abs(np.nan_to_num(np.asarray(series.errors, float), posinf=0, neginf=0))
    with np.errstate(all="ignore"):
        return values - errors, values + errors


def fitted_scale(axis: Axis, data: Iterable[Numbers]) -> Scale:
    """The scale that just holds the data, at each end that the axis leaves open."""
    if axis.names:
        return Scale(replace(axis, scale="linear"), -0.5, len(axis.names) - 0.5)
    values = np.concatenate([np.empty(0), *(np.asarray(part, float) for part in data)])
    values = values[(values >= _SMALLEST[axis.scale]) & (values < _LARGEST)]
    if len(values) == 0:
        values = np.ones(1)
    low = float(values.min()) if axis.low is None else axis.low
    high = float(values.max()) if axis.high is None else axis.high
    if high - low > TOLERANCE * max(abs(low), abs(high), _NEARLY_ZERO):
        return Scale(axis, low, high)
    return _scale_around(axis, low)


def _scale_around(axis: Axis, value: float) -> Scale:
    """A scale for data that have only one value."""
    if axis.scale == "log":
        return Scale(axis, value / 2, value * 2)
    margin = abs(value) / 10
    if abs(value) <= _NEARLY_ZERO:
        margin = 1.0
    if axis.low is not None:
        return Scale(axis, value, value + margin)
    return Scale(axis, max(value - margin, _SMALLEST[axis.scale]), value + margin)
