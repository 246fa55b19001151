"""Places values along an axis, and picks round ticks for it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from tui.figures.kinds import Axis, Chart, Numbers, Series

_LARGEST = 1e150


@dataclass(frozen=True)
class Scale:
    """An axis with settled limits."""

    axis: Axis
    low: float
    high: float

    @property
    def label(self) -> str:
        """The axis's label, with its scale unless that is linear."""
        return (
            self.axis.label + {"linear": "", "sqrt": " (√ scale)", "log": " (log)"}[self.axis.scale]
        )

    def place(self, values: Numbers) -> Floats:
        """0 at the low end and 1 at the high end; not finite for what the scale cannot show."""
        low, high = self._warp([self.low, self.high])
        with np.errstate(all="ignore"):
            return np.asarray((self._warp(values) - low) / (high - low))

    def value_at(self, place: float) -> float:
        """The inverse of `place`."""
        low, high = self._warp([self.low, self.high])
        warped = float(low + place * (high - low))
        scale = self.axis.scale
        return warped if scale == "linear" else warped**2 if scale == "sqrt" else 10**warped

    def ticks(self, most: int) -> list[tuple[float, str]]:
        """Round values with their labels, those that matter most first."""
        if self.axis.names:
            return list(enumerate(self.axis.names))
        if self.axis.scale == "linear" or self.high < 4 * self.low:
            step = round_step(self.high - self.low, most, self.axis.whole)
            if (self.high - self.low) / step < 2:
                step = round_step(self.high - self.low, 2 * most + 1, self.axis.whole)
            first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
            return [(i * step, f"{i * step:.10g}") for i in range(first, last + 1)]
        bottom = self.low if self.axis.scale == "log" else self.high / 100
        powers = range(math.ceil(math.log10(self.high)), math.floor(math.log10(bottom)) - 1, -1)
        stride = -(-len(powers) // max(most + 2, 1))
        leads = (1, 5, 2) if len(powers) < most + 2 else (1,)
        values = [0.0] + [lead * 10.0**power for lead in leads for power in powers[::stride]]
        inside = (v for v in values if self.low * (1 - 1e-9) <= v <= self.high * (1 + 1e-9))
        return [(value, f"{value:g}") for value in inside]

    def _warp(self, values: Numbers) -> Floats:
        numbers = np.asarray(values, float)
        with np.errstate(all="ignore"):
            if self.axis.scale == "linear":
                return numbers
            return np.sqrt(numbers) if self.axis.scale == "sqrt" else np.log10(numbers)


def round_step(length: float, most: int, whole: bool = False) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that cuts a length into few enough parts."""
    rough = length / max(most, 1)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(lead * power for lead in (1, 2, 5, 10) if lead * power >= rough * (1 - 1e-9))
    return max(step, 1.0) if whole else step


def chart_scales(chart: Chart, y_ticks: int) -> tuple[Scale, Scale]:
    """Both scales of a chart. The y scale ends on round values."""
    x = _fitted(chart.x, (np.asarray(series.x, float) for series in chart.series))
    ends = slice(chart.y.scale == "log", None)  # a bar may reach down to zero
    spans = ((np.asarray(series.y, float), *error_ends(series)[ends]) for series in chart.series)
    y = _fitted(chart.y, (values for span in spans for values in span))
    if y.axis.scale == "linear":
        step = round_step(y.high - y.low, 2 * y_ticks, y.axis.whole)
        low = math.floor(y.low / step + 1e-9) * step if y.axis.low is None else y.low
        high = math.ceil(y.high / step - 1e-9) * step if y.axis.high is None else y.high
        y = Scale(y.axis, low, high)
    return x, y


def error_ends(series: Series) -> tuple[Floats, Floats]:
    """The lower and upper ends of the error bars; the values themselves where there are none."""
    values = np.asarray(series.y, float)
    errors = 0.0 if series.errors is None else np.asarray(series.errors, float)
    errors = np.nan_to_num(errors, posinf=0, neginf=0)
    with np.errstate(all="ignore"):
        return values - errors, values + errors


def _fitted(axis: Axis, data: Iterable[Floats]) -> Scale:
    if axis.names:
        return Scale(axis, -0.5, len(axis.names) - 0.5)
    values = np.concatenate([np.empty(0), *data])
    floor = {"linear": -_LARGEST, "sqrt": 0, "log": 1 / _LARGEST}[axis.scale]
    values = values[(values >= floor) & (values < _LARGEST)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (1.0, 1.0)
    low, high = low if axis.low is None else axis.low, high if axis.high is None else axis.high
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-100):
        if axis.scale == "log":
            return Scale(axis, low / 2, low * 2)
        margin = abs(low) / 10 if abs(low) > 1e-100 else 1.0
        low, high = low if axis.low is not None else max(low - margin, floor), low + margin
    return Scale(axis, low, high)
