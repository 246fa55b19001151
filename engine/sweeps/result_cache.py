"""Finished units of work, kept so that none is done twice."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable, Iterable

from engine.base.arrays import Floats
from engine.base.parameters import Params
from engine.sweeps.model import Model
from engine.sweeps.results import Point, summarise


class PointRecords:
    """The records of one grid point. They may arrive in any order."""

    def __init__(self, model: Model, params: Params) -> None:
        self.params = params
        self.records: dict[int, Floats] = {}
        self.unbroken = 0
        """Repeats 0 up to this one are all here. Only they are reported."""
        self._model = model
        self._latest: Point | None = None

    def add(self, index: int, record: Floats) -> None:
        """Keep a record."""
        self.records.setdefault(index, record)
        while self.unbroken in self.records:
            self.unbroken += 1

    def point(self, repeats: int) -> Point:
        """The statistics of the first repeats."""
        if self._latest is None or self._latest.repeats != repeats:
            records = [self.records[index] for index in range(repeats)]
            self._latest = summarise(self._model, self.params, records)
        return self._latest


class ResultCache:
    """Accounts by model, seed and parameters."""

    def __init__(self) -> None:
        self._accounts: OrderedDict[Hashable, PointRecords] = OrderedDict()

    def account(self, model: Model, seed: int, params: Params) -> PointRecords:
        """The account of a grid point; values that have no effect do not tell points apart."""
        key = (model.name, seed, *params.changed().items())
        if key not in self._accounts:
            self._accounts[key] = PointRecords(model, params)
        self._accounts.move_to_end(key)
        return self._accounts[key]

    def trim(self, records: int, keep: Iterable[PointRecords]) -> None:
        """Forget the accounts that were used longest ago, down to about this many records."""
        needed = set(keep)
        held = sum(len(account.records) + 4 for account in self._accounts.values())
        for key, account in list(self._accounts.items()):
            if held > records and account not in needed:
                held -= len(self._accounts.pop(key).records) + 4
