"""Synthetic series."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.seeds import derive

_LEVELS, _WEIGHT = 13, 0.75


def binomial_cascade(
    levels: int, weight: float = _WEIGHT, random: np.random.Generator | None = None
) -> Floats:
    """Each piece splits into shares a and 1 - a; with a generator, in either order."""
    values = np.ones(1)
    for _ in range(levels):
        first = np.full(len(values), 1 - weight)
        first = np.where(random.random(len(values)) < 0.5, first, weight) if random else first
        values = np.column_stack((values * first, values * (1 - first))).ravel()
    return values


def example_series(example: str, seed: int) -> Floats:
    """What is shown with no file."""
    random = np.random.default_rng(derive(seed, "example"))
    if example == "binomial":
        return binomial_cascade(_LEVELS) * 2**_LEVELS
    noise = random.normal(size=2**_LEVELS)
    if example == "noise":
        return noise
    return noise * np.sqrt(binomial_cascade(_LEVELS, random=random) * 2**_LEVELS)
