"""The functional network: spins whose series, averaged over an ensemble, are correlated."""

from __future__ import annotations

import threading
from dataclasses import dataclass

import numpy as np

from engine.analysis.correlation import MAX_REGIONS, strongest_pairs, unit_rows
from engine.base.arrays import Floats, Spins
from engine.base.errors import InputError
from engine.base.parameters import Params, redeclared
from engine.base.seeds import derive, unit_key
from engine.lattice.model import LatticeSampling
from engine.lattice.params import LatticeParams
from engine.network.graph import Links, Network, from_links
from engine.runtime.context import RunContext

MAX_SERIES_CELLS = 2**25
_EARLY = 8
"""The sweep of a quench at which its picture is taken, while domains are still forming."""


@dataclass(frozen=True)
class EnsembleParams(Params):
    """The part of the sampling that a functional network depends on."""

    seed: int = redeclared(LatticeSampling, "seed")
    protocol: str = redeclared(LatticeSampling, "protocol")
    ensemble: int = redeclared(LatticeSampling, "ensemble")
    length: int = redeclared(LatticeSampling, "length")
    threshold: float = redeclared(LatticeSampling, "threshold")


@dataclass(frozen=True, eq=False)
class FunctionalNetwork:
    """The network, whose nodes are the spins row by row."""

    params: LatticeParams
    network: Network
    constant: int
    """Spins whose series never changed; they have no links."""
    magnetisation: Floats
    """The ensemble's mean |m| after each sweep."""
    picture: Spins
    """The first run: early in a quench, or at its end in equilibrium."""

    @property
    def density(self) -> float:
        """The share of all pairs that are linked."""
        return 2 * self.network.edges / (self.network.nodes * (self.network.nodes - 1))


def functional_network(
    context: RunContext, params: LatticeParams, how: EnsembleParams
) -> FunctionalNetwork:
    """Run the ensemble, and link the pairs with Pearson r above the threshold."""
    from engine.lattice.measure import burnt_in

    count, quench = params.side**2, how.protocol == "quench"
    if count > MAX_REGIONS or count * how.length > MAX_SERIES_CELLS:
        raise InputError(
            f"a functional network takes a side up to {int(MAX_REGIONS**0.5)}, and at most "
            f"{MAX_SERIES_CELLS:,} spins times length"
        )
    begin = params.replace(start="random", burn_in=0) if quench else params
    total, lock = np.zeros((how.length, count), np.int16), threading.Lock()

    def run(inner: RunContext, index: int) -> tuple[Floats, Spins]:
        lattice = burnt_in(begin, derive(unit_key(how.seed, begin, index), "ensemble"), inner.stop)
        series = np.empty(total.shape, np.int8)
        for row in series:
            lattice.advance(1, inner.stop)
            row[:] = lattice.spins
        with lock:
            np.add(total, series, out=total)
        return np.abs(series.mean(axis=1)), series[
            min(_EARLY, how.length) - 1 if quench else -1
        ].copy()

    runs = context.map("ensemble runs", run, range(how.ensemble))
    context.report("correlations", 0, 1)
    rows = unit_rows(np.ascontiguousarray(total.T, float))
    pairs = strongest_pairs(rows, 0, how.threshold + 1e-12, signed=True, stop=context.stop)[:2]
    network, constant = from_links(Links(*pairs), count), int((~rows.any(axis=1)).sum())
    return FunctionalNetwork(
        params, network, constant, np.mean([m for m, _ in runs], axis=0), runs[0][1]
    )
