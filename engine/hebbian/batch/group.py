"""The runs that advance together, because they fit into one `Lanes` value.

With AVX-512 a batch is one such group. On other CPUs it is two, which run one after the other.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints, Words
from engine.kernels.bits import WORD_BITS, bit_mask
from engine.kernels.jit import inline
from engine.kernels.lanes import WIDTH, WORDS, Lanes, load, store


class Group(NamedTuple):
    """The changing state of a group. Lane i holds run ``first_run + i`` of the batch."""

    first_run: int
    runs: int
    state: Words
    """A row of spins for each site, and a last row of zeros for the empty seats of `votes`."""
    before: Words
    """The state before the current step."""
    running: Words
    """A single row: the lanes that are not known to have settled."""
    flipped: Words
    """A row for each module: the lanes in which a field has flipped a spin during this step."""
    last_flip: Ints
    """tau_m so far, by module and by run of the whole batch."""
    leads: Ints
    """Room for the leads of this step: the sites that `step.find_settled` tests first."""


@inline
def load_starts(group: Group, starts: Words) -> None:
    """Copy the group's share of the batch's starts into its state, and mark them as running."""
    first_word = group.first_run // WORD_BITS
    for site in range(len(starts)):
        store(group.state, site * WIDTH, load(starts, site * WORDS + first_word))
    for word in range(WIDTH):
        group.running[word] = 0
    for lane in range(group.runs):
        group.running[lane // WORD_BITS] |= bit_mask(lane)


@inline
def remember_state(group: Group) -> None:
    """Copy the state, so that `take_back_step` can return to it."""
    for row in range(0, len(group.state) * WIDTH, WIDTH):
        store(group.before, row, load(group.state, row))


@inline
def take_back_step(group: Group, lanes: Lanes) -> None:
    """Undo the current step in some lanes, and stop them."""
    for row in range(0, len(group.state) * WIDTH, WIDTH):
        kept = load(group.state, row) & ~lanes
        restored = load(group.before, row) & lanes
        store(group.state, row, kept | restored)
    for row in range(0, len(group.flipped) * WIDTH, WIDTH):
        store(group.flipped, row, load(group.flipped, row) & ~lanes)
    store(group.running, 0, load(group.running, 0) & ~lanes)


@inline
def record_flips(group: Group, step: int) -> None:
    """Move the marks in ``flipped`` into ``last_flip``, at the end of a step."""
    last_flip = group.last_flip
    for module in range(len(group.flipped)):
        for word in range(WIDTH):
            marks = group.flipped[module, word]
            if not marks:
                continue
            group.flipped[module, word] = 0
            first_lane = word * WORD_BITS
            for bit in range(min(WORD_BITS, group.runs - first_lane)):
                run = np.uint64(group.first_run + first_lane + bit)
                has_flipped = (marks >> np.uint64(bit)) & np.uint64(1)
                # Writing in either case lets LLVM handle many runs in one instruction.
                last_flip[module, run] = step if has_flipped else last_flip[module, run]
