"""Whole runs: one unit of a sweep, and its series of magnetisation."""

from collections.abc import Iterator

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import unit_key
from engine.lattice.glauber import Lattice
from engine.lattice.params import BLOCKS, LatticeParams
from engine.runtime.cancel import Stop

_CHUNK = 2**16


def advance_far(lattice: Lattice, sweeps: int, stop: Stop) -> Iterator[tuple[Floats, Floats]]:
    """Any number of sweeps, in pieces of bounded memory."""
    for done in range(0, sweeps, _CHUNK):
        yield lattice.advance(min(_CHUNK, sweeps - done), stop)


def burnt_in(params: LatticeParams, key: int, stop: Stop = None) -> Lattice:
    """A run that is ready to be measured."""
    lattice = Lattice(params, key)
    for _ in advance_far(lattice, params.burn_in, stop):
        pass
    return lattice


def measure_run(params: LatticeParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of run number ``index``, laid out as ``LATTICE.fields``."""
    lattice, sums = burnt_in(params, unit_key(seed, params, index), stop), np.zeros(6)
    for size in np.diff(np.arange(BLOCKS + 1) * params.sweeps // BLOCKS).tolist():
        block = np.zeros(5)
        for m, e in advance_far(lattice, size, stop):
            block += [values.sum() for values in (np.abs(m), m * m, (m * m) ** 2, e, e * e)]
        sums += (*block, block[0] ** 2 / size)
    return np.array([1, *sums / params.sweeps])
