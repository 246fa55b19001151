"""Integrate-and-fire dynamics.

In a step, all nodes at their threshold fire together, each emptying its activation over its
out-links in proportion to their weights. Then activation decays, and each source gains 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.kernels.jit import inline, kernel
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

TOLERANCE = 1e-9
"""Six sixths must reach 1. Without this, rounding decides which step a node fires in."""


class Rules(NamedTuple):
    """The paper's variants."""

    limited: bool = False
    decay: float = 0.0
    source_off: int = 0


class _Wiring(NamedTuple):
    indptr: Ints
    indices: Ints
    starts: Ints
    ends: Ints
    loads: Floats
    """The links and weights again, grouped by the block that they end in, which stays cached."""
    weights: Floats
    """Empty if all are equal."""
    strengths: Floats
    thresholds: Floats
    """Infinite for a node with no out-link."""
    counts: Ints
    membership: Ints
    sources: Ints


class _State(NamedTuple):
    activation: Floats
    first_spike: Ints
    fired: Ints
    summed: Floats
    """Activation summed over the steps; empty unless it was asked for."""
    reached: Ints
    """The nodes that may hold activation. While they are few, a step looks at no others."""
    is_reached: Array
    ready: Ints
    """The nodes that fire next."""
    shares: Floats
    sent: Floats
    sizes: Ints
    """The lengths of ``reached`` and ``ready``."""


class Simulation:
    """A run that can be advanced by any number of steps.

    ``counts`` makes each node stand for so many: it is its threshold, and the spikes that its
    firing counts as. A source that is listed twice gains 2.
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
        nodes, weights = network.nodes, network.weights
        self.counts = np.ones(nodes, np.int32) if counts is None else counts.astype(np.int32)
        self.step, self._modules = 0, network.modules
        self._rules = Rules(bool(rules.limited), float(rules.decay), int(rules.source_off))
        strengths = network.degrees().astype(float)
        if weights is not None:
            weights = weights / weights.max(initial=1e-300)
            strengths = np.bincount(network.sources(), weights, nodes).astype(float)
        weights = np.empty(0) if weights is None else weights
        order = np.argsort((network.indices >> 12).astype(np.uint16), kind="stable")
        self._wiring = _Wiring(
            network.indptr, network.indices, network.sources()[order], network.indices[order],
            weights[order[: len(weights)]], weights, strengths,
            np.where(strengths > 0, self.counts * (1 - TOLERANCE), np.inf), self.counts,
            network.membership, np.asarray(sources, np.int32),
        )  # fmt: skip
        self._state = state = _State(
            np.zeros(nodes), np.zeros(nodes, np.int32), np.zeros(nodes, np.int32),
            np.zeros(nodes * summing), np.empty(nodes + 1, np.int32), np.zeros(nodes, np.uint8),
            np.empty(nodes + 1, np.int32), np.empty(nodes), np.empty(nodes), np.zeros(2, np.int64),
        )  # fmt: skip
        fed = np.unique(sources)
        state.reached[: len(fed)], state.is_reached[fed], state.sizes[0] = fed, 1, len(fed)
        self.activation, self.summed = state.activation, state.summed
        self.first_spike = state.first_spike
        """The step of each node's first spike, counted from 1; 0 before it."""
        self.fired = state.fired
        """How often each node has fired."""

    def advance(self, steps: int, stop: Stop = None) -> tuple[Ints, Floats]:
        """Spikes by step and community, and the total activation after each step."""
        spikes, totals = np.zeros((steps, self._modules), np.int32), np.zeros(steps)
        _advance(self._wiring, self._state, self._rules, self.step, spikes, totals, stop_byte(stop))
        raise_if_cancelled(stop)
        self.step += steps
        return spikes, totals


def onsets(first_spike: Ints, membership: Ints, sizes: Ints, counts: Ints | None = None) -> Floats:
    """For each community, the first step by which half its nodes have fired; NaN if none."""
    fired = np.flatnonzero(first_spike)
    fired = fired[np.lexsort((first_spike[fired], membership[fired]))]
    weights = np.ones(len(fired)) if counts is None else counts[fired]
    have = np.bincount(membership[fired], weights, len(sizes))
    started = (2 * have >= sizes) & (have > 0)
    halves = np.searchsorted(weights.cumsum(), (have.cumsum() - have + sizes / 2)[started])
    times = np.full(len(sizes), np.nan)
    times[started] = first_spike[fired[halves]]
    return times


