"""Estimates: measured values with their standard errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.base.arrays import Array

_DECIMALS_WITHOUT_ERROR = 3
_MAX_DECIMALS = 4
_MAX_DECIMALS_OF_TINY_ERROR = 8
_UNSEEN_PROBABILITY = 0.05


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error. Either is NaN where it is undefined."""

    value: float
    error: float
    bound: float | None = field(default=None, compare=False)
    """For a fraction that came out as exactly 0 or 1, the other end of its 95% interval."""

    def __str__(self) -> str:
        if not math.isfinite(self.value):
            return "–"
        if self.bound is not None:
            return _format_bound(self.value, self.bound)
        if not math.isfinite(self.error):
            return f"{self.value:.{_DECIMALS_WITHOUT_ERROR}f}"
        decimals = _meaningful_decimals(self.error)
        if round(self.error, decimals) == 0:
            # A few repeats that happen to agree do not show that there is no error.
            return f"{self.value:.{decimals}f}"
        return f"{self.value:.{decimals}f} ± {self.error:.{decimals}f}"


def _meaningful_decimals(error: float) -> int:
    """Enough to show one digit of the error, or two if it begins with 1 or 2."""
    if error == 0:
        return _DECIMALS_WITHOUT_ERROR
    decimals = -math.floor(math.log10(error / 3))
    if round(error, _MAX_DECIMALS) == 0 and decimals <= _MAX_DECIMALS_OF_TINY_ERROR:
        return decimals  # "± 0.0000" would claim that there is no error
    return min(max(decimals, 0), _MAX_DECIMALS)


def _format_bound(value: float, bound: float) -> str:
    """Two digits of the distance from 0 or 1, rounded so that the bound still holds."""
    distance = abs(bound - value)
    decimals = 1 - math.floor(math.log10(distance))
    distance = math.ceil(distance * 10**decimals) / 10**decimals
    if value == 0:
        return f"< {distance:.{decimals}f}"
    return f"> {1 - distance:.{decimals}f}"


def fraction(value: float, error: float, *, trials: int) -> Estimate:
    """An estimate of a fraction that was counted over this many trials.

    If no trial counted, or all did, the standard error is 0, though the true fraction need not be
    0 or 1. The estimate then prints as a 95% bound: about 3 / trials from the value.
    """
    if value not in (0, 1) or error > 0 or trials < 1:
        return Estimate(value, error)
    # The largest probability at which so many trials miss with a probability of 5%.
    distance = -math.expm1(math.log(_UNSEEN_PROBABILITY) / trials)
    if value == 0:
        return Estimate(value, error, bound=distance)
    return Estimate(value, error, bound=1 - distance)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """The first of two independent estimates minus the second."""
    return Estimate(first.value - second.value, math.hypot(first.error, second.error))


def mean_of(values: Sequence[float] | Array) -> Estimate:
    """The mean of independent values, with its standard error. NaNs are left out."""
    numbers = np.asarray(values, float)
    finite = numbers[np.isfinite(numbers)]
    if len(finite) == 0:
        return Estimate(math.nan, math.nan)
    if len(finite) == 1:
        return Estimate(float(finite[0]), math.nan)
    error = finite.std(ddof=1) / math.sqrt(len(finite))
    return Estimate(float(finite.mean()), float(error))
