"""The functional network of Gund and Singh: it links spins whose time series are correlated.

Each spin's series is averaged over an ensemble of independent runs. Two spins are linked if
the Pearson correlation of their averaged series is above a threshold.
"""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass

import numpy as np

from engine.analysis.correlation import MAX_REGIONS, strongest_pairs, unit_rows
from engine.base.arrays import Floats, Spins
from engine.base.errors import InputError
from engine.base.parameters import Params, redeclared
from engine.base.seeds import derive, unit_key
from engine.lattice.model import MODEL, LatticeSampling
from engine.lattice.params import LatticeParams
from engine.network.graph import Links, Network, from_links
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext
from engine.runtime.memory import require_memory, reserve_memory

MAX_SERIES_CELLS = 2**25
"""The limit on spins times recorded sweeps."""
_BYTES_PER_SERIES_CELL = 26
"""The summed series, and three copies of them as floats."""
_QUENCH_PICTURE_SWEEP = 8
"""A quench is pictured this early, while its domains are still forming."""
_STRICTLY_ABOVE = 1e-12
"""Added to the threshold, so that rounding cannot link a pair that is exactly on it."""


@dataclass(frozen=True)
class EnsembleParams(Params):
    """The part of `LatticeSampling` that a functional network depends on."""

    seed: int = redeclared(LatticeSampling, "seed")
    protocol: str = redeclared(LatticeSampling, "protocol")
    ensemble: int = redeclared(LatticeSampling, "ensemble")
    length: int = redeclared(LatticeSampling, "length")
    threshold: float = redeclared(LatticeSampling, "threshold")


@dataclass(frozen=True, eq=False)
class FunctionalNetwork:
    """A functional network. Its nodes are the spins, row by row."""

    params: LatticeParams
    sampling: EnsembleParams
    network: Network
    constant: int
    """The number of spins whose series never changed. They have no links."""
    magnetisation: Floats
    """The ensemble's mean |m| after each sweep."""
    picture: Spins
    """The spins of the first run: early in a quench, or at the end of a run in equilibrium."""

    @property
    def density(self) -> float:
        """The fraction of all pairs that are linked."""
        nodes = self.network.nodes
        return 2 * self.network.edges / (nodes * (nodes - 1))

    @property
    def chance_density(self) -> float:
        """The density that independent spins would give if they had no memory.

        Spins that remember their values give even more links by chance.
        """
        from scipy.special import betainc

        # The square of the correlation of two white noises has a beta distribution.
        degrees_of_freedom = self.sampling.length - 2
        either_sign = betainc(degrees_of_freedom / 2, 0.5, 1 - self.sampling.threshold**2)
        changing_fraction = 1 - self.constant / self.network.nodes
        return float(either_sign / 2 * changing_fraction**2)


def functional_network(
    context: RunContext, params: LatticeParams, sampling: EnsembleParams
) -> FunctionalNetwork:
    """Run the ensemble, and link the spins whose series are correlated."""
    _check_size(params, sampling)
    spin_count = params.side**2
    if sampling.protocol == "quench":
        run_params = params.replace(start="random", burn_in=0)
        picture_sweep = min(_QUENCH_PICTURE_SWEEP, sampling.length)
    else:
        run_params = params
        picture_sweep = sampling.length

    # The sum has the same correlations as the mean. Being of integers, it does not depend on
    # the order in which the threads add to it.
    summed_series = np.zeros((sampling.length, spin_count), np.int16)
    lock = threading.Lock()
    run_bytes = MODEL.memory(params) + summed_series.size

    def add_run(task: RunContext, index: int) -> tuple[Floats, Spins]:
        key = derive(unit_key(sampling.seed, run_params, index), "ensemble")
        with reserve_memory(run_bytes, "a run of the ensemble", task.stop):
            series = _record_spins(run_params, key, sampling.length, task.stop)
            with lock:
                np.add(summed_series, series, out=summed_series)
            return np.abs(series.mean(axis=1)), series[picture_sweep - 1].copy()

    runs = context.map("ensemble runs", add_run, range(sampling.ensemble))
    magnetisations, pictures = zip(*runs, strict=True)

    context.report("correlations", 0, 1)
    rows = unit_rows(np.ascontiguousarray(summed_series.T, float))
    threshold = sampling.threshold + _STRICTLY_ABOVE
    pairs = strongest_pairs(rows, edges=0, threshold=threshold, signed=True, stop=context.stop)
    is_constant = ~rows.any(axis=1)
    return FunctionalNetwork(
        params=params,
        sampling=sampling,
        network=from_links(Links(pairs.sources, pairs.targets), spin_count),
        constant=int(is_constant.sum()),
        magnetisation=np.mean(magnetisations, axis=0),
        picture=pictures[0],
    )


def _check_size(params: LatticeParams, sampling: EnsembleParams) -> None:
    spin_count = params.side**2
    if spin_count > MAX_REGIONS:
        raise InputError(
            f"side {params.side} is too large for a functional network: the limit is "
            f"{math.isqrt(MAX_REGIONS)}"
        )
    if spin_count * sampling.length > MAX_SERIES_CELLS:
        raise InputError(
            f"length {sampling.length:,} is too long for a functional network of side "
            f"{params.side}: the limit is {MAX_SERIES_CELLS // spin_count:,}"
        )
    task = f"a functional network of side {params.side} and length {sampling.length:,}"
    require_memory(_BYTES_PER_SERIES_CELL * spin_count * sampling.length, task)


def _record_spins(params: LatticeParams, key: int, sweeps: int, stop: Stop) -> Spins:
    """The spins of one run after its burn-in, with a row for each sweep."""
    from engine.lattice.measure import burnt_in  # numba loads only when there is work

    lattice = burnt_in(params, key, stop)
    series = np.empty((sweeps, params.side**2), np.int8)
    for sweep in range(sweeps):
        lattice.advance(1, stop)
        series[sweep] = lattice.spins
    return series
