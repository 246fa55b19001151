"""The plain kernel: one start, any weights, the field summed afresh at every visit."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Array, Ints, Spins
from engine.base.errors import InputError
from engine.base.seeds import derive
from engine.hebbian.params import RecallParams
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.kernels.jit import inline, kernel
from engine.kernels.random import coin
from engine.network.graph import Network

Inputs = tuple[Ints, Ints, Array]
"""Compressed rows of each node's inputs: indptr, indices and weights."""


class Run:
    """One start on its way to an attractor. It can be advanced by any number of visits.

    ``inputs`` is a network whose rows list each node's inputs. With the same dynamics, the
    run is that of lane ``lane`` of the batch kernel, flip for flip.
    """

    def __init__(
        self, inputs: Network, weights: Array, spins: Spins, dynamics: Dynamics, lane: int = 0
    ) -> None:
        self.spins = spins
        self.visits = 0
        self.settled = False
        self.last_flip = np.zeros(inputs.modules, np.int32)
        """tau_m: for each module, the last step with a flip against a non-zero field."""
        self._rows = (inputs.indptr, inputs.indices, weights)
        self._membership = inputs.membership
        self._dynamics = dynamics
        self._lane = lane
        self._sites = np.zeros(inputs.nodes, np.int32)

    def advance(self, visits: int) -> None:
        """Make this many visits, or fewer if the run settles at the end of a step."""
        nodes = len(self.spins)
        goal = self.visits + visits
        while self.visits < goal and not self.settled:
            done, first = divmod(self.visits, nodes)
            last = min(nodes, first + goal - self.visits)
            _update(
                self._rows, self._membership, self._dynamics, self._lane,
                done + 1, first, last, self._sites, self.spins, self.last_flip,
            )  # fmt: skip
            self.visits += last - first
            if last == nodes and self._dynamics.temperature == 0:
                self.settled = _is_stable(self._rows, self.spins)

    def energy(self) -> float:
        """-1/2 sum_ij w_ij s_i s_j, in the units of the weights."""
        return _energy(self._rows, self.spins)


@dataclass(frozen=True, eq=False)
class Relaxed:
    """Where a run ended, and when."""

    spins: Spins
    steps: int
    converged: bool
    tau_m: Ints
    """For each module, the last step in which a spin flipped against a non-zero field."""


def relax(
    network: Network,
    weights: ArrayLike,
    spins: ArrayLike,
    *,
    seed: int = 1,
    order: str = "random",
    temperature: float = 0.0,
    max_steps: int = 1000,
) -> Relaxed:
    """Run s_i <- sign(sum_j w_ij s_j), eq. 1 of Pradhan, Dasgupta and Sinha, from one start.

    ``weights`` has a real number for each entry of ``network.indices``; a directed link acts
    on the node it points to. The run ends with the first step after which no spin opposes
    its field. ``temperature`` is in the units of the weights; above 0 the run takes all of
    ``max_steps``.
    """
    values, state = np.asarray(weights, np.float64), np.asarray(spins)
    if values.shape != network.indices.shape or not np.isfinite(values).all():
        raise InputError(f"weights must be {len(network.indices)} finite numbers")
    if state.shape != (network.nodes,) or not (np.abs(state) == 1).all():
        raise InputError(f"spins must be {network.nodes} values of +1 or -1")
    if not 0 <= temperature < np.inf:
        raise InputError(f"temperature must be 0 or more, not {temperature}")
    declarations = RecallParams.declarations()
    shuffled = declarations["order"].convert(order) == "permutation"
    if network.directed:
        values = values[np.argsort(network.indices, kind="stable")]
    dynamics = Dynamics(derive(seed, "dynamics"), shuffled, float(temperature))
    run = Run(network.reversed(), values, state.astype(np.int8), dynamics)
    run.advance(declarations["max_steps"].convert(max_steps) * network.nodes)
    return Relaxed(run.spins, run.visits // network.nodes, run.settled, run.last_flip)


@inline
def _field(rows: Inputs, spins: Spins, site: int) -> float:
    indptr, indices, weights = rows
    field = weights.dtype.type(0) * 1  # whole weights give a whole sum
    for entry in range(indptr[site], indptr[site + 1]):
        field += weights[entry] * spins[indices[entry]]
    return float(field)


@kernel
def _update(
    rows: Inputs,
    membership: Ints,
    dynamics: Dynamics,
    lane: int,
    step: int,
    first: int,
    last: int,
    sites: Ints,
    spins: Spins,
    last_flip: Ints,
) -> None:
    """Make visits ``first`` to ``last - 1`` of a step."""
    if first == 0:
        choose_sites(dynamics, step, sites)
    for visit in range(first, last):
        site = sites[visit]
        field = _field(rows, spins, site)
        if abs(field) <= noise_level(dynamics, step, visit):
            spins[site] = 1 if coin(coin_key(dynamics, step), visit, lane) else -1
        elif field * spins[site] < 0:
            spins[site] = -spins[site]
            last_flip[membership[site]] = step


@kernel
def _is_stable(rows: Inputs, spins: Spins) -> bool:
    for site in range(len(spins)):  # noqa: SIM110 (numba has no generators)
        if _field(rows, spins, site) * spins[site] < 0:
            return False
    return True


@kernel
def _energy(rows: Inputs, spins: Spins) -> float:
    total = 0.0
    for site in range(len(spins)):
        total -= _field(rows, spins, site) * spins[site] / 2
    return total
