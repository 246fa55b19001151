"""Places to run a sweep's units on this machine. `engine.sweeps.cluster` has the Dask pool."""

from __future__ import annotations

import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol, Self

from engine.base.arrays import Floats
from engine.kernels.ahead import wait_for_kernels
from engine.runtime.cancel import Stop, StopFlag
from engine.runtime.limits import usable_cores
from engine.runtime.memory import fitting_threads, reserve_memory
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan
from engine.sweeps.scheduler import Unit

Timed = tuple[list[Floats], float]
"""The records of some units, and the seconds that they took."""

_UNIT_TASK = "even on one thread, this sweep"


class Pool(Protocol):
    """Somewhere to run units."""

    task_seconds: float
    """Units are grouped into tasks of about this length; 0 sends them one by one."""

    def room(self) -> int:
        """How many tasks to keep under way."""

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        """Start a task."""


def run_units(model: Model, seed: int, units: list[Unit], stop: Stop = None) -> Timed:
    """Run the units of one task, one after another, and time them."""
    largest_unit = max(model.memory(unit.params) for unit in units)
    with reserve_memory(largest_unit, _UNIT_TASK, stop):
        begun = time.perf_counter()
        records = [model.run(unit.params, seed, unit.repeat, stop) for unit in units]
        return records, time.perf_counter() - begun


def thread_count(plan: Plan, threads: int | None) -> int:
    """The threads that were asked for, or the allotted cores, but no more than fit in memory."""
    return fitting_threads(threads or usable_cores(), _largest_unit(plan))


def check_memory(plan: Plan, *, runs_here: bool) -> None:
    """Refuse at the start a sweep whose results, with its largest unit, would not fit.

    Units that do not run here are checked by the worker that gets them.
    """
    records = len(plan.points) * plan.sampling.min_repeats
    size = records * plan.model.record_bytes
    task = f"keeping the results of {records:,} {plan.sampling.repeats_name}"
    if runs_here:
        largest_unit = _largest_unit(plan)
        if largest_unit > size:
            task = _UNIT_TASK
        size += largest_unit
    with reserve_memory(size, task):
        pass  # each unit makes its own reservation


def _largest_unit(plan: Plan) -> int:
    return max(plan.model.memory(params) for params in plan.points)


class ThreadPool:
    """Runs units on local threads. Leaving the ``with`` block stops them."""

    task_seconds = 0.04

    def __init__(self, count: int) -> None:
        self._count = count
        self._stop = StopFlag()
        self._executor = ThreadPoolExecutor(count, "modtui-compute")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._stop.set()
        # A thread that is compiling cannot stop, and Ctrl-C should not wait for it.
        interrupted = not isinstance(error, Exception | GeneratorExit | None)
        self._executor.shutdown(wait=not interrupted, cancel_futures=True)

    def room(self) -> int:
        # One task at work and one waiting, so that no thread idles between tasks.
        return 2 * self._count

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        return self._executor.submit(self._run_task, model, seed, units)

    def _run_task(self, model: Model, seed: int, units: list[Unit]) -> Timed:
        wait_for_kernels(model.compile_jobs, processes=self._count, stop=self._stop)
        return run_units(model, seed, units, self._stop)


class InlinePool:
    """Runs each unit inside `submit`, so that a recording sees results in the same order."""

    task_seconds = 0.0

    def room(self) -> int:
        return 1

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        future: Future[Timed] = Future()
        future.set_result(run_units(model, seed, units))
        return future
