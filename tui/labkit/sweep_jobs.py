"""The background jobs of a lab that sweeps: measuring a plan, and following stored runs."""

import time
from collections.abc import Generator
from contextlib import ExitStack
from dataclasses import dataclass

from engine.runtime.cancel import StopFlag
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Point, Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.runner import ThreadPool, run_sweep
from engine.sweeps.scheduler import Sweep
from tui.figures.plot import preload

_REMEMBERED_RECORDS = 10_000
_SLOWEST_SNAPSHOTS = 0.25
_UNITS_PER_VIRTUAL_FRAME = 10


@dataclass(frozen=True, eq=False)
class Progress:
    """A snapshot of a sweep."""

    results: Results
    probe: Point | None
    units_per_second: float
    """0 if it is not known."""
    threads: int


@dataclass(frozen=True, eq=False)
class Followed:
    """A snapshot of a stored run."""

    path: str
    results: Results
    live: bool


def measure(
    plan: Plan, cache: ResultCache, pins: list[Plan], out: str, threads: int | None, stop: StopFlag
) -> Generator[Progress, None, None]:
    """Measure a plan and its current values; store the plan's units in ``out`` if it is named."""
    sweep = Sweep(plan, cache, probe=True)
    pinned = [account for pin in pins for account in Sweep(pin, cache).accounts]
    cache.trim(_REMEMBERED_RECORDS, [*sweep.accounts, *pinned])
    preload()
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPool(plan, threads))
        writer = stack.enter_context(RunWriter(out, plan)) if out else None
        if writer:
            writer.append(sweep.finished_units())
        units, begun, due, interval = 0, 0.0, 0.0, 0.01

        def snapshot() -> Progress:
            results = sweep.results()
            _ = results.peaks
            timed = threads != 0 and units > pool.count
            rate = (units - 1) / (time.monotonic() - begun) if timed else 0.0
            return Progress(results, sweep.probe(), rate, pool.count)

        if sweep.progress()[0]:
            yield snapshot()
        for finished in run_sweep(sweep, pool, stop, writer):
            now = time.monotonic()
            begun = begun if units else now  # the first unit may have waited for the compiler
            units += finished
            if finished and (now >= due if threads != 0 else units % _UNITS_PER_VIRTUAL_FRAME == 0):
                yield snapshot()
                interval = min(1.3 * interval, _SLOWEST_SNAPSHOTS)
                due = now + max(interval, 5 * (time.monotonic() - now))
        last = snapshot()
    yield last


def follow(runs: dict[str, StoredRun], stop: StopFlag) -> Generator[list[Followed], None, None]:
    """Read what has been added to runs. Each has been opened, or is opened now."""
    preload()
    followed = []
    for path, run in runs.items():
        live = run.is_live()
        run.refresh()
        run.require_content()
        followed.append(Followed(path, run.results(), live))
        _ = followed[-1].results.peaks
    yield followed
