"""A pool on a Dask cluster. The units, and so the numbers, are those of local threads."""

from __future__ import annotations

import asyncio
import json
import logging
import math
import os
import pickle
import time
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from types import ModuleType
from typing import Any, Self

from engine.base.errors import InputError, RunError, os_reason, quoted
from engine.base.parameters import Source
from engine.runtime.memory import NotEnoughMemory
from engine.sweeps.cluster_tasks import pack_task, run_task
from engine.sweeps.model import Model
from engine.sweeps.pools import Timed
from engine.sweeps.scheduler import Unit
from engine.version import VERSION

_CONNECT_SECONDS = 4
_ANSWER_SECONDS = 10
_CLOSE_SECONDS = 2
_POLL_SECONDS = 1
_MAX_SCHEDULER_FILE_BYTES = 2**24
_QUOTED_ERROR_LENGTH = 160
_DASK_LOGGERS = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")


class Cluster:
    """Connects to a scheduler by its address or its scheduler file.

    Dask reports failures with exceptions of many types, which differ by transport and version.
    That is why this class catches them all.
    """

    task_seconds = 0.3
    """A scheduler spends about a millisecond on each task, a good part of a small unit."""

    def __init__(self, scheduler: str, note: Callable[[str], None]) -> None:
        distributed = _import_dask()
        self._name = quoted(scheduler)
        self._note = note
        self._threads_by_worker: dict[str, int] = {}
        self._last_poll = -math.inf
        self._said_no_workers = False
        self._has_begun = False
        self._pending: dict[Future[Timed], Any] = {}
        """Dask's future for each of ours. Dask cancels a task once its future is dropped."""
        self._sent_files: dict[Source, Any] = {}

        address = _address_of(scheduler)
        try:
            # Another version of Dask may fail in any way later, even while connecting.
            _require_same_versions("the scheduler", asyncio.run(_scheduler_versions(address)))
            self._client: Any = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except InputError:
            raise
        except Exception as error:
            reason = "no answer" if isinstance(error, OSError) else quoted(error)
            raise InputError(f"cannot reach a Dask scheduler at {self._name}: {reason}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pending.clear()
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)

    def room(self) -> int:
        """Two tasks for each worker thread. Workers may come and go."""
        self._poll_workers()
        # The first task waits here until a worker's version has been checked: a worker of
        # another version would die of it, and nobody would learn why.
        while not self._threads_by_worker and not self._has_begun:
            time.sleep(_POLL_SECONDS)
            self._poll_workers()
        return 2 * max(sum(self._threads_by_worker.values()), 1)

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        """Start a task. Dask runs it again elsewhere if its worker dies."""
        self._has_begun = True
        task = pack_task(model, seed, units)
        try:
            files = [self._send_once(file) for file in task.files]
            remote = self._client.submit(run_task, VERSION, task.data, *files, pure=False)
        except Exception:
            raise self._lost() from None
        local: Future[Timed] = Future()
        self._pending[local] = remote
        remote.add_done_callback(lambda _: self._collect(local))
        return local

    def _send_once(self, file: Source) -> Any:
        # Unlike scattered data, a task's result is made again if the workers that hold it die.
        if file not in self._sent_files:
            self._sent_files[file] = self._client.submit(
                pickle.loads, pickle.dumps(file), pure=False
            )
        return self._sent_files[file]

    def _poll_workers(self) -> None:
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._last_poll < _POLL_SECONDS:
            return
        try:
            threads_by_worker = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
        except Exception:
            raise self._lost() from None
        if new_workers := threads_by_worker.keys() - self._threads_by_worker.keys():
            self._check_workers(sorted(new_workers))
        if not threads_by_worker and not self._said_no_workers:
            self._note(f"the scheduler at {self._name} has no workers; waiting for some")
        self._said_no_workers = not threads_by_worker
        self._threads_by_worker = threads_by_worker
        self._last_poll = time.monotonic()

    def _check_workers(self, addresses: list[str]) -> None:
        try:
            answers = self._client.sync(
                self._client.scheduler.broadcast,
                msg={"op": "versions"},
                workers=addresses,
                on_error="ignore",
                callback_timeout=_ANSWER_SECONDS,
            )
        except Exception:
            return  # a worker that is slow to answer, or has just died, is no reason to stop
        for versions in answers.values():
            _require_same_versions("a worker", versions)

    def _collect(self, local: Future[Timed]) -> None:
        """Pass a task's outcome on. This runs on one of Dask's threads."""
        remote = self._pending.get(local)
        if remote is None:
            return  # the pool has been closed
        try:
            local.set_result(remote.result())
        except BaseException as error:
            if remote.status == "error":
                local.set_exception(_worker_failure(error))
            else:
                local.set_exception(self._lost())
        self._pending.pop(local, None)

    def _lost(self) -> RunError:
        return RunError(f"lost the Dask scheduler at {self._name}")


def _import_dask() -> ModuleType:
    try:
        import distributed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install the extra, with pip install '.[dask]' in a checkout"
        ) from None
    # What matters of Dask's logs and warnings is reported here, in one line.
    for name in _DASK_LOGGERS:
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", message="Mismatched versions found")
    warnings.filterwarnings("ignore", message="Sending large graph")
    module: ModuleType = distributed
    return module


async def _scheduler_versions(address: str) -> Mapping[str, Any]:
    """Ask without a client, in the one way that all versions of Dask understand."""
    from distributed import Security, rpc

    security = Security()  # takes the TLS settings from Dask's configuration, as a client does
    connection_args = security.get_connection_args("client")
    async with rpc(address, timeout=_CONNECT_SECONDS, connection_args=connection_args) as scheduler:
        return await asyncio.wait_for(scheduler.versions(), _ANSWER_SECONDS)


def _require_same_versions(who: str, versions: Mapping[str, Any]) -> None:
    """Dask's messages and pickles work only between equal versions of Dask and of Python."""
    from distributed.versions import get_versions

    own = _versions_that_matter(get_versions())
    theirs = _versions_that_matter(versions)
    for name in own:
        if own[name] != theirs[name]:
            raise InputError(
                f"version mismatch on the Dask cluster: {who} has {name} {theirs[name]}, but this "
                f"process has {own[name]}; start them all from the same environment"
            )


def _versions_that_matter(versions: Mapping[str, Any]) -> dict[str, str]:
    packages = versions["packages"]
    major, minor, *_ = packages["python"].split(".")
    return {
        "distributed": packages["distributed"],
        "dask": packages["dask"],
        "Python": f"{major}.{minor}",
    }


def _worker_failure(error: BaseException) -> Exception:
    if isinstance(error, NotEnoughMemory):
        return NotEnoughMemory(f"on a Dask worker, {error}")
    return RunError(
        f"a Dask task failed with {quoted(error, _QUOTED_ERROR_LENGTH)}; the scheduler and each "
        "worker need this version of modtui, and a worker needs memory for a unit"
    )


def _address_of(scheduler: str) -> str:
    if not os.path.exists(scheduler):
        if ":" in scheduler:
            return scheduler
        raise InputError(f"{quoted(scheduler)} is neither a scheduler file nor HOST:PORT")
    try:
        with open(scheduler, "rb") as file:
            return str(json.loads(file.read(_MAX_SCHEDULER_FILE_BYTES))["address"])
    except OSError as error:
        raise InputError(f"cannot read {quoted(scheduler)}: {os_reason(error)}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{quoted(scheduler)} is not a Dask scheduler file") from None
