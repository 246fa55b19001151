"""Estimates: measured values with their standard errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array

_DECIMALS_WITHOUT_ERROR = 3
_MAX_DECIMALS = 4


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error. Either is NaN where it is undefined."""

    value: float
    error: float

    def __str__(self) -> str:
        if not math.isfinite(self.value):
            return "–"
        if not math.isfinite(self.error):
            return f"{self.value:.{_DECIMALS_WITHOUT_ERROR}f}"
        decimals = _meaningful_decimals(self.error)
        return f"{self.value:.{decimals}f} ± {self.error:.{decimals}f}"


def _meaningful_decimals(error: float) -> int:
    """Enough to show one digit of the error, or two if it begins with 1 or 2."""
    if error == 0:
        return _DECIMALS_WITHOUT_ERROR
    decimals = -math.floor(math.log10(error / 3))
    return min(max(decimals, 0), _MAX_DECIMALS)


def difference(one: Estimate, other: Estimate) -> Estimate:
    """The first of two independent estimates minus the second."""
    return Estimate(one.value - other.value, math.hypot(one.error, other.error))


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
