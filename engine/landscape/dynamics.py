"""The ways in which a start can relax, behind one interface.

Starts come in numbered batches, and a batch depends only on its number. So any thread may run
it, and any start can be played again.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from engine.base.arrays import Array, Spins, Words
from engine.base.seeds import derive
from engine.hebbian.instance import Instance
from engine.hebbian.packing import Packing
from engine.kernels.lanes import LANES
from engine.landscape.couplings import Couplings
from engine.landscape.flips import (
    Schedule,
    aligned_zeros,
    as_rows,
    make_weights,
    random_spins,
    relax_randomly,
    relax_steeply,
    round_weights,
)
from engine.landscape.graded import SILENT_BELOW, random_activities, relax_graded
from engine.landscape.layout import Layout, make_layout, pack_bits, unpack
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_MAX_BATCH_SPINS = 2**23
_GRADED_BATCH = 256
_MIN_SHARED_BATCHES = 16
"""Starts that share their order of visits need this many batches for a usable interval."""
_MAX_FRAMES = 60
_FRAME_GROWTH = 1.1
"""Frames are spaced ever more widely, since most happens at the beginning of a run."""


class Dynamics(ABC):
    """Relaxes the starts of one system of spins."""

    layout: Layout
    batch_size: int
    independent = True
    """Whether the starts of a batch share no random choice."""
    time_unit = "step"

    @abstractmethod
    def relax(self, states: Array, key: int, stop: Stop = None) -> tuple[Array, Array]:
        """Relax up to 512 rows. Returns their end states, and which of them have settled."""

    @abstractmethod
    def run_batch(self, number: int, runs: int, stop: Stop = None) -> tuple[Words, Array]:
        """The packed end states of a batch's first starts, and which of them have settled."""

    @abstractmethod
    def replay(self, start: int, stop: Stop = None) -> Iterator[tuple[float, Array]]:
        """The time and the state of a counted start, at some moments up to its end."""

    def signs(self, states: Array) -> Spins:
        """States as +1 and -1, with 0 for a silent unit."""
        return states


