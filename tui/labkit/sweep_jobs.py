"""The background jobs of a lab that sweeps: measuring a plan, and following stored runs."""

import statistics
import time
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass

from engine.runtime.cancel import StopFlag
from engine.sweeps.plan import Plan
from engine.sweeps.pools import InlinePool, thread_count
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Point, Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import open_sweep
from engine.sweeps.scheduler import Sweep
from tui.figures.plot import preload
from tui.labkit.compute_budget import ComputeBudget

_CACHED_RECORDS = 10_000
_FIRST_INTERVAL_SECONDS = 0.01
_LONGEST_INTERVAL_SECONDS = 0.5  # a key that comes while a chart is drawn has to wait for it
_UNITS_PER_DETERMINISTIC_SNAPSHOT = 10


@dataclass(frozen=True, eq=False)
class Progress:
    """A snapshot of a sweep that is being measured."""

    results: Results
    probe: Point | None
    """The statistics at the plan's current values."""
    units_per_second: float
    """0 if it is not known."""
    threads: int


@dataclass(frozen=True, eq=False)
class FollowedRun:
    """A snapshot of a stored run."""

    path: str
    results: Results
    live: bool
    """Whether a job is still writing to it."""


@dataclass(frozen=True)
class MeasureJob:
    """Measures a plan and its current values, and yields snapshots as the units come in.

    When the curves are done, it goes on to locate their optima.
    """

    plan: Plan
    cache: ResultCache
    pinned: Sequence[Plan]
    """Plans whose units must stay in the cache."""
    out: str | None
    """The folder that the plan's units are stored in."""
    threads: int | None
    deterministic: bool
    """Take snapshots by the number of units and not by the clock, as a recording needs."""
    budget: ComputeBudget

    def __call__(self, stop: StopFlag) -> Generator[Progress | None, None, None]:
        preload()
        threads = thread_count(self.plan, self.threads)
        pool = InlinePool() if self.deterministic else None
        pace = _SnapshotPace(threads, deterministic=self.deterministic)
        with open_sweep(
            self.plan,
            threads=threads,
            pool=pool,
            out=self.out,
            cache=self.cache,
            probe=True,
            refine=True,
        ) as runner:
            sweep = runner.sweep
            self._trim_cache(sweep)

            def snapshot() -> Progress:
                results = _with_peaks(sweep.results())
                return Progress(results, sweep.probe(), pace.units_per_second, threads)

            already_done, _ = sweep.progress()
            if already_done:
                yield snapshot()
            unit_seconds = statistics.fmean(map(self.plan.model.unit_seconds, self.plan.points))
            yield from self._wait_for_budget()
            for finished in runner.steps(stop):
                self.budget.spend(finished * unit_seconds)
                if pace.add(finished) or self.budget.is_spent:
                    yield snapshot()
                    pace.snapshot_taken()
                yield from self._wait_for_budget()
            last = snapshot()
        # Only now is the run's lock free, so whoever sees the last snapshot may write to it.
        yield last

    def _wait_for_budget(self) -> Generator[None, None, None]:
        """Let the frames of a recording pass with nothing new."""
        while self.budget.is_spent:
            yield None

    def _trim_cache(self, sweep: Sweep) -> None:
        needed = sweep.point_records
        for plan in self.pinned:
            needed += Sweep(plan, self.cache).point_records
        self.cache.trim(_CACHED_RECORDS, needed)


class _SnapshotPace:
    """Decides when a snapshot is due: often at first, while the curve changes most."""

    def __init__(self, threads: int, *, deterministic: bool) -> None:
        self._threads = threads
        self._deterministic = deterministic
        self._units = 0
        self._first_unit_time = 0.0
        self._last_unit_time = 0.0
        self._due = 0.0
        self._interval = _FIRST_INTERVAL_SECONDS

    @property
    def units_per_second(self) -> float:
        # The first units may have waited for the compiler, so timing starts after them.
        if self._deterministic or self._units <= self._threads:
            return 0.0
        return (self._units - 1) / (time.monotonic() - self._first_unit_time)

    def add(self, finished: int) -> bool:
        """Count finished units, and say whether a snapshot is due."""
        if not finished:
            return False
        self._last_unit_time = time.monotonic()
        if not self._units:
            self._first_unit_time = self._last_unit_time
        self._units += finished
        if self._deterministic:
            return self._units % _UNITS_PER_DETERMINISTIC_SNAPSHOT == 0
        return self._last_unit_time >= self._due

    def snapshot_taken(self) -> None:
        self._interval = min(1.3 * self._interval, _LONGEST_INTERVAL_SECONDS)
        # Snapshots of a large grid are slow. They get at most a fifth of the time.
        cost = time.monotonic() - self._last_unit_time
        self._due = self._last_unit_time + max(self._interval, 5 * cost)


def follow(
    runs: Mapping[str, StoredRun], stop: StopFlag
) -> Generator[list[FollowedRun], None, None]:
    """Read what has been added to stored runs, and yield one snapshot of them all."""
    preload()
    followed = []
    for path, run in runs.items():
        # Asking first means that a run which has just ended is still read once more.
        live = run.is_live()
        run.refresh()
        run.require_content()
        followed.append(FollowedRun(path, _with_peaks(run.results()), live))
    yield followed


def _with_peaks(results: Results) -> Results:
    """Find the peaks here, on the worker, so that the screen's thread finds them cached."""
    _ = results.peaks
    return results
