"""The basins of a landscape, as a census or the exact method finds them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins

MAIN_FRACTION = 0.9
"""The main attractors are the fewest that together take this fraction of the starts."""
ROUNDING = 1e-12
"""A relative difference that only rounding has made."""


class Totals(NamedTuple):
    """What is known of all attractors together, listed or not."""

    attractors: int
    entropy: float
    """In bits."""
    main_count: int
    main_share: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Basins:
    """Totals over all attractors, and arrays with an entry for each of the largest ones."""

    exact: bool
    starts: int
    unconverged: int
    unseen: float
    totals: Totals
    spins: Spins
    shares: Floats
    lows: Floats
    highs: Floats
    example_starts: Ints | None = None
    """For a census, the first start that ended in exactly these spins."""
    barriers: Floats | None = None
    notes: tuple[str, ...] = ()


def summarise_sizes(sizes: Array, starts: int) -> Totals:
    """The totals, given how many of the starts each attractor takes."""
    if not len(sizes):
        return Totals(attractors=0, entropy=0.0, main_count=0, main_share=0.0)
    falling = np.sort(sizes)[::-1]
    cumulative = np.cumsum(falling)
    settled = cumulative[-1]
    fractions = falling / settled
    main_count = int(np.searchsorted(cumulative, MAIN_FRACTION * settled * (1 - ROUNDING))) + 1
    return Totals(
        attractors=len(sizes),
        # Rounding hides the last bits of the logarithm, which differ between CPUs.
        entropy=round(float(-(fractions * np.log2(fractions)).sum()), 10) + 0.0,
        main_count=main_count,
        # Exact sizes are sums of probabilities, and add up to all starts only to rounding.
        main_share=round(float(cumulative[main_count - 1] / starts), 12),
    )
