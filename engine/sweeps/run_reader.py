"""Reads stored runs, also while they are being written."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Self

from engine.base.errors import InputError, os_reason, quoted
from engine.base.parameters import Params, format_value, format_values
from engine.sweeps.lock import is_locked
from engine.sweeps.model import ModelFinder
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import PointRecords, ResultCache
from engine.sweeps.results import Point, Results
from engine.sweeps.run_format import PARTS, decode, read_header, read_unit
from engine.sweeps.scheduler import Sweep

_MAX_LINE = 2**28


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
        self.damaged = 0
        """Complete lines that failed their checksum. Their units count as not done."""
        self._parts: dict[Path, tuple[int, Plan | None]] = {}

    @classmethod
    def open(cls, path: str | os.PathLike[str], find_model: ModelFinder) -> Self:
        """Read a run that must exist."""
        run = cls(path, find_model)
        run.refresh()
        run.require_content()
        return run

    def require_content(self) -> None:
        """Refuse a folder in which no request was found."""
        if not self.plans:
            problem = "is not a stored run" if os.path.exists(self.path) else "does not exist"
            raise InputError(f"{quoted(self.path)} {problem}")

    def refresh(self, *, headers_only: bool = False) -> None:
        """Read new lines."""
        try:
            for part in sorted(self.path.glob(PARTS)):
                self._read_part(part, headers_only)
        except OSError as error:
            raise InputError(f"cannot read {quoted(self.path)}: {os_reason(error)}") from None

    def is_live(self) -> bool:
        """Whether a writer is at work on the run."""
        return is_locked(self.path)

    def results(self) -> Results:
        """Every point that any request asked for, with the most repeats that any asked for."""
        points: dict[Params, Point] = {}
        wanted: dict[PointRecords, int] = {}
        for plan in self.plans:
            sweep = Sweep(plan, self.cache)
            for point in sweep.results().points:
                if point.repeats > points.setdefault(point.params, point).repeats:
                    points[point.params] = point
            for account, count in sweep.wanted().items():
                wanted[account] = max(wanted.get(account, 0), count)
        done = sum(min(account.unbroken, count) for account, count in wanted.items())
        name = self.path.name or str(self.path)
        return Results(self.plans[-1], tuple(points.values()), done, sum(wanted.values()), name)

    def admit(self, plan: Plan) -> None:
        """Refuse a request that is not this run's, repeated or extended."""
        if not self.plans:
            return
        where = quoted(self.path)
        asked = _values([plan])
        for name, values in _values(self.plans).items():
            if len(values) == 1 and values[0] not in asked.get(name, values):
                raise InputError(
                    f"{where} was made with {plan.declarations[name].key} "
                    f"{format_value(values[0])}, not "
                    f"{format_values(asked[name])}; use the same value, or another folder"
                )

    def _read_part(self, part: Path, header_only: bool) -> None:
        offset, plan = self._parts.get(part, (0, None))
        with part.open("rb") as file:
            file.seek(offset)
            while (line := file.readline(_MAX_LINE)).endswith(b"\n"):
                if b"\0" in line and self.is_live():
                    break  # NFS can show the length of a file before its bytes
                try:
                    if offset == 0:
                        plan = read_header(decode(line), self.path, self._find_model)
                        self.plans += [plan] * (plan not in self.plans)
                    elif plan is None:
                        self.damaged += 1
                    else:
                        params, index, record = read_unit(plan, decode(line))
                        account = self.cache.account(plan.model, plan.sampling.seed, params)
                        account.add(index, record)
                except InputError:
                    raise
                except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
                    self.damaged += 1
                offset += len(line)
                if header_only:
                    break
        self._parts[part] = (offset, plan)


def latest_plan(path: str | os.PathLike[str], find_model: ModelFinder) -> Plan:
    """The last request that was made of a run. This is quick however large the run is."""
    run = StoredRun(path, find_model)
    run.refresh(headers_only=True)
    run.require_content()
    return run.plans[-1]


def _values(plans: list[Plan]) -> dict[str, tuple[Any, ...]]:
    """The seed, and the values that each parameter with an effect takes."""
    seen: dict[str, dict[Any, None]] = {"seed": {plans[0].sampling.seed: None}}
    for plan in plans:
        for point in plan.points:
            for name, value in point.effective().items():
                seen.setdefault(name, {})[value] = None
    return {name: tuple(values) for name, values in seen.items()}