@inline
def _fire(wiring: _Wiring, state: _State, limited: bool, step: int, spikes: Ints) -> None:
    """Empty the nodes that are ready, and note what each unit of weight is to carry."""
    ready, activation, shares, fired = state.ready, state.activation, state.shares, state.fired
    counts, strengths, membership = wiring.counts, wiring.strengths, wiring.membership
    module, run = 0, 0
    for place in range(np.uint64(state.sizes[1])):
        node = np.uint32(ready[place])
        shares[place] = (counts[node] if limited else activation[node]) / strengths[node]
        activation[node] = 0
        if not fired[node]:
            state.first_spike[node] = step
        fired[node] += 1
        if membership[node] != module:
            spikes[module] += run
            module, run = membership[node], 0
        run += counts[node]
    spikes[module] += run


@inline
def _spread(wiring: _Wiring, state: _State) -> None:
    """Go along the links of the nodes that fire."""
    weighted, count = len(wiring.weights) > 0, state.sizes[0]
    growing = count < len(state.activation)
    for place in range(state.sizes[1]):
        node, share = state.ready[place], state.shares[place]
        for entry in range(np.uint64(wiring.indptr[node]), np.uint64(wiring.indptr[node + 1])):
            other = np.uint32(wiring.indices[entry])
            state.activation[other] += share * wiring.weights[entry] if weighted else share
            if growing:
                state.reached[count] = other
                count += 1 - state.is_reached[other]
                state.is_reached[other] = 1
    state.sizes[0] = count
    if growing and 4 * count > len(state.activation):  # from here on, order beats brevity
        for everyone in range(len(state.activation)):
            state.reached[everyone] = everyone
        state.sizes[0] = len(state.activation)


@inline
def _flood(wiring: _Wiring, state: _State) -> None:
    """`_spread` for when many fire: one loop over all links, with no branch to mispredict.

    The others add zero, so the sums are the very same.
    """
    activation, sent, starts, ends = state.activation, state.sent, wiring.starts, wiring.ends
    sent[:] = 0
    for place in range(np.uint64(state.sizes[1])):
        sent[np.uint32(state.ready[place])] = state.shares[place]
    weights = wiring.loads
    if len(weights):
        for entry in range(np.uint64(len(ends))):
            activation[np.uint32(ends[entry])] += sent[np.uint32(starts[entry])] * weights[entry]
    else:
        for entry in range(np.uint64(len(ends))):
            activation[np.uint32(ends[entry])] += sent[np.uint32(starts[entry])]


@kernel
def _advance(
    wiring: _Wiring,
    state: _State,
    rules: Rules,
    done: int,
    spikes: Ints,
    totals: Floats,
    stop: bytearray,
) -> None:
    activation = state.activation
    for row in range(len(totals)):
        if stop[0]:
            return
        step = done + row + 1
        _fire(wiring, state, rules.limited, step, spikes[row])
        if state.sizes[0] == len(activation) < 2 * state.sizes[1]:
            _flood(wiring, state)
        else:
            _spread(wiring, state)
        if rules.decay:
            for node in state.reached[: state.sizes[0]]:
                left = activation[node] * (1 - rules.decay)
                activation[node] = left if left > 1e-200 else 0  # subnormal numbers are slow
        if not rules.source_off or step <= rules.source_off:
            for node in wiring.sources:
                activation[node] += 1
        total, ready = 0.0, np.uint64(0)
        for place in range(state.sizes[0]):
            at = np.uint32(state.reached[place])
            total += activation[at]
            state.ready[ready] = at
            ready += np.uint64(activation[at] >= wiring.thresholds[at])
        totals[row], state.sizes[1] = total, ready
        if len(state.summed):
            for node in state.reached[: state.sizes[0]]:
                state.summed[node] += activation[node]
