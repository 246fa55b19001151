"""One repeat of a parameter sweep: a whole run, reduced to the moments of m and e."""

from collections.abc import Iterator

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import unit_key
from engine.lattice.glauber import Lattice
from engine.lattice.params import BLOCKS, LatticeParams
from engine.runtime.cancel import Stop

_CHUNK_SWEEPS = 2**16
_MOMENTS = 5
"""They are |m|, m², m⁴, e and e², in this order."""


def advance_in_chunks(lattice: Lattice, sweeps: int, stop: Stop) -> Iterator[tuple[Floats, Floats]]:
    """Yield the results of `Lattice.advance` in chunks, so that a long run needs little memory."""
    for done in range(0, sweeps, _CHUNK_SWEEPS):
        yield lattice.advance(min(_CHUNK_SWEEPS, sweeps - done), stop)


def burnt_in(params: LatticeParams, key: int, stop: Stop = None) -> Lattice:
    """Start a run and make its burn-in sweeps, so that it is ready to be measured."""
    lattice = Lattice(params, key)
    for _ in advance_in_chunks(lattice, params.burn_in, stop):
        pass
    return lattice


def measure_run(params: LatticeParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of run number ``index``: the means that `LatticeModel.fields` describes."""
    lattice = burnt_in(params, unit_key(seed, params, index), stop)
    block_edges = np.arange(BLOCKS + 1) * params.sweeps // BLOCKS

    moment_sums = np.zeros(_MOMENTS)
    squared_block_means = 0.0  # each is weighted by its block's length, as lengths can differ
    for block_length in np.diff(block_edges).tolist():
        block_sums = _sum_moments(lattice, block_length, stop)
        moment_sums += block_sums
        abs_m_sum = block_sums[0]
        squared_block_means += abs_m_sum**2 / block_length

    runs = 1
    return np.array([runs, *moment_sums / params.sweeps, squared_block_means / params.sweeps])


def _sum_moments(lattice: Lattice, sweeps: int, stop: Stop) -> Floats:
    sums = np.zeros(_MOMENTS)
    for m, e in advance_in_chunks(lattice, sweeps, stop):
        m_squared = m * m
        sums += [np.abs(m).sum(), m_squared.sum(), (m_squared**2).sum(), e.sum(), (e * e).sum()]
    return sums