class OwnKernel(Dynamics):
    """The dynamics that work on any couplings, start by start."""

    updates_per_time = 1
    first_gap = 1
    """The number of updates before the second frame of a replay."""

    def __init__(self, couplings: Couplings, key: int, limit: int, *, graded: bool = False) -> None:
        """``limit`` is the most updates that a run gets."""
        self.nodes = couplings.nodes
        self.layout = make_layout(np.arange(self.nodes), graded=graded, mirrored=couplings.mirrored)
        largest = _GRADED_BATCH if graded else LANES
        self.batch_size = max(1, min(largest, _MAX_BATCH_SPINS // self.nodes))
        self._key = key
        self._limit = limit

    @abstractmethod
    def _advance(self, states: Array, key: int, first_run: int, limit: int, stop: Stop) -> Array:
        """Make up to ``limit`` updates of each row, in place. Returns which rows have settled."""

    def starts(self, number: int, runs: int) -> Array:
        """The first starts of a batch."""
        return random_spins(runs, self.nodes, derive(self._key, "starts", number))

    def relax(self, states: Array, key: int, stop: Stop = None) -> tuple[Array, Array]:
        ends = np.array(states, np.float64 if self.layout.graded else np.int8, order="C")
        settled = self._advance(ends, key, 0, self._limit, stop)
        raise_if_cancelled(stop)
        return ends, settled

    def run_batch(self, number: int, runs: int, stop: Stop = None) -> tuple[Words, Array]:
        ends, settled = self.relax(self.starts(number, runs), self._batch_key(number), stop)
        signs = self.signs(ends)
        if self.layout.graded:
            return np.hstack((pack_bits(signs > 0), pack_bits(signs < 0))), settled
        return pack_bits(signs > 0), settled

    def start_state(self, start: int) -> Array:
        """A counted start, as a table of one row."""
        number, run = divmod(start, self.batch_size)
        return self.starts(number, run + 1)[run:]

    def replay(self, start: int, stop: Stop = None) -> Iterator[tuple[float, Array]]:
        number, run = divmod(start, self.batch_size)
        return self.replay_from(self.start_state(start)[0], self._batch_key(number), run, stop)

    def replay_from(
        self, first_state: Array, key: int, run: int, stop: Stop = None
    ) -> Iterator[tuple[float, Array]]:
        """Like `replay`, for row number ``run`` of a call of `relax`."""
        # The kernels cannot pause, so each frame is a new run that is cut off later.
        for updates in _frame_times(self.first_gap, self._limit):
            states = first_state[None].copy()
            has_settled = updates > 0 and self._advance(states, key, run, updates, stop)[0]
            raise_if_cancelled(stop)
            yield updates / self.updates_per_time, states[0]
            if has_settled:
                return

    def _batch_key(self, number: int) -> int:
        return derive(self._key, "dynamics", number)


class RandomDynamics(OwnKernel):
    """Recall's dynamics at zero temperature. Every start has its own order of visits."""

    def __init__(self, couplings: Couplings, key: int, steps: int, *, shuffled: bool) -> None:
        super().__init__(couplings, key, limit=steps * couplings.nodes)
        self.updates_per_time = self.nodes
        self.first_gap = max(1, self.nodes // 8)
        self._weights = make_weights(couplings)
        self._rounded = round_weights(self._weights, couplings.largest_fields)
        self._shuffled = shuffled

    def _advance(self, states: Array, key: int, first_run: int, limit: int, stop: Stop) -> Array:
        schedule = Schedule(key, first_run, self._shuffled, max_visits=limit)
        local = aligned_zeros(len(self._rounded.all_down))
        return relax_randomly(
            self._weights, self._rounded, schedule, states, local, stop_byte(stop)
        )


class SteepestDynamics(OwnKernel):
    """Always flips the spin that lowers the energy most."""

    time_unit = "flip"

    def __init__(self, couplings: Couplings, key: int, steps: int) -> None:
        super().__init__(couplings, key, limit=steps * couplings.nodes)
        self.first_gap = max(1, self.nodes // 128)
        self._weights = make_weights(couplings)

    def _advance(self, states: Array, key: int, first_run: int, limit: int, stop: Stop) -> Array:
        return relax_steeply(self._weights, limit, states, stop_byte(stop))


class GradedDynamics(OwnKernel):
    """Activities from -1 to 1, all updated at once."""

    def __init__(self, couplings: Couplings, key: int, steps: int, *, beta: float) -> None:
        super().__init__(couplings, key, limit=steps, graded=True)
        self._inputs = as_rows(couplings.matrix)
        self._fields = np.array(couplings.fields, np.float64)
        self._beta = beta

    def starts(self, number: int, runs: int) -> Array:
        return random_activities(runs, self.nodes, derive(self._key, "starts", number))

    def signs(self, states: Array) -> Spins:
        return (states > SILENT_BELOW).astype(np.int8) - (states < -SILENT_BELOW)

    def _advance(self, states: Array, key: int, first_run: int, limit: int, stop: Stop) -> Array:
        return relax_graded(self._inputs, self._fields, self._beta, limit, states, stop_byte(stop))


class BatchDynamics(Dynamics):
    """Recall's batch kernel, with the very starts that Recall counts on the same network."""

    independent = False

    def __init__(self, instance: Instance, starts: int) -> None:
        self.layout = make_layout(_bit_positions(instance.packing), graded=False, mirrored=True)
        self.batch_size = min(LANES, -(-starts // _MIN_SHARED_BATCHES))
        self._instance = instance

    def relax(self, states: Array, key: int, stop: Stop = None) -> tuple[Array, Array]:
        lanes = np.zeros((states.shape[1], LANES), bool)
        lanes[:, : len(states)] = (states > 0).T
        result = self._instance.relax_batch(key, len(states), stop, starts=pack_bits(lanes))
        raise_if_cancelled(stop)
        return unpack(self.layout, result.samples[0]), result.unsettled == 0

    def run_batch(self, number: int, runs: int, stop: Stop = None) -> tuple[Words, Array]:
        result = self._instance.relax_batch(number, runs, stop)
        raise_if_cancelled(stop)
        return result.samples[0], result.unsettled == 0

    def replay(self, start: int, stop: Stop = None) -> Iterator[tuple[float, Array]]:
        number, lane = divmod(start, self.batch_size)
        run = self._instance.run(number * LANES + lane)
        nodes = len(run.spins)
        for visits in _frame_times(max(1, nodes // 8), self._instance.params.max_steps * nodes):
            raise_if_cancelled(stop)
            run.advance(visits - run.visits)
            yield run.visits / nodes, run.spins.copy()
            if run.settled:
                return


def _bit_positions(packing: Packing) -> Array:
    """The bit of each node. Unused bits have the highest node number, and so are sorted last."""
    return np.argsort(packing.nodes, kind="stable")[: packing.sizes.sum()]


def _frame_times(first_gap: int, limit: int) -> Iterator[int]:
    """The numbers of updates after which a replay shows the state, from 0 up to the limit."""
    updates = 0
    for frame in range(_MAX_FRAMES):
        if updates >= limit:
            break
        yield updates
        updates += int(first_gap * _FRAME_GROWTH**frame)
    yield limit
