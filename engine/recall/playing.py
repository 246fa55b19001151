"""Plays a watched run forwards and backwards, perhaps beside a twin on another network."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Case, Frame
from engine.recall.watched import WatchedRun
from engine.runtime.cancel import Stop

BeginRun = Callable[[Case, WatchedRun | None, Stop], WatchedRun]
"""Makes a run, given an earlier one whose network it may use again. `LiveRun` is such a thing."""


class PlayedRun:
    """One counted start, and perhaps the same start under other parameters.

    Args:
        begin: Makes each run.
        case: The start.
        twin: The parameters of the network to compare with.
        previous: An earlier run, whose networks are used again where they are the same.
        stop: Cancels the building of the networks.
    """

    def __init__(
        self,
        begin: BeginRun,
        case: Case,
        twin: RecallParams | None = None,
        previous: PlayedRun | None = None,
        stop: Stop = None,
    ) -> None:
        self._begin = begin
        cases = [case]
        if twin is not None:
            cases.append(replace(case, params=twin, twin_of=case.params))
        earlier_runs = dict(enumerate(previous._runs)) if previous else {}
        self._runs: list[WatchedRun] = [
            self._begin(case, earlier_runs.get(index), stop) for index, case in enumerate(cases)
        ]
        self._ticks = 0
        self._scrambles: list[tuple[int, int]] = []
        """The tick and the module of each."""
        self._rewind_to: int | None = None

    def advance(self, ticks: int, stop: Stop = None) -> None:
        """Go on by this many ticks, or until both runs are finished."""
        if self._rewind_to is not None:
            self._replay(self._rewind_to, stop)
            self._rewind_to = None
        self._advance_to(self._ticks + ticks, stop)

    def scramble(self, module: int) -> None:
        """Set a module's spins at random, in both runs."""
        self._scrambles.append((self._ticks, module))
        self._scramble_runs(module)

    def step_back(self) -> None:
        """Go back to the end of the step before. The next `advance` does the work."""
        ticks = self._ticks if self._rewind_to is None else self._rewind_to
        steps_begun = math.ceil(ticks / TICKS)
        self._rewind_to = max(steps_begun - 1, 0) * TICKS

    def frame(self) -> Frame:
        """A snapshot of the run, which holds that of its twin."""
        own, *twins = [run.frame() for run in self._runs]
        if twins:
            return replace(own, twin=twins[0])
        return own

    def _replay(self, ticks: int, stop: Stop) -> None:
        """A run follows from its seed, so playing it again takes no memory of its states."""
        self._runs = [self._begin(run.case, run, stop) for run in self._runs]
        self._ticks = 0
        self._scrambles = [(tick, module) for tick, module in self._scrambles if tick <= ticks]
        for tick, module in self._scrambles:
            self._advance_to(tick, stop)
            self._scramble_runs(module)
        self._advance_to(ticks, stop)

    def _advance_to(self, ticks: int, stop: Stop) -> None:
        while self._ticks < ticks and not all(run.finished for run in self._runs):
            for run in self._runs:
                run.advance(1, stop)
            self._ticks += 1

    def _scramble_runs(self, module: int) -> None:
        for run in self._runs:
            if module < run.case.params.module_count:
                run.scramble(module)
