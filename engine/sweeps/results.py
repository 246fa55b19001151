"""Measured grid points, with standard errors across independent repeats."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.parameters import Params, plain_value
from engine.base.peaks import Peak, find_peak
from engine.base.statistics import Estimate
from engine.sweeps.model import Measure, Model
from engine.sweeps.plan import Plan, Values

_LEAST_FOR_PEAK = 4


@dataclass(frozen=True, eq=False)
class Point:
    """What is known about one grid point."""

    params: Params
    repeats: int
    estimates: Mapping[str, Estimate]
    extras: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Results:
    """A sweep as it stands. Points that have no repeat yet are left out."""

    plan: Plan
    points: tuple[Point, ...]
    done: int
    total: int
    """Units of work. With a precision, the total grows until the target is met."""
    name: str = ""

    @cached_property
    def axes(self) -> dict[str, Values]:
        """The plan's axes, widened to the points of a run that several plans have added to."""
        plan = self.plan
        seen = {name: dict.fromkeys(values) for name, values in plan.axes.items()}
        if not {point.params for point in self.points} <= set(plan.points):
            for params in (*plan.points, *(point.params for point in self.points)):
                for name, value in params.effective().items():
                    seen.setdefault(name, {})[value] = None
        return {
            name: tuple(values if plan.declarations[name].options else sorted(values))
            for name, values in seen.items()
            if name == plan.x or len(values) > 1
        }

    @property
    def family(self) -> tuple[str, ...]:
        """The parameters other than x that tell curves apart."""
        return tuple(self.axes)[1:]

    @cached_property
    def curves(self) -> dict[Values, list[Point]]:
        """The points for each value of the family, in the order of x."""
        ranks = [
            (name, {value: place for place, value in enumerate(self.axes[name])})
            for name in (*self.family, self.plan.x)
        ]

        def place(point: Point) -> list[int]:
            return [rank.get(getattr(point.params, name), 0) for name, rank in ranks]

        curves: dict[Values, list[Point]] = {}
        for point in sorted(self.points, key=place):
            member = tuple(getattr(point.params, name) for name in self.family)
            curves.setdefault(member, []).append(point)
        return curves

    @property
    def measure(self) -> Measure:
        """The measure that the plan singles out."""
        return self.plan.model.measures[self.plan.sampling.measure_key]

    @cached_property
    def peaks(self) -> dict[Values, Peak | None]:
        """The peak of the chosen measure on each curve that has data enough for a verdict."""
        x, peaks = self.plan.x, {}
        for member, curve in self.curves.items():
            points = [point for point in curve if point.repeats >= _LEAST_FOR_PEAK]
            if len(points) == len(curve) >= 3 and not self.plan.declarations[x].options:
                estimates = [point.estimates[self.measure.key] for point in points]
                peaks[member] = find_peak(
                    [getattr(point.params, x) for point in points],
                    [estimate.value for estimate in estimates],
                    [estimate.error for estimate in estimates],
                    [point.repeats for point in points],
                )
        return peaks

    def falls_through(self, member: Values, measure: str, level: float) -> float | None:
        """The x at which a curve last falls through a level, by linear interpolation."""
        if self.plan.declarations[self.plan.x].options:
            return None
        points = self.curves[member]
        curve = [(getattr(p.params, self.plan.x), p.estimates[measure].value) for p in points]
        for (x0, y0), (x1, y1) in reversed(list(pairwise(curve))):
            if y0 >= level > y1:
                return float(x0 + (x1 - x0) * (y0 - level) / (y0 - y1))
        return None

    def rows(self) -> list[dict[str, Any]]:
        """One JSON-ready object for each point, with None for what is undefined."""
        return [self._row(point) for points in self.curves.values() for point in points]

    def _row(self, point: Point) -> dict[str, Any]:
        row: dict[str, Any] = dict.fromkeys(point.params.declarations())
        for name, value in point.params.effective().items():
            row[name] = plain_value(value)
        row[self.plan.sampling.repeats_name] = point.repeats
        for key, estimate in point.estimates.items():
            row[key], row[f"{key}_se"] = defined(estimate.value), defined(estimate.error)
        return row | dict(point.extras)


def defined(value: float) -> float | None:
    """A number for JSON: None in place of NaN and infinity."""
    return float(value) if math.isfinite(value) else None


def summarise(model: Model, params: Params, records: Sequence[Floats]) -> Point:
    """Pool records, with jackknife errors: each repeat is left out in turn.

    For a plain mean this is the usual standard error; it also serves ratios and differences.
    """
    table = np.array(records)
    count, total = len(table), table.sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        measures = model.estimate(params, model.split(np.vstack((total, total - table))))
        values = np.array(list(measures.values()))
        # Shifting by one of the values keeps a constant's error at exactly zero.
        errors = (values[:, 1:] - values[:, 1:2]).std(axis=1) * math.sqrt(count - 1)
    estimates = {
        key: Estimate(float(value), float(error) if count > 1 else math.nan)
        for key, value, error in zip(measures, values[:, 0], errors, strict=True)
    }
    return Point(params, count, estimates, model.extras(params, model.split(table)))
