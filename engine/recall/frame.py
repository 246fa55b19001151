"""A watched run at one moment. These are plain values, so a screen can use them without numba."""

from __future__ import annotations

from dataclasses import dataclass

from engine.base.arrays import Floats, Ints, Spins
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams

TICKS = 4
"""The number of ticks in a step. A watched run advances one tick at a time."""


@dataclass(frozen=True)
class Case:
    """Names one of the runs that a sweep counts, by the numbers of its network and its start."""

    params: RecallParams
    seed: int
    network: int = 0
    start: int = 0
    twin_of: RecallParams | None = None
    """Borrow the patterns, the start and the order of updates from the run with these parameters.

    Such a run is there to be compared with that one, and no sweep counts it.
    """


@dataclass(frozen=True, eq=False)
class Frame:
    """The state of a watched run, and its history."""

    case: Case
    ticks: int
    """The number of ticks since the start."""
    finished: bool
    """Whether the run has settled or used up its steps."""
    settled: bool
    scrambled: bool
    """Whether the user has disturbed the run. It is then no longer one that a sweep counts."""
    kind: Kind
    spins: Spins
    first_spins: Spins
    """The start."""
    patterns: Spins
    membership: Ints
    nearest: Ints
    """For each module, the pattern of largest |m|."""
    module_overlaps: Floats
    """The signed overlap of each module with that pattern."""
    tau_m: Ints
    """For each module, the last step so far in which a field flipped a spin."""
    times: Floats
    """The moments of the history, in steps. The last one is now."""
    overlaps: Floats
    """The overlap m_mu of the whole network, by moment and pattern."""
    nearest_history: Ints
    module_overlap_history: Floats
    """`nearest` and `module_overlaps`, by moment and module."""
    energies: Floats
    """The energy per spin at each moment."""
    adjacency: Floats
    """The density of links between blocks of nodes, which are sorted by module."""
    is_preview: bool = False
    """Whether this is a stand-in from `engine.recall.preview`, which no sweep counts."""
    twin: Frame | None = None
    """The run that this one is compared with."""

    @property
    def target(self) -> int | None:
        """The pattern that a cued start was given."""
        if self.case.params.start != "cued":
            return None
        return self.case.start % len(self.patterns)

    @property
    def all_finished(self) -> bool:
        """Whether the run is finished, and its twin too."""
        return self.finished and (self.twin is None or self.twin.finished)
