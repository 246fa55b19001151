"""A landscape as the screen, the command and the Python API get it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.base.arrays import Floats, Ints, Spins
from engine.landscape.params import LandscapeParams

if TYPE_CHECKING:
    from engine.landscape.fit import Fit

RUGGED_ABOVE = 0.05
"""With more than this fraction of the starts in unseen basins, a census is far from complete."""

_SYMBOLS = np.frombuffer(b"-0+", np.uint8)


def state_text(spins: Spins) -> str:
    """Spins as a string of + and -, with 0 for a silent unit."""
    return _SYMBOLS[spins + 1].tobytes().decode()


def smoothing_advice(params: LandscapeParams) -> str:
    """What to try if a landscape is too rugged to exhaust."""
    if params.is_model and params.generated:
        return "Try more starts, a higher r, or fewer patterns"
    if params.is_model:
        return "Try more starts, more rewiring, or fewer patterns"
    if params.series != "none":
        return "Try more starts, fewer regions, or the modules as variables"
    if params.rule == "graded":
        return "Try more starts, or a lower β"
    return "Try more starts, or graded dynamics with a low β, which keeps only the broad basins"


@dataclass(frozen=True, eq=False, kw_only=True)
class Robustness:
    """How well an attractor survives damage.

    Attributes:
        radius: The fraction of flipped spins from which half of the runs return. It is None if
            more than half return even when every spin is flipped.
        flipped: The fractions that were tried, from 0 up.
        returned: For each of them, the fraction of runs that returned.
        healing: For each module, the fraction of runs that return after its spins are set at
            random. Only the first 64 modules are tried.
        runs: The number of runs behind each fraction.
    """

    radius: float | None
    flipped: Floats
    returned: Floats
    healing: Floats
    runs: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Attractor:
    """One attractor. Without fields it also stands for its mirror image.

    Attributes:
        spins: +1 or -1 for each node. A graded unit that is silent has 0.
        share: The fraction of starts that end in it.
        share_low: The lower end of a 95% interval for the share.
        share_high: The upper end.
        energy: Its energy, or None if the couplings are not symmetric.
        module_means: The mean of its spins, or of its activities, in each module.
        activity: For graded dynamics, the activity of each unit.
        example_start: In a census, the number of the first start that ended in these spins.
        kind: For Recall's model, "recalled", "mixed_same", "mixed_diff", "chimera" or "other".
        module_patterns: For Recall's model, the stored pattern nearest to each module. Patterns
            count from 1, and a minus sign marks an inverted one.
        module_overlaps: For Recall's model, the size of each module's overlap with that pattern.
        robustness: Measured for the leading attractors only.
    """

    spins: Spins
    share: float
    share_low: float
    share_high: float
    energy: float | None
    module_means: Floats
    activity: Floats | None = None
    example_start: int | None = None
    kind: str | None = None
    module_patterns: Ints | None = None
    module_overlaps: Floats | None = None
    robustness: Robustness | None = None

    @property
    def state(self) -> str | None:
        """The spins as a string of + and -, or None for the graded state with no activity."""
        if not self.spins.any():
            return None
        return state_text(self.spins)


@dataclass(frozen=True, eq=False, kw_only=True)
class Visits:
    """The path of the data through the basins. Each sample belongs to the basin it descends into.

    Attributes:
        path: For each sample, the index of its attractor, or -1 if that is not listed.
        lengths: The number of samples of each file. The path holds the files end to end.
        occupancy: For each attractor, the fraction of the samples in its basin.
        dwell: For each attractor, the mean number of samples that a stay lasts; NaN with none.
        transitions: How often a sample in basin i is followed by one in another basin j, within
            a file. It covers the first 100 attractors.
    """

    path: Ints
    lengths: Ints
    occupancy: Floats
    dwell: Floats
    transitions: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Resampling:
    """What is left of a fitted landscape when the series are resampled, and fitted again.

    Attributes:
        resamples: The number of fits behind the bootstrap, and behind the null.
        block: The length of the bootstrap's blocks, in samples.
        survival: For each attractor, the fraction of bootstrap fits in which it is still stable.
        strength: The root mean square of the fitted couplings.
        null_strengths: The same for each null fit, to series that were shifted in time one by one.
        null_counts: The number of attractors of each null fit.
        null_entropies: The entropy of each null fit's basins.
    """

    resamples: int
    block: int
    survival: Floats
    strength: float
    null_strengths: Floats
    null_counts: Ints
    null_entropies: Floats

    @property
    def p_value(self) -> float:
        """The probability of couplings this strong if the series were unrelated."""
        as_strong = int((self.null_strengths >= self.strength).sum())
        return (as_strong + 1) / (self.resamples + 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Landscape:
    """The attractors of a system of spins, and the size of each one's basin.

    Attributes:
        exact: Whether every state was gone through. Otherwise random starts were counted.
        dynamics: "random", "steepest" or "graded".
        starts: The number of starts, which is 2^N for an exact landscape.
        unconverged: The number of starts that never settled.
        count: The number of attractors that were found, listed or not.
        unseen: An estimate of the fraction of starts that would end in attractors not yet found.
            While it is large, ``count`` and ``entropy`` are only lower bounds.
        entropy: The Shannon entropy of the settled starts over the attractors, in bits.
        main_count: The fewest attractors that together take 90% of the settled starts.
        main_share: The fraction of all starts that they take.
        attractors: The largest ones, by falling share.
        barriers: For an exact landscape, the saddle energy between each two listed attractors,
            with their own energies on the diagonal.
        mirrored: Whether a state and its mirror image count as one, which is so without fields.
        names: The name of each node.
        membership: The module of each node, from 0.
        module_names: The name of each module.
        patterns: For Recall's model, the stored patterns.
        fit: For series, the fitted model.
        visits: For series, their path through the basins.
        resampling: For series, the bootstrap and the null.
        notes: What a reader of these numbers should know.
    """

    exact: bool
    dynamics: str
    starts: int
    unconverged: int
    count: int
    unseen: float
    entropy: float
    main_count: int
    main_share: float
    attractors: tuple[Attractor, ...]
    barriers: Floats | None
    mirrored: bool
    names: tuple[str, ...]
    membership: Ints
    module_names: tuple[str, ...]
    patterns: Spins | None = None
    fit: Fit | None = None
    visits: Visits | None = None
    resampling: Resampling | None = None
    notes: tuple[str, ...] = ()

    @property
    def nodes(self) -> int:
        """The number of spins."""
        return len(self.names)

    @property
    def rugged(self) -> bool:
        """Whether the census is far from having found every attractor."""
        return self.unseen > RUGGED_ABOVE
