"""The patterns that are not random: pictures, or those of a file. They need no numba."""

import numpy as np

from engine.base.arrays import Array, Ints, Spins
from engine.base.parameters import Source
from engine.hebbian.icons import scale_picture
from engine.hebbian.params import RecallParams, pattern_shape
from engine.hebbian.pictures import PICTURES


def given_patterns(params: RecallParams, membership: Ints) -> Spins:
    """One row of +1 and -1 for each pattern, if ``params.pattern_set`` is not "random"."""
    if isinstance(params.pattern_set, Source):
        return _file_patterns(params.patterns, params.pattern_set)
    return _picture_patterns(params.patterns, membership)


def _file_patterns(count: int, source: Source) -> Spins:
    """The first ``count`` patterns of a file."""
    available, length = pattern_shape(source)
    characters = np.frombuffer(source.content.encode(), np.uint8)
    lines = characters.reshape(available, length + 1)  # each ends with a newline
    return _as_spins(lines[:count, :length] == ord("1"))


def _picture_patterns(count: int, membership: Ints) -> Spins:
    """The first ``count`` pictures. Every module holds its own copy of the whole picture."""
    sizes = np.bincount(membership).tolist()
    nodes_by_module = np.argsort(membership, kind="stable")
    is_up = np.empty((count, len(membership)), bool)
    for pattern, drawing in enumerate(list(PICTURES.values())[:count]):
        scaled = {size: scale_picture(drawing, size) for size in set(sizes)}
        is_up[pattern, nodes_by_module] = np.concatenate([scaled[size] for size in sizes])
    return _as_spins(is_up)


def _as_spins(is_up: Array) -> Spins:
    return np.ascontiguousarray(2 * is_up.astype(np.int8) - 1, np.int8)
