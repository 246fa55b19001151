"""Integrate-and-fire dynamics.

After Costa, "Activation confinement inside complex networks communities".

Node i has an activation S_i, which starts at 0, and a threshold T_i, which is 1 except in an
equivalent model. The link from i to j has the weight w_ij. One step does this, in order:

1. Every node with S_i ≥ T_i fires, all at once. It is reset to 0, and each neighbour j gains
   S_i w_ij / Σ_k w_ik. With limited transfer, T_i takes the place of S_i and the rest is lost.
   A node with no outgoing link never fires.
2. Activation decays: S_i ← (1 − decay) S_i.
3. Every source gains 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.kernels.jit import inline, kernel
from engine.network.cost import NetworkCost
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_COST = NetworkCost("a run on", per_arc=24, per_node=150)
_WEIGHTED_COST = _COST._replace(per_arc=48)
TOLERANCE = 1e-9
"""Six sixths must reach 1. Without this tolerance, rounding decides when a node fires."""
_NEGLIGIBLE = 1e-200
"""Activation that decays below this is set to 0, since subnormal numbers are slow."""
_BLOCK_BITS = 12
"""The activations of a block of 2**12 nodes fit in the CPU's fastest cache."""

# The two entries of `_State.lengths`.
_REACHED = 0
_READY = 1


class Rules(NamedTuple):
    """The paper's variants of the dynamics."""

    limited: bool = False
    """Whether a node that fires passes on only as much as its threshold."""
    decay: float = 0.0
    source_off: int = 0
    """The last step in which the sources gain activation; 0 if they never stop."""


class _Wiring(NamedTuple):
    """What stays the same during a run."""

    # The links as compressed rows, for `_send_from_ready`.
    indptr: Ints
    indices: Ints
    weights: Floats
    """Empty if the network is unweighted."""

    # The same links sorted by the block of nodes that they end in, for `_send_over_all_links`.
    sorted_starts: Ints
    sorted_ends: Ints
    sorted_weights: Floats

    # For each node.
    strengths: Floats
    """The total weight of the outgoing links."""
    thresholds: Floats
    """Infinite for a node with no outgoing link."""
    counts: Ints
    membership: Ints

    sources: Ints


class _State(NamedTuple):
    """What changes during a run."""

    activation: Floats
    first_spike: Ints
    fired: Ints
    summed: Floats
    """Activation summed over the steps; empty unless it was asked for."""
    reached: Ints
    """The nodes that may hold activation. While they are few, a step looks at no others."""
    is_reached: Array
    ready: Ints
    """The nodes that fire in the next step."""
    lengths: Ints
    """How many entries of ``reached`` and of ``ready`` are in use."""
    shares: Floats
    """What a firing node sends per unit of link weight, in the order of ``ready``."""
    shares_by_node: Floats
    """The same for every node, with 0 for those that do not fire."""


class _History(NamedTuple):
    """The output of the kernel, with one row for each step."""

    spikes: Ints
    totals: Floats


class Simulation:
    """A run that can be advanced by any number of steps.

    Args:
        network: Its modules are the communities by which spikes are counted.
        sources: The nodes that gain 1 in each step. One that is listed twice gains 2.
        rules: The variant of the dynamics.
        counts: For an equivalent model, how many real nodes each node stands for. This is its
            threshold, and the number of spikes that its firing counts as.
        summing: Whether to add up each node's activation over the steps, in ``summed``.
    """

    def __init__(
        self,
        network: Network,
        sources: Ints,
        rules: Rules,
        *,
        counts: Ints | None = None,
        summing: bool = False,
    ) -> None:
        if counts is None:
            counts = np.ones(network.nodes, np.int32)
        self.counts = counts.astype(np.int32)
        self.step = 0
        self._modules = network.modules
        # numba would compile the kernel again for each new mix of types.
        self._rules = Rules(bool(rules.limited), float(rules.decay), int(rules.source_off))
        cost = _COST if network.weights is None else _WEIGHTED_COST
        with cost.reserve(network.nodes, len(network.indices)):
            self._wiring = _make_wiring(network, sources, self.counts)
            self._state = _initial_state(network.nodes, sources, summing)

        self.activation = self._state.activation
        self.summed = self._state.summed
        self.first_spike = self._state.first_spike
        """The step of each node's first spike, counted from 1; 0 if it has not fired yet."""
        self.fired = self._state.fired
        """How often each node has fired."""

    def advance(self, steps: int, stop: Stop = None) -> tuple[Ints, Floats]:
        """Return the spikes by step and community, and the total activation after each step."""
        history = _History(np.zeros((steps, self._modules), np.int32), np.zeros(steps))
        _advance(self._wiring, self._state, self._rules, self.step, history, stop_byte(stop))
        raise_if_cancelled(stop)
        self.step += steps
        return history.spikes, history.totals


