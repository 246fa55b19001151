"""Random numbers without a state: draw number n of a stream depends only on its key and on n.

Any draw can therefore be repeated without those before it, which lets the plain kernel replay
one start of a batch. The generator is SplitMix64. Only integer arithmetic and the four basic
floating-point operations are used, so every CPU gives the same bits.
"""

from typing import Any

import numpy as np

from engine.kernels.bits import WORD_BITS, bit_mask
from engine.kernels.jit import inline
from engine.kernels.lanes import WORDS, Lanes, broadcast, word_numbers

Word = Any
"""In annotations: an unsigned 64-bit integer inside compiled code."""

# The constants of SplitMix64.
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)

_MANTISSA_BITS = 52
_ONE_BITS = int(np.float64(1).view(np.int64))
_SQRT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))
_LOG_2 = 0.6931471805599453


@inline
def _scramble(z: Any) -> Any:
    """The output function of SplitMix64, for one word or for each word of a `Lanes` value."""
    z = (z ^ (z >> np.uint64(30))) * _FIRST_MULTIPLIER
    z = (z ^ (z >> np.uint64(27))) * _SECOND_MULTIPLIER
    return z ^ (z >> np.uint64(31))


@inline
def draw(key: Word, n: int) -> Word:
    """Draw number ``n`` of a stream: 64 random bits. They can be the key of another stream."""
    return _scramble(np.uint64(key) + np.uint64(n + 1) * _INCREMENT)


@inline
def draw_lanes(key: Word, n: int, first_word: int) -> Lanes:
    """Toss number ``n`` of a fair coin in each lane of a group.

    The 512 coins of a batch are draws 8n to 8n + 7. The group's begin at ``first_word`` of these.
    """
    positions = word_numbers() + broadcast(n * WORDS + first_word + 1)
    return _scramble(positions * _INCREMENT + np.uint64(key))


@inline
def coin(key: Word, n: int, lane: int) -> bool:
    """The coin that `draw_lanes` gives to one lane of the batch."""
    word = draw(key, n * WORDS + lane // WORD_BITS)
    return bool(word & bit_mask(lane))


@inline
def uniform(key: Word, n: int) -> float:
    """Draw number ``n`` as a number strictly between 0 and 1."""
    top_bits = np.int64(draw(key, n) >> np.uint64(WORD_BITS - _MANTISSA_BITS))
    # With the exponent of 1.0, these bits are a number from 1 to 2. A CPU without AVX-512 can
    # make several of those at once, which it cannot do by converting an integer.
    from_one_to_two: Any = np.int64(top_bits | _ONE_BITS).view(np.float64)
    # Half a last digit keeps the result away from 0, so that its logarithm is finite.
    return float(from_one_to_two - 1.0 + 2.0**-53)


@inline
def below(key: Word, n: int, limit: int) -> int:
    """Draw number ``n`` as an integer from 0 to ``limit - 1``, which must fit 31 bits."""
    return int(np.int64(np.int32(uniform(key, n) * limit)))


@inline
def log(x: float) -> float:
    """The natural logarithm of a positive normal number, with a relative error below 1e-13.

    The C library's logarithm will not do: it picks its routine by CPU, and the routines differ
    in the last bit.
    """
    # Write x as mantissa * 2**exponent, with the mantissa between sqrt(1/2) and sqrt(2).
    bits: Any = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    mantissa: Any = np.int64(bits - (exponent << _MANTISSA_BITS)).view(np.float64)

    # log(mantissa) = 2 (s + s^3/3 + s^5/5 + ...), which converges fast since |s| < 0.18.
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    tail = 1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15)))
    series = 1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * tail)))
    return float(2.0 * s * series + np.int32(exponent) * _LOG_2)
