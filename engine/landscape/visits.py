"""The path of binarised series through the basins of their landscape."""

import numpy as np

from engine.base.arrays import Ints, Spins
from engine.landscape.dynamics import OwnKernel, SteepestDynamics
from engine.landscape.result import Landscape, Visits
from engine.landscape.robustness import has_returned
from engine.landscape.system import System
from engine.landscape.variables import Variables
from engine.runtime.cancel import Stop, raise_if_cancelled

NOT_LISTED = -1
_MAX_TRANSITION_ROWS = 100


def trace_visits(system: System, landscape: Landscape, data: Variables, stop: Stop) -> Visits:
    """Let every sample descend, and count the stays in each basin."""
    states, state_of_sample = np.unique(data.samples, axis=0, return_inverse=True)
    kernel = descent(system)
    ends, settled = kernel.relax(states, key=0, stop=stop)
    basin_of_state = np.where(settled, _match(landscape, kernel.signs(ends), stop), NOT_LISTED)
    return count_visits(basin_of_state[state_of_sample], data.lengths, len(landscape.attractors))


def descent(system: System) -> OwnKernel:
    """Dynamics without chance, so that a state belongs to one basin."""
    if system.params.rule == "random":
        return SteepestDynamics(system.couplings, system.key, system.params.step_limit)
    return system.own_kernel


def count_visits(path: Ints, lengths: Ints, attractors: int) -> Visits:
    """The statistics of a path. Neither a stay nor a transition reaches into the next file."""
    begins_file = np.zeros(len(path), bool)
    begins_file[np.cumsum(lengths) - lengths] = True
    has_moved = np.append(False, path[1:] != path[:-1]) & ~begins_file
    is_listed = path != NOT_LISTED
    samples = np.bincount(path[is_listed], minlength=attractors)
    stays = np.bincount(path[is_listed & (has_moved | begins_file)], minlength=attractors)

    side = min(attractors, _MAX_TRANSITION_ROWS)
    arrivals = np.flatnonzero(has_moved)
    moves = np.column_stack((path[arrivals - 1], path[arrivals]))
    moves = moves[((moves >= 0) & (moves < side)).all(axis=1)]
    transitions = np.zeros((side, side), np.int64)
    np.add.at(transitions, (moves[:, 0], moves[:, 1]), 1)
    return Visits(
        path=path,
        lengths=lengths,
        occupancy=samples / len(path),
        dwell=np.where(stays > 0, samples / np.maximum(stays, 1), np.nan),
        transitions=transitions,
    )


def _match(landscape: Landscape, ends: Spins, stop: Stop) -> Ints:
    """For each end state, the first listed attractor that it counts as."""
    distinct, distinct_of_end = np.unique(ends, axis=0, return_inverse=True)
    ranks = np.full(len(distinct), NOT_LISTED)
    if landscape.attractors:
        listed = np.array([attractor.spins for attractor in landscape.attractors])
        for place, end in enumerate(distinct):
            raise_if_cancelled(stop)
            is_same = has_returned(listed, end)
            if landscape.mirrored:
                is_same |= has_returned(listed, -end)
            if is_same.any():
                ranks[place] = is_same.argmax()
    return ranks[distinct_of_end]