def onsets(first_spike: Ints, membership: Ints, sizes: Ints, counts: Ints | None = None) -> Floats:
    """For each community, the first step by which half its nodes have fired; NaN if none.

    ``sizes`` counts the real nodes of each community. ``counts`` is as in `Simulation`.
    """
    # Line up the nodes that have fired: by community, and within one by their first spike.
    fired = np.flatnonzero(first_spike)
    fired = fired[np.lexsort((first_spike[fired], membership[fired]))]
    weights = np.ones(len(fired)) if counts is None else counts[fired]

    fired_by_community = np.bincount(membership[fired], weights, len(sizes))
    has_onset = (2 * fired_by_community >= sizes) & (fired_by_community > 0)

    # Find the node in that line with which each community reaches half its size.
    in_earlier_communities = fired_by_community.cumsum() - fired_by_community
    halfway = in_earlier_communities + sizes / 2
    deciding_nodes = fired[np.searchsorted(weights.cumsum(), halfway[has_onset])]

    times = np.full(len(sizes), np.nan)
    times[has_onset] = first_spike[deciding_nodes]
    return times


def _make_wiring(network: Network, sources: Ints, counts: Ints) -> _Wiring:
    starts = network.sources()
    end_blocks = (network.indices >> _BLOCK_BITS).astype(np.uint16)
    # A stable sort keeps the order in which each node's inputs are added up.
    order = np.argsort(end_blocks, kind="stable")

    if network.weights is None:
        weights = sorted_weights = np.empty(0)
        strengths = network.degrees().astype(float)
    else:
        # Only ratios of weights matter. With the largest at 1, their sums cannot overflow.
        weights = network.weights / network.weights.max(initial=1e-300)
        sorted_weights = weights[order]
        strengths = np.bincount(starts, weights, network.nodes).astype(float)

    return _Wiring(
        indptr=network.indptr,
        indices=network.indices,
        weights=weights,
        sorted_starts=starts[order],
        sorted_ends=network.indices[order],
        sorted_weights=sorted_weights,
        strengths=strengths,
        thresholds=np.where(strengths > 0, counts * (1 - TOLERANCE), np.inf),
        counts=counts,
        membership=network.membership,
        sources=np.asarray(sources, np.int32),
    )


def _initial_state(nodes: int, sources: Ints, summing: bool) -> _State:
    # The two lists have a spare entry, as the kernel writes a node before it decides to keep it.
    state = _State(
        activation=np.zeros(nodes),
        first_spike=np.zeros(nodes, np.int32),
        fired=np.zeros(nodes, np.int32),
        summed=np.zeros(nodes if summing else 0),
        reached=np.empty(nodes + 1, np.int32),
        is_reached=np.zeros(nodes, np.uint8),
        ready=np.empty(nodes + 1, np.int32),
        lengths=np.zeros(2, np.int64),
        shares=np.empty(nodes),
        shares_by_node=np.empty(nodes),
    )
    distinct_sources = np.unique(sources)
    state.reached[: len(distinct_sources)] = distinct_sources
    state.is_reached[distinct_sources] = 1
    state.lengths[_REACHED] = len(distinct_sources)
    return state


# In the compiled code below, unsigned indices spare numba its check for negative ones.


