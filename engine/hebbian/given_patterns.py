"""The patterns that are not random: pictures, or those of a file. They need no numba."""

import numpy as np

from engine.base.arrays import Array, Ints, Spins, square_shape
from engine.base.parameters import Source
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
        scaled = {size: _scale_picture(drawing, size) for size in set(sizes)}
        is_up[pattern, nodes_by_module] = np.concatenate([scaled[size] for size in sizes])
    return _as_spins(is_up)


def _scale_picture(drawing: tuple[str, ...], spins: int) -> Array:
    """The pixels of a drawing, row by row, on the grid on which ``spins`` spins are shown."""
    pixels = np.array([list(row) for row in drawing]) == "#"
    height, width = square_shape(spins)
    rows = _nearest_pixels(drawn=pixels.shape[0], wanted=height)
    columns = _nearest_pixels(drawn=pixels.shape[1], wanted=width)
    return pixels[np.ix_(rows, columns)].ravel()[:spins]


def _nearest_pixels(drawn: int, wanted: int) -> Ints:
    """Along one axis, the drawn pixel that lies under the centre of each wanted pixel."""
    centres = np.arange(wanted) + 0.5
    return (centres * drawn / wanted).astype(int)


def _as_spins(is_up: Array) -> Spins:
    return np.ascontiguousarray(2 * is_up.astype(np.int8) - 1, np.int8)
