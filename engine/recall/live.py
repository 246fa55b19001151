"""Plays one counted start, slowly enough to be watched."""

from collections import deque

import numpy as np

from engine.base.arrays import Floats, Spins
from engine.base.seeds import derive
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.starts import lane_spins, random_starts
from engine.network.density import link_density
from engine.recall.frame import TICKS, Case, Frame
from engine.runtime.cancel import Stop, raise_if_cancelled

_MATRIX_SIDE = 256
_HISTORY = 400


class LiveRun:
    """A run on the plain kernel. Passing the last watch saves building the same network again."""

    def __init__(self, case: Case, previous: "LiveRun | None" = None, stop: Stop = None) -> None:
        self.case = case
        self._place = (case.params, case.seed, case.network)
        if previous is not None and previous._place == self._place:
            self._instance: Instance = previous._instance
            self._adjacency: Floats = previous._adjacency
        else:
            self._instance = Instance(*self._place, stop)
            network = self._instance.network
            order = np.argsort(network.membership, kind="stable")
            self._adjacency = link_density(network, _MATRIX_SIDE, order)
        self._run = self._instance.run(case.start)
        self._ticks, self._last_tick = 0, case.params.last_step * TICKS
        self._scrambles = 0
        self._recent: deque[Spins] = deque(maxlen=case.params.samples)
        self._history: list[tuple[float, Floats, float]] = []
        self._stride = 1
        self._note()

    @property
    def finished(self) -> bool:
        """Whether the run has settled or used up its steps."""
        return self._run.settled or self._ticks >= self._last_tick

    def advance(self, ticks: int, stop: Stop = None) -> None:
        """Go on by some quarters of a step."""
        for _ in range(ticks):
            if self.finished:
                return
            raise_if_cancelled(stop)
            self._ticks += 1
            self._run.advance(self._ticks * self.case.params.node_count // TICKS - self._run.visits)
            if self._ticks % TICKS == 0:
                self._recent.append(self._run.spins.copy())
            if self._ticks % self._stride == 0:
                self._note()

    def scramble(self, module: int) -> None:
        """Give a module's spins fresh random values, and the run a fresh allowance of steps."""
        self._scrambles += 1
        members = self._instance.network.membership == module
        key = derive(self._instance.key, "scramble", self.case.start, self._scrambles)
        self._run.spins[members] = lane_spins(random_starts(int(members.sum()), key), 0)
        self._run.settled = False
        self._last_tick = (self._ticks // TICKS + self.case.params.last_step) * TICKS
        self._note()

    def frame(self) -> Frame:
        """An immutable picture of the run."""
        instance, spins = self._instance, self._run.spins.copy()
        membership = instance.network.membership
        sums = np.array([np.bincount(membership, row * spins) for row in instance.patterns])
        nearest = np.abs(sums).argmax(axis=0)
        judged = np.array(self._recent) if self.finished else spins[None]
        history = (
            self._history if self._ticks % self._stride == 0 else [*self._history, self._now()]
        )
        times, overlaps, energies = (np.array(column) for column in zip(*history, strict=True))
        return Frame(
            case=self.case,
            ticks=self._ticks,
            finished=self.finished,
            settled=self._run.settled,
            scrambled=self._scrambles > 0,
            kind=Kind(instance.judge(judged).kind[0]),
            spins=spins,
            patterns=instance.patterns,
            membership=membership,
            nearest=nearest,
            module_overlaps=sums[nearest, np.arange(len(nearest))] / np.bincount(membership),
            tau_m=self._run.last_flip.copy(),
            times=times,
            overlaps=overlaps,
            energies=energies,
            adjacency=self._adjacency,
        )

    def _now(self) -> tuple[float, Floats, float]:
        scale = self._instance.weight_unit * self.case.params.node_count
        overlaps = self._instance.judge(self._run.spins[None]).overlaps[0]
        return self._ticks / TICKS, overlaps, self._run.energy() / scale

    def _note(self) -> None:
        if len(self._history) >= _HISTORY:  # a long run keeps ever fewer of its moments
            self._history, self._stride = self._history[::2], 2 * self._stride
        self._history.append(self._now())
