"""A pool on a Dask cluster. The units, and so the numbers, are those of local threads."""

from __future__ import annotations

import json
import logging
import os
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, Self

from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.sweeps.model import Model
from engine.sweeps.pools import Timed, run_units
from engine.sweeps.scheduler import Unit
from engine.version import VERSION

_CONNECT_SECONDS = 4
_POLL_SECONDS = 1


class Cluster:
    """Connects to a scheduler by its address or its scheduler file."""

    task_seconds = 0.3
    """A scheduler spends about a millisecond on each task, a good part of a small unit."""

    def __init__(self, scheduler: str, note: Callable[[str], None]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install the extra, with pip install '.[dask]' in a "
                "checkout"
            ) from None
        for name in (
            "distributed",
            "distributed.client",
            "tornado",
            "tornado.application",
            "asyncio",
        ):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._name, self._note = quoted(scheduler), note
        self._threads, self._asked = -1, 0.0
        self._pending: dict[Future[Timed], Any] = {}
        address = _address_of(scheduler)
        try:
            self._client: Any = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:  # each transport fails in its own way
            reason = "no answer" if isinstance(error, OSError) else quoted(error)
            raise InputError(f"cannot reach a Dask scheduler at {self._name}: {reason}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pending.clear()
        with suppress(Exception):
            self._client.close(timeout=2)

    def room(self) -> int:
        """Two tasks for each worker thread; workers may come and go."""
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._asked > _POLL_SECONDS:
            try:
                threads = sum(self._client.nthreads(callback_timeout=10).values())
            except Exception:
                raise self._lost() from None
            if threads == 0 and self._threads != 0:
                self._note(f"the scheduler at {self._name} has no workers; waiting for some")
            self._threads, self._asked = threads, time.monotonic()
        return 2 * max(self._threads, 1)

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        """Start a task. Dask runs it again elsewhere if its worker dies."""
        local: Future[Timed] = Future()
        try:
            remote = self._client.submit(_remote, VERSION, model, seed, _Opaque(units), pure=False)
        except Exception:
            raise self._lost() from None
        self._pending[local] = remote
        remote.add_done_callback(lambda _: self._collect(local))
        return local

    def _collect(self, local: Future[Timed]) -> None:
        remote = self._pending.pop(local, None)
        if remote is None:
            return
        try:
            local.set_result(remote.result())
        except BaseException as error:
            failed = remote.status == "error"
            hint = "each worker needs this version of modtui, and memory for a unit"
            local.set_exception(
                RunError(f"a Dask worker failed with {quoted(error, 160)}; {hint}")
                if failed
                else self._lost()
            )

    def _lost(self) -> RunError:
        return RunError(f"lost the Dask scheduler at {self._name}")


class _Opaque:
    """Keeps Dask from taking the parameters apart in search of its own objects."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units


def _remote(version: str, model: Model, seed: int, task: _Opaque) -> Timed:
    if version != VERSION:
        raise RunError(f"it has modtui {VERSION}, not {version}")
    return run_units(model, seed, task.units)


def _address_of(scheduler: str) -> str:
    if not os.path.exists(scheduler):
        if ":" in scheduler:
            return scheduler
        raise InputError(f"{quoted(scheduler)} is neither a scheduler file nor HOST:PORT")
    try:
        with open(scheduler, "rb") as file:
            return str(json.loads(file.read(2**24))["address"])
    except OSError as error:
        raise InputError(f"cannot read {quoted(scheduler)}: {os_reason(error)}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{quoted(scheduler)} is not a Dask scheduler file") from None
