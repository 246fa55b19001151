"""Stores units of work as they finish."""

import math
import os
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Self

from engine.base.arrays import Floats
from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.base.parameters import Params
from engine.sweeps.lock import WriterLock, is_lock_file
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan
from engine.sweeps.run_format import (
    Header,
    header_line,
    is_run,
    part_name,
    part_number,
    parts_of,
    unit_line,
)
from engine.sweeps.run_reader import StoredRun, check_extends
from engine.sweeps.shards import Shard

_SYNC_SECONDS = 1


class RunWriter:
    """The writer of a run, or of one shard of it. `stored` is what the folder holds."""

    def __init__(
        self, path: str | os.PathLike[str], plan: Plan, shard: Shard | None = None
    ) -> None:
        if not str(path).strip() or "\0" in str(path):
            raise InputError(f"{quoted(path)} is not a folder name")
        self.stored = StoredRun(path, self._require_own_model)
        self._plan = plan
        self._shard = shard
        self._file: int | None = None
        self._last_sync = -math.inf
        folder = self.stored.path
        try:
            _check_folder(folder)
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = WriterLock(folder, shard)
        except OSError as error:
            raise InputError(f"cannot write to {quoted(path)}: {os_reason(error)}") from None
        try:
            self.stored.refresh()
            check_extends(plan, self.stored.plans, folder)
            # A new request is stored at once, so that `show` knows of it before any unit is done.
            if not any(self._is_own_request(header) for header in self.stored.headers):
                self._start_part()
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, units: Iterable[tuple[Params, int, Floats]]) -> None:
        """Store those of the finished units that the run does not hold yet."""
        plan = self._plan
        lines = []
        # Finding a point's records is slow, so it is done once for a row of its units.
        for params, units_of_point in groupby(units, key=itemgetter(0)):
            records = self.stored.cache.records_of(plan.model, plan.sampling.seed, params)
            for _, repeat, record in units_of_point:
                if repeat not in records.records:
                    records.add(repeat, record)
                    lines.append(unit_line(plan, params, repeat, record))
        if not lines:
            return
        if self._file is None:
            self._start_part()
        self._write(b"".join(lines))

    def close(self) -> None:
        """Flush and give up the lock."""
        file = self._file
        self._file = None
        try:
            if file is not None:
                try:
                    os.fsync(file)
                finally:
                    os.close(file)
        except OSError as error:
            raise self._failure(error) from None
        finally:
            self._lock.release()

    def _is_own_request(self, header: Header) -> bool:
        return header.shard == self._shard and self._plan.same_grid(header.plan)

    def _require_own_model(self, name: str) -> Model:
        model = self._plan.model
        if name != model.name:
            raise InputError(
                f"{quoted(self.stored.path)} holds a {name} sweep, not a {model.name} one"
            )
        return model

    def _start_part(self) -> None:
        earlier_parts = parts_of(self.stored.path)
        number = max(map(part_number, earlier_parts), default=0)
        while self._file is None:
            number += 1
            path = self.stored.path / part_name(number, self._shard)
            try:
                self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
            except FileExistsError:
                continue
            except OSError as error:
                raise self._failure(error) from None
        self._write(header_line(Header(self._plan, self._shard)))
        if self._shard:
            self._withdraw_on_conflict(path)

    def _withdraw_on_conflict(self, own_part: Path) -> None:
        """Shards of different sweeps may have started together, and each seen an empty folder.

        Each looks again once its own header is stored, so at least one of two sees the other.
        """
        run = StoredRun(self.stored.path, self._require_own_model)
        try:
            run.refresh(headers_only=True)
            for other in run.plans:
                if other not in self.stored.plans:
                    check_extends(self._plan, [*self.stored.plans, other], run.path)
        except InputError:
            with suppress(OSError):
                own_part.unlink()
            raise

    def _write(self, data: bytes) -> None:
        assert self._file is not None
        try:
            while data:
                written = os.write(self._file, data)
                data = data[written:]
            # NFS shows other hosts only what is synced.
            if time.monotonic() - self._last_sync > _SYNC_SECONDS:
                os.fsync(self._file)
                self._last_sync = time.monotonic()
        except OSError as error:
            raise self._failure(error) from None

    def _failure(self, error: OSError) -> RunError:
        return RunError(
            f"cannot write to {quoted(self.stored.path)}: {os_reason(error)}; what was stored "
            "is safe, and the same command resumes from it"
        )


def _check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{quoted(folder)} is a file; a stored run is a folder")
    if not folder.is_dir():
        return
    # Listing comes first: a part that another shard adds meanwhile is then seen by `is_run` too.
    has_files = not all(is_lock_file(entry) for entry in folder.iterdir())
    if has_files and not is_run(folder):
        raise InputError(f"{quoted(folder)} holds other files; choose a new or empty folder")
