"""The random choices of one step. Both kernels take them from here, and so agree exactly.

The heat-bath rule sets a spin to +1 with probability 1/(1 + exp(-2h/T)). It is used here in an
equivalent form: draw a noise level, follow the field if |h| is above it, and otherwise toss a
fair coin. The level exceeds x with probability 2/(1 + exp(2x/T)). At T = 0 it is 0, so only a
zero field leads to a coin.

In this form, the starts of a batch can share the sites and the noise levels, while each has its
own coins.
"""

from typing import NamedTuple

from engine.base.arrays import Ints
from engine.kernels.jit import inline
from engine.kernels.random import Word, below, draw, log, uniform

# Each step has three random streams of its own.
_STREAMS = 3
_SITE_STREAM = 0
_COIN_STREAM = 1
_NOISE_STREAM = 2


class Dynamics(NamedTuple):
    """What decides the course of a batch of runs, besides the weights and the starts."""

    key: int
    """The key of all random choices."""
    shuffled: bool
    """Whether a step visits every site once. Otherwise it draws sites with replacement."""
    temperature: float
    """In the units of the weights."""


@inline
def choose_sites(dynamics: Dynamics, step: int, sites: Ints) -> None:
    """Fill ``sites`` with the order of visits in a step."""
    key = draw(dynamics.key, _STREAMS * step + _SITE_STREAM)
    if dynamics.shuffled:
        # The "inside-out" Fisher-Yates shuffle, which does not depend on the previous order.
        for visit in range(len(sites)):
            other = below(key, visit, visit + 1)
            sites[visit] = sites[other]
            sites[other] = visit
    else:
        for visit in range(len(sites)):
            sites[visit] = below(key, visit, len(sites))


@inline
def coin_key(dynamics: Dynamics, step: int) -> Word:
    """The key of a step's coins. Each visit has one toss in every lane."""
    return draw(dynamics.key, _STREAMS * step + _COIN_STREAM)


@inline
def noise_level(dynamics: Dynamics, step: int, visit: int) -> float:
    """The size up to which a field is ignored at this visit, so that a coin sets the spin."""
    if dynamics.temperature == 0:
        return 0.0
    key = draw(dynamics.key, _STREAMS * step + _NOISE_STREAM)
    probability = uniform(key, visit)
    # This solves probability = 2/(1 + exp(2x/T)) for x.
    return dynamics.temperature / 2 * log(2 / probability - 1)
