"""One unit of a sweep."""

from collections import OrderedDict
from threading import Lock

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import derive
from engine.landscape.basins import Basins
from engine.landscape.census import find_basins
from engine.landscape.params import LandscapeParams
from engine.landscape.record import FIELDS, FOLLOWED, SKETCH_NODES, SKETCH_NUMBERS, encode_sketch
from engine.landscape.result import state_text
from engine.landscape.system import System, build_system
from engine.runtime.cancel import Stop, StopFlag
from engine.runtime.context import RunContext

_REMEMBERED_SETTINGS = 64
_exact_basins: OrderedDict[LandscapeParams, Basins] = OrderedDict()
"""An exact landscape of a user's matrix is the same in every repeat. Only its null differs."""
_lock = Lock()


def measure_landscape(params: LandscapeParams, seed: int, index: int, stop: Stop = None) -> Floats:
    """The record of repeat number ``index``, laid out as `record.FIELDS`."""
    context = RunContext(threads=1, stop=stop or StopFlag())
    system = build_system(params, seed, index, stop)
    basins = _own_basins(context, system)
    values: dict[str, float | Floats] = {
        "landscapes": 1,
        "starts": basins.starts,
        "exact": basins.exact,
        "unconverged": basins.unconverged,
        "count": basins.totals.attractors,
        "entropy": basins.totals.entropy,
        "unseen": basins.unseen,
        "shares": np.pad(basins.shares, (0, FOLLOWED - len(basins.shares))),
        "sketches": _sketches(basins),
    }
    if not params.is_model:
        # Shuffling comes after the scaling, so the null has the very weights of this setting.
        shuffled = system.couplings.shuffled(derive(system.key, "shuffle"))
        null = find_basins(context, system.with_couplings(shuffled, "null"), top=1)
        values["null_count"] = null.totals.attractors
        values["null_entropy"] = null.totals.entropy
        values["null_unseen"] = null.unseen
        values["null_share"] = null.shares.sum()
    return np.hstack([values.get(name, 0.0) for name in FIELDS], dtype=np.float64)


def _own_basins(context: RunContext, system: System) -> Basins:
    params = system.params
    basins = _exact_basins.get(params) or find_basins(context, system, FOLLOWED)
    if basins.exact and not params.is_model:
        with _lock:
            _exact_basins[params] = basins
            if len(_exact_basins) > _REMEMBERED_SETTINGS:
                _exact_basins.popitem(last=False)
    return basins


def _sketches(basins: Basins) -> Floats:
    nodes = basins.spins.shape[1]
    sampled = np.linspace(0, nodes - 1, min(nodes, SKETCH_NODES)).round().astype(int)
    sketches = np.zeros((FOLLOWED, SKETCH_NUMBERS))
    for rank, spins in enumerate(basins.spins):
        sketches[rank] = encode_sketch(state_text(spins[sampled]))
    return sketches.ravel()
