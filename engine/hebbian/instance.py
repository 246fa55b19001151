"""One network with its stored patterns, and the runs that can be made on it.

The statistics and the live view both start here, so a run that is watched is one of those
that were counted.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Ints, Words
from engine.base.seeds import derive, unit_key
from engine.hebbian.attractors import Endings, classify
from engine.hebbian.batch.network import BatchNetwork, arrange_outputs
from engine.hebbian.batch.relax import Batch, BatchResult, relax_batch
from engine.hebbian.batch.votes import arrange_votes
from engine.hebbian.packing import make_packing, pack_spins
from engine.hebbian.params import RecallParams
from engine.hebbian.patterns import make_patterns
from engine.hebbian.plain import Run
from engine.hebbian.schedule import Dynamics
from engine.hebbian.starts import Cue, cue_starts, lane_spins, random_starts
from engine.hebbian.weights import WeightedRows, integer_link_weights, sum_products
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
    """For each run, 1 if it had not settled by its last step."""


class Instance:
    """Network number ``index`` of a grid point, with its patterns and weights.

    Attributes:
        key: The key from which all its random streams are derived.
        network: Its rows list each node's outputs.
        inputs: The same network, with rows that list each node's inputs.
        patterns: A row of +1 and -1 for each stored pattern.
        packing: Where each node's bit lies in a packed state.
        weights: The integer Hebbian weight of each entry of ``inputs.indices``.
        weight_unit: Dividing ``weights`` by this gives the model's W_ij. It is the mean degree
            <k>, or the mean strength if the links have weights of their own.
    """

    def __init__(
        self,
        params: RecallParams,
        seed: int,
        index: int,
        stop: Stop = None,
        *,
        twin_of: RecallParams | None = None,
    ) -> None:
        """With ``twin_of``, it draws the same random numbers as that grid point's network."""
        self.params = params
        self.key = unit_key(seed, twin_of or params, index)
        self.network = build_network(
            params, self.key, stop, directed=params.directed, weighted=params.weighted
        )
        raise_if_cancelled(stop)
        self.inputs = self.network.reversed()
        self.patterns = make_patterns(params, self.network.membership, derive(self.key, "patterns"))
        self.weights = self._hebbian_weights(self.inputs)
        self.weight_unit = params.degree
        if params.file:
            total_strength = int(integer_link_weights(self.inputs).sum(dtype=np.int64))
            self.weight_unit = total_strength / self.inputs.nodes
        self.packing = make_packing(self.inputs.membership)
        self._packed_patterns = pack_spins(self.packing, self.patterns)
        # Made on first use, because a watched run does not need it.
        self._batch_network: BatchNetwork | None = None
        raise_if_cancelled(stop)

    @property
    def batches(self) -> int:
        """The number of batches that the starts fill."""
        return math.ceil(self.params.trials / LANES)

    def run_batch(self, number: int, stop: Stop = None) -> Outcomes:
        """Run up to 512 starts on the batch kernel, beginning with start ``512 * number``."""
        result = self.relax_batch(number, min(LANES, self.params.trials - number * LANES), stop)
        endings = self._classify(result.samples, stop)
        raise_if_cancelled(stop)  # a kernel that was stopped returns meaningless arrays
        return Outcomes(endings, result.tau_m, result.unsettled)

    def relax_batch(
        self, number: int, runs: int, stop: Stop = None, *, starts: Words | None = None
    ) -> BatchResult:
        """The last states of a batch's first runs, from its own starts unless others are given."""
        if self._batch_network is None:
            self._batch_network = self._make_batch_network()
        if starts is None:
            starts = self._starts(number)
        params = self.params
        batch = Batch(starts, runs, last_step=params.last_step, sample_count=params.samples)
        return relax_batch(self._batch_network, self._dynamics(number), batch, stop_byte(stop))

    def run(self, start: int) -> Run:
        """Start number ``start`` on the plain kernel, before its first visit."""
        batch_number, lane = divmod(start, LANES)
        spins = lane_spins(self._starts(batch_number), lane)
        return Run(self.inputs, self.weights, spins, self._dynamics(batch_number), lane)

    def judge(self, states: Array) -> Endings:
        """Classify one run from its last states, each a row of +1 and -1."""
        packed = pack_spins(self.packing, states)
        samples_of_one_run = packed.reshape(len(states), 1, -1)
        return self._classify(samples_of_one_run)

    def _hebbian_weights(self, network: Network) -> Ints:
        weights = sum_products(network.indptr, network.indices, self.patterns)
        if network.weights is None:
            return weights
        return weights * integer_link_weights(network)

    def _make_batch_network(self) -> BatchNetwork:
        inputs = WeightedRows(self.inputs.indptr, self.inputs.indices, self.weights)
        output_weights = self.weights
        if self.network.directed:
            output_weights = self._hebbian_weights(self.network)
        outputs = WeightedRows(self.network.indptr, self.network.indices, output_weights)
        votes = arrange_votes(inputs)
        return BatchNetwork(
            votes=votes,
            outputs=arrange_outputs(outputs, votes),
            membership=self.inputs.membership,
            packing=self.packing,
        )

    def _classify(self, samples: Words, stop: Stop = None) -> Endings:
        threshold = self.params.threshold
        return classify(self.packing, self._packed_patterns, samples, threshold, stop_byte(stop))

    def _dynamics(self, batch_number: int) -> Dynamics:
        return Dynamics(
            key=derive(self.key, "dynamics", batch_number),
            shuffled=self.params.order == "permutation",
            temperature=self.params.temperature * self.weight_unit,
        )

    def _starts(self, batch_number: int) -> Words:
        params = self.params
        key = derive(self.key, "starts", batch_number)
        state = random_starts(params.node_count, key)
        if params.start == "cued":
            cued_modules = params.module_count - params.uncued
            sites = np.flatnonzero(self.inputs.membership < cued_modules)
            cue = Cue(sites=sites, flips=round(params.noise * len(sites)), key=derive(key, "noise"))
            cue_starts(state, self.patterns, batch_number * LANES, cue)
        return state
