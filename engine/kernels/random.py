"""Counter-based random numbers: draw number n of a stream is a function of the key and n.

Any draw can be made again without those before it, which lets the plain kernel replay one
start of a batch. The generator is SplitMix64. Only integer arithmetic and the four basic
floating-point operations are used, so every CPU gives the same bits.
"""

from typing import Any

import numpy as np

from engine.kernels.jit import inline
from engine.kernels.lanes import WORDS, Lanes, spread, word_numbers

Word = Any
"""In annotations: an unsigned 64-bit integer inside compiled code."""

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))


@inline
def _mix(z: Any) -> Any:
    z = (z ^ (z >> np.uint64(30))) * _FIRST
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return z ^ (z >> np.uint64(31))


@inline
def draw(key: Word, n: int) -> Word:
    """64 random bits. They also serve as the key of a sub-stream."""
    return _mix(np.uint64(key) + np.uint64(n + 1) * _GAMMA)


@inline
def draw_lanes(key: Word, n: int, first: int) -> Lanes:
    """Of draws 8n to 8n + 7, those from number ``first`` on: a fair coin for each lane."""
    return _mix((word_numbers() + spread(n * WORDS + first + 1)) * _GAMMA + np.uint64(key))


@inline
def coin(key: Word, n: int, lane: int) -> bool:
    """One lane of `draw_lanes`."""
    return bool((draw(key, n * WORDS + lane // 64) >> np.uint64(lane % 64)) & np.uint64(1))


@inline
def uniform(key: Word, n: int) -> float:
    """A number strictly between 0 and 1."""
    return (float(np.int64(draw(key, n) >> np.uint64(12))) + 0.5) * 2.0**-52


@inline
def below(key: Word, n: int, limit: int) -> int:
    """A whole number from 0 to ``limit - 1``."""
    return int(uniform(key, n) * limit)


@inline
def log(x: float) -> float:
    """The natural logarithm of a positive normal number, to a relative error below 1e-13.

    The C library picks its routine by CPU, and the routines differ in the last bit.
    """
    bits: Any = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    mantissa: Any = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    tail = 1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15)))
    series = 1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * tail)))
    return float(2.0 * s * series + exponent * 0.6931471805599453)
