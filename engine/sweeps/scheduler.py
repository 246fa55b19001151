"""Decides which unit of work comes next, and when a grid point has had enough."""

from __future__ import annotations

import dataclasses
import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from engine.base.arrays import Floats
from engine.base.parameters import Params
from engine.sweeps.optimum import OptimumSearch
from engine.sweeps.plan import MAX_UNITS, Plan
from engine.sweeps.points import Point
from engine.sweeps.result_cache import PointRecords, ResultCache
from engine.sweeps.results import Results
from engine.sweeps.shards import Shard, shard_of_unit

_MIN_REPEATS_FOR_DECISIONS = 8
"""A standard error from fewer repeats is too rough to stop on, or to look for a peak with."""

_MAX_GROWTH = 2
"""A round for precision at most doubles a point's repeats: the error is only an estimate."""

_AUTOMATIC_NARROWING = 4
"""Unasked, an optimum is located this many times as precisely as the grid alone does it..."""
_AUTOMATIC_BUDGET = 3
"""...and with at most this many times the units of its curve..."""
_MIN_AUTOMATIC_UNITS = 500
"""...or with this many, which is enough for about two rounds."""


class Unit(NamedTuple):
    """One repeat of one grid point."""

    params: Params
    repeat: int
    slot: int
    """The number of its point within the `Sweep` that gave it out."""


@dataclass(eq=False)
class _Slot:
    """The work on one point. Points that differ only in values without effect share a slot."""

    number: int
    params: Params
    records: PointRecords
    on_grid: bool = False
    repeats: int = 0
    """What the grid or the probe asks for. It grows until the precision is met."""
    search_repeats: int = 0
    """What the search for an optimum asks for."""
    next_repeat: int = 0
    """Earlier repeats are done, under way, in the queue, or left to other shards."""

    @property
    def wanted(self) -> int:
        return max(self.repeats, self.search_repeats)


