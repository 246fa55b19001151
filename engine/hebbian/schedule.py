"""The chance in one step of the dynamics. Both kernels take it from here, and so agree exactly.

The heat-bath rule, +1 with chance 1/(1 + exp(-2h/T)), is written as: follow the field if
|h| exceeds a random level, else toss a fair coin. The level exceeds x with chance
2/(1 + exp(2x/T)), and is 0 at T = 0, where only a zero field gives a coin. The starts of a
batch share the sites and the levels; each has its own coins.
"""

from typing import NamedTuple

from engine.base.arrays import Ints
from engine.kernels.jit import inline
from engine.kernels.random import Word, below, draw, log, uniform


class Dynamics(NamedTuple):
    """What decides the course of a batch of runs, besides the weights and the start."""

    key: int
    shuffled: bool
    """Visit every site once a step, rather than sites drawn with replacement."""
    temperature: float
    """In the units of the weights."""


@inline
def choose_sites(dynamics: Dynamics, step: int, sites: Ints) -> None:
    """Fill ``sites`` with the order of visits in a step."""
    key = draw(dynamics.key, 3 * step)
    if dynamics.shuffled:
        for visit in range(len(sites)):
            other = below(key, visit, visit + 1)
            sites[visit] = sites[other]
            sites[other] = visit
    else:
        for visit in range(len(sites)):
            sites[visit] = below(key, visit, len(sites))


@inline
def coin_key(dynamics: Dynamics, step: int) -> Word:
    """The stream of a step's coins, one draw of lanes for each visit."""
    return draw(dynamics.key, 3 * step + 1)


@inline
def noise_level(dynamics: Dynamics, step: int, visit: int) -> float:
    """The size up to which a field is drowned by heat at this visit."""
    if dynamics.temperature == 0:
        return 0.0
    chance = uniform(draw(dynamics.key, 3 * step + 2), visit)
    return dynamics.temperature / 2 * log(2 / chance - 1)
