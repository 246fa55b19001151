"""Finished units of work, kept so that none is done twice."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Iterable

from engine.base.arrays import Floats
from engine.base.parameters import Params
from engine.sweeps.model import Model
from engine.sweeps.points import Point, summarise

_KEPT_SUMMARIES = 2
"""A point is summarised with the grid's repeats, and with those of the search for an optimum."""

_RECORDS_PER_POINT = 4
"""What a point costs in memory apart from its records, counted in records."""


class PointRecords:
    """The records of one grid point, by repeat. They may arrive in any order."""

    def __init__(self, model: Model, params: Params) -> None:
        self.params = params
        self.records: dict[int, Floats] = {}
        self._model = model
        self._first_missing = 0
        self._summaries: dict[tuple[int, int], Point] = {}

    def add(self, repeat: int, record: Floats) -> None:
        """Keep a record. One that is here already is the same, since a unit is deterministic."""
        self.records.setdefault(repeat, record)
        while self._first_missing in self.records:
            self._first_missing += 1

    def has_all(self, wanted: int) -> bool:
        """Whether none of the first `wanted` repeats is missing."""
        return self._first_missing >= wanted

    def count(self, wanted: int) -> int:
        """How many of the first `wanted` repeats are here."""
        if self.has_all(wanted) or self._first_missing == len(self.records):
            return min(self._first_missing, wanted)
        return sum(repeat < wanted for repeat in self.records)

    def point(self, wanted: int) -> Point:
        """The statistics of those of the first `wanted` repeats that are here: at least one."""
        key = (wanted, self.count(wanted))
        if key not in self._summaries:
            if len(self._summaries) == _KEPT_SUMMARIES:
                del self._summaries[next(iter(self._summaries))]
            # A fixed order of addition gives the same last digits, whichever unit came first.
            records = [self.records[repeat] for repeat in sorted(self.records) if repeat < wanted]
            self._summaries[key] = summarise(self._model, self.params, records)
        return self._summaries[key]


class ResultCache:
    """The records of grid points, by model, seed and parameters."""

    def __init__(self) -> None:
        self._points: OrderedDict[Hashable, PointRecords] = OrderedDict()

    def records_of(self, model: Model, seed: int, params: Params) -> PointRecords:
        """The records of a grid point. Values that have no effect do not tell points apart."""
        key = (model.name, seed, *params.changed().items())
        if key not in self._points:
            self._points[key] = PointRecords(model, params)
        self._points.move_to_end(key)
        return self._points[key]

    def trim(self, records: int, keep: Iterable[PointRecords]) -> None:
        """Forget the points that were used longest ago, down to about this many records."""
        needed = set(keep)
        size = sum(_size(point) for point in self._points.values())
        for key, point in list(self._points.items()):
            if size > records and point not in needed:
                del self._points[key]
                size -= _size(point)


def _size(point: PointRecords) -> int:
    return len(point.records) + _RECORDS_PER_POINT
