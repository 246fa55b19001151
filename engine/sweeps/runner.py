"""Runs a sweep's units on a pool: local threads here, or a cluster."""

from __future__ import annotations

import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Protocol, Self

from engine.base.arrays import Floats
from engine.runtime.cancel import Stop, StopFlag, raise_if_cancelled
from engine.runtime.context import RunContext
from engine.runtime.machine import usable_cores, usable_memory
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan
from engine.sweeps.results import Results
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.scheduler import Sweep, Unit

Timed = tuple[list[Floats], float]
"""The records of some units, and the seconds that they took."""


class Pool(Protocol):
    """Somewhere to run units."""

    task_seconds: float
    """Units are grouped into tasks of about this length; 0 sends them one by one."""

    def room(self) -> int:
        """How many tasks to keep under way."""

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        """Start a task."""


def run_units(model: Model, seed: int, units: list[Unit], stop: Stop = None) -> Timed:
    """One task."""
    begun = time.perf_counter()
    records = [model.run(unit.params, seed, unit.repeat, stop) for unit in units]
    return records, time.perf_counter() - begun


class ThreadPool:
    """A pool of threads for one plan: as many as asked for, or as fit in memory.

    With 0 threads a task runs inside `submit`, which makes the order of results repeatable.
    """

    def __init__(self, plan: Plan, threads: int | None = None) -> None:
        largest = max(plan.model.memory(params) for params in (*plan.points, plan.base))
        fitting = max(1, int(0.8 * usable_memory()) // largest)
        self.count = min(usable_cores() if threads is None else threads, fitting)
        self.task_seconds = 0.04 if self.count else 0.0
        self._stop = StopFlag()
        self._executor = ThreadPoolExecutor(max(self.count, 1), "modtui-compute")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        self._stop.set()
        # A thread that is compiling cannot stop, and Ctrl-C should not wait for it.
        self._executor.shutdown(
            isinstance(error, Exception | GeneratorExit | None), cancel_futures=True
        )

    def room(self) -> int:
        """One task at work and one waiting for each thread."""
        return max(1, 2 * self.count)

    def submit(self, model: Model, seed: int, units: list[Unit]) -> Future[Timed]:
        """Start a task."""
        if self.count:
            return self._executor.submit(run_units, model, seed, units, self._stop)
        future: Future[Timed] = Future()
        future.set_result(run_units(model, seed, units))
        return future


def run_sweep(
    sweep: Sweep, pool: Pool, stop: Stop = None, writer: RunWriter | None = None
) -> Iterator[int]:
    """Do the work, and store it. Yields how many units have just finished, at least every 50 ms."""
    model, seed = sweep.plan.model, sweep.plan.sampling.seed
    running: dict[Future[Timed], list[Unit]] = {}
    size = 1
    while True:
        raise_if_cancelled(stop)
        while len(running) < pool.room() and (units := _take(sweep, size)):
            running[pool.submit(model, seed, units)] = units
        if not running:
            return
        finished: list[tuple[Unit, Floats]] = []
        for future in wait(running, 0.05, FIRST_COMPLETED).done:
            units = running.pop(future)
            records, seconds = future.result()
            finished += zip(units, records, strict=True)
            size = max(1, min(2 * size, int(pool.task_seconds * len(units) / (seconds + 1e-6))))
        if writer:
            writer.append((u.params, u.repeat, held) for u, held in finished if sweep.on_grid(u))
        for unit, record in finished:
            sweep.add(unit, record)
        yield len(finished)


def complete(context: RunContext, plan: Plan) -> Results:
    """Run a plan to its end on local threads, as a step of an analysis."""
    sweep = Sweep(plan)
    with ThreadPool(plan, context.threads) as pool:
        for _ in run_sweep(sweep, pool, context.stop):
            context.report(plan.sampling.repeats_name, *sweep.progress())
    return sweep.results()


def _take(sweep: Sweep, count: int) -> list[Unit]:
    units: list[Unit] = []
    while len(units) < count and (unit := sweep.take()):
        units.append(unit)
    return units
