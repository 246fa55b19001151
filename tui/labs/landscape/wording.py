"""Numbers, names and colours that all of Landscape's views share."""

import math

import numpy as np

from engine.base.errors import pluralize
from engine.hebbian.kinds import Kind
from engine.landscape.result import RUGGED_ABOVE, Landscape
from engine.sweeps.results import Point
from tui.figures.kinds import GREY

COLOURED_RANKS = 8
"""So many attractors have a colour of their own, which is the same in every view."""


def colour_of_rank(rank: int) -> int:
    """The colour of an attractor of a user's data, counted from 0."""
    if rank < COLOURED_RANKS:
        return rank
    return GREY


def recalled_pattern(landscape: Landscape, rank: int) -> int | None:
    """The stored pattern, from 0, that an attractor of the model recalls, if it recalls one."""
    attractor = landscape.attractors[rank]
    if landscape.patterns is None or attractor.kind != Kind.RECALLED.key:
        return None
    overlaps = (landscape.patterns * attractor.spins).mean(axis=1)
    return int(np.abs(overlaps).argmax())


def attractor_colours(landscape: Landscape, count: int) -> list[int]:
    """The colours of the first attractors. A recalled pattern has the one that Recall gives it."""
    coloured = min(len(landscape.attractors), COLOURED_RANKS)
    patterns = [recalled_pattern(landscape, rank) for rank in range(coloured)]
    spare = (colour for colour in range(COLOURED_RANKS) if colour not in patterns)
    colours = []
    for pattern in patterns:
        if pattern is None:
            colours.append(next(spare))
        else:
            colours.append(pattern)
    colours += [GREY for _ in range(coloured, count)]
    return colours[:count]


def percent(fraction: float) -> str:
    """A fraction as a percentage, which reads 0% or 100% only if it is exactly that."""
    if 0 < fraction < 0.0001:
        return "<0.01%"
    if 0 < fraction < 0.095:
        return f"{100 * fraction:.2g}%"
    if 0.995 <= fraction < 1:
        return f"{math.floor(1000 * fraction) / 10:.1f}%"
    return f"{fraction:.0%}"


def method_words(landscape: Landscape) -> str:
    """How the landscape was searched."""
    if landscape.exact:
        return f"all {landscape.starts:,} states, {landscape.dynamics} dynamics"
    return f"{pluralize(landscape.starts, 'starts')}, {landscape.dynamics} dynamics"


def count_words(point: Point, *, of_null: bool = False) -> str:
    """The mean number of attractors at a point of a sweep: "4", "about 25" or "over 4,095"."""
    count = point.estimates["null_count" if of_null else "count"]
    unseen = point.estimates["null_unseen" if of_null else "unseen"]
    if unseen.value > RUGGED_ABOVE:
        return f"over {count.value:,.0f}"
    if count.error == 0:
        return f"{count.value:,.0f}"
    return f"about {count.value:,.0f}"
