"""Where a measured curve is highest, and whether it has a peak at all."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.errors import InputError


@dataclass(frozen=True)
class Peak:
    """The place of a curve's maximum, with a 95% confidence interval from `low` to `high`."""

    x: float
    low: float
    high: float
    height: float
    """The highest measured value."""


def find_peak(
    x: Sequence[float], y: Sequence[float], errors: Sequence[float], repeats: Sequence[int]
) -> Peak | None:
    """The peak of independent estimates, or None if the curve has no significant one.

    There is a peak if the highest point stands significantly above some point on each side:
    Welch tests at 5%, Bonferroni-corrected for all pairs, since the pair was picked from the
    data. The interval spans the points that are not significantly below the highest, out to
    their neighbours, between which the maximum of a single-peaked curve must lie. The
    estimate is the top of a parabola through the highest point and its two neighbours.
    """
    from scipy.special import stdtr  # a slow import that only this needs

    if not len(x) == len(y) == len(errors) == len(repeats):
        raise InputError("x, y, errors and repeats must have the same length")
    table = np.array([x, y, errors, repeats], float)
    table = table[:, np.isfinite(table).all(axis=0) & (table[3] > 1)]
    places, values, error, counts = table[:, np.argsort(table[0])]
    if len(places) < 3:
        return None
    best = int(values.argmax())
    variance = error**2 + 1e-30
    pooled = variance + variance[best]
    freedom = pooled**2 / (variance**2 / (counts - 1) + variance[best] ** 2 / (counts[best] - 1))
    chance = stdtr(freedom, (values - values[best]) / np.sqrt(pooled))
    lower = chance < 0.05 / math.comb(len(places), 2)
    if not (lower[:best].any() and lower[best + 1 :].any()):
        return None
    rivals = np.flatnonzero(chance >= 0.05 / (len(places) - 1))
    low, high = places[max(rivals[0] - 1, 0)], places[min(rivals[-1] + 1, len(places) - 1)]
    around = slice(best - 1, best + 2)
    slopes = np.diff(values[around]) / np.diff(places[around])
    middles = (places[around][:-1] + places[around][1:]) / 2
    top = np.interp(0, slopes[::-1], middles[::-1])
    return Peak(float(top), float(low), float(high), float(values[best]))
