"""Single bits of 64-bit words, for compiled code.

Bit n of an array of words is bit ``n % 64`` of word ``n // 64``.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from engine.base.arrays import Words
from engine.kernels.jit import inline

WORD_BITS = 64


@intrinsic
def popcount(typing_context: Any, word: Any) -> Any:
    """``popcount(word)``: the number of bits that are set in a word."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), emit


@inline
def lowest_set_bit(mask: int) -> int:
    """The position of the lowest bit that is set. ``mask & (mask - 1)`` clears that bit."""
    bits_below = ~mask & (mask - 1)
    return popcount(np.uint64(bits_below))


@inline
def get_bit(words: Words, position: int) -> bool:
    """Whether a bit of an array of words is set."""
    word = words[np.uint64(position // WORD_BITS)]
    return bool((word >> np.uint64(position % WORD_BITS)) & np.uint64(1))


@inline
def bit_mask(position: int) -> np.uint64:
    """The mask that picks bit ``position`` of an array out of word ``position // 64``."""
    return np.uint64(1) << np.uint64(position % WORD_BITS)
