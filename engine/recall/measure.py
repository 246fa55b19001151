"""One unit of a sweep: run every start of one network, and count the results into a record."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.hebbian.instance import Instance, Outcomes
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import LANES
from engine.recall.record import BINS, RECORD_SIZE, field_offset
from engine.runtime.cancel import Stop

# A kernel cannot look a name up in a dict, but it can read constants.
_KINDS = field_offset("kinds")
_MODULES_RECALLED = field_offset("modules_recalled")
_UNCONVERGED = field_offset("unconverged")
_TIMED = field_offset("timed")
_TAU_G = field_offset("tau_g")
_MODULES_TIMED = field_offset("modules_timed")
_TAU_M = field_offset("tau_m")
_AGREEMENT = field_offset("agreement")
_CUE_RECALLED = field_offset("cue_recalled")
_CUE_AGREEMENT = field_offset("cue_agreement")
_OVERLAPS = field_offset("overlaps")
_MODULE_OVERLAPS = field_offset("module_overlaps")

_EDGE_TOLERANCE = 1e-9
"""Keeps an overlap that lies on the edge of a bin from being rounded into the next bin."""


class _Counting(NamedTuple):
    """The settings that the counts depend on."""

    threshold: float
    spins: int
    """The number of spins in all samples of one run."""
    is_cold: bool
    """Only runs at zero temperature can settle, and so have a time."""


def count_basins(params: RecallParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of network number ``index``, laid out as `record.FIELDS`."""
    instance = Instance(params, seed, index, stop)
    batches = (instance.run_batch(number, stop) for number in range(instance.batches))
    return record_of(params, batches)


def record_of(params: RecallParams, batches: Iterable[Outcomes]) -> Floats:
    """Count the runs of one network's batches into a record."""
    counting = _Counting(
        threshold=params.threshold,
        spins=params.node_count * params.samples,
        is_cold=params.temperature == 0,
    )
    record = np.zeros(RECORD_SIZE)
    for number, outcomes in enumerate(batches):
        _add_to_record(record, outcomes, number * LANES, counting)
    return record


def starts_of_kind(
    params: RecallParams, seed: int, networks: Iterable[int], kind: Kind, stop: Stop = None
) -> Iterable[tuple[int, int]]:
    """Yield the network number and start number of each run that ends in a kind of attractor."""
    for index in networks:
        instance = Instance(params, seed, index, stop)
        for number in range(instance.batches):
            kinds = instance.run_batch(number, stop).endings.kind
            for lane in np.flatnonzero(kinds == kind):
                yield index, number * LANES + int(lane)


@inline
def _histogram_bin(overlap: float) -> int:
    upper_edge = int(np.ceil(overlap * BINS - _EDGE_TOLERANCE))
    return max(upper_edge - 1, 0)


@kernel
def _add_to_record(
    record: Floats, outcomes: Outcomes, first_start: int, counting: _Counting
) -> None:
    """Add the runs of one batch, whose first run is start number ``first_start``."""
    endings, tau_m, unsettled = outcomes
    kinds, overlaps, module_best = endings
    threshold, spins, is_cold = counting
    runs, patterns = overlaps.shape
    for run in range(runs):
        has_settled = is_cold and not unsettled[run]

        # 1. Each module. ``recalled`` is 0 or 1, and so picks the half of a field of size 2.
        tau_g = 0
        for module in range(len(tau_m)):
            recalled = int(module_best[module, run] > threshold)
            record[_MODULES_RECALLED] += recalled
            record[_MODULE_OVERLAPS + _histogram_bin(module_best[module, run])] += 1
            if has_settled:
                record[_MODULES_TIMED + recalled] += 1
                record[_TAU_M + recalled] += tau_m[module, run]
            tau_g = max(tau_g, tau_m[module, run])

        # 2. The whole network.
        best = 0.0
        for pattern in range(patterns):
            best = max(best, abs(overlaps[run, pattern]))
        recalled = int(best > threshold)
        record[_KINDS + kinds[run]] += 1
        record[_OVERLAPS + _histogram_bin(best)] += 1
        # Overlaps are summed as numbers of spins: a sum of integers does not depend on its order.
        record[_AGREEMENT] += np.rint(best * spins)
        if has_settled:
            record[_TIMED + recalled] += 1
            record[_TAU_G + recalled] += tau_g
        elif is_cold:
            record[_UNCONVERGED] += 1

        # 3. The cued pattern. After random starts these two sums are not reported.
        cue_overlap = overlaps[run, (first_start + run) % patterns]
        record[_CUE_AGREEMENT] += np.rint(cue_overlap * spins)
        if cue_overlap > threshold:
            record[_CUE_RECALLED] += 1
