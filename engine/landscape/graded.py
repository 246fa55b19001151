"""The kernel of the graded dynamics: a ← tanh(β (J a + h)), for all units at once.

Runs advance side by side in slots, so that the inner loops go over slots and become vector
instructions. When a run ends, its slot takes the next start. No run depends on the others.
"""

import numpy as np

from engine.base.arrays import Array, Floats
from engine.hebbian.weights import WeightedRows
from engine.kernels.jit import inline, kernel
from engine.kernels.random import draw, uniform

SILENT_BELOW = 1e-6
"""A unit whose activity is smaller than this is silent. Its sign is only a leftover error."""

_AT_REST_BELOW = 1e-9
_CYCLING_ABOVE = 1e-4
"""A dying oscillation also nearly repeats after two updates, but by then it is far smaller."""
_SLOTS = 32
_EMPTY = -1
_SATURATION = 20.0
"""From here on, tanh is 1 to the last bit."""
_HALVINGS = 8
_TAYLOR_TERMS = 10


@kernel
def random_activities(runs: int, nodes: int, key: int) -> Floats:
    """A row of uniform numbers from -1 to 1 for each run."""
    activities = np.empty((runs, nodes))
    for run in range(runs):
        stream = draw(key, run)
        for node in range(nodes):
            activities[run, node] = 2 * uniform(stream, node) - 1
    return activities


@kernel
def relax_graded(
    inputs: WeightedRows,
    fields: Floats,
    beta: float,
    max_updates: int,
    states: Floats,
    stop: bytearray,
) -> Array:
    """Update each row of ``states`` in place until nothing moves. Returns which runs settled."""
    runs, nodes = states.shape
    settled = np.zeros(runs, np.bool_)
    previous = np.zeros((nodes, _SLOTS))
    current = np.zeros((nodes, _SLOTS))
    drive = np.empty(_SLOTS)
    moved = np.empty(_SLOTS)
    moved_in_two = np.empty(_SLOTS)
    run_in_slot = np.full(_SLOTS, _EMPTY)
    updates = np.zeros(_SLOTS, np.int64)
    started = 0
    ended = 0
    while ended < runs and not stop[0]:
        # 1. Give the empty slots new starts.
        for slot in range(_SLOTS):
            moved[slot] = 0.0
            moved_in_two[slot] = 0.0
            if run_in_slot[slot] == _EMPTY and started < runs:
                for node in range(nodes):
                    current[node, slot] = states[started, node]
                run_in_slot[slot] = started
                updates[slot] = 0
                started += 1

        # 2. Update every unit. The new activities take the place of the oldest ones.
        for node in range(nodes):
            _sum_inputs(inputs, current, node, drive)
            field = fields[node]
            for slot in range(len(drive)):
                drive[slot] = _tanh(beta * (drive[slot] + field))
            for slot in range(len(drive)):
                activity = drive[slot]
                moved[slot] = max(moved[slot], abs(activity - current[node, slot]))
                moved_in_two[slot] = max(moved_in_two[slot], abs(activity - previous[node, slot]))
                previous[node, slot] = activity
        newest = previous
        previous = current
        current = newest

        # 3. Take out the runs that rest, that swing between two states, or that took too long.
        for slot in range(_SLOTS):
            run = run_in_slot[slot]
            if run == _EMPTY:
                continue
            updates[slot] += 1
            settled[run] = moved[slot] < _AT_REST_BELOW
            repeats = updates[slot] > 1 and moved_in_two[slot] < _AT_REST_BELOW
            is_cycling = repeats and moved[slot] > _CYCLING_ABOVE
            if settled[run] or is_cycling or updates[slot] >= max_updates:
                for node in range(nodes):
                    states[run, node] = current[node, slot]
                    # Left to decay, it would reach subnormal numbers, which are very slow.
                    current[node, slot] = 0.0
                run_in_slot[slot] = _EMPTY
                ended += 1
    return settled


@inline
def _sum_inputs(inputs: WeightedRows, activities: Floats, node: int, drive: Floats) -> None:
    """Set ``drive`` to one node's sum of J a, in every slot."""
    indptr, sources, values = inputs
    for slot in range(len(drive)):
        drive[slot] = 0.0
    entry = indptr[node]
    # Four inputs at a time, so that the sums are read and written a quarter as often.
    while entry + 4 <= indptr[node + 1]:
        first = activities[np.uint32(sources[entry])]
        second = activities[np.uint32(sources[entry + 1])]
        third = activities[np.uint32(sources[entry + 2])]
        fourth = activities[np.uint32(sources[entry + 3])]
        weights = (values[entry], values[entry + 1], values[entry + 2], values[entry + 3])
        for slot in range(len(drive)):
            first_pair = weights[0] * first[slot] + weights[1] * second[slot]
            second_pair = weights[2] * third[slot] + weights[3] * fourth[slot]
            drive[slot] += first_pair + second_pair
        entry += 4
    for last_entry in range(entry, indptr[node + 1]):
        source = activities[np.uint32(sources[last_entry])]
        weight = values[last_entry]
        for slot in range(len(drive)):
            drive[slot] += weight * source[slot]


@inline
def _tanh(x: float) -> float:
    """The hyperbolic tangent to 1e-13. The C library's differs between CPUs, and is slower."""
    # exp(-2|x|) is a high power of the exponential of a small number, whose series is short.
    small = -2 * min(abs(x), _SATURATION) * 0.5**_HALVINGS
    decay = 1.0
    for term in range(_TAYLOR_TERMS, 0, -1):
        decay = 1.0 + decay * small * (1.0 / term)
    for _ in range(_HALVINGS):
        decay *= decay
    return float(np.copysign((1.0 - decay) / (1.0 + decay), x))
