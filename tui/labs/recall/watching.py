"""Finding and playing the counted starts, for the tab and the command."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from engine.base.errors import InputError
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.kernels.ahead import kernels_ready, wait_for_kernels
from engine.recall.compile_jobs import LIVE_JOBS
from engine.recall.frame import TICKS, Case, Frame
from engine.recall.playing import PlayedRun
from engine.recall.preview import PreviewRun, can_preview
from engine.recall.watched import WatchedRun
from engine.runtime.cancel import Stop
from engine.runtime.limits import usable_cores
from engine.sweeps.results import Results
from tui.labs.recall.baseline import without_modules


def counted_run(case: Case, previous: WatchedRun | None, stop: Stop) -> WatchedRun:
    """One of the starts that a sweep counts."""
    from engine.recall.live import LiveRun  # numba loads on the worker, after the first frame

    return LiveRun(case, previous, stop)


def run_or_preview(
    threads: int | None, case: Case, previous: WatchedRun | None, stop: Stop
) -> WatchedRun:
    """A counted start or, while the kernels are being compiled, a stand-in in plain numpy."""
    if not kernels_ready(LIVE_JOBS, threads):
        if can_preview(case.params) and case.twin_of is None:
            return PreviewRun(case)
        wait_for_kernels(LIVE_JOBS, threads or usable_cores(), stop)
    return counted_run(case, previous, stop)


def play_to_end(
    case: Case, scrambles: tuple[int, ...] = (), twin: RecallParams | None = None
) -> Frame:
    """The last frame of a run. Modules, counted from 1, are scrambled in turn once it has ended."""
    run = PlayedRun(counted_run, case, twin)
    last_step = max(params.last_step for params in (case.params, twin) if params)
    whole_run = (last_step + 1) * TICKS
    run.advance(whole_run)
    for module in scrambles:
        run.scramble(module - 1)
        run.advance(whole_run)
    return run.frame()


def twin_params(params: RecallParams, pins: Sequence[Results]) -> RecallParams:
    """What the view "compare" shows beside a network: the latest other pin, or no modules."""
    for pin in reversed(pins):
        if isinstance(pin.plan.base, RecallParams) and pin.plan.base != params:
            return pin.plan.base
    return without_modules(params)


def find_case(near: Case, kind: Kind, *, networks: int, skip: int = 0, stop: Stop = None) -> Case:
    """A counted start that ended in a kind of attractor.

    Args:
        near: Any case with the parameters and the seed to search at.
        kind: The kind of attractor.
        networks: How many networks were counted.
        skip: How many such starts to pass over.
        stop: Cancels the search.
    """
    from engine.recall.measure import starts_of_kind

    starts = starts_of_kind(near.params, near.seed, range(networks), kind, stop)
    for network, start in islice(starts, skip, None):
        return Case(near.params, near.seed, network, start)
    raise InputError(f"no counted start at this point ended as {kind.key}")
