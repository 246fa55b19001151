"""A run that is played in pieces small enough to be watched. This module needs no numba."""

from abc import ABC, abstractmethod
from collections import deque
from typing import NamedTuple, Protocol

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.hebbian.kinds import Kind
from engine.recall.frame import TICKS, Case, Frame
from engine.runtime.cancel import Stop, raise_if_cancelled

ADJACENCY_SIDE = 256
_MAX_HISTORY = 400


class _Moment(NamedTuple):
    """One entry of a run's history."""

    time: float
    overlaps: Floats
    nearest: Ints
    module_overlaps: Floats
    energy: float


class Setting(NamedTuple):
    """What all runs on one network share. `Frame` and `Instance` describe the fields."""

    patterns: Spins
    membership: Ints
    weight_unit: float
    adjacency: Floats


class SpinRun(Protocol):
    """The spins and their dynamics, as in `engine.hebbian.plain.Run`."""

    spins: Spins
    visits: int
    settled: bool
    last_flip: Ints

    def advance(self, visits: int) -> None: ...

    def energy(self) -> float: ...


class WatchedRun(ABC):
    """A run with its history. `LiveRun` and `PreviewRun` differ in how they compute it."""

    is_preview = False

    def __init__(self, case: Case, setting: Setting, run: SpinRun) -> None:
        self.case = case
        self.setting = setting
        self._run = run
        self._first_spins = run.spins.copy()
        self._ticks = 0
        self._last_tick = case.params.last_step * TICKS
        self._scrambles = 0
        # A finished run is classified from these, exactly as the sweep classifies it.
        self._last_states: deque[Spins] = deque(maxlen=case.params.samples)
        self._history: list[_Moment] = []
        self._ticks_per_moment = 1
        self._record_moment()

    @abstractmethod
    def _judge(self, states: Spins) -> tuple[Kind, Floats]:
        """The kind of attractor, and the overlap with each pattern, of the mean of some states."""

    @abstractmethod
    def _random_spins(self, count: int) -> Spins:
        """New spins for a module that is scrambled."""

    @property
    def finished(self) -> bool:
        """Whether the run has settled or used up its steps."""
        return self._run.settled or self._ticks >= self._last_tick

    def advance(self, ticks: int, stop: Stop = None) -> None:
        """Go on by this many ticks, or until the run is finished."""
        for _ in range(ticks):
            if self.finished:
                return
            raise_if_cancelled(stop)
            self._ticks += 1
            # Counted from the start, because a step need not divide evenly into ticks.
            visits_due = self._ticks * self.case.params.node_count // TICKS
            self._run.advance(visits_due - self._run.visits)
            if self._ticks % TICKS == 0:
                self._last_states.append(self._run.spins.copy())
            if self._ticks % self._ticks_per_moment == 0:
                self._record_moment()

    def scramble(self, module: int) -> None:
        """Set a module's spins at random, and give the run its full number of steps again."""
        self._scrambles += 1
        members = self.setting.membership == module
        self._run.spins[members] = self._random_spins(int(members.sum()))
        self._run.settled = False
        steps_done = self._ticks // TICKS
        self._last_tick = (steps_done + self.case.params.last_step) * TICKS
        self._record_moment()

    def frame(self) -> Frame:
        """A snapshot of the run, which does not change when the run goes on."""
        spins = self._run.spins.copy()
        nearest, module_overlaps = self._nearest_patterns(spins)
        history = list(self._history)
        if self._ticks % self._ticks_per_moment != 0:
            history.append(self._current_moment())
        return Frame(
            case=self.case,
            ticks=self._ticks,
            finished=self.finished,
            settled=self._run.settled,
            scrambled=self._scrambles > 0,
            kind=self._kind(),
            spins=spins,
            first_spins=self._first_spins,
            patterns=self.setting.patterns,
            membership=self.setting.membership,
            nearest=nearest,
            module_overlaps=module_overlaps,
            tau_m=self._run.last_flip.copy(),
            times=np.array([moment.time for moment in history]),
            overlaps=np.array([moment.overlaps for moment in history]),
            nearest_history=np.array([moment.nearest for moment in history]),
            module_overlap_history=np.array([moment.module_overlaps for moment in history]),
            energies=np.array([moment.energy for moment in history]),
            adjacency=self.setting.adjacency,
            is_preview=self.is_preview,
        )

    def _nearest_patterns(self, spins: Array) -> tuple[Ints, Floats]:
        """For each module, the pattern of largest |m|, and the signed overlap with it."""
        membership = self.setting.membership
        agreements = np.array(
            [np.bincount(membership, pattern * spins) for pattern in self.setting.patterns]
        )
        nearest = np.abs(agreements).argmax(axis=0)
        modules = np.arange(len(nearest))
        return nearest, agreements[nearest, modules] / np.bincount(membership)

    def _kind(self) -> Kind:
        states = self._run.spins[np.newaxis]
        if self.finished:
            states = np.array(self._last_states)
        kind, _ = self._judge(states)
        return kind

    def _current_moment(self) -> _Moment:
        _, overlaps = self._judge(self._run.spins[np.newaxis])
        energy_unit = self.setting.weight_unit * self.case.params.node_count
        nearest, module_overlaps = self._nearest_patterns(self._run.spins)
        return _Moment(
            time=self._ticks / TICKS,
            overlaps=overlaps,
            nearest=nearest,
            module_overlaps=module_overlaps,
            energy=self._run.energy() / energy_unit,
        )

    def _record_moment(self) -> None:
        # A long run drops every other moment, so that its history stays small and evenly spaced.
        if len(self._history) >= _MAX_HISTORY:
            self._history = self._history[::2]
            self._ticks_per_moment *= 2
        self._history.append(self._current_moment())
