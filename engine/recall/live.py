"""Plays one of the starts that a sweep counts, in pieces small enough to be watched."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints, Spins
from engine.base.seeds import derive
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.starts import lane_spins, random_starts
from engine.network.density import link_density
from engine.recall.frame import TICKS, Case, Frame
from engine.runtime.cancel import Stop, raise_if_cancelled

_ADJACENCY_SIDE = 256
_MAX_HISTORY = 400


class _Moment(NamedTuple):
    """One entry of a run's history."""

    time: float
    overlaps: Floats
    energy: float


class LiveRun:
    """A run on the plain kernel, with its history.

    If ``previous`` is a run on the same network, that network is not built again.
    """

    def __init__(self, case: Case, previous: LiveRun | None = None, stop: Stop = None) -> None:
        self.case = case
        if previous is not None and _same_network(previous.case, case):
            self._instance: Instance = previous._instance
            self._adjacency: Floats = previous._adjacency
        else:
            self._instance = Instance(case.params, case.seed, case.network, stop)
            network = self._instance.network
            nodes_by_module = np.argsort(network.membership, kind="stable")
            self._adjacency = link_density(network, _ADJACENCY_SIDE, nodes_by_module)
        self._run = self._instance.run(case.start)
        self._ticks = 0
        self._last_tick = case.params.last_step * TICKS
        self._scrambles = 0
        # A finished run is classified from these, exactly as the sweep classifies it.
        self._last_states: deque[Spins] = deque(maxlen=case.params.samples)
        self._history: list[_Moment] = []
        self._ticks_per_moment = 1
        self._record_moment()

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
        members = self._instance.network.membership == module
        key = derive(self._instance.key, "scramble", self.case.start, self._scrambles)
        starts = random_starts(int(members.sum()), key)
        self._run.spins[members] = lane_spins(starts, lane=0)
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
            patterns=self._instance.patterns,
            membership=self._instance.network.membership,
            nearest=nearest,
            module_overlaps=module_overlaps,
            tau_m=self._run.last_flip.copy(),
            times=np.array([moment.time for moment in history]),
            overlaps=np.array([moment.overlaps for moment in history]),
            energies=np.array([moment.energy for moment in history]),
            adjacency=self._adjacency,
        )

    def _nearest_patterns(self, spins: Spins) -> tuple[Ints, Floats]:
        """For each module, the pattern of largest |m|, and the signed overlap with it."""
        membership = self._instance.network.membership
        agreements = np.array(
            [np.bincount(membership, pattern * spins) for pattern in self._instance.patterns]
        )
        nearest = np.abs(agreements).argmax(axis=0)
        modules = np.arange(len(nearest))
        return nearest, agreements[nearest, modules] / np.bincount(membership)

    def _kind(self) -> Kind:
        states = self._run.spins[np.newaxis]
        if self.finished:
            states = np.array(self._last_states)
        return Kind(self._instance.judge(states).kind[0])

    def _current_moment(self) -> _Moment:
        endings = self._instance.judge(self._run.spins[np.newaxis])
        energy_unit = self._instance.weight_unit * self.case.params.node_count
        return _Moment(
            time=self._ticks / TICKS,
            overlaps=endings.overlaps[0],
            energy=self._run.energy() / energy_unit,
        )

    def _record_moment(self) -> None:
        # A long run drops every other moment, so that its history stays small and evenly spaced.
        if len(self._history) >= _MAX_HISTORY:
            self._history = self._history[::2]
            self._ticks_per_moment *= 2
        self._history.append(self._current_moment())


def _same_network(first: Case, second: Case) -> bool:
    return (first.params, first.seed, first.network) == (second.params, second.seed, second.network)