class Sweep:
    """The state of a plan's work. One thread uses it.

    Every point gets its first repeat before any gets its second, coarse to fine along x, so a
    rough curve comes first. With a precision, a point's number of repeats is raised in rounds,
    each decided from all repeats before it: the outcome does not depend on who finishes when.
    The search for optima begins when the whole grid is done.
    """

    def __init__(
        self,
        plan: Plan,
        cache: ResultCache | None = None,
        *,
        probe: bool = False,
        refine: bool = False,
        shard: Shard | None = None,
    ) -> None:
        """Find out what the cache lacks.

        Args:
            plan: What to measure.
            cache: Units that are already known. New ones are added to it.
            probe: Measure the plan's current values too, on the grid or not.
            refine: Look for optima even if the plan does not ask for them. That work then gives
                `Results.optima`, but adds nothing to the points, the progress or a stored run.
            shard: Do only this part of the grid.
        """
        assert not (shard and probe), "a probe would change the numbers of the points"
        self.plan = plan
        self._cache = cache or ResultCache()
        self._refine = refine
        self._shard = shard
        self._slots: list[_Slot] = []
        self._slot_by_records: dict[PointRecords, _Slot] = {}
        self._queue: list[tuple[int, int]] = []
        """A heap of (repeat, slot number), with the next unit of each slot."""
        self._searches: list[OptimumSearch] | None = None

        # Units of one repeat are given out in the order in which their slots are made.
        self._probe = None
        if probe:
            self._probe = self._slot_for(plan.base)
        slot_of = {params: self._slot_for(params) for params in _coarse_to_fine(plan)}
        self._grid = [(params, slot_of[params]) for params in plan.points]
        for slot in slot_of.values():
            slot.on_grid = True
        for slot in self._slots:
            slot.repeats = _first_repeats(plan)
            self._raise_to_precision(slot)
            self._enqueue(slot)
        self._advance_searches()

    # Giving out work

    def take(self) -> Unit | None:
        """The next unit, or None if all that are wanted so far have been handed out."""
        if not self._queue:
            self._advance_searches()
        if not self._queue:
            return None
        repeat, number = heapq.heappop(self._queue)
        slot = self._slots[number]
        self._enqueue(slot)
        return Unit(slot.params, repeat, number)

    def add(self, unit: Unit, record: Floats) -> None:
        """Take in the result of a unit."""
        slot = self._slots[unit.slot]
        slot.records.add(unit.repeat, record)
        if self._raise_to_precision(slot):
            self._enqueue(slot)

    def _slot_for(self, params: Params) -> _Slot:
        records = self._cache.records_of(self.plan.model, self.plan.sampling.seed, params)
        if records not in self._slot_by_records:
            slot = _Slot(len(self._slots), params, records)
            self._slots.append(slot)
            self._slot_by_records[records] = slot
        return self._slot_by_records[records]

    def _enqueue(self, slot: _Slot) -> None:
        """Queue the slot's next repeat that is wanted and not yet known, if there is one."""
        own_repeats = self._own_repeats(slot, slot.wanted)
        while slot.next_repeat < own_repeats.stop:
            repeat = slot.next_repeat
            slot.next_repeat += 1
            if repeat in own_repeats and repeat not in slot.records.records:
                heapq.heappush(self._queue, (repeat, slot.number))
                return

    def _own_repeats(self, slot: _Slot, wanted: int) -> range:
        if self._shard:
            return self._shard.repeats(self.plan.sampling, slot.number, wanted)
        return range(wanted)

    def _raise_to_precision(self, slot: _Slot) -> bool:
        """At the end of a round, ask for more repeats if the error is too large."""
        sampling = self.plan.sampling
        if not sampling.target_error:
            return False
        before = slot.repeats
        # A resumed run may already hold several rounds.
        while 0 < slot.repeats < sampling.max_repeats and slot.records.has_all(slot.repeats):
            error = worst_error(self.plan, slot.records.point(slot.repeats))
            if error <= sampling.target_error:
                break
            # An error falls with the square root of the repeats.
            excess = min(error / sampling.target_error, _MAX_GROWTH)
            growth = min(excess**2, _MAX_GROWTH)
            slot.repeats = min(math.ceil(slot.repeats * growth) + 1, sampling.max_repeats)
        return slot.repeats > before

    # The search for optima

    def _advance_searches(self) -> None:
        if self._searches is None:
            if not (self.plan.sampling.optimum or self._refine) or not self._grid_is_done():
                return
            self._searches = self._start_searches()
        for search in self._searches:
            # Here too, a resumed run may already hold several rounds.
            while not search.finished and self._ask_for(search.wanted):
                points = {}
                for params, repeats in search.wanted.items():
                    points[params] = _point(params, self._slot_for(params), repeats)
                search.advance(points)

    def _grid_is_done(self) -> bool:
        return all(slot.records.has_all(slot.repeats) for _, slot in self._grid)

    def _start_searches(self) -> list[OptimumSearch]:
        points = tuple(_point(params, slot, slot.repeats) for params, slot in self._grid)
        grid = Results(self.plan, points, done=0, total=0)
        asked_width = self.plan.sampling.optimum
        width = asked_width or _automatic_width(grid)
        if not width:
            return []
        searches = []
        for curve in grid.curves.values():
            max_units = MAX_UNITS // len(grid.curves)
            if not asked_width:
                curve_units = sum(point.repeats for point in curve)
                max_units = max(_AUTOMATIC_BUDGET * curve_units, _MIN_AUTOMATIC_UNITS)
            searches.append(OptimumSearch(self.plan, curve, width, max_units))
        return searches

    def _ask_for(self, wanted: dict[Params, int]) -> bool:
        """Queue what is missing of these repeats, and say whether all of them are here."""
        all_here = True
        for params, repeats in wanted.items():
            slot = self._slot_for(params)
            if repeats > slot.search_repeats:
                slot.search_repeats = repeats
                self._enqueue(slot)
            if not slot.records.has_all(repeats):
                all_here = False
        return all_here

    # Results

    @property
    def point_records(self) -> list[PointRecords]:
        """All of the cache that this sweep uses."""
        return list(self._slot_by_records)

    def is_planned(self, unit: Unit) -> bool:
        """False for a unit that only `probe` or `refine` asked for."""
        return unit.repeat < self._planned(self._slots[unit.slot])

    def finished_units(self) -> Iterator[tuple[Params, int, Floats]]:
        """The plan's units that are done."""
        for params, slot in self._planned_points():
            for repeat, record in slot.records.records.items():
                if repeat < self._planned(slot):
                    yield params, repeat, record

    def results(self) -> Results:
        """The plan's statistics so far."""
        points = []
        for params, slot in self._planned_points():
            if slot.records.count(self._planned(slot)):
                points.append(_point(params, slot, self._planned(slot)))
        done, total = count_units(self.wanted())
        optima = tuple(search.optimum for search in self._searches or ())
        return Results(self.plan, tuple(points), done, total, searches=optima)

    def probe(self) -> Point | None:
        """The statistics at the plan's current values, if the sweep was made with a probe."""
        slot = self._probe
        if slot is None:
            return None
        repeats = max(slot.repeats, self._planned(slot))
        if not slot.records.count(repeats):
            return None
        return _point(self.plan.base, slot, repeats)

    def wanted(self) -> dict[PointRecords, int]:
        """The repeats that each of the plan's points is to get, as far as is known."""
        return {slot.records: self._planned(slot) for _, slot in self._planned_points()}

    def progress(self) -> tuple[int, int]:
        """The units that are done, and those wanted so far: of the plan, or of the shard."""
        if not self._shard:
            return count_units(self.wanted())
        done = 0
        total = 0
        for slot in self._slots:
            repeats = self._own_repeats(slot, slot.repeats)
            done += sum(repeat in slot.records.records for repeat in repeats)
            total += len(repeats)
        return done, total

    def unfinished_shards(self, count: int) -> set[int]:
        """If the grid is split into this many shards, those that still have work to do."""
        shards = set()
        for slot in self._slots:
            for repeat in range(slot.repeats):
                if repeat not in slot.records.records:
                    shard = shard_of_unit(
                        self.plan.sampling,
                        count,
                        point=slot.number,
                        repeat=repeat,
                        wanted=slot.repeats,
                    )
                    shards.add(shard)
        return shards

    def _planned(self, slot: _Slot) -> int:
        """The repeats of a point that the plan itself asks for."""
        planned = 0
        if slot.on_grid:
            planned = slot.repeats
        if self.plan.sampling.optimum:
            planned = max(planned, slot.search_repeats)
        return planned

    def _planned_points(self) -> list[tuple[Params, _Slot]]:
        added = [slot for slot in self._slots if not slot.on_grid and self._planned(slot)]
        return [*self._grid, *((slot.params, slot) for slot in added)]


