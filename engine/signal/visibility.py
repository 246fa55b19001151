"""The natural visibility graph (Lacasa and others), built by divide and conquer (Lan and others).

The nodes are the samples y_t of a series. Samples a < b are linked if they can see each other:

    y_c < y_a + (y_b − y_a) (c − a) / (b − a)    for every c between a and b

No line of sight passes over the highest sample of a stretch. So it is enough to link that sample
to all that it sees, and then to treat the stretches on its left and right in the same way.
"""

import numpy as np
from numpy.typing import ArrayLike

from engine.base.arguments import as_numbers
from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.kernels.jit import inline, kernel
from engine.network.graph import MAX_LINKS, Links, Network, from_links
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte
from engine.runtime.memory import reserve_memory

_ROUNDING = 8 * 2.0**-52
"""Values are taken to be uncertain by this fraction, which is a few of their last bits."""
_FIRST_LINKS_PER_SAMPLE = 8
_GROWTH_FACTOR = 4
_BYTES_PER_LINK = 8
_STACK_SIZE = 64
"""The shorter stretch is always done first, so at most log2(samples) stretches are waiting."""
_BELOW_ANY_SAMPLE = -4.0
"""The kernel's values lie between −1 and 1, so no difference of two is as low as this."""


def visibility_graph(series: ArrayLike) -> Network:
    """Turn a time series into its natural visibility graph, after Lacasa and others.

    Two samples are linked if every sample between them lies strictly below the straight line
    that joins them. Recorded values are quantised, so many lie exactly on such a line. A sample
    that is on the line to within rounding error blocks the view, so the graph does not depend
    on the units of the series.

    Args:
        series: A one-dimensional array of at least two finite numbers, evenly spaced in time.

    Returns:
        An undirected, unweighted `Network` in which node i is sample i.

    Raises:
        InputError: If the series is not such an array, or if its graph would have more than
            10 million edges.
    """
    values = as_numbers(series, "series")
    if len(values) < 2:
        raise InputError(f"series must have at least 2 values, not {len(values)}")
    return from_links(visible_pairs(values), len(values))


def visible_pairs(values: Floats, stop: Stop = None) -> Links:
    """The links of `visibility_graph`, for values that are known to be finite."""
    # Scale the values to below 1, so that no product overflows. A power of two does so exactly.
    _, exponent = np.frexp(float(np.abs(values).max()))
    values = np.ldexp(values, -exponent)

    # The number of links is not known beforehand: try again with more room until they fit.
    capacity = min(_FIRST_LINKS_PER_SAMPLE * len(values), MAX_LINKS)
    while True:
        size = _BYTES_PER_LINK * capacity
        with reserve_memory(size, f"the visibility graph of {len(values):,} samples", stop):
            sources, targets = np.empty((2, capacity), np.int32)
            count = _find_links(values, sources, targets, stop_byte(stop))
        raise_if_cancelled(stop)
        if count <= capacity:
            return Links(sources[:count], targets[:count])
        if capacity == MAX_LINKS:
            raise InputError(f"the visibility graph has more than the limit of {MAX_LINKS:,} edges")
        capacity = min(_GROWTH_FACTOR * capacity, MAX_LINKS)


# In the compiled code below, unsigned indices spare numba its check for negative ones.


@kernel
def _find_links(values: Floats, sources: Ints, targets: Ints, stop: bytearray) -> int:
    """Fill in the links and return their number, or the capacity plus 1 if they do not fit."""
    stack = np.empty((_STACK_SIZE, 2), np.int64)
    waiting = _push(stack, 0, 0, len(values))
    count = 0
    while waiting and not stop[0]:
        # 1. Take the next stretch, and find its highest sample.
        waiting -= 1
        start = stack[waiting, 0]
        end = stack[waiting, 1]
        peak = _highest(values, start, end)
        height = values[peak]

        # 2. Walk away from the peak on each side. A sample is visible if the line to it is
        # steeper than every line before it, by more than the rounding of the two.
        for direction, length in ((-1, peak - start), (1, end - 1 - peak)):
            steepest_rise = _BELOW_ANY_SAMPLE
            steepest_run = 1.0
            for distance in range(1, length + 1):
                sample = peak + direction * distance
                value = values[np.uint64(sample)]
                rise = value - height
                rounding = _ROUNDING * (abs(value) + abs(height))
                # The slopes are compared by cross-multiplying, which avoids a division.
                if (rise - rounding) * steepest_run > steepest_rise * distance:
                    if count == len(sources):
                        return count + 1
                    sources[count] = peak
                    targets[count] = sample
                    count += 1
                    steepest_rise = rise + rounding
                    steepest_run = float(distance)

        # 3. Put both sides on the stack, with the shorter one on top.
        if 2 * peak > start + end:
            waiting = _push(stack, waiting, start, peak)
            waiting = _push(stack, waiting, peak + 1, end)
        else:
            waiting = _push(stack, waiting, peak + 1, end)
            waiting = _push(stack, waiting, start, peak)
    return count


@inline
def _highest(values: Floats, start: int, end: int) -> int:
    """The first of the highest samples from ``start`` up to, but not including, ``end``."""
    peak = start
    height = values[start]
    for sample in range(start + 1, end):
        value = values[np.uint64(sample)]
        if value > height:
            peak = sample
            height = value
    return peak


@inline
def _push(stack: Ints, waiting: int, start: int, end: int) -> int:
    """Put a stretch on the stack unless it is too short for a link. Return how many now wait."""
    if end - start < 2:
        return waiting
    stack[waiting, 0] = start
    stack[waiting, 1] = end
    return waiting + 1
