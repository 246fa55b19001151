"""The kernels that relax spins with real couplings, by one flip at a time.

Both keep every node's local field, and update the fields when a spin flips. That is far quicker
than summing a field at each visit, since most visits flip nothing.

`relax_randomly` keeps the fields as 32-bit integers. These add up without drift, and twice as
many fit a vector. Rounding moves a field by less than a known margin, so a field within that
margin of zero is summed again from the unrounded couplings, and no decision depends on it.
"""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.hebbian.weights import WeightedRows
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import WIDTH, add_halves, load, store, subtract_halves
from engine.kernels.random import Word, below, draw
from engine.landscape.couplings import TIE_TOLERANCE, Couplings

_FULL_SCALE = 2**29
"""The integer that stands for a node's largest possible field. Twice that still fits 32 bits."""
_PER_VECTOR = 2 * WIDTH
_CACHE_LINE_BYTES = 64
_DENSE_FROM = 1 / 12
"""The density from which adding a whole row is quicker than adding its entries one by one."""
_MAX_DENSE_NODES = 5000
_LOW_HALF = np.uint64(0xFFFFFFFF)
_HALF_BITS = np.uint64(32)


class Weights(NamedTuple):
    """The unrounded couplings."""

    inputs: WeightedRows
    outputs: WeightedRows
    fields: Floats
    zero_below: Floats
    """For each node, the size up to which its local field counts as zero."""


class RoundedWeights(NamedTuple):
    """By how much the integer fields rise when a spin flips up."""

    dense: Ints
    """A row for each spin, padded to whole vectors. It has no rows if the network is sparse."""
    sparse: Ints
    """A value for each entry of `Weights.outputs`."""
    all_down: Ints
    """The fields when every spin is down, padded likewise."""
    margin: int
    """Rounding changes no field by more than this."""


class Schedule(NamedTuple):
    """The random choices of a batch of runs, and when they are given up."""

    key: int
    first_run: int
    """The number of the first run. A run's choices depend only on the key and its number."""
    shuffled: bool
    """Whether a step visits every site once. Otherwise it draws sites with replacement."""
    max_visits: int


def as_rows(matrix: Any) -> WeightedRows:
    """A scipy sparse array with fixed types, so that the kernels are compiled only once."""
    rows = matrix.tocsr()
    return WeightedRows(
        indptr=rows.indptr.astype(np.int64),
        indices=rows.indices.astype(np.int32),
        weights=rows.data.astype(np.float64),
    )


def make_weights(couplings: Couplings) -> Weights:
    """The couplings in the form that the kernels read."""
    inputs = as_rows(couplings.matrix)
    outputs = inputs
    if not couplings.symmetric:
        outputs = as_rows(couplings.matrix.T)
    return Weights(
        inputs=inputs,
        outputs=outputs,
        fields=np.array(couplings.fields, np.float64),
        zero_below=TIE_TOLERANCE * couplings.largest_fields,
    )


