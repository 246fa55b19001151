"""The record of one unit of a sweep: one landscape, and for a user's matrix one null.

Besides sums, it holds a sketch of each leading attractor, so that these can be followed along a
sweep that was stored or computed elsewhere.
"""

from collections.abc import Sequence

FOLLOWED = 12
"""The number of leading attractors whose shares and sketches are kept."""
SKETCH_NODES = 512
"""A sketch has every node up to this many, and above that an even spread of them."""
_SPINS_PER_NUMBER = 32
"""A spin is a digit in base 3, and this many fit into a float exactly."""
SKETCH_NUMBERS = SKETCH_NODES // _SPINS_PER_NUMBER

FIELDS = {
    "landscapes": 1,
    "starts": 1,
    "exact": 1,
    "unconverged": 1,
    "count": 1,
    "entropy": 1,
    "unseen": 1,
    "shares": FOLLOWED,
    "null_count": 1,
    "null_entropy": 1,
    "null_unseen": 1,
    "null_share": 1,
    "sketches": FOLLOWED * SKETCH_NUMBERS,
}

_DIGITS = str.maketrans("0+-", "012")


def encode_sketch(state: str) -> list[int]:
    """A string of +, - and 0, of up to `SKETCH_NODES` characters, as numbers."""
    digits = state.translate(_DIGITS).ljust(SKETCH_NODES, "0")
    firsts = range(0, SKETCH_NODES, _SPINS_PER_NUMBER)
    return [int(digits[first : first + _SPINS_PER_NUMBER], 3) for first in firsts]


def decode_sketch(numbers: Sequence[float], nodes: int) -> str:
    """The inverse of `encode_sketch`."""
    symbols = []
    for number in numbers:
        for power in reversed(range(_SPINS_PER_NUMBER)):
            symbols.append("0+-"[int(number) // 3**power % 3])
    return "".join(symbols[:nodes])
