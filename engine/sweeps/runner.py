"""The loop that runs a sweep. The app, the commands and the Python API all use it."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from engine.base.arrays import Floats
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.context import RunContext
from engine.sweeps.plan import Plan
from engine.sweeps.pools import Pool, ThreadPool, Timed, check_memory, thread_count
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.scheduler import Sweep, Unit
from engine.sweeps.shards import Shard, check_shardable

_WAIT_SECONDS = 0.05
_REPORT_SECONDS = 0.1
_SHORTEST_UNIT_SECONDS = 1e-6


@dataclass(frozen=True)
class SweepRunner:
    """A sweep with the pool that computes it and the writer, if any, that stores it."""

    sweep: Sweep
    pool: Pool
    writer: RunWriter | None = None

    def steps(self, stop: Stop = None) -> Iterator[int]:
        """Do the work. Yields how many units have just finished, at least every 50 ms."""
        plan = self.sweep.plan
        running: dict[Future[Timed], list[Unit]] = {}
        units_per_task = 1
        while True:
            raise_if_cancelled(stop)
            while len(running) < self.pool.room() and (units := self._take(units_per_task)):
                running[self.pool.submit(plan.model, plan.sampling.seed, units)] = units
            if not running:
                if self.writer:
                    # The cache may have had units that the plan asked for only in a later round.
                    self.writer.append(self.sweep.finished_units())
                return

            finished: list[tuple[Unit, Floats]] = []
            for future in wait(running, _WAIT_SECONDS, FIRST_COMPLETED).done:
                units = running.pop(future)
                records, seconds = future.result()
                finished += zip(units, records, strict=True)
                seconds_per_unit = max(seconds / len(units), _SHORTEST_UNIT_SECONDS)
                fitting = int(self.pool.task_seconds / seconds_per_unit)
                # Tasks grow towards the pool's length, at most doubling: later units may be slower.
                units_per_task = max(1, min(2 * units_per_task, fitting))
            self._keep(finished)
            yield len(finished)

    def finish(self, context: RunContext) -> Results:
        """Do all the work, reporting progress to the context."""
        next_report = 0.0
        for _ in self.steps(context.stop):
            # Counting the progress of a large grid costs more than a small unit.
            if time.monotonic() >= next_report:
                context.report(self.sweep.plan.sampling.repeats_name, *self.sweep.progress())
                next_report = time.monotonic() + _REPORT_SECONDS
        return self.sweep.results()

    def _take(self, count: int) -> list[Unit]:
        units: list[Unit] = []
        while len(units) < count and (unit := self.sweep.take()):
            units.append(unit)
        return units

    def _keep(self, finished: list[tuple[Unit, Floats]]) -> None:
        # Store first, so that nothing is shown that a crash could still lose.
        if self.writer:
            self.writer.append(
                (unit.params, unit.repeat, record)
                for unit, record in finished
                if self.sweep.is_planned(unit)
            )
        for unit, record in finished:
            self.sweep.add(unit, record)


@contextmanager
def open_sweep(
    plan: Plan,
    *,
    threads: int | None = None,
    pool: Pool | None = None,
    out: str | os.PathLike[str] | None = None,
    cache: ResultCache | None = None,
    probe: bool = False,
    refine: bool = False,
    shard: Shard | None = None,
) -> Iterator[SweepRunner]:
    """Set a sweep up, and release its threads and its folder afterwards.

    Args:
        plan: What to measure.
        threads: How many local threads to use; by default, the allotted cores.
        pool: Compute here instead of on local threads.
        out: The folder of a run to store, resume or extend.
        cache: Units that are already known. By default, those that ``out`` holds.
        probe: Measure the plan's current values too, on the grid or not.
        refine: Look for optima even if the plan does not ask for them: see `Sweep`.
        shard: Do only this part of the work. Other shards fill the same ``out``.
    """
    if shard:
        check_shardable(plan.sampling, out)
    # A stored run may have nothing left to compute, and then opens on a small machine too.
    is_resumed = out is not None and os.path.exists(out)
    check_memory(plan, runs_here=pool is None and not is_resumed)
    with ExitStack() as stack:
        writer = None
        if out is not None:
            writer = stack.enter_context(RunWriter(out, plan, shard))
            cache = cache or writer.stored.cache
        sweep = Sweep(plan, cache, probe=probe, refine=refine, shard=shard)
        if writer:
            writer.append(sweep.finished_units())
        if pool is None:
            pool = stack.enter_context(ThreadPool(thread_count(plan, threads)))
        yield SweepRunner(sweep, pool, writer)


def complete(context: RunContext, plan: Plan) -> Results:
    """Run a plan to its end on local threads, as a step of an analysis."""
    with open_sweep(plan, threads=context.threads) as runner:
        return runner.finish(context)
