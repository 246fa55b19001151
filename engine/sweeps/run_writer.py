"""Stores units of work as they finish."""

import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Self

from engine.base.arrays import Floats
from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.base.parameters import Params
from engine.sweeps.lock import LOCK_NAME, WriterLock
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan
from engine.sweeps.run_format import PARTS, header_line, unit_line
from engine.sweeps.run_reader import StoredRun


class RunWriter:
    """The one writer of a run. `stored` is what the folder holds."""

    def __init__(self, path: str | os.PathLike[str], plan: Plan) -> None:
        self.stored = StoredRun(path, self._require_own_model)
        self._plan = plan
        self._file: int | None = None
        self._synced = 0.0
        folder = self.stored.path
        if not str(path).strip() or "\0" in str(path):
            raise InputError(f"{quoted(path)} is not a folder name")
        try:
            _check_folder(folder)
            folder.mkdir(parents=True, exist_ok=True)
            self._lock = WriterLock(folder)
        except OSError as error:
            raise InputError(f"cannot write to {quoted(path)}: {os_reason(error)}") from None
        try:
            self.stored.refresh()
            self.stored.admit(plan)
            if not any(plan.same_grid(held) for held in self.stored.plans):
                self._write(b"")
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, units: Iterable[tuple[Params, int, Floats]]) -> None:
        """Store those of the finished units that the run does not hold yet."""
        plan, lines = self._plan, []
        for params, index, record in units:
            account = self.stored.cache.account(plan.model, plan.sampling.seed, params)
            if index not in account.records:
                account.add(index, record)
                lines.append(unit_line(plan, params, index, record))
        if lines:
            self._write(b"".join(lines))

    def close(self) -> None:
        """Flush and give up the lock."""
        file, self._file = self._file, None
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

    def _require_own_model(self, name: str) -> Model:
        model = self._plan.model
        if name != model.name:
            raise InputError(
                f"{quoted(self.stored.path)} holds a {name} run, not a {model.name} one"
            )
        return model

    def _write(self, data: bytes) -> None:
        try:
            if self._file is None:
                self._file = self._new_part()
                data = header_line(self._plan) + data
            while data:
                data = data[os.write(self._file, data) :]
            if time.monotonic() - self._synced > 1:  # NFS shows other hosts only what is synced
                os.fsync(self._file)
                self._synced = time.monotonic()
        except OSError as error:
            raise self._failure(error) from None

    def _new_part(self) -> int:
        number = len(list(self.stored.path.glob(PARTS)))
        while True:
            number += 1
            with suppress(FileExistsError):
                part = self.stored.path / PARTS.replace("*", f"{number:04}")
                return os.open(part, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)

    def _failure(self, error: OSError) -> RunError:
        return RunError(
            f"cannot write to {quoted(self.stored.path)}: {os_reason(error)}; what was stored "
            "is safe, and the same command resumes from it"
        )


def _check_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{quoted(folder)} is a file; a run is stored in a folder")
    others = folder.is_dir() and any(entry.name != LOCK_NAME for entry in folder.iterdir())
    if others and not any(folder.glob(PARTS)):
        raise InputError(f"{quoted(folder)} holds other files; choose a new or empty folder")