def count_units(wanted: dict[PointRecords, int]) -> tuple[int, int]:
    """How many of the wanted repeats are done, and how many there are."""
    done = sum(records.count(repeats) for records, repeats in wanted.items())
    return done, sum(wanted.values())


def worst_error(plan: Plan, point: Point) -> float:
    """The largest of the defined standard errors that a precision applies to."""
    keys = {*plan.model.always_precise, plan.sampling.measure_key}
    errors = [point.estimates[key].error for key in keys]
    return max((error for error in errors if math.isfinite(error)), default=0.0)


def _point(params: Params, slot: _Slot, repeats: int) -> Point:
    # The records may have been made for other values of parameters that have no effect.
    return dataclasses.replace(slot.records.point(repeats), params=params)


def _first_repeats(plan: Plan) -> int:
    sampling = plan.sampling
    if sampling.target_error or sampling.optimum:
        return min(max(sampling.min_repeats, _MIN_REPEATS_FOR_DECISIONS), sampling.max_repeats)
    return sampling.min_repeats


def _automatic_width(grid: Results) -> float:
    """A round width that is well below those of the grid's peaks; 0 if it has none."""
    widths = [peak.high - peak.low for peak in grid.peaks.values() if peak]
    if not widths:
        return 0.0
    return float(f"{min(widths) / _AUTOMATIC_NARROWING:.1g}")


def _coarse_to_fine(plan: Plan) -> list[Params]:
    """The points: first the ends of x, then every eighth value, every fourth, and so on."""
    count = len(plan.axes[plan.x])

    def spacing(number: int) -> int:
        position = number % count
        if position in (0, count - 1):
            return count
        return position & -position  # the largest power of two that divides it

    numbers = sorted(range(len(plan.points)), key=spacing, reverse=True)
    return [plan.points[number] for number in numbers]
