"""Estimates: measured values with their standard errors."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Array


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error. Either is NaN where it is undefined."""

    value: float
    error: float

    def __str__(self) -> str:
        """Rounded to what the error makes meaningful."""
        if not math.isfinite(self.value):
            return "–"
        if not math.isfinite(self.error):
            return f"{self.value:.3f}"
        places = min(4, max(0, -math.floor(math.log10(self.error / 3)))) if self.error else 3
        return f"{self.value:.{places}f} ± {self.error:.{places}f}"


def difference(one: Estimate, other: Estimate) -> Estimate:
    """Of two independent estimates."""
    return Estimate(one.value - other.value, math.hypot(one.error, other.error))


def mean_of(values: Sequence[float] | Array) -> Estimate:
    """The mean of independent values; NaNs are left out."""
    held = np.asarray(values, float)
    held = held[np.isfinite(held)]
    if len(held) < 2:
        return Estimate(float(held[0]) if len(held) else math.nan, math.nan)
    return Estimate(float(held.mean()), float(held.std(ddof=1) / math.sqrt(len(held))))
