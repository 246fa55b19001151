"""Measures the overlaps of final states, and decides which `Kind` of attractor each is.

The overlap of a state s with a pattern xi is m = sum_i xi_i s_i / N. Its numerator, the number
of spins that agree minus the number that differ, is called the *agreement* here.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Words
from engine.hebbian.kinds import Kind
from engine.hebbian.limits import MAX_PATTERNS
from engine.hebbian.packing import Packing
from engine.kernels.bits import popcount
from engine.kernels.jit import inline, kernel

_COUNT_DIGITS = MAX_PATTERNS.bit_length()
_SMALLEST_MIXTURE = 3


class Endings(NamedTuple):
    """How each of several runs ended."""

    kind: Array
    """The `Kind` of each run."""
    overlaps: Floats
    """The overlap m_mu of the whole network, by run and pattern."""
    module_best: Floats
    """The largest |m_mu| of each module, by module and run."""


class _FinalStates(NamedTuple):
    """The states to classify."""

    samples: Words
    """By sample, run and word."""
    spins: int
    """The number of spins in all samples of one run."""
    threshold: float


class _Scratch(NamedTuple):
    """Working space, which is used again for each run."""

    agreements: Ints
    """The run's agreement with each pattern."""
    in_mixture: Ints
    """1 for each pattern that is part of the mixture so far."""
    up_counts: Words
    """For each site, how many of those patterns are up: a packed row for each binary digit."""
    row: Words
    """One packed row. It holds carries while counting, and then the mixture."""


@kernel
def classify(
    packing: Packing, patterns: Words, samples: Words, threshold: float, stop: bytearray
) -> Endings:
    """Classify runs from their last states.

    ``patterns`` and ``samples`` are packed, and ``samples`` is indexed by sample, run and word.
    A run's overlaps are the means over its samples.
    """
    _, bounds, sizes, used = packing
    runs = samples.shape[1]
    kinds = np.empty(runs, np.int8)
    overlaps = np.empty((runs, len(patterns)))
    module_best = np.empty((len(sizes), runs))
    agreements = np.empty(len(patterns), np.int64)
    scratch = _Scratch(
        agreements=agreements,
        in_mixture=np.empty(len(patterns), np.int64),
        up_counts=np.empty((_COUNT_DIGITS, len(used)), np.uint64),
        row=np.empty(len(used), np.uint64),
    )
    spins = 0
    for size in sizes:
        spins += len(samples) * size
    states = _FinalStates(samples, spins, threshold)

    for run in range(runs):
        if stop[0]:
            break

        # 1. The overlaps of each module. Their agreements add up to those of the network.
        agreements[:] = 0
        every_module_recalls = True
        for module in range(len(sizes)):
            module_spins = len(samples) * sizes[module]
            words = (bounds[module], bounds[module + 1])
            best = _add_agreements(samples, run, patterns, words, module_spins, agreements)
            module_best[module, run] = best / module_spins
            if module_best[module, run] <= threshold:
                every_module_recalls = False

        # 2. The overlaps of the whole network.
        kind = Kind.OTHER
        for pattern in range(len(patterns)):
            overlaps[run, pattern] = agreements[pattern] / spins
            if abs(overlaps[run, pattern]) > threshold:
                kind = Kind.RECALLED

        # 3. The first kind that matches wins.
        if kind == Kind.OTHER:
            kind = _match_mixture(states, run, patterns, used, scratch)
        if kind == Kind.OTHER and every_module_recalls:
            kind = Kind.CHIMERA
        kinds[run] = kind
    return Endings(kinds, overlaps, module_best)


@inline
def _count_differing(samples: Words, run: int, reference: Words, words: tuple[int, int]) -> int:
    """How many spins of a run's samples differ from a packed row, within a range of words."""
    first_word, end_word = words
    differing = 0
    for sample in range(len(samples)):
        # An unsigned index spares numba its test for negative ones.
        word = np.uint64(first_word)
        while word < np.uint64(end_word):
            differing += popcount(samples[sample, run, word] ^ reference[word])
            word += np.uint64(1)
    return differing


@inline
def _add_agreements(
    samples: Words, run: int, patterns: Words, words: tuple[int, int], spins: int, totals: Ints
) -> int:
    """Add a module's agreement with each pattern to ``totals``. Returns the largest in size."""
    best = 0
    for pattern in range(len(patterns)):
        agreement = spins - 2 * _count_differing(samples, run, patterns[pattern], words)
        totals[pattern] += agreement
        best = max(best, abs(agreement))
    return best


@inline
def _match_mixture(
    states: _FinalStates, run: int, patterns: Words, used: Words, scratch: _Scratch
) -> Kind:
    """Compare a run with the majority of its 3, 5, 7... strongest patterns.

    Each pattern enters with the sign of its overlap. Returns `Kind.OTHER` if no mixture is close.
    """
    agreements, in_mixture, up_counts, row = scratch
    words = len(used)
    for pattern in range(len(patterns)):
        in_mixture[pattern] = 0
    largest_mixture = len(patterns)
    if largest_mixture % 2 == 0:
        largest_mixture -= 1
    inverted_patterns = 0
    digits = 0

    for size in range(1, largest_mixture + 1):
        # 1. Take the strongest pattern that is left, inverted if its overlap is negative.
        pattern = _strongest_unused(agreements, in_mixture)
        in_mixture[pattern] = 1
        is_inverted = agreements[pattern] < 0
        inverted_patterns += is_inverted
        for word in range(words):
            row[word] = patterns[pattern, word]
            if is_inverted:
                row[word] ^= used[word]

        # 2. Add it to the counts by binary addition, with ``row`` as the carry.
        if size == 1 << digits:  # the counts need one more digit
            for word in range(words):
                up_counts[digits, word] = 0
            digits += 1
        for digit in range(digits):
            for word in range(words):
                before = up_counts[digit, word]
                up_counts[digit, word] = before ^ row[word]
                row[word] &= before
        if size < _SMALLEST_MIXTURE or size % 2 == 0:
            continue

        # 3. The mixture is up where the count is above half its size. Compare the two from the
        # lowest digit up. ``row`` starts as all zeros, since the addition left no carry.
        half = size // 2
        for digit in range(digits):
            half_has_digit = (half >> digit) & 1
            for word in range(words):
                if half_has_digit:
                    row[word] &= up_counts[digit, word]
                else:
                    row[word] |= up_counts[digit, word]

        # 4. Is the run close to the mixture?
        differing = _count_differing(states.samples, run, row, (0, words))
        if (states.spins - 2 * differing) / states.spins > states.threshold:
            if inverted_patterns == 0 or inverted_patterns == size:
                return Kind.MIXED_SAME
            return Kind.MIXED_DIFF
    return Kind.OTHER


@inline
def _strongest_unused(agreements: Ints, in_mixture: Ints) -> int:
    """The pattern of largest |m| that is not yet in the mixture. The first wins a tie."""
    strongest = 0
    largest = -1
    for pattern in range(len(agreements)):
        if not in_mixture[pattern] and abs(agreements[pattern]) > largest:
            strongest = pattern
            largest = abs(agreements[pattern])
    return strongest
