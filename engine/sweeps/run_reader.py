"""Reads stored runs, also while they are being written."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from engine.base.errors import InputError, os_reason, quoted
from engine.base.parameters import Params, format_value, format_values
from engine.files.cost import require_for_reading
from engine.sweeps.lock import Writer, writers_of
from engine.sweeps.model import ModelFinder
from engine.sweeps.optimum import Optimum
from engine.sweeps.plan import Plan
from engine.sweeps.points import Point
from engine.sweeps.result_cache import PointRecords, ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_format import Header, decode, parts_of, read_header, read_unit
from engine.sweeps.scheduler import Sweep, count_units

_MAX_LINE_BYTES = 2**28
_SHORTEST_RECORD = 30
"""A line of at most this many bytes is what is left of a torn one."""
_SIGNS_OF_DAMAGE = (LookupError, TypeError, ValueError, AttributeError, RecursionError)


@dataclass
class _Part:
    """How far a part has been read."""

    offset: int = 0
    plan: Plan | None = None
    """None if its header has not been read, or is damaged."""


@dataclass(frozen=True)
class Missing:
    """The work that a run still lacks."""

    points: dict[Params, int]
    """The number of missing repeats of each unfinished point."""
    shards: list[int]
    """If the run was last written by shards, the indices of those that have work left."""
    shard_count: int | None


class StoredRun:
    """What a run's folder holds. `refresh` reads what has been added since."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        find_model: ModelFinder,
        cache: ResultCache | None = None,
    ) -> None:
        self._find_model = find_model
        self.path = Path(os.path.expanduser(path))
        self.cache = cache or ResultCache()
        self.plans: list[Plan] = []
        """Every request that was made of the run, oldest first."""
        self.headers: list[Header] = []
        """The header of each part, oldest first."""
        self.damaged = 0
        """Complete lines that failed their checksum. Their units count as not done."""
        self._parts: dict[Path, _Part] = {}

    @classmethod
    def open(cls, path: str | os.PathLike[str], find_model: ModelFinder) -> Self:
        """Read a run that must exist."""
        run = cls(path, find_model)
        run.refresh()
        run.require_content()
        return run

    def require_content(self) -> None:
        """Refuse a folder in which no request was found."""
        if self.plans:
            return
        if os.path.exists(self.path):
            raise InputError(f"{quoted(self.path)} is not a stored run")
        raise InputError(f"{quoted(self.path)} does not exist")

    def refresh(self, *, headers_only: bool = False) -> None:
        """Read new lines."""
        try:
            for path in parts_of(self.path):
                self._read_part(path, headers_only)
        except OSError as error:
            raise InputError(f"cannot read {quoted(self.path)}: {os_reason(error)}") from None

    def writers(self) -> list[Writer]:
        """The processes that have begun to write to the run, and are not known to have ended."""
        return writers_of(self.path)

    def is_live(self) -> bool:
        """Whether a writer is at work on the run, or is known to be only suspended."""
        return any(writer.is_alive for writer in self.writers())

    def results(self) -> Results:
        """Every point that any request asked for, with the most repeats that any asked for."""
        latest = self.plans[-1]
        sweeps = [Sweep(plan, self.cache) for plan in self.plans]
        points: dict[Params, Point] = {}
        optima: list[Optimum] = []
        for sweep in sweeps:
            results = sweep.results()
            for point in results.points:
                if point.params not in points or point.repeats > points[point.params].repeats:
                    points[point.params] = point
            if sweep.plan.x == latest.x and results.measure.key == latest.sampling.measure_key:
                optima += results.searches  # of two for one curve, the later one counts
        done, total = count_units(_most_wanted(sweeps))
        return Results(
            plan=latest,
            points=tuple(points.values()),
            done=done,
            total=total,
            name=self.path.name or str(self.path),
            searches=tuple(optima),
        )

    def missing(self) -> Missing:
        """What is known to be missing. A precision or an optimum may yet ask for more."""
        sweeps = [Sweep(plan, self.cache) for plan in self.plans]
        points = {}
        for records, wanted in _most_wanted(sweeps).items():
            if not records.has_all(wanted):
                points[records.params] = wanted - records.count(wanted)
        last = self.headers[-1]
        if last.shard is None:
            return Missing(points, shards=[], shard_count=None)
        sweep = sweeps[self.plans.index(last.plan)]
        shards = sorted(sweep.unfinished_shards(last.shard.count))
        return Missing(points, shards, last.shard.count)

    def _read_part(self, path: Path, header_only: bool) -> None:
        part = self._parts.setdefault(path, _Part())
        if header_only and part.offset:
            return
        try:
            file = path.open("rb")
        except FileNotFoundError:
            return  # its writer was refused, and has taken it back
        with file:
            file.seek(part.offset)
            is_checked = False
            while (line := file.readline(_MAX_LINE_BYTES)).endswith(b"\n"):
                if b"\0" in line and self.is_live():
                    break  # NFS can show the length of a file before its bytes
                if part.plan and not is_checked and len(line) > _SHORTEST_RECORD:
                    # The lines are about equally long, so one of them tells how many follow.
                    records = (os.fstat(file.fileno()).st_size - part.offset) / len(line)
                    size = records * part.plan.model.record_bytes
                    require_for_reading(size, quoted(self.path))
                    is_checked = True
                self._read_line(part, line)
                part.offset += len(line)
                if header_only:
                    break

    def _read_line(self, part: _Part, line: bytes) -> None:
        try:
            if part.offset == 0:
                part.plan = self._add_header(read_header(decode(line), self.path, self._find_model))
            elif part.plan is None:
                self.damaged += 1
            else:
                params, repeat, record = read_unit(part.plan, decode(line))
                records = self.cache.records_of(part.plan.model, part.plan.sampling.seed, params)
                records.add(repeat, record)
        except InputError:  # it is a ValueError too, but the user has to see it
            raise
        except _SIGNS_OF_DAMAGE:
            self.damaged += 1

    def _add_header(self, header: Header) -> Plan:
        if header.plan not in self.plans:
            self.plans.append(header.plan)
        # A thousand shards have equal plans, and each may hold a large file. Keep only one.
        plan = self.plans[self.plans.index(header.plan)]
        self.headers.append(Header(plan, header.shard))
        return plan