@kernel
def _advance(
    wiring: _Wiring,
    state: _State,
    rules: Rules,
    steps_done: int,
    history: _History,
    stop: bytearray,
) -> None:
    """Make one step for each row of ``history``."""
    activation = state.activation
    nodes = len(activation)
    for row in range(len(history.totals)):
        if stop[0]:
            return
        step = steps_done + row + 1

        # 1. Fire, and pass the activation on.
        _fire(wiring, state, rules.limited, step, history.spikes[row])
        most_fire = 2 * state.lengths[_READY] > nodes
        if most_fire and state.lengths[_REACHED] == nodes:
            _send_over_all_links(wiring, state)
        else:
            _send_from_ready(wiring, state)

        # 2. Decay.
        if rules.decay:
            for node in state.reached[: state.lengths[_REACHED]]:
                remaining = activation[node] * (1 - rules.decay)
                activation[node] = remaining if remaining > _NEGLIGIBLE else 0

        # 3. Feed the sources.
        if not rules.source_off or step <= rules.source_off:
            for node in wiring.sources:
                activation[node] += 1

        # 4. Find the nodes that fire next, and record the step.
        history.totals[row] = _find_ready(wiring, state)
        if len(state.summed):
            for node in state.reached[: state.lengths[_REACHED]]:
                state.summed[node] += activation[node]


@inline
def _fire(wiring: _Wiring, state: _State, limited: bool, step: int, spikes: Ints) -> None:
    """Reset the nodes that are ready, set their shares, and count their spikes by community."""
    activation = state.activation
    fired = state.fired
    # Successive nodes are mostly of one community, so spikes are stored only when it changes.
    community = 0
    pending_spikes = 0
    for position in range(np.uint64(state.lengths[_READY])):
        node = np.uint32(state.ready[position])
        amount = wiring.counts[node] if limited else activation[node]
        state.shares[position] = amount / wiring.strengths[node]
        activation[node] = 0

        if not fired[node]:
            state.first_spike[node] = step
        fired[node] += 1
        if wiring.membership[node] != community:
            spikes[community] += pending_spikes
            community = wiring.membership[node]
            pending_spikes = 0
        pending_spikes += wiring.counts[node]
    spikes[community] += pending_spikes


@inline
def _send_from_ready(wiring: _Wiring, state: _State) -> None:
    """Follow the links of the nodes that fire, and list the nodes that are newly reached."""
    nodes = len(state.activation)
    weighted = len(wiring.weights) > 0
    reached_count = state.lengths[_REACHED]
    still_spreading = reached_count < nodes
    for position in range(state.lengths[_READY]):
        node = state.ready[position]
        share = state.shares[position]
        for link in range(np.uint64(wiring.indptr[node]), np.uint64(wiring.indptr[node + 1])):
            neighbour = np.uint32(wiring.indices[link])
            state.activation[neighbour] += share * wiring.weights[link] if weighted else share
            if still_spreading:
                # Write every neighbour, and keep the new ones: an `if` would be mispredicted.
                state.reached[reached_count] = neighbour
                reached_count += 1 - state.is_reached[neighbour]
                state.is_reached[neighbour] = 1
    state.lengths[_REACHED] = reached_count

    # Past a quarter of the nodes, visiting all in order is faster than jumping between some.
    if still_spreading and 4 * reached_count > nodes:
        for index in range(nodes):
            state.reached[index] = index
        state.lengths[_REACHED] = nodes


@inline
def _send_over_all_links(wiring: _Wiring, state: _State) -> None:
    """Do the work of `_send_from_ready` in one loop, which is faster when most nodes fire.

    Nodes that do not fire send exactly zero, so the sums are the same to the last bit.
    """
    shares = state.shares_by_node
    shares[:] = 0
    for position in range(np.uint64(state.lengths[_READY])):
        shares[np.uint32(state.ready[position])] = state.shares[position]

    activation = state.activation
    starts = wiring.sorted_starts
    ends = wiring.sorted_ends
    weights = wiring.sorted_weights
    if len(weights):
        for link in range(np.uint64(len(ends))):
            activation[np.uint32(ends[link])] += shares[np.uint32(starts[link])] * weights[link]
    else:
        for link in range(np.uint64(len(ends))):
            activation[np.uint32(ends[link])] += shares[np.uint32(starts[link])]


@inline
def _find_ready(wiring: _Wiring, state: _State) -> float:
    """List the nodes that have reached their threshold, and return the total activation."""
    total = 0.0
    ready_count = np.uint64(0)
    for position in range(state.lengths[_REACHED]):
        node = np.uint32(state.reached[position])
        activation = state.activation[node]
        total += activation
        # Write every node, and keep the ready ones: an `if` would be mispredicted.
        state.ready[ready_count] = node
        ready_count += np.uint64(activation >= wiring.thresholds[node])
    state.lengths[_READY] = ready_count
    return total
