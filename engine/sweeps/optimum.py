"""Locates the peak of one curve precisely, by adding points and repeats around it.

The search goes in rounds. Each measures evenly spaced points in a window around the peak and
fits them. If the window is too wide for the fit, the next one is narrower. If the interval is
too wide, the next round has more repeats. A round is decided only from the complete results of
the rounds before it, so threads and interruptions change nothing.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from engine.base.errors import InputError
from engine.base.parameters import Params
from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.sweeps.local_fit import MIN_POINTS, LocalFit, fit_maximum
from engine.sweeps.plan import Plan
from engine.sweeps.points import Point, peak_of

_FIRST_WINDOW = 1.3
"""The first window, in widths of the grid's own interval."""
_SHRINK = 0.75
_WINDOW_STEPS = 8
_ROUND_STEPS = (1, 2, 2.5, 5)
"""Added points are multiples of one of these, times a power of ten."""
_FIRST_REPEATS = 24
_MIN_REPEATS = 16
"""Standard errors are the fit's weights, and from fewer repeats they are too rough."""
_MAX_GROWTH = 2.0
_SAFETY = 1.2
"""Aim a little below the wanted width, so as not to miss it narrowly again and again."""
_MAX_ROUNDS = 40
_NARROWEST_INTERVAL = 3
"""Without a fit, an interval holds at least the best point and its two neighbours."""
_DIGITS = 12
"""As in ranges, so that a point has the very value, and seed, that a user would type."""

_UNDEFINED = Estimate(math.nan, math.nan)


class Status(Enum):
    """How the search for an optimum stands. The values appear in JSON."""

    REFINING = "refining"
    REACHED = "reached"
    NO_PEAK = "no peak"
    """The curve has no significant peak, so there is nothing to refine."""
    BUDGET = "budget"
    """The limit on repeats came before the width."""
    DISCRETE = "discrete"
    """The parameter has no valid values between those that were measured."""


@dataclass(frozen=True)
class Optimum:
    """The maximum of one curve, as far as it has been located."""

    params: Params
    """A point of the curve, which tells it from the others of its family."""
    status: Status
    width: float
    """The width of the interval that is aimed at."""
    peak: Peak | None = None
    """Its position, 95% interval and height: from the local fit, or else as on the grid."""
    height: Estimate = _UNDEFINED
    baseline: float | None = None
    """The value of x that `gain` compares with: see `Model.baselines`."""
    gain: Estimate = _UNDEFINED
    """The height minus the measure at the baseline."""


