"""Plays one of the starts that a sweep counts."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats, Spins
from engine.base.seeds import derive
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.starts import lane_spins, random_starts
from engine.network.density import link_density
from engine.recall.frame import Case
from engine.recall.model import RECALL
from engine.recall.watched import ADJACENCY_SIDE, Setting, WatchedRun
from engine.runtime.cancel import Stop
from engine.runtime.memory import reserve_memory


class LiveRun(WatchedRun):
    """A run on the plain kernel, which replays a lane of the batch kernel.

    If ``previous`` is a run on the same network, that network is not built again.
    """

    def __init__(self, case: Case, previous: WatchedRun | None = None, stop: Stop = None) -> None:
        if isinstance(previous, LiveRun) and _same_network(previous.case, case):
            self._instance: Instance = previous._instance
            setting = previous.setting
        else:
            with reserve_memory(RECALL.memory(case.params), "a run on this network", stop):
                self._instance = Instance(
                    case.params, case.seed, case.network, stop, twin_of=case.twin_of
                )
                setting = _setting_of(self._instance)
        super().__init__(case, setting, self._instance.run(case.start))

    def _judge(self, states: Spins) -> tuple[Kind, Floats]:
        endings = self._instance.judge(states)
        return Kind(endings.kind[0]), endings.overlaps[0]

    def _random_spins(self, count: int) -> Spins:
        key = derive(self._instance.key, "scramble", self.case.start, self._scrambles)
        return lane_spins(random_starts(count, key), lane=0)


def _setting_of(instance: Instance) -> Setting:
    network = instance.network
    nodes_by_module = np.argsort(network.membership, kind="stable")
    return Setting(
        patterns=instance.patterns,
        membership=network.membership,
        weight_unit=instance.weight_unit,
        adjacency=link_density(network, ADJACENCY_SIDE, nodes_by_module),
    )


def _same_network(first: Case, second: Case) -> bool:
    return replace(first, start=0) == replace(second, start=0)
