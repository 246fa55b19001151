"""One start on its way into a chosen attractor, for the screen to play."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array, Floats, Spins
from engine.base.seeds import derive
from engine.landscape.result import Attractor
from engine.landscape.robustness import flipped_signs
from engine.landscape.system import System
from engine.runtime.cancel import Stop

_TRIES = 512


@dataclass(frozen=True, eq=False)
class Descent:
    """Some moments of a run, from its start to its end."""

    times: Floats
    time_unit: str
    spins: Spins
    """By moment and node. If the run ended in the mirror image, all are turned round."""
    energies: Floats | None
    overlaps: Floats
    """The overlap with the attractor at each moment."""


def fall_into(system: System, attractor: Attractor, stop: Stop = None) -> Descent:
    """The first counted start that ended in an attractor, or for an exact landscape a new one."""
    dynamics = system.dynamics
    if attractor.example_start is None:
        moments = list(_search_start(system, attractor, stop))
    else:
        moments = list(dynamics.replay(attractor.example_start, stop))
    states = np.array([state for _, state in moments])
    spins = dynamics.signs(states)
    overlaps = (spins * attractor.spins).mean(axis=1)
    if overlaps[-1] < 0:
        spins = -spins
        overlaps = -overlaps
    energies = None
    if system.couplings.symmetric:
        energies = system.couplings.energies(states)
    times = np.array([time for time, _ in moments])
    return Descent(times, dynamics.time_unit, spins, energies, overlaps)


def _search_start(
    system: System, attractor: Attractor, stop: Stop
) -> Iterator[tuple[float, Array]]:
    """Replay the farthest of many starts that returns. The nearest is the attractor itself."""
    kernel = system.own_kernel
    nodes = len(attractor.spins)
    key = derive(system.key, "descent")
    flips = np.linspace(nodes / 2, 0, _TRIES).round().astype(np.int64)
    starts = flipped_signs(flips, nodes, key) * attractor.spins
    ends, _ = kernel.relax(starts, derive(key, "dynamics"), stop)
    run = int((ends == attractor.spins).all(axis=1).argmax())
    return kernel.replay_from(starts[run], derive(key, "dynamics"), run, stop)
