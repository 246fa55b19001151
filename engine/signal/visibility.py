"""The natural visibility graph (Lacasa and others), by divide and conquer (Lan and others)."""

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.kernels.jit import kernel
from engine.network.graph import MAX_LINKS, Links, Network, from_links
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_ROUNDING = 8 * 2.0**-52


def visible_pairs(values: Floats, stop: Stop = None) -> Links:
    """The links of `visibility_graph`, for finite values."""
    room = min(8 * len(values), MAX_LINKS)
    largest = float(np.abs(values).max())
    values = np.ldexp(values, -np.frexp(largest)[1])  # exact, and no product can overflow
    while True:
        pairs = np.empty((2, room), np.int32)
        count = _link(values, pairs[0], pairs[1], stop_byte(stop))
        raise_if_cancelled(stop)
        if count <= room:
            return Links(pairs[0, :count], pairs[1, :count])
        if room == MAX_LINKS:
            raise InputError(f"its visibility graph has more than the limit of {MAX_LINKS:,} edges")
        room = min(4 * room, MAX_LINKS)


def visibility_graph(series: ArrayLike) -> Network:
    """Two samples link if every sample between lies strictly below their line.

    Recorded values are quantised, so many lie exactly on such a line. One that is on it to
    within the rounding of the numbers blocks the view.
    """
    values = np.asarray(series, np.float64)
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all():
        raise InputError("a series must be at least two finite numbers")
    return from_links(visible_pairs(values), len(values))


@kernel
def _link(values: Floats, sources: Ints, targets: Ints, stop: bytearray) -> int:
    """No line passes a stretch's highest sample, so link that one and go on to either side.

    Returns the number of links, or one more than there is room for.
    """
    stack, depth, count = np.empty((64, 2), np.int64), 1, 0
    stack[0, 0], stack[0, 1] = 0, len(values)
    while depth and not stop[0]:
        depth -= 1
        low, high = stack[depth, 0], stack[depth, 1]
        top, height = low, values[low]
        for at in range(low + 1, high):
            if values[np.uint64(at)] > height:
                top, height = at, values[np.uint64(at)]
        for direction, length in ((-1, top - low), (1, high - 1 - top)):
            rise, run, slack = -4.0, 1.0, 0.0  # the steepest line of sight so far
            for distance in range(1, length + 1):
                other = top + direction * distance
                value = values[np.uint64(other)]
                blur = _ROUNDING * (abs(value) + abs(height))
                if (value - height - blur) * run > (rise + slack) * distance:
                    if count == len(sources):
                        return count + 1
                    sources[count], targets[count] = top, other
                    rise, run, slack, count = value - height, float(distance), blur, count + 1
        left_first = 2 * top > low + high  # the shorter side is done first, to keep the stack low
        for left in (left_first, not left_first):
            start, end = (low, top) if left else (top + 1, high)
            if end - start > 1:
                stack[depth, 0], stack[depth, 1] = start, end
                depth += 1
    return count