def round_weights(weights: Weights, largest_fields: Floats) -> RoundedWeights:
    """Only a field's sign matters, so each node gets the finest scale that its field allows."""
    nodes = len(weights.fields)
    indptr, targets, values = weights.outputs
    scale = np.where(largest_fields > 0, largest_fields, 1.0)
    rounded = np.rint(values / scale[targets] * _FULL_SCALE).astype(np.int32)

    padded = -(-nodes // _PER_VECTOR) * _PER_VECTOR
    all_down = np.zeros(padded, np.int32)
    all_down[:nodes] = np.rint(weights.fields / scale * _FULL_SCALE)
    all_down[:nodes] -= np.bincount(targets, rounded, nodes).astype(np.int32)

    dense = np.zeros((0, padded), np.int32)
    if nodes <= _MAX_DENSE_NODES and len(values) >= _DENSE_FROM * nodes**2:
        dense = aligned_zeros(nodes * padded).reshape(nodes, padded)
        sources = np.repeat(np.arange(nodes), np.diff(indptr))
        dense[sources, targets] = 2 * rounded
    # Each term of a field is off by at most a half.
    most_inputs = int(np.diff(weights.inputs.indptr).max())
    return RoundedWeights(dense, sparse=2 * rounded, all_down=all_down, margin=most_inputs // 2 + 2)


def aligned_zeros(length: int) -> Ints:
    """32-bit zeros that begin on a cache line, so that no vector lies across two lines."""
    padded = np.zeros(length + _CACHE_LINE_BYTES, np.int32)
    first = -padded.ctypes.data % _CACHE_LINE_BYTES // padded.itemsize
    return padded[first : first + length]


@kernel
def random_spins(runs: int, nodes: int, key: int) -> Spins:
    """A row of fair coins for each run."""
    spins = np.empty((runs, nodes), np.int8)
    for run in range(runs):
        stream = draw(key, run)
        row = spins[run]
        for first in range(0, nodes, 64):
            coins = draw(stream, first)
            for bit in range(min(64, nodes - first)):
                is_up = np.int64((coins >> np.uint64(bit)) & np.uint64(1))
                row[np.uint64(first + bit)] = 2 * is_up - 1
    return spins


@kernel
def relax_randomly(
    weights: Weights,
    rounded: RoundedWeights,
    schedule: Schedule,
    states: Spins,
    local: Ints,
    stop: bytearray,
) -> Array:
    """Recall's dynamics at zero temperature, on each row of ``states``, in place.

    ``local`` is working space as long as ``rounded.all_down``. Returns which runs have settled.
    """
    runs, nodes = states.shape
    settled = np.zeros(runs, np.bool_)
    spins = np.empty(nodes, np.int32)
    sites = np.zeros(nodes + 1, np.uint32)
    for run in range(runs):
        # 1. Sum the fields of the start, by flipping its up spins in a state that is all down.
        for node in range(len(local)):
            local[node] = rounded.all_down[node]
        up_spins = 0
        for node in range(nodes):
            spins[node] = states[run, node]
            sites[up_spins] = node
            up_spins += spins[node] > 0  # a branch on a random spin would be mispredicted
        for place in range(up_spins):
            _update_fields(weights, rounded, local, np.int64(sites[place]), True)

        # 2. Make steps until no spin opposes its field.
        stream = draw(schedule.key, schedule.first_run + run)
        for visits_done in range(0, schedule.max_visits, nodes):
            step_key = draw(stream, visits_done)
            _choose_sites(step_key, schedule.shuffled, nodes, sites)
            visits = min(nodes, schedule.max_visits - visits_done)
            _visit_sites(weights, rounded, spins, local, sites[:visits], draw(step_key, -2))
            if visits == nodes and _is_stable(weights, rounded.margin, spins, local):
                settled[run] = True
                break
            if stop[0]:
                return settled
        for node in range(nodes):
            states[run, node] = spins[node]
    return settled


@inline
def _choose_sites(key: Word, shuffled: bool, nodes: int, sites: Array) -> None:
    """Draw the order of a step. ``sites`` has one place to spare, for an odd number of nodes."""
    if shuffled:
        for visit in range(nodes):
            other = below(key, visit, visit + 1)
            sites[visit] = sites[other]
            sites[other] = visit
        return
    # Drawing takes as long as visiting, so each draw of 64 bits gives two sites.
    for pair in range((nodes + 1) // 2):
        bits = draw(key, pair)
        sites[np.uint64(2 * pair)] = ((bits & _LOW_HALF) * np.uint64(nodes)) >> _HALF_BITS
        sites[np.uint64(2 * pair + 1)] = ((bits >> _HALF_BITS) * np.uint64(nodes)) >> _HALF_BITS


@inline
def _visit_sites(
    weights: Weights, rounded: RoundedWeights, spins: Ints, local: Ints, sites: Array, coins: Word
) -> None:
    margin = rounded.margin
    for visit in range(len(sites)):
        site = sites[visit]
        support = local[site] * spins[site]
        if support > margin:
            continue
        if support >= -margin:
            exact_support = _local_field(weights, spins, np.int64(site)) * spins[site]
            if exact_support > weights.zero_below[site]:
                continue
            is_zero = exact_support >= -weights.zero_below[site]
            if is_zero and draw(coins, visit) & np.uint64(1):
                continue
        spins[site] = -spins[site]
        _update_fields(weights, rounded, local, np.int64(site), spins[site] > 0)


@inline
def _update_fields(
    weights: Weights, rounded: RoundedWeights, local: Ints, site: Any, is_up: bool
) -> None:
    """Change the integer fields, after a spin has flipped."""
    if not len(rounded.dense):
        indptr, targets, _ = weights.outputs
        sign = 1 if is_up else -1
        for entry in range(np.uint64(indptr[site]), np.uint64(indptr[site + 1])):
            local[np.uint32(targets[entry])] += sign * rounded.sparse[entry]
        return
    row = site * len(local)
    if is_up:
        for first in range(0, len(local), _PER_VECTOR):
            change = load(rounded.dense, row + first)
            store(local, first, add_halves(load(local, first), change))
    else:
        for first in range(0, len(local), _PER_VECTOR):
            change = load(rounded.dense, row + first)
            store(local, first, subtract_halves(load(local, first), change))


@inline
def _is_stable(weights: Weights, margin: int, spins: Ints, local: Ints) -> bool:
    """Whether no spin opposes its unrounded field."""
    weakest = np.int32(_FULL_SCALE)
    for node in range(len(spins)):
        weakest = min(weakest, np.int32(local[node] * spins[node]))
    if abs(weakest) > margin:
        return bool(weakest > 0)
    for node in range(len(spins)):
        if local[node] * spins[node] > margin:
            continue
        if _local_field(weights, spins, node) * spins[node] < -weights.zero_below[node]:
            return False
    return True


@inline
def _local_field(weights: Weights, spins: Array, node: Any) -> float:
    indptr, sources, values = weights.inputs
    field = weights.fields[node]
    for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
        field += values[entry] * spins[np.uint32(sources[entry])]
    return float(field)


@kernel
def relax_steeply(weights: Weights, max_flips: int, states: Spins, stop: bytearray) -> Array:
    """Flip the spin that opposes its field most, until none does, in each row of ``states``.

    Of two equally good flips, that of the lower node is made. Returns which runs have settled.
    """
    runs, nodes = states.shape
    indptr, targets, values = weights.outputs
    settled = np.zeros(runs, np.bool_)
    local = np.empty(nodes)
    for run in range(runs):
        spins = states[run]
        _sum_fields(weights, spins, local)
        flips = 0
        fingerprint = np.uint64(0)
        checkpoint = np.uint64(0)
        while not stop[0]:
            site = _most_opposed(weights, spins, local)
            if site < 0:
                # The updated fields have gathered rounding errors, so fresh sums decide the end.
                _sum_fields(weights, spins, local)
                site = _most_opposed(weights, spins, local)
            settled[run] = site < 0
            if settled[run] or flips == max_flips:
                break
            spins[site] = -spins[site]
            for entry in range(np.uint64(indptr[site]), np.uint64(indptr[site + 1])):
                local[np.uint32(targets[entry])] += 2 * spins[site] * values[entry]
            flips += 1

            # Without symmetry a run may cycle. Brent's method notices that, by comparing each
            # state with the one after 1, 2, 4, 8... flips.
            fingerprint ^= draw(0, site)
            if fingerprint == checkpoint:
                break
            if flips & (flips - 1) == 0:
                checkpoint = fingerprint
    return settled


@inline
def _sum_fields(weights: Weights, spins: Spins, local: Floats) -> None:
    for node in range(len(spins)):
        local[node] = _local_field(weights, spins, node)


@inline
def _most_opposed(weights: Weights, spins: Spins, local: Floats) -> int:
    """The node whose flip lowers the energy most, or -1 if no flip lowers it."""
    best_node = -1
    best_support = 0.0
    for node in range(len(spins)):
        support = local[node] * spins[node]
        if support < best_support - weights.zero_below[node]:
            best_node = node
            best_support = support
    return best_node
