"""The results of a sweep: its points, sorted into curves, and what follows from them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from engine.base.parameters import Params, plain_value
from engine.base.peaks import Peak
from engine.base.statistics import Estimate, difference
from engine.sweeps.model import Measure
from engine.sweeps.optimum import Optimum, Status
from engine.sweeps.plan import Plan, Values
from engine.sweeps.points import Point as Point
from engine.sweeps.points import peak_of

_MIN_REPEATS_FOR_PEAK = 4
_MIN_POINTS_FOR_PEAK = 3
_REWIRE = "rewire"
"""The parameter that mixes the links of a network from a file."""


@dataclass(frozen=True)
class NullComparison:
    """The chosen measure on a user's network, and on rewired copies with the same degrees."""

    params: Params
    """The point at which the network is as it was given."""
    rewire: float
    """The fraction of links that were mixed in the copies: the largest that the grid has."""
    yours: Estimate
    rewired: Estimate

    @property
    def difference(self) -> Estimate:
        """Yours minus rewired."""
        return difference(self.yours, self.rewired)


@dataclass(frozen=True, eq=False)
class Results:
    """A sweep as it stands. Points that have no repeat yet are left out.

    A curve is identified by its *member*: its values of the parameters in `family`.
    """

    plan: Plan
    points: tuple[Point, ...]
    done: int
    total: int
    """Units of work. With a precision or an optimum, the total grows until the target is met."""
    name: str = ""
    searches: tuple[Optimum, ...] = ()
    """The state of each search for an optimum. `optima` has them by curve."""

    @cached_property
    def axes(self) -> dict[str, Values]:
        """The plan's axes, widened to the points that an optimum or another plan has added."""
        plan = self.plan
        # Dictionaries serve as sets that keep their order.
        seen = {name: dict.fromkeys(values) for name, values in plan.axes.items()}
        measured = [point.params for point in self.points]
        if not set(measured) <= set(plan.points):
            for params in (*plan.points, *measured):
                for name, value in params.effective().items():
                    seen.setdefault(name, {})[value] = None

        axes = {}
        for name, values in seen.items():
            if name != plan.x and len(values) == 1:
                continue
            if plan.declarations[name].options:
                axes[name] = tuple(values)
            else:
                axes[name] = tuple(sorted(values))
        return axes

    @property
    def family(self) -> tuple[str, ...]:
        """The parameters other than x that tell curves apart."""
        return tuple(self.axes)[1:]

    def member_of(self, params: Params) -> Values:
        """The curve that a point lies on."""
        return tuple(getattr(params, name) for name in self.family)

    @cached_property
    def curves(self) -> dict[Values, list[Point]]:
        """The points of each curve, in the order of x."""
        ranks = {}
        for name in (*self.family, self.plan.x):
            ranks[name] = {value: rank for rank, value in enumerate(self.axes[name])}

        def position(point: Point) -> list[int]:
            # A value that has no effect at this point may not be on its axis.
            return [ranks[name].get(getattr(point.params, name), 0) for name in ranks]

        curves: dict[Values, list[Point]] = {}
        for point in sorted(self.points, key=position):
            curves.setdefault(self.member_of(point.params), []).append(point)
        return curves

    @property
    def measure(self) -> Measure:
        """The measure that the plan singles out."""
        return self.plan.model.measures[self.plan.sampling.measure_key]

    @cached_property
    def peaks(self) -> dict[Values, Peak | None]:
        """The peak of the chosen measure on each curve that has data enough for a verdict."""
        if self.plan.declarations[self.plan.x].options:
            return {}  # choices have no order
        peaks = {}
        for member, curve in self.curves.items():
            fewest_repeats = min(point.repeats for point in curve)
            if len(curve) >= _MIN_POINTS_FOR_PEAK and fewest_repeats >= _MIN_REPEATS_FOR_PEAK:
                peaks[member] = peak_of(curve, self.plan.x, self.measure.key)
        return peaks

    @cached_property
    def optima(self) -> dict[Values, Optimum]:
        """The optimum of each curve. Empty until the grid is done, or if none is looked for."""
        by_member = {self.member_of(optimum.params): optimum for optimum in self.searches}
        return {member: by_member[member] for member in self.curves if member in by_member}

    @property
    def refining(self) -> bool:
        """Whether an optimum is still being located."""
        return any(optimum.status is Status.REFINING for optimum in self.optima.values())

    def without_added_points(self) -> Results:
        """Without the values of x that an optimum added, which differ from curve to curve."""
        if not self.plan.sampling.optimum:
            return self
        x = self.plan.x
        points = [point for point in self.points if getattr(point.params, x) in self.plan.axes[x]]
        return dataclasses.replace(self, points=tuple(points))

    def best_peak(self, member: Values) -> Peak | None:
        """A curve's peak as precisely as it is known: its optimum, or else that of `peaks`."""
        if member in self.optima:
            return self.optima[member].peak
        return self.peaks.get(member)

    @cached_property
    def null_comparisons(self) -> dict[Values, NullComparison]:
        """For a network from a file: how it compares with its rewired copies.

        There is one for each set of points that differ only in ``rewire``, once both its ends are
        measured. The keys are the values of `null_family`. With ``rewire`` on the x axis, that
        is one for each curve, by member.
        """
        fractions = self.axes.get(_REWIRE, ())
        if len(fractions) < 2:
            return {}
        originals = self._estimates_at_rewire(0)
        copies = self._estimates_at_rewire(fractions[-1])
        comparisons = {}
        for key, (params, yours) in originals.items():
            if key in copies:
                _, rewired = copies[key]
                comparisons[key] = NullComparison(params, fractions[-1], yours, rewired)
        return comparisons

    @property
    def null_family(self) -> tuple[str, ...]:
        """The parameters that tell null comparisons apart."""
        return tuple(name for name in (*self.family, self.plan.x) if name != _REWIRE)

    def _estimates_at_rewire(self, fraction: float) -> dict[Values, tuple[Params, Estimate]]:
        estimates = {}
        for point in self._sorted_points():
            if point.params.effective().get(_REWIRE) == fraction:
                key = tuple(getattr(point.params, name) for name in self.null_family)
                estimates[key] = (point.params, point.estimates[self.measure.key])
        return estimates

    def falls_through(self, member: Values, measure: str, level: float) -> float | None:
        """The x at which a curve last falls through a level, by linear interpolation."""
        if self.plan.declarations[self.plan.x].options:
            return None
        for before, after in reversed(list(pairwise(self.curves[member]))):
            y_before = before.estimates[measure].value
            y_after = after.estimates[measure].value
            if y_before >= level > y_after:
                x_before = getattr(before.params, self.plan.x)
                x_after = getattr(after.params, self.plan.x)
                return float(
                    x_before + (x_after - x_before) * (y_before - level) / (y_before - y_after)
                )
        return None

    def rows(self) -> list[dict[str, Any]]:
        """One JSON-ready object for each point, with None for what is undefined."""
        return [self._row(point) for point in self._sorted_points()]

    def _sorted_points(self) -> Iterable[Point]:
        for curve in self.curves.values():
            yield from curve

    def _row(self, point: Point) -> dict[str, Any]:
        # A parameter that has no effect stays None.
        row: dict[str, Any] = dict.fromkeys(point.params.declarations())
        for name, value in point.params.effective().items():
            row[name] = plain_value(value)
        row[self.plan.sampling.repeats_name] = point.repeats
        for key, estimate in point.estimates.items():
            row |= estimate_columns(key, estimate)
        return row | dict(point.extras)


def estimate_columns(key: str, estimate: Estimate) -> dict[str, float | None]:
    """An estimate for JSON: its value under the key, and its error under ``key_se``."""
    return {key: defined(estimate.value), f"{key}_se": defined(estimate.error)}


def defined(value: float) -> float | None:
    """A number for JSON: None in place of NaN and infinity."""
    if math.isfinite(value):
        return float(value)
    return None
