"""Estimates of the critical temperature from measured curves."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from engine.base.peaks import Peak, find_peak
from engine.base.statistics import Estimate
from engine.lattice.model import LATTICE
from engine.lattice.params import LatticeParams, round_temperature
from engine.runtime.context import RunContext
from engine.sweeps.plan import make_plan
from engine.sweeps.results import Point
from engine.sweeps.runner import complete

MIN_RUNS = 4
"""With fewer runs at a temperature, its error is too uncertain to judge a peak by."""
_MIN_POINTS = 3
_SCAN_MULTIPLES = (0.8, 0.88, 0.93, 0.97, 1, 1.03, 1.07, 1.13, 1.25)
"""The temperatures of `scan`, as multiples of the guessed T_c."""
_DISORDERED_BINDER = 0.3
"""A Binder cumulant below this is well above T_c, where curves cross only by noise."""


class _Gap(NamedTuple):
    """The Binder cumulant of the larger lattice minus that of the smaller."""

    temperature: float
    value: float
    error: float


def params_at(point: Point) -> LatticeParams:
    """The lattice's parameters at a point of a sweep."""
    assert isinstance(point.params, LatticeParams)
    return point.params


def temperature_of(point: Point) -> float:
    """The temperature at a point of a sweep."""
    return params_at(point).temperature


def susceptibility_peak(points: list[Point]) -> Peak | None:
    """The T_c of a finite lattice, where χ is highest; None if χ has no significant peak."""
    runs = [point.repeats for point in points]
    if len(points) < _MIN_POINTS or min(runs) < MIN_RUNS:
        return None
    temperatures = [temperature_of(point) for point in points]
    values = [point.estimates["susceptibility"].value for point in points]
    errors = [point.estimates["susceptibility"].error for point in points]
    return find_peak(temperatures, values, errors, runs)


def likely_peak(points: list[Point]) -> Peak | None:
    """The highest point of χ between its neighbours, if χ falls to under half of it on each side.

    Runs differ most at T_c, so with few of them even a sharp peak can fail the significance
    test of `susceptibility_peak`. This is the peak that the eye sees, and has no 95% interval.
    """
    values = [point.estimates["susceptibility"].value for point in points]
    highest = values.index(max(values))
    colder = values[:highest]
    hotter = values[highest + 1 :]
    if not (colder and hotter):
        return None
    if max(min(colder), min(hotter)) >= values[highest] / 2:
        return None
    return Peak(
        x=temperature_of(points[highest]),
        low=temperature_of(points[highest - 1]),
        high=temperature_of(points[highest + 1]),
        height=values[highest],
    )


def binder_crossing(small: list[Point], large: list[Point]) -> Estimate | None:
    """The temperature at which a larger lattice's Binder curve falls below a smaller one's.

    Far from T_c the two curves coincide, so noise makes them cross there too. The crossing that
    counts is the one that best separates positive gaps on its left from negative on its right.
    """
    gaps = _binder_gaps(small, large)
    best_crossing = None
    best_separation = 0.0
    for split, (left, right) in enumerate(pairwise(gaps), start=1):
        sum_left = sum(gap.value for gap in gaps[:split])
        sum_right = sum(gap.value for gap in gaps[split:])
        separation = sum_left - sum_right
        if left.value >= 0 > right.value and separation > best_separation:
            best_separation = separation
            best_crossing = _interpolate_zero(left, right)
    return best_crossing


def _binder_gaps(small: list[Point], large: list[Point]) -> list[_Gap]:
    small_by_temperature = {temperature_of(point): point.estimates["binder"] for point in small}
    gaps = []
    for point in large:
        temperature = temperature_of(point)
        larger = point.estimates["binder"]
        smaller = small_by_temperature.get(temperature)
        if smaller is not None and smaller.value > _DISORDERED_BINDER:
            error = math.hypot(larger.error, smaller.error)
            gaps.append(_Gap(temperature, larger.value - smaller.value, error))
    return gaps


def _interpolate_zero(left: _Gap, right: _Gap) -> Estimate:
    fall_rate = (left.value - right.value) / (right.temperature - left.temperature)
    temperature = left.temperature + left.value / fall_rate
    return Estimate(temperature, max(left.error, right.error) / fall_rate)


def scan(
    context: RunContext, params: LatticeParams, seed: int, runs: int
) -> tuple[float, Peak | None]:
    """Measure χ at nine temperatures around the guessed T_c, and return T_c and the peak.

    If there is no significant peak, T_c is the temperature with the highest χ.
    """
    temperatures = {round_temperature(params.rough_t_c * multiple) for multiple in _SCAN_MULTIPLES}
    settings = {
        **params.effective(),
        "temperature": sorted(temperatures),
        "start": "ordered",  # a random start may freeze into stripes
        "seed": seed,
        "runs": runs,
    }
    points = list(complete(context, make_plan(LATTICE, settings)).points)
    peak = susceptibility_peak(points)
    if peak is not None:
        return round_temperature(peak.x), peak
    highest = max(points, key=lambda point: point.estimates["susceptibility"].value)
    return temperature_of(highest), None
