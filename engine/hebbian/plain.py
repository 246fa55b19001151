"""The plain kernel: one start, any real weights, and the field summed anew at every visit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_number, as_numbers, as_spins
from engine.base.arrays import Array, Ints, Spins
from engine.base.seeds import derive
from engine.hebbian.params import RecallParams
from engine.hebbian.schedule import Dynamics, choose_sites, coin_key, noise_level
from engine.hebbian.weights import WeightedRows
from engine.kernels.jit import inline, kernel
from engine.kernels.random import coin
from engine.network.arguments import as_network, as_seed
from engine.network.graph import Network


class _RunState(NamedTuple):
    """The arrays that the kernel changes."""

    spins: Spins
    last_flip: Ints
    sites: Ints
    """The order of visits in the current step."""


class _VisitRange(NamedTuple):
    """Visits ``first`` to ``end - 1`` of one step. Steps count from 1."""

    step: int
    first: int
    end: int


class Run:
    """One start on its way to an attractor. It can be advanced by any number of visits.

    The rows of ``inputs`` list each node's inputs. Given the same ``dynamics``, the run is that
    of lane ``lane`` of the batch kernel, flip for flip.

    Attributes:
        spins: The current state, which is changed in place.
        visits: The number of single-spin updates so far. A step has one for each node.
        settled: Whether a step at zero temperature has left no spin opposed to its field.
        last_flip: tau_m so far: for each module, the last step in which a field flipped a spin.
    """

    def __init__(
        self, inputs: Network, weights: Array, spins: Spins, dynamics: Dynamics, lane: int = 0
    ) -> None:
        self.spins = spins
        self.visits = 0
        self.settled = False
        self.last_flip = np.zeros(inputs.modules, np.int32)
        self._inputs = WeightedRows(inputs.indptr, inputs.indices, weights)
        self._membership = inputs.membership
        self._dynamics = dynamics
        self._lane = lane
        self._sites = np.zeros(inputs.nodes, np.int32)

    def advance(self, visits: int) -> None:
        """Make this many visits, or fewer if the run settles at the end of a step."""
        nodes = len(self.spins)
        state = _RunState(self.spins, self.last_flip, self._sites)
        goal = self.visits + visits
        while self.visits < goal and not self.settled:
            steps_done, first = divmod(self.visits, nodes)
            end = min(nodes, first + goal - self.visits)
            visit_range = _VisitRange(step=steps_done + 1, first=first, end=end)
            _update(self._inputs, self._membership, self._dynamics, self._lane, visit_range, state)
            self.visits += end - first
            if end == nodes and self._dynamics.temperature == 0:
                self.settled = _is_stable(self._inputs, self.spins)

    def energy(self) -> float:
        """The energy -1/2 sum_ij w_ij s_i s_j, in the units of the weights."""
        return _energy(self._inputs, self.spins)


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The end of one run of `relax`.

    Attributes:
        spins: The final state: +1 or -1 for each node.
        steps: The number of steps made. A step is N updates of single spins.
        converged: Whether the run ended because no spin opposed its field. It is always False
            above zero temperature.
        tau_m: For each module, the last step in which one of its spins was flipped by its field
            and not by chance. Steps count from 1, and 0 means that there was no such flip.
    """

    spins: Spins
    steps: int
    converged: bool
    tau_m: Ints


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
    """Let a network of spins relax from one start.

    An update sets a spin to the sign of its field h_i = sum_j w_ij s_j, and a fair coin decides
    if the field is zero. This is eq. 1 of Pradhan, Dasgupta and Sinha. A step is N updates, and
    the run ends with the first step after which no spin opposes its field.

    Args:
        network: The links. A directed link acts on the node that it points to.
        weights: A real number for each entry of ``network.indices``, such as the result of
            `hebbian_weights`.
        spins: The start: +1 or -1 for each node. It is not changed.
        seed: Fixes the order of the updates and the coins.
        order: "random" draws the sites of a step with replacement. "permutation" visits every
            site once in each step, in a new order.
        temperature: T, in the units of the weights. Above 0, an update gives +1 with probability
            1/(1 + exp(-2h/T)), and the run takes all of ``max_steps``.
        max_steps: The run stops after this many steps, even if it has not settled.

    Returns:
        The final state, and the number of steps that the run and each module took to reach it.

    Raises:
        InputError: If ``weights`` or ``spins`` do not fit the network, or if an option is out of
            its range.
    """
    network = as_network(network)
    link_weights = as_numbers(weights, "weights", length=len(network.indices))
    start = as_spins(spins, "spins", length=network.nodes)
    temperature = as_number(temperature, "temperature", low=0, high=math.inf)
    declarations = RecallParams.declarations()
    order = declarations["order"].convert(order)
    max_steps = declarations["max_steps"].convert(max_steps)

    if network.directed:
        # The kernel reads each node's inputs, so sort the weights by the node they point to.
        link_weights = link_weights[np.argsort(network.indices, kind="stable")]
    dynamics = Dynamics(
        key=derive(as_seed(seed), "dynamics"),
        shuffled=order == "permutation",
        temperature=temperature,
    )
    run = Run(network.reversed(), link_weights, start, dynamics)
    run.advance(max_steps * network.nodes)
    return Relaxed(
        spins=run.spins,
        steps=run.visits // network.nodes,
        converged=run.settled,
        tau_m=run.last_flip,
    )


@inline
def _field(inputs: WeightedRows, spins: Spins, site: int) -> float:
    indptr, indices, weights = inputs
    # A zero of the weights' own kind, so that integers are summed as integers. The product
    # widens it to 64 bits.
    field = weights.dtype.type(0) * 1
    for entry in range(indptr[site], indptr[site + 1]):
        field += weights[entry] * spins[indices[entry]]
    return float(field)


@kernel
def _update(
    inputs: WeightedRows,
    membership: Ints,
    dynamics: Dynamics,
    lane: int,
    visit_range: _VisitRange,
    state: _RunState,
) -> None:
    """Update one spin for each visit in the range."""
    step, first, end = visit_range
    spins, last_flip, sites = state
    if first == 0:
        choose_sites(dynamics, step, sites)
    for visit in range(first, end):
        site = sites[visit]
        field = _field(inputs, spins, site)
        if abs(field) <= noise_level(dynamics, step, visit):
            heads = coin(coin_key(dynamics, step), visit, lane)
            spins[site] = 1 if heads else -1
        elif field * spins[site] < 0:
            spins[site] = -spins[site]
            last_flip[membership[site]] = step


@kernel
def _is_stable(inputs: WeightedRows, spins: Spins) -> bool:
    """Whether no spin opposes its field."""
    for site in range(len(spins)):  # noqa: SIM110 (numba cannot compile all() of a generator)
        if _field(inputs, spins, site) * spins[site] < 0:
            return False
    return True


@kernel
def _energy(inputs: WeightedRows, spins: Spins) -> float:
    energy = 0.0
    for site in range(len(spins)):
        energy -= _field(inputs, spins, site) * spins[site] / 2
    return energy