def latest_plan(path: str | os.PathLike[str], find_model: ModelFinder) -> Plan:
    """The last request that was made of a run. This is quick however large the run is."""
    run = StoredRun(path, find_model)
    run.refresh(headers_only=True)
    run.require_content()
    return run.plans[-1]


def check_extends(plan: Plan, earlier: Sequence[Plan], run: Path) -> None:
    """Refuse a request that neither repeats nor extends the earlier ones of a run."""
    if not earlier:
        return
    asked = _values_taken([plan])
    for name, values in _values_taken(earlier).items():
        was_fixed = len(values) == 1
        if was_fixed and name in asked and values[0] not in asked[name]:
            raise InputError(
                f"{quoted(run)} was made with {plan.declarations[name].key} "
                f"{format_value(values[0])}, not {format_values(asked[name])}; "
                "use the same value, or another folder"
            )


def _values_taken(plans: Sequence[Plan]) -> dict[str, tuple[Any, ...]]:
    """The seed, and the values that each parameter with an effect takes."""
    # Dictionaries serve as sets that keep their order.
    seen: dict[str, dict[Any, None]] = {"seed": {plans[0].sampling.seed: None}}
    for plan in plans:
        for point in plan.points:
            for name, value in point.effective().items():
                seen.setdefault(name, {})[value] = None
    return {name: tuple(values) for name, values in seen.items()}


def _most_wanted(sweeps: Sequence[Sweep]) -> dict[PointRecords, int]:
    most: dict[PointRecords, int] = {}
    for sweep in sweeps:
        for records, wanted in sweep.wanted().items():
            most[records] = max(most.get(records, 0), wanted)
    return most