class OptimumSearch:
    """The rounds of one curve. Measure what is `wanted`, call `advance`, and repeat."""

    def __init__(self, plan: Plan, curve: Sequence[Point], width: float, max_units: int) -> None:
        """Start from a finished curve of the plan. At most `max_units` units are added to it."""
        self.wanted = {point.params: point.repeats for point in curve}
        """The repeats that each point of the curve is to have. Counts only ever grow."""
        self._plan = plan
        self._width = width
        self._member = curve[0].params
        self._max_units = sum(self.wanted.values()) + max_units
        self._rounds = 0
        self._window: list[Params] = []

        peak = None
        if not plan.declarations[plan.x].options:
            peak = peak_of(curve, plan.x, plan.sampling.measure_key)
        if peak is None:
            self.optimum = Optimum(self._member, Status.NO_PEAK, width)
            return
        self._lowest = min(map(self._x, self.wanted))
        self._highest = max(map(self._x, self.wanted))
        self._baseline = self._choose_baseline()
        self._grid_peak = peak
        self._centre = peak.x
        self._half_width = _FIRST_WINDOW * (peak.high - peak.low) / 2
        first_repeats = max(plan.sampling.min_repeats, _FIRST_REPEATS)
        self._window_units = float(first_repeats * (_WINDOW_STEPS + 1))
        self.optimum = self._from_grid({point.params: point for point in curve}, peak)
        self._plan_round()

    @property
    def finished(self) -> bool:
        return self.optimum.status is not Status.REFINING

    def advance(self, points: Mapping[Params, Point]) -> None:
        """Take in the points that were wanted, and finish or plan another round."""
        window = [points[params] for params in self._window]
        fit = self._fit(window)
        if fit is None:
            self._advance_without_fit(points)
            return

        self._centre = fit.x
        if fit.too_wide:
            self._half_width *= _SHRINK
            # An earlier fit on this window is now known to be biased.
            self.optimum = self._from_grid(points, self._grid_peak)
            self._plan_round()
            return
        growth = _MAX_GROWTH
        if fit.interval:
            low, high = fit.interval
            peak = Peak(_rounded(fit.x), _rounded(low), _rounded(high), _rounded(fit.height.value))
            self.optimum = self._optimum(points, peak, fit.height)
            if peak.high - peak.low <= self._width:
                self._finish(Status.REACHED)
                return
            growth = min(_SAFETY * ((high - low) / self._width) ** 2, _MAX_GROWTH)
        self._plan_larger_round(growth)

    def _advance_without_fit(self, points: Mapping[Params, Point]) -> None:
        """Too few values, as for a small integer: narrow the interval of `find_peak` instead."""
        peak = peak_of(list(points.values()), self._plan.x, self._plan.sampling.measure_key)
        if peak is None:
            self._plan_larger_round(_MAX_GROWTH)
            return
        self.optimum = self._from_grid(points, peak)
        if peak.high - peak.low <= self._width:
            self._finish(Status.REACHED)
        elif len(self._between(points, peak.low, peak.high)) == _NARROWEST_INTERVAL:
            self._finish(Status.DISCRETE)
        else:
            self._plan_larger_round(_MAX_GROWTH)

    def _fit(self, window: list[Point]) -> LocalFit | None:
        usable = []
        for point in window:
            estimate = self._estimate(point)
            if math.isfinite(estimate.value) and math.isfinite(estimate.error):
                usable.append(point)
        errors = np.array([self._estimate(point).error for point in usable])
        if len(usable) < MIN_POINTS or not errors.any():
            return None
        return fit_maximum(
            x=np.array([self._x(point.params) for point in usable], float),
            y=np.array([self._estimate(point).value for point in usable]),
            errors=errors,
            repeats=sum(point.repeats for point in usable),
        )

    # Planning a round

    def _plan_larger_round(self, growth: float) -> None:
        fewest = min(self.wanted[params] for params in self._window)
        if fewest >= self._plan.sampling.max_repeats:
            self._finish(Status.BUDGET)
            return
        self._window_units = growth * max(self._window_units, fewest * len(self._window))
        self._plan_round()

    def _plan_round(self) -> None:
        added = self._evenly_spaced_points()
        if len(added) < MIN_POINTS:
            # Few values are valid here, so those that the interval already has must serve too.
            assert self.optimum.peak
            added += self._between(self.wanted, self.optimum.peak.low, self.optimum.peak.high)
        added = sorted(set(added), key=self._x)

        repeats = max(math.ceil(self._window_units / len(added)), _MIN_REPEATS)
        repeats = min(repeats, self._plan.sampling.max_repeats)
        wanted = dict(self.wanted)
        # The baseline keeps pace, or its error would soon be all of the gain's.
        for params in (*added, self._baseline):
            wanted[params] = max(wanted.get(params, 0), repeats)

        self._rounds += 1
        if self._rounds > _MAX_ROUNDS or sum(wanted.values()) > self._max_units:
            self._finish(Status.BUDGET)
            return
        self.wanted = wanted
        self._window = self._between(wanted, self._x(added[0]), self._x(added[-1]))

    def _between(self, points: Iterable[Params], low: float, high: float) -> list[Params]:
        """The points from `low` to `high`, in the order of x."""
        return sorted((params for params in points if low <= self._x(params) <= high), key=self._x)

    def _evenly_spaced_points(self) -> list[Params]:
        """Round values of x across the window. None lies beyond the ends of the user's grid."""
        step = _round_step(2 * self._half_width / _WINDOW_STEPS)
        if self._plan.declarations[self._plan.x].is_integer:
            step = max(math.floor(step), 1)
        first = round((self._centre - self._half_width) / step)
        last = round((self._centre + self._half_width) / step)
        points = []
        for multiple in range(first, last + 1):
            value = _rounded(multiple * step)
            params = self._point_at(value)
            if params and self._lowest <= value <= self._highest:
                points.append(params)
        return list(dict.fromkeys(points))

    def _choose_baseline(self) -> Params:
        value = self._plan.model.baselines.get(self._plan.x)
        if value is not None and (params := self._point_at(value)):
            return params
        return max(self.wanted, key=self._x)

    def _point_at(self, value: float) -> Params | None:
        """The curve's point at a value of x, or None if that value is invalid here."""
        try:
            return self._member.replace(**{self._plan.x: value})
        except InputError:
            return None

    # Results

    def _from_grid(self, points: Mapping[Params, Point], peak: Peak) -> Optimum:
        """An optimum with the interval of `find_peak`, which assumes nothing about the shape."""
        nearest = min(points, key=lambda params: abs(self._x(params) - peak.x))
        height = self._estimate(points[nearest])
        return self._optimum(points, dataclasses.replace(peak, height=height.value), height)

    def _optimum(self, points: Mapping[Params, Point], peak: Peak, height: Estimate) -> Optimum:
        gain = _UNDEFINED
        if self._baseline in points:
            gain = difference(height, self._estimate(points[self._baseline]))
        return Optimum(
            params=self._member,
            status=Status.REFINING,
            width=self._width,
            peak=peak,
            height=Estimate(_rounded(height.value), _rounded(height.error)),
            baseline=self._x(self._baseline),
            gain=Estimate(_rounded(gain.value), _rounded(gain.error)),
        )

    def _finish(self, status: Status) -> None:
        peak = self.optimum.peak
        if peak and peak.high - peak.low <= self._width:
            status = Status.REACHED  # the grid alone may have been enough
        self.optimum = dataclasses.replace(self.optimum, status=status)

    def _x(self, params: Params) -> float:
        return getattr(params, self._plan.x)

    def _estimate(self, point: Point) -> Estimate:
        return point.estimates[self._plan.sampling.measure_key]


def _round_step(largest: float) -> float:
    """The largest round number that is not above the given one."""
    power = 10.0 ** math.floor(math.log10(largest))
    return max((step * power for step in _ROUND_STEPS if step * power <= largest), default=power)


def _rounded(value: float) -> float:
    """Without the last digits, in which a fit may differ from one CPU to another."""
    return float(f"{value:.{_DIGITS}g}")
