"""Estimates of the memory that each step of a landscape takes, in bytes."""

from engine.landscape.limits import MAX_EXACT_SPINS, MAX_LIKELIHOOD_SPINS, MAX_ROWS, STORE_BYTES
from engine.landscape.params import LandscapeParams

_BYTES_PER_BATCH_ENTRY = 48
_BYTES_PER_ENTRY = 75
"""An entry of the matrix, with the copies that the kernels for real couplings read."""
_BYTES_PER_NODE = 1500
_CHARACTERS_PER_STORED_LINK = 21

_BYTES_PER_STEEPEST_STATE = 15
"""An energy and a pointer, and the band of states that is being sorted."""
_BYTES_PER_RANDOM_STATE = 30

_BYTES_PER_START = 12
_BYTES_PER_ROW = 80
"""A distinct end state, apart from its spins and its entries in the index of near states."""
_NODES_PER_INDEX_GROUP = 40
_MOST_INDEX_GROUPS = 32
_BYTES_PER_INDEX_GROUP = 8
_BYTES_PER_LISTED = 2000
_BYTES_PER_LISTED_SPIN = 3

_BYTES_PER_LIKELIHOOD_STATE = 40
_BYTES_PER_ACCURACY_STATE = 17
_BYTES_PER_SAMPLE = 50
_BYTES_PER_FITTED_PAIR = 320
"""The optimiser remembers ten earlier steps."""


def system_bytes(params: LandscapeParams) -> int:
    """To build the couplings and their kernels' tables."""
    nodes = params.spin_count
    bytes_per_entry = _BYTES_PER_ENTRY
    if params.is_model:
        entries = nodes * params.mean_degree
        if params.rule == "random" and not params.file:
            bytes_per_entry = _BYTES_PER_BATCH_ENTRY
    elif params.standardise or params.series != "none":
        entries = nodes**2
    else:
        entries = 2 * len(params.data.content) / _CHARACTERS_PER_STORED_LINK
    return int(entries * bytes_per_entry + nodes * _BYTES_PER_NODE)


def exact_bytes(params: LandscapeParams) -> int:
    """To go through every state."""
    if params.rule == "steepest":
        return _BYTES_PER_STEEPEST_STATE << params.spin_count
    return _BYTES_PER_RANDOM_STATE << params.spin_count


def census_bytes(params: LandscapeParams, top: int) -> int:
    """To count the starts, if each ends in a state of its own, and to list ``top`` of them."""
    nodes = params.spin_count
    starts = params.start_count
    state_bytes = -(-nodes // 8)
    if params.rule == "graded":
        state_bytes *= 2
    rows = min(starts, MAX_ROWS, STORE_BYTES // state_bytes)
    groups = min(nodes // _NODES_PER_INDEX_GROUP + 1, _MOST_INDEX_GROUPS)
    row_bytes = state_bytes + _BYTES_PER_ROW + groups * _BYTES_PER_INDEX_GROUP
    listed_bytes = min(top, starts) * (_BYTES_PER_LISTED + nodes * _BYTES_PER_LISTED_SPIN)
    return rows * row_bytes + starts * _BYTES_PER_START + listed_bytes


def fit_bytes(variables: int, samples: int) -> int:
    """To fit the pairwise model, and to find its accuracy."""
    size = samples * variables * _BYTES_PER_SAMPLE
    if variables <= MAX_LIKELIHOOD_SPINS:
        return size + (_BYTES_PER_LIKELIHOOD_STATE << variables)
    if variables <= MAX_EXACT_SPINS:
        size += _BYTES_PER_ACCURACY_STATE << variables
    return size + _BYTES_PER_FITTED_PAIR * variables**2 // 2


def unit_bytes(params: LandscapeParams, top: int) -> int:
    """For one unit of a sweep."""
    search = census_bytes(params, top)
    if params.exact != "no" and not params.obstacle_to_exact:
        search = exact_bytes(params)
    if params.series != "none":
        search = max(search, fit_bytes(params.spin_count, params.header.samples))
    if params.is_model:
        return system_bytes(params) + search
    return 2 * system_bytes(params) + search  # the null is a second system
