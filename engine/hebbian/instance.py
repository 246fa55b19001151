"""One network with its stored patterns, and the runs that can be made on it.

The statistics and the live view both start here, so a run that is watched is one of those
that were counted.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.base.seeds import derive, unit_key
from engine.hebbian.attractors import Endings, classify, pack_spins, packing_of
from engine.hebbian.batch.finish_remaining import Outputs, outputs_of
from engine.hebbian.batch.relax import relax_batch
from engine.hebbian.batch.votes import Votes, arrange_votes
from engine.hebbian.params import RecallParams
from engine.hebbian.patterns import make_patterns
from engine.hebbian.plain import Run
from engine.hebbian.schedule import Dynamics
from engine.hebbian.starts import cue_starts, lane_spins, random_starts
from engine.hebbian.weights import sum_products, whole_strengths
from engine.inputs.build import build_network
from engine.kernels.lanes import LANES
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte


class Outcomes(NamedTuple):
    """The runs of one batch, in the order of their starts."""

    endings: Endings
    tau_m: Ints
    """By module and run."""
    unsettled: Array


class Instance:
    """Network number ``index`` of a grid point."""

    def __init__(self, params: RecallParams, seed: int, index: int, stop: Stop = None) -> None:
        self.params = params
        self.key = unit_key(seed, params, index)
        self.network = build_network(
            params, self.key, stop, directed=params.directed, weighted=params.weighted
        )
        raise_if_cancelled(stop)
        self.inputs = self.network.reversed()
        self.patterns = make_patterns(params, self.network.membership, derive(self.key, "patterns"))
        self.weights = self._weigh(self.inputs)
        self.weight_unit = params.degree
        """What the whole-number weights are to be divided by: <k>, or the mean strength."""
        if params.file:
            strength = int(whole_strengths(self.inputs).sum(dtype=np.int64))
            self.weight_unit = strength / self.inputs.nodes
        self._packing = packing_of(self.inputs.membership)
        self._packed_patterns = pack_spins(self._packing, self.patterns)
        self._layout: tuple[Votes, Outputs] | None = None
        raise_if_cancelled(stop)

    @property
    def batches(self) -> int:
        """How many batches hold the trials."""
        return -(-self.params.trials // LANES)

    def run_batch(self, number: int, stop: Stop = None) -> Outcomes:
        """Run the trials from ``512 * number`` on with the batch kernel."""
        params = self.params
        if self._layout is None:
            votes = arrange_votes(self.inputs, self.weights)
            outward = self._weigh(self.network) if self.network.directed else self.weights
            self._layout = votes, outputs_of(self.network, outward, votes)
        samples, tau_m, unsettled = relax_batch(
            *self._layout, self.inputs.membership, self._packing, self._dynamics(number),
            self._starts(number), min(LANES, params.trials - number * LANES),
            params.last_step, params.samples, stop_byte(stop),
        )  # fmt: skip
        endings = self._classify(samples, stop)
        raise_if_cancelled(stop)
        return Outcomes(endings, tau_m, unsettled)

    def run(self, start: int) -> Run:
        """Trial number ``start`` on the plain kernel, before its first visit."""
        number, lane = divmod(start, LANES)
        spins = lane_spins(self._starts(number), lane)
        return Run(self.inputs, self.weights, spins, self._dynamics(number), lane)

    def judge(self, states: Array) -> Endings:
        """Classify one run from its last states, a row of +1 and -1 each."""
        packed = pack_spins(self._packing, states)
        return self._classify(packed.reshape(len(states), 1, -1))

    def _weigh(self, network: Network) -> Ints:
        weights = sum_products(network.indptr, network.indices, self.patterns)
        return weights if network.weights is None else weights * whole_strengths(network)

    def _classify(self, samples: Words, stop: Stop = None) -> Endings:
        threshold = self.params.threshold
        return classify(self._packing, self._packed_patterns, samples, threshold, stop_byte(stop))

    def _dynamics(self, number: int) -> Dynamics:
        params = self.params
        key = derive(self.key, "dynamics", number)
        return Dynamics(key, params.order == "permutation", params.temperature * self.weight_unit)

    def _starts(self, number: int) -> Words:
        params, key = self.params, derive(self.key, "starts", number)
        state = random_starts(params.node_count, key)
        if params.start == "cued":
            sites = np.flatnonzero(self.inputs.membership < params.module_count - params.uncued)
            flips = round(params.noise * len(sites))
            cue_starts(state, self.patterns, number * LANES, sites, flips, derive(key, "noise"))
        return state
