"""A watched run at one moment. These are plain values, so a screen can use them without numba."""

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
    energies: Floats
    """The energy per spin at each moment."""
    adjacency: Floats
    """The density of links between blocks of nodes, which are sorted by module."""
    is_preview: bool = False
    """Whether this is a stand-in from `engine.recall.preview`, which no sweep counts."""
