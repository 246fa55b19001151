"""The theory of a fully connected Hopfield network, after Amit, Gutfreund and Sompolinsky.

It is exact for infinitely many spins. The load is the number of patterns per spin.
"""

import math
from collections.abc import Callable
from functools import cache

_BISECTIONS = 60
"""Enough halvings to reach the precision of a float."""
_NEARLY_ZERO = 1e-9


def overlap_at_temperature(temperature: float) -> float:
    """The overlap m with the recalled pattern at a load near 0: it solves m = tanh(m / T)."""
    if temperature == 0:
        return 1.0
    if temperature >= 1:
        return 0.0
    return _root(lambda m: math.tanh(m / temperature) - m, _NEARLY_ZERO, 1)


def overlap_at_load(load: float) -> float:
    """The overlap with the recalled pattern at T = 0. It drops to 0 at `critical_load`."""
    if load > critical_load():
        return 0.0
    # Of the two solutions, the one with the larger signal is stable. erf(10) is 1 in a float.
    signal = _root(lambda signal: _load_for(signal) - load, _critical_signal(), 10)
    return math.erf(signal)


def critical_load() -> float:
    """The highest load at which patterns are recalled, about 0.138."""
    return _load_for(_critical_signal())


@cache
def mixture_temperature() -> float:
    """The temperature below which a mixture of three patterns is stable, about 0.46."""

    def stability(temperature: float) -> float:
        # The eigenvalue of the free energy for one pattern growing at the cost of another.
        overlap = mixture_overlap(temperature)
        return 1 - (1 - math.tanh(overlap / temperature) ** 2) / temperature

    return _root(stability, 0.1, 0.9)


def mixture_overlap(temperature: float) -> float:
    """The overlap of a mixture of three patterns with each of them, whether it is stable or not."""

    def excess(m: float) -> float:
        return (math.tanh(3 * m / temperature) + math.tanh(m / temperature)) / 4 - m

    return _root(excess, _NEARLY_ZERO, 1)


def _load_for(signal: float) -> float:
    """The load α at which the overlap is erf(y), where y is the ``signal`` to noise ratio.

    This is the equation y (√(2α) + 2 exp(−y²) / √π) = erf(y), solved for α.
    """
    return (math.erf(signal) / signal - 2 * math.exp(-(signal**2)) / math.sqrt(math.pi)) ** 2 / 2


@cache
def _critical_signal() -> float:
    """Where `_load_for` is highest."""
    step = 1e-5
    return _root(lambda signal: _load_for(signal + step) - _load_for(signal - step), 1, 2)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function falls through zero, by bisection. scipy would delay the first frame."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if function(middle) > 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2
