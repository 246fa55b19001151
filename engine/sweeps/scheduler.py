"""Decides which unit of work comes next, and when a grid point has had enough."""

from __future__ import annotations

import dataclasses
import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

from engine.base.arrays import Floats
from engine.base.parameters import Params
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import PointRecords, ResultCache
from engine.sweeps.results import Point, Results

_LEAST_FOR_PRECISION = 8
"""A standard error from fewer repeats is too rough to stop on."""


class Unit(NamedTuple):
    """One repeat of one grid point."""

    params: Params
    repeat: int
    slot: int


class Sweep:
    """The state of a plan's work. One thread uses it.

    Every point gets its first repeat before any gets its second, coarse to fine along x, so a
    rough curve comes first. With a precision, a point's number of repeats is raised in rounds,
    each decided from all repeats before it: the outcome does not depend on who finishes when.
    With ``probe``, the plan's current values are measured too, on the grid or not.
    """

    def __init__(
        self, plan: Plan, cache: ResultCache | None = None, *, probe: bool = False
    ) -> None:
        self.plan = plan
        cache = cache or ResultCache()
        sampling = plan.sampling
        points = [*plan.points, *[plan.base] * probe]
        held = [cache.account(plan.model, sampling.seed, params) for params in points]
        width = len(plan.axes[plan.x])
        order = sorted(range(len(plan.points)), key=lambda at: _fineness(at % width, width))
        self.accounts = list(dict.fromkeys(held[len(plan.points) :] + [held[at] for at in order]))
        slots = {account: slot for slot, account in enumerate(self.accounts)}
        self._slots = [slots[account] for account in held]
        self._params = dict(reversed(list(zip(self._slots, points, strict=True))))
        self._grid_slots = set(self._slots[: len(plan.points)])
        first = sampling.min_repeats
        if sampling.target_error:
            first = min(max(first, _LEAST_FOR_PRECISION), sampling.max_repeats)
        self._wanted = [first] * len(self.accounts)
        self._issued = [0] * len(self.accounts)
        self._queue: list[tuple[int, int]] = []
        for slot in range(len(self.accounts)):
            self._reconsider(slot)
            self._enqueue(slot)

    def take(self) -> Unit | None:
        """The next unit, or None if all that are wanted so far have been handed out."""
        if not self._queue:
            return None
        index, slot = heapq.heappop(self._queue)
        self._enqueue(slot)
        return Unit(self._params[slot], index, slot)

    def add(self, unit: Unit, record: Floats) -> None:
        """Take in the result of a unit."""
        self.accounts[unit.slot].add(unit.repeat, record)
        if self._reconsider(unit.slot):
            self._enqueue(unit.slot)

    def on_grid(self, unit: Unit) -> bool:
        """False for a unit that only the probe asked for."""
        return unit.slot in self._grid_slots

    def finished_units(self) -> Iterator[tuple[Params, int, Floats]]:
        """The grid's units that are done."""
        for params, slot in zip(self.plan.points, self._slots, strict=False):
            for index, record in self.accounts[slot].records.items():
                if index < self._wanted[slot]:
                    yield params, index, record

    def results(self) -> Results:
        """The grid's statistics so far."""
        pairs = list(zip(self.plan.points, self._slots, strict=False))
        points = [self._point(slot, params) for params, slot in pairs]
        return Results(self.plan, tuple(filter(None, points)), *self.progress())

    def wanted(self) -> dict[PointRecords, int]:
        """The repeats that each of the grid's points is to get, as far as is known."""
        return {self.accounts[slot]: self._wanted[slot] for slot in self._grid_slots}

    def progress(self) -> tuple[int, int]:
        """The grid's units that are done, and those wanted so far."""
        wanted = self.wanted()
        done = sum(min(account.unbroken, count) for account, count in wanted.items())
        return done, sum(wanted.values())

    def probe(self) -> Point | None:
        """The statistics at the plan's current values, if the sweep was made with a probe."""
        return self._point(self._slots[-1], self.plan.base)

    def _counted(self, slot: int) -> int:
        return min(self.accounts[slot].unbroken, self._wanted[slot])

    def _point(self, slot: int, params: Params) -> Point | None:
        repeats = self._counted(slot)
        if not repeats:
            return None
        return dataclasses.replace(self.accounts[slot].point(repeats), params=params)

    def _enqueue(self, slot: int) -> None:
        while self._issued[slot] < self._wanted[slot]:
            self._issued[slot] += 1
            if self._issued[slot] - 1 not in self.accounts[slot].records:
                heapq.heappush(self._queue, (self._issued[slot] - 1, slot))
                return

    def _reconsider(self, slot: int) -> bool:
        """At the end of a round, want more repeats if the error is too large."""
        account, sampling, before = self.accounts[slot], self.plan.sampling, self._wanted[slot]
        while (
            sampling.target_error and account.unbroken >= self._wanted[slot] < sampling.max_repeats
        ):
            wanted = self._wanted[slot]
            excess = worst_error(self.plan, account.point(wanted)) / sampling.target_error
            if excess <= 1:
                break
            self._wanted[slot] = min(
                math.ceil(wanted * min(excess**2, 2)) + 1, sampling.max_repeats
            )
        return self._wanted[slot] > before


def worst_error(plan: Plan, point: Point) -> float:
    """The largest of the defined standard errors that a precision applies to."""
    keys = {*plan.model.always_precise, plan.sampling.measure_key}
    errors = [point.estimates[key].error for key in keys]
    return max((error for error in errors if math.isfinite(error)), default=0.0)


def _fineness(place: int, count: int) -> int:
    """Lowest for the ends, then for every eighth place, every fourth, and so on."""
    return -count if place in (0, count - 1) else -(place & -place)
