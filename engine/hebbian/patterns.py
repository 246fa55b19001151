"""The patterns that a network stores."""

import numpy as np

from engine.base.arrays import Ints, Spins, square_shape
from engine.base.parameters import Source
from engine.hebbian.params import RecallParams, pattern_shape
from engine.hebbian.pictures import PICTURES
from engine.kernels.jit import kernel
from engine.kernels.random import draw


def make_patterns(params: RecallParams, membership: Ints, key: int) -> Spins:
    """One row of +1 and -1 for each pattern."""
    count, chosen = params.patterns, params.pattern_set
    if isinstance(chosen, Source):
        digits = np.frombuffer(chosen.content.encode(), np.uint8)
        up = digits.reshape(pattern_shape(chosen)[0], -1)[:count, :-1] == ord("1")
    elif chosen == "pictures":
        sizes = np.bincount(membership).tolist()
        up = np.empty((count, len(membership)), bool)
        for row, drawing in zip(up, PICTURES.values(), strict=False):
            icons = {size: _icon(drawing, size) for size in set(sizes)}
            row[np.argsort(membership, kind="stable")] = np.concatenate([icons[s] for s in sizes])
    else:
        return _random_patterns(count, len(membership), key)
    return np.ascontiguousarray(2 * up.astype(np.int8) - 1, np.int8)


@kernel
def _random_patterns(count: int, nodes: int, key: int) -> Spins:
    patterns = np.empty((count, nodes), np.int8)
    for pattern in range(count):
        stream = draw(key, pattern)
        for node in range(nodes):
            patterns[pattern, node] = 1 if draw(stream, node) >> np.uint64(63) else -1
    return patterns


def _icon(drawing: tuple[str, ...], spins: int) -> Spins:
    pixels = np.array([[mark == "#" for mark in row] for row in drawing], np.int8)
    rows, columns = (
        ((np.arange(wanted) + 0.5) * drawn / wanted).astype(int)
        for wanted, drawn in zip(square_shape(spins), pixels.shape, strict=True)
    )
    return pixels[np.ix_(rows, columns)].ravel()[:spins]
