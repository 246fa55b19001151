"""One unit of basin statistics: every start of one network, counted into a record."""

from collections.abc import Iterable

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.hebbian.attractors import Endings
from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import LANES
from engine.recall.record import BINS, FIELDS
from engine.runtime.cancel import Stop
from engine.sweeps.model import split_record

_AT = split_record(FIELDS, np.arange(sum(FIELDS.values()), dtype=float))
(
    _KINDS, _MODULES_RECALLED, _UNCONVERGED, _TIMED, _TAU_G, _MODULES_TIMED, _TAU_M,
    _AGREEMENT, _CUE_RECALLED, _CUE_AGREEMENT, _OVERLAPS, _MODULE_OVERLAPS,
) = (int(places.min()) for places in _AT.values())  # fmt: skip


def count_basins(params: RecallParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of network number ``index``, laid out as ``FIELDS``."""
    instance = Instance(params, seed, index, stop)
    record = np.zeros(sum(FIELDS.values()))
    spins, cold = params.node_count * params.samples, params.temperature == 0
    for number in range(instance.batches):
        endings, tau_m, unsettled = instance.run_batch(number, stop)
        _count(endings, tau_m, unsettled, number * LANES, params.threshold, spins, cold, record)
    return record


def starts_of_kind(
    params: RecallParams, seed: int, networks: Iterable[int], kind: Kind, stop: Stop = None
) -> Iterable[tuple[int, int]]:
    """The network and start of each counted run that ended in a kind of attractor."""
    for index in networks:
        instance = Instance(params, seed, index, stop)
        for number in range(instance.batches):
            for lane in np.flatnonzero(instance.run_batch(number, stop).endings.kind == kind):
                yield index, number * LANES + int(lane)


@inline
def _bin(overlap: float) -> int:
    return max(int(np.ceil(overlap * BINS - 1e-9)) - 1, 0)


@kernel
def _count(
    endings: Endings,
    tau_m: Ints,
    unsettled: Array,
    first: int,
    threshold: float,
    spins: int,
    cold: bool,
    record: Floats,
) -> None:
    """Overlaps are summed as whole numbers of spins, which no order of addition can change."""
    for run in range(len(endings.kind)):
        timed = cold and not unsettled[run]
        tau_g = 0
        for module in range(len(tau_m)):
            overlap, tau = endings.module_best[module, run], tau_m[module, run]
            recalled = int(overlap > threshold)
            record[_MODULES_RECALLED] += recalled
            record[_MODULE_OVERLAPS + _bin(overlap)] += 1
            record[_MODULES_TIMED + recalled] += timed
            record[_TAU_M + recalled] += timed * tau
            tau_g = max(tau_g, tau)
        best = 0.0
        for pattern in range(endings.overlaps.shape[1]):
            best = max(best, abs(endings.overlaps[run, pattern]))
        recalled = int(best > threshold)
        cue = endings.overlaps[run, (first + run) % endings.overlaps.shape[1]]
        record[_KINDS + endings.kind[run]] += 1
        record[_UNCONVERGED] += cold and not timed
        record[_TIMED + recalled] += timed
        record[_TAU_G + recalled] += timed * tau_g
        record[_OVERLAPS + _bin(best)] += 1
        record[_AGREEMENT] += np.rint(best * spins)
        record[_CUE_RECALLED] += cue > threshold
        record[_CUE_AGREEMENT] += np.rint(cue * spins)
