"""How much damage an attractor survives: flipped spins, or a scrambled module."""

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.base.seeds import derive
from engine.kernels.jit import kernel
from engine.kernels.lanes import LANES
from engine.kernels.random import below, draw
from engine.landscape.dynamics import Dynamics
from engine.landscape.flips import random_spins
from engine.landscape.layout import SAME_ABOVE
from engine.landscape.result import Attractor, Robustness
from engine.landscape.system import System
from engine.runtime.cancel import Stop

_FRACTIONS = (0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.475, 0.5)
_FRACTIONS_PAST_HALF = (0.55, 0.6, 0.7, 0.8, 0.9, 1.0)
_RUNS = 128
_GRADED_RUNS = 32
_MAX_MODULES = 64
_MAX_CHUNK_SPINS = 2**24
_SHARED_ORDER_FROM = 256
"""From this many nodes on, it hardly matters that the runs of a batch share their order."""


def measure_robustness(system: System, attractor: Attractor, stop: Stop = None) -> Robustness:
    """Damage an attractor in many ways, and count the runs that return to it.

    A run that ends in the mirror image has not returned.
    """
    trial = _Trials(system, attractor, stop)
    nodes = len(attractor.spins)
    flips = _flip_counts(_FRACTIONS, nodes)
    returned = trial.after_flips(flips)
    if returned.min() >= 0.5:
        more_flips = np.setdiff1d(_flip_counts(_FRACTIONS_PAST_HALF, nodes), flips)
        flips = np.concatenate((flips, more_flips))
        returned = np.concatenate((returned, trial.after_flips(more_flips)))
    flipped = np.concatenate(([0], flips / nodes))
    returned = np.concatenate(([1], returned))
    return Robustness(
        radius=_first_half_crossing(flipped, returned),
        flipped=flipped,
        returned=returned,
        healing=trial.after_scrambles(min(len(system.module_names), _MAX_MODULES)),
        runs=trial.runs,
    )


def has_returned(ends: Spins, spins: Spins) -> Array:
    """For each row, whether it is close enough to ``spins`` to count as the same attractor."""
    # The overlap is 1 minus the mean distance. Unlike the mean product, that suits silent units.
    distances = np.abs(ends - spins).sum(axis=-1, dtype=np.int64)
    return distances < round((1 - SAME_ABOVE) * spins.shape[-1], 6)


class _Trials:
    """Runs from damaged copies of one attractor."""

    def __init__(self, system: System, attractor: Attractor, stop: Stop) -> None:
        self._spins = attractor.spins
        self._state: Array = attractor.spins
        self.runs = _RUNS
        if attractor.activity is not None:
            self._state = attractor.activity
            self.runs = _GRADED_RUNS
        self._membership = system.membership
        self._dynamics: Dynamics = system.dynamics
        if len(self._spins) < _SHARED_ORDER_FROM:
            self._dynamics = system.own_kernel
        self._key = derive(system.key, "robustness", attractor.state)
        self._stop = stop

    def after_flips(self, flips: Ints) -> Floats:
        """For each number of flipped spins, the fraction of runs that return."""
        returned = np.zeros(len(flips))
        for first, cases in self._chunks(len(flips)):
            key = derive(self._key, "flips", flips[0], first)
            signs = flipped_signs(flips[cases], len(self._spins), key)
            returned += np.bincount(cases, self._returns(signs * self._state, key), len(flips))
        return returned / self.runs

    def after_scrambles(self, modules: int) -> Floats:
        """For each module, the fraction of runs that return after it was set at random."""
        returned = np.zeros(modules)
        for first, cases in self._chunks(modules):
            key = derive(self._key, "scrambles", first)
            coins = random_spins(len(cases), len(self._spins), key)
            starts = np.where(self._membership == cases[:, None], coins, self._state)
            returned += np.bincount(cases, self._returns(starts, key), modules)
        return returned / self.runs

    def _chunks(self, cases: int) -> list[tuple[int, Ints]]:
        """The first run of each batch, and the case of each run. Each case is in every batch."""
        case_of_run = np.arange(cases * self.runs) % max(cases, 1)
        size = max(1, min(LANES, _MAX_CHUNK_SPINS // len(self._spins)))
        firsts = range(0, len(case_of_run), size)
        return [(first, case_of_run[first : first + size]) for first in firsts]

    def _returns(self, starts: Array, key: int) -> Array:
        ends, settled = self._dynamics.relax(starts, derive(key, "dynamics"), self._stop)
        return settled & has_returned(self._dynamics.signs(ends), self._spins)


def _flip_counts(fractions: tuple[float, ...], nodes: int) -> Ints:
    return np.unique(np.maximum(np.rint(np.array(fractions) * nodes), 1)).astype(np.int64)


def _first_half_crossing(flipped: Floats, returned: Floats) -> float | None:
    """Where the curve first falls below a half, by linear interpolation."""
    below_half = np.flatnonzero(returned < 0.5)
    if not len(below_half):
        return None
    around = [below_half[0], below_half[0] - 1]
    return float(np.interp(0.5, returned[around], flipped[around]))


@kernel
def flipped_signs(flips: Ints, nodes: int, key: int) -> Spins:
    """Rows of +1, in each of which the given number of random places hold -1."""
    signs = np.ones((len(flips), nodes), np.int8)
    sites = np.arange(nodes)
    for run in range(len(flips)):
        # The first picks of a Fisher-Yates shuffle, which may begin from any order.
        stream = draw(key, run)
        for flip in range(flips[run]):
            pick = flip + below(stream, flip, nodes - flip)
            site = sites[pick]
            sites[pick] = sites[flip]
            sites[flip] = site
            signs[run, site] = -1
    return signs
