"""The synthetic series that the lab shows when it has no file."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import derive

_LEVELS = 13
_LENGTH = 2**_LEVELS
_WEIGHT = 0.75


def binomial_cascade(
    levels: int, weight: float = _WEIGHT, random: np.random.Generator | None = None
) -> Floats:
    """A multifractal series of 2**levels values that add up to 1.

    At each level, every value splits into the fractions 1 − a and a of itself, where a is
    ``weight``. With ``random``, the two come in random order. The exponents are known exactly:

        H_q = (1 − log2(a^q + (1 − a)^q)) / q
    """
    values = np.ones(1)
    for _ in range(levels):
        left_fraction = np.full(len(values), 1 - weight)
        if random is not None:
            swapped = random.random(len(values)) >= 0.5
            left_fraction[swapped] = weight
        left = values * left_fraction
        right = values * (1 - left_fraction)
        values = np.column_stack((left, right)).ravel()
    return values


def example_series(example: str, seed: int) -> Floats:
    """Make the series that the parameter ``example`` names."""
    # A cascade is multiplied by its length, which gives it a mean of 1.
    if example == "binomial":
        return binomial_cascade(_LEVELS) * _LENGTH
    random = np.random.default_rng(derive(seed, "example"))
    noise = random.normal(size=_LENGTH)
    if example == "noise":
        return noise
    variance = binomial_cascade(_LEVELS, random=random) * _LENGTH
    return noise * np.sqrt(variance)
