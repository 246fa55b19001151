"""A watched run at one moment. These are plain values, so a screen can use them without numba."""

from dataclasses import dataclass

from engine.base.arrays import Floats, Ints, Spins
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams

TICKS = 4
"""A watched run moves in quarters of a step."""


@dataclass(frozen=True)
class Case:
    """One of the starts that a sweep counts."""

    params: RecallParams
    seed: int
    network: int = 0
    start: int = 0


@dataclass(frozen=True, eq=False)
class Frame:
    """The state of a watched run, and its history."""

    case: Case
    ticks: int
    finished: bool
    settled: bool
    scrambled: bool
    """It was disturbed, and is no longer one of the counted runs."""
    kind: Kind
    spins: Spins
    patterns: Spins
    membership: Ints
    nearest: Ints
    """For each module, the pattern of largest |m|."""
    module_overlaps: Floats
    """The signed overlap of each module with that pattern."""
    tau_m: Ints
    times: Floats
    overlaps: Floats
    """m_mu of the whole network, by time and pattern. The last row is now."""
    energies: Floats
    """Energy per spin."""
    adjacency: Floats
    """The density of links in blocks of nodes."""
