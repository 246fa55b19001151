"""The background jobs of the live view."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from engine.base.errors import InputError
from engine.hebbian.kinds import Kind
from engine.recall.frame import Case, Frame
from engine.runtime.cancel import Stop

if TYPE_CHECKING:
    from engine.recall.live import LiveRun


class Player:
    """Holds the run between frames. Only the live channel's jobs touch it."""

    def __init__(self) -> None:
        self._watch: LiveRun | None = None

    def play(
        self, case: Case, fresh: bool, scrambles: Sequence[int], ticks: int, stop: Stop
    ) -> Generator[Frame, None, None]:
        """Begin a case afresh or go on with it; disturb modules; advance."""
        from engine.recall.live import LiveRun  # numba loads on the worker, after the first frame

        if fresh or self._watch is None or self._watch.case != case:
            self._watch = LiveRun(case, self._watch, stop)
        for module in scrambles:
            self._watch.scramble(module)
        self._watch.advance(ticks, stop)
        yield self._watch.frame()


def find_case(near: Case, networks: int, kind: Kind, skip: int, stop: Stop) -> Case:
    """One of the counted starts that ended in a kind of attractor, after skipping some."""
    from engine.recall.measure import starts_of_kind

    found = starts_of_kind(near.params, near.seed, range(networks), kind, stop)
    for network, start in islice(found, skip, None):
        return Case(near.params, near.seed, network, start)
    raise InputError(f"no counted start at this point ended as {kind.key}")
