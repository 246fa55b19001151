"""Finding and playing the counted starts, for the tab and the command."""

from __future__ import annotations

from itertools import islice
from typing import TYPE_CHECKING

from engine.base.errors import InputError
from engine.hebbian.kinds import Kind
from engine.recall.frame import TICKS, Case, Frame
from engine.runtime.cancel import Stop

if TYPE_CHECKING:
    from engine.recall.live import LiveRun


def begin_run(case: Case, previous: LiveRun | None = None, stop: Stop = None) -> LiveRun:
    """A run at its start. It uses the previous run's network again if it can."""
    from engine.recall.live import LiveRun  # numba loads on the worker, after the first frame

    return LiveRun(case, previous, stop)


def play_to_end(case: Case, scrambles: tuple[int, ...] = ()) -> Frame:
    """The last frame of a run. Modules, counted from 1, are scrambled in turn once it has ended."""
    run = begin_run(case)
    whole_run = (case.params.last_step + 1) * TICKS
    run.advance(whole_run)
    for module in scrambles:
        run.scramble(module - 1)
        run.advance(whole_run)
    return run.frame()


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
